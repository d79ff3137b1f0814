"""The layout of a result file, format version 1.

A crash while HDF5 changes a file's structure can destroy the whole file. So the structure is written only once, with
room for every trial in contiguous datasets. After that, the writer changes plain bytes at the places that ``lay_out``
returns, and the HDF5 library never opens the file for writing again.
"""

import io
import json
import secrets
from dataclasses import dataclass, fields
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from epfd.arrays import Floats, Singles
from epfd.emission.earth_cells.service import Service
from epfd.orbits.elements import Elements
from epfd.simulation.records import CURVE_POINTS, Header, SystemHeader
from epfd.store.rows import SHORT_TERM_PATHS, epfd_path, pointing_paths, service_paths

FORMAT = "epfd-result"
FORMAT_VERSION = 1
CDF_PERCENT = np.array([*range(100), 99.5, 99.8, 99.9, 100.0])
COUNTER = np.dtype("<i8")

_COUNTERS = ("trials_done", "complete")
_PACKAGES = ("epfd-engine", "h5py", "numba", "numpy", "scipy", "sgp4", "skyfield")
_LEVEL = "dB(W/m^2)"
_ELEMENT_UNITS = {"epoch_us": "us", "mean_motion_rev_day": "rev/day", "bstar": "1/earth_radius"}
_HEAD_BYTES = 1 << 16  # the root's attributes are written first, and lie within this
_installed_version = cache(version)


class CellCdfs(NamedTuple):
    """The group ``/cdf``, which is filled in when a run ends."""

    epfd_0dbi: Singles  # (cell, ``CDF_PERCENT``)
    data_loss_percent: Floats  # (cell)


@dataclass(frozen=True)
class Place:
    """Where the numbers of a dataset or attribute lie in the file."""

    offset: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]


def size_bytes(header: Header, trials: int) -> int:
    """The size of a result, or a little more."""
    cells, systems = len(header.cells), len(header.systems)
    singles = (1 if systems == 1 else systems + 1) + 2 * CURVE_POINTS * header.has_short_term
    services = sum(header.has_service(system.name) for system in header.systems)
    trial_bytes = cells * (16 + 4 * singles) + 16 * (systems + 1) + 8 * len(Service._fields) * services
    element_bytes = sum(len(system.elements) * (80 + system.elements.name.itemsize) for system in header.systems)
    return trials * trial_bytes + cells * (64 + 4 * len(CDF_PERCENT)) + element_bytes + (systems + 4) * _HEAD_BYTES


def lay_out(path: Path, header: Header, capacity: int) -> dict[str, Place]:
    """Write a result with room for ``capacity`` trials, and return the places of all that is to be filled in."""
    marks = {name: np.array(secrets.randbits(63), COUNTER) for name in _COUNTERS}
    with _Patient(path, "w+") as raw:
        # The earliest HDF5 format has no checksums in its headers, so an attribute's value can be changed in place.
        with h5py.File(raw, "w", libver="earliest", track_order=False) as file:
            file.attrs.update({**marks, **_attributes(header)})
            places = _Builder(file).build(header, capacity)
        if raw.failure:
            raise raw.failure
        raw.seek(0)
        head = raw.read(_HEAD_BYTES)
    return places | {name: Place(head.index(mark.tobytes()), COUNTER, (1,)) for name, mark in marks.items()}


def package_versions() -> dict[str, str]:
    """The versions of the packages that the numbers depend on."""
    return {package: _installed_version(package) for package in _PACKAGES}


def _attributes(header: Header) -> dict[str, object]:
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "gmax_dbi": header.gmax_dbi,
        "threshold_dbw_m2": header.threshold_dbw_m2,
        "dut1_s": header.scenario.simulation.dut1_s,
        "frame": header.cells.frame,
        **{f"{package.replace('-', '_')}_version": number for package, number in package_versions().items()},
    }


class _Builder:
    """Creates datasets with their units and named dimensions."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self._places: dict[str, Place] = {}

    def build(self, header: Header, capacity: int) -> dict[str, Place]:
        self._file["scenario"] = header.scenario.to_json()
        self._file["warnings"] = json.dumps(header.warnings)
        trial = self._reserve("trial", "<i8", "1", shape=(capacity,))
        trial.make_scale("trial")
        cell = self._scale("cell", np.arange(len(header.cells)), "1")
        self._reserve("epfd_0dbi", "<f4", _LEVEL, trial, cell)
        self._reserve("trials/start_s", "<f8", "s", trial)
        for path in pointing_paths(header):
            self._reserve(path, "<f8", "degree", trial, cell)
        self._cells(header, cell)
        self._cdf(cell)
        for system in header.systems:
            self._system(system, trial)
            for path in service_paths(system.name) if header.has_service(system.name) else ():
                self._reserve(path, "<f8", "1", trial)
            if len(header.systems) == 1:
                self._file[epfd_path(system.name)] = self._file["epfd_0dbi"]
            else:
                self._reserve(epfd_path(system.name), "<f4", _LEVEL, trial, cell)
        if header.has_short_term:
            point = self._scale("short_term/point", np.arange(CURVE_POINTS), "1")
            for path, units in zip(SHORT_TERM_PATHS, (_LEVEL, "percent"), strict=True):
                self._reserve(path, "<f4", units, trial, cell, point)
        return self._places

    def _cells(self, header: Header, cell: h5py.Dataset) -> None:
        cells = header.cells
        for axis, name in zip(("longitude", "latitude"), cells.axis_names, strict=True):
            for side in ("low", "high"):
                self._write(f"cells/{name}_{side}_deg", getattr(cells, f"{axis}_{side}_deg"), "degree", cell)
        self._write("cells/weight", cells.weight, "1", cell)
        self._write("cells/ring", cells.ring, "1", cell)

    def _cdf(self, cell: h5py.Dataset) -> None:
        percent = self._scale("cdf/percent", CDF_PERCENT, "percent")
        levels = self._reserve("cdf/epfd_0dbi", "<f4", _LEVEL, cell, percent)
        loss = self._reserve("cdf/data_loss_percent", "<f8", "percent", cell)
        for dataset in (levels, loss):
            dataset[...] = np.full(dataset.shape, np.nan, dataset.dtype)  # h5py would write a plain NaN row by row

    def _system(self, system: SystemHeader, trial: h5py.Dataset) -> None:
        group = self._file.create_group(f"systems/{system.name}")
        group.attrs.update(dropped=system.dropped, period_s=system.period_s)
        for name in ("visible_s", "silenced_s"):
            self._reserve(f"systems/{system.name}/{name}", "<f8", "s", trial)
        satellite = self._scale(f"{group.name}/elements/satellite", np.arange(len(system.elements)), "1")
        for field in fields(Elements):
            values = getattr(system.elements, field.name)
            if field.name == "name":
                encoded = np.char.encode(values, "utf-8", "replace")
                values = encoded.astype(h5py.string_dtype("utf-8", max(encoded.itemsize, 2)))
            units = "degree" if field.name.endswith("_deg") else _ELEMENT_UNITS.get(field.name, "1")
            self._write(f"{group.name}/elements/{field.name}", values, units, satellite)

    def _scale(self, path: str, values: Any, units: str) -> h5py.Dataset:
        scale = self._write(path, values, units)
        scale.make_scale(path.rpartition("/")[2])
        return scale

    def _write(self, path: str, values: Any, units: str, *scales: h5py.Dataset) -> h5py.Dataset:
        return _labelled(self._file.create_dataset(path, data=values), units, scales)

    def _reserve(
        self, path: str, dtype: str, units: str, *scales: h5py.Dataset, shape: tuple[int, ...] = ()
    ) -> h5py.Dataset:
        properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        shape = shape or tuple(len(scale) for scale in scales)
        dataset = self._file.create_dataset(path, shape, dtype, dcpl=properties)
        self._places[path] = Place(dataset.id.get_offset(), dataset.dtype, shape)
        return _labelled(dataset, units, scales)


def _labelled(dataset: h5py.Dataset, units: str, scales: tuple[h5py.Dataset, ...]) -> h5py.Dataset:
    dataset.attrs["units"] = units
    for axis, scale in enumerate(scales):
        dataset.dims[axis].attach_scale(scale)
    return dataset


class _Patient(io.FileIO):
    """A file that records a failed write and does not raise. HDF5 cannot close a file cleanly after such an error."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while rest:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return 0
