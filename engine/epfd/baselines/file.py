"""The baseline file: a digest in HDF5, format version 1."""

import io
import json
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from epfd.baselines.digest import CELL_PERCENT, SKY_PERCENT, STATISTICS, Digest, Levels, digest, parts, sections
from epfd.errors import InputError, option, worded
from epfd.orbits.elements import Elements
from epfd.results.result import Result
from epfd.results.saving import replacing
from epfd.scenario.load import restore_scenario
from epfd.sky.cells import Cells
from epfd.store.layout import FORMAT as RESULT_FORMAT
from epfd.store.lock import write_lock
from epfd.store.stored import Stored, read_stored

FORMAT = "epfd-baseline"
FORMAT_VERSION = 1

AnyResult = Result | str | os.PathLike[str]

_CELL_COLUMNS = [column.name for column in fields(Cells) if column.name != "frame"]


def save_baseline(result: AnyResult, output: str | os.PathLike[str], *, force: bool = False) -> Path:
    """Store a finished result's scenario, inputs and CDFs in a small file, for ``check`` to compare later runs with."""
    stored, path = stored_of(result), Path(os.path.realpath(Path(output).expanduser()))
    if not stored.complete:
        raise InputError(
            f"{stored.path}: is partial; finish its run with {option('resume')} before making it a baseline"
        )
    with write_lock(path):
        if path.exists() and path.samefile(stored.path):
            raise InputError(f"{path}: is the result itself; give the baseline another name")
        if path.exists() and not force:
            raise InputError(f"{path}: exists; add {option('force')} to replace it, or choose another name")
        with replacing(path) as draft:
            draft.write_bytes(_encoded(digest(stored)))
    return path


def stored_of(result: AnyResult) -> Stored:
    """A result, given opened or by its path."""
    return read_stored(result.path if isinstance(result, Result) else Path(result).expanduser())


def is_hdf5(path: Path) -> bool:
    """By the file's first bytes, whatever its name."""
    try:
        with path.open("rb") as raw:
            return raw.read(8) == b"\x89HDF\r\n\x1a\n"
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}; {_advice()}") from None


def read_baseline(path: Path) -> Digest:
    """All that an HDF5 file contains, if it is a baseline that this version knows."""
    try:
        with path.open("rb") as raw, h5py.File(raw, "r") as file:  # through a Python file, HDF5 takes no lock
            _check_format(path, file)
            return _decoded(path, file)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{path}: the file is damaged or cut short ({error}); copy it again, or remake it") from None


def _advice() -> str:
    return f"give a file that {worded(terminal='`epfd baseline`', python='epfd.save_baseline')} wrote"


def _check_format(path: Path, file: h5py.File) -> None:
    name, number = file.attrs.get("format"), file.attrs.get("format_version")
    if str(name) == RESULT_FORMAT:
        raise InputError(f"{path}: is a result, not a baseline; {_advice()}, or give this one as {option('result')}")
    if str(name) != FORMAT:
        found = "it has no attribute 'format'" if name is None else f"its format is '{name}'"
        raise InputError(f"{path}: not an epfd baseline: {found}, not '{FORMAT}'; {_advice()}")
    if not np.array_equal(number, FORMAT_VERSION):
        raise InputError(
            f"{path}: is a baseline of format version {number}, and this epfd-engine reads version {FORMAT_VERSION}; "
            "install a newer epfd-engine"
        )


def _encoded(content: Digest) -> bytes:
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver=("v110", "v110")) as file:  # compact, and with checksums
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION, trials=content.trials)
        file.attrs.update(margin_db=content.margin_db, frame=content.cells.frame, versions=json.dumps(content.versions))
        file.attrs.update(sky_percent=SKY_PERCENT, cell_percent=CELL_PERCENT, statistics=" ".join(STATISTICS))
        file.attrs["verdict"] = content.verdict
        if content.short_term is not None:
            _write(file, "", {"short_term": content.short_term})
        file["scenario"] = content.scenario.to_json()
        _write(file, "cells", {name: getattr(content.cells, name) for name in _CELL_COLUMNS})
        for name, sets in content.scenario.element_sets.items():
            _write(file, f"elements/{name}", vars(sets) | {"name": np.char.encode(sets.name, "utf-8", "replace")})
        for system, levels in content.levels.items():
            _write(file, _group(system), vars(levels))
    return buffer.getvalue()


def _decoded(path: Path, file: h5py.File) -> Digest:
    element_sets = {}
    for name, group in file.get("elements", {}).items():
        columns = _read(group)
        columns["name"] = np.char.decode(columns["name"], "utf-8")
        element_sets[name] = Elements(**columns)
    try:
        scenario = restore_scenario(file["scenario"].asstr()[()], element_sets)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    cells, trials = Cells(file.attrs["frame"], **_read(file["cells"])), int(file.attrs["trials"])
    levels = {system: Levels(**_read(file[_group(system)])) for system in sections(scenario)}
    shapes = SKY_PERCENT.shape, (len(cells), len(CELL_PERCENT)), (len(STATISTICS), len(parts(cells)), trials)
    if any((each.sky_cdf.shape, each.cell_cdf.shape, each.statistics.shape) != shapes for each in levels.values()):
        raise ValueError("the sizes of its datasets do not agree")
    margin_db, versions = float(file.attrs["margin_db"]), json.loads(file.attrs["versions"])
    short_term = file["short_term"][()] if "short_term" in file else None
    return Digest(scenario, cells, trials, margin_db, versions, levels, file.attrs.get("verdict"), short_term)


def _group(system: str | None) -> str:
    return "all" if system is None else f"systems/{system}"


def _write(file: h5py.File, group: str, columns: dict[str, Any]) -> None:
    for name, values in columns.items():
        file.create_dataset(f"{group}/{name}", data=values, chunks=values.shape, shuffle=True, compression=9)


def _read(group: h5py.Group) -> dict[str, Any]:
    return {name: dataset[()] for name, dataset in group.items()}
