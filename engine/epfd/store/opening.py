"""Opening a result file: the check of its format, and its header."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

import h5py
import numpy as np

from epfd.errors import InputError, worded
from epfd.orbits.elements import Elements
from epfd.scenario.load import restore_scenario
from epfd.simulation.records import Header, SystemHeader
from epfd.sky.cells import Cells
from epfd.store.layout import FORMAT, FORMAT_VERSION


@contextmanager
def open_file(path: Path) -> Iterator[h5py.File]:
    """Open a result for reading. HDF5 takes no lock on a Python file, so a run may be writing it meanwhile."""
    try:
        raw = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}; {_advice()}") from None
    with raw:
        if raw.read(8) != b"\x89HDF\r\n\x1a\n":
            raise InputError(f"{path}: not an epfd result, nor any HDF5 file; {_advice()}")
        try:
            with h5py.File(raw, "r") as file:
                _check_format(path, file)
                yield file
        except (OSError, KeyError, json.JSONDecodeError) as error:
            raise damaged(path, str(error)) from None


def _check_format(path: Path, file: h5py.File) -> None:
    name, number = file.attrs.get("format"), file.attrs.get("format_version")
    if str(name) != FORMAT:
        found = "it has no attribute 'format'" if name is None else f"its format is '{name}'"
        raise InputError(f"{path}: not an epfd result: {found}, not '{FORMAT}'; {_advice()}")
    if not np.array_equal(number, FORMAT_VERSION):
        raise InputError(
            f"{path}: has format version {number}, and this epfd-engine reads version {FORMAT_VERSION}; "
            "install a newer epfd-engine"
        )


def damaged(path: Path, cause: str) -> InputError:
    """The error for a file that cannot be read whole."""
    return InputError(f"{path}: the file is damaged or cut short ({cause}); copy it again, or repeat the run")


def read_header(path: Path, file: h5py.File) -> Header:
    """All that was stored before the first trial."""
    systems = {name: _system(name, group) for name, group in file["systems"].items()}
    element_sets = {name: system.elements for name, system in systems.items()}
    try:
        scenario = restore_scenario(file["scenario"].asstr()[()], element_sets)
    except InputError as error:  # a later release can add keys without a new format version
        written_by = f"The file was written by epfd-engine {file.attrs.get('epfd_engine_version')}"
        raise InputError(f"{path}: {error}\n{written_by}; if that is newer than this one, install it") from None
    return Header(
        scenario,
        _cells(file),
        tuple(systems[name] for name in scenario.systems),
        float(file.attrs["gmax_dbi"]),
        float(file.attrs["threshold_dbw_m2"]),
        tuple(json.loads(file["warnings"][()])),
    )


def _system(name: str, group: h5py.Group) -> SystemHeader:
    columns = {field.name: group["elements"][field.name][()] for field in fields(Elements)}
    columns["name"] = np.char.decode(columns["name"], "utf-8")
    return SystemHeader(name, Elements(**columns), int(group.attrs["dropped"]), float(group.attrs["period_s"]))


def _cells(file: h5py.File) -> Cells:
    frame = file.attrs["frame"]
    axes = ("azimuth", "elevation") if frame == "horizontal" else ("ra", "dec")
    names = [*(f"{axis}_{side}_deg" for axis in axes for side in ("low", "high")), "weight", "ring"]
    return Cells(frame, *(file["cells"][name][()] for name in names))


def _advice() -> str:
    return f"give a file that {worded(terminal='`epfd run`', python='epfd.run')} wrote"
