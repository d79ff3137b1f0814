"""Values that are lists of pairs, written in place or kept in a CSV file: masks, and the offsets of satellites."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator

from epfd.errors import InputError
from epfd.inputs.steps import Point, Refusal, along_line, round_circle
from epfd.inputs.tables import Table, read_table
from epfd.inputs.text import line_error, quote
from epfd.inputs.units import hertz_text
from epfd.inputs.warnings import warn
from epfd.orbits.readers.selection import catalogue_number
from epfd.scenario.tables import pair_columns as columns
from epfd.scenario.tables.base import ProblemsError
from epfd.scenario.tables.pair_columns import Column

Pairs = tuple[tuple[float, float], ...]


class _Mask(NamedTuple):
    x: Column
    y: Column
    bandwidth_key: str | None  # the key beside the mask that gives its reference bandwidth
    other_key: str | None = None  # for a spectrum: the key for a file in the other of dBc and dBsd


_MASKS = {
    "pfd_mask": _Mask(columns.ELEVATION, columns.PFD, "reference_bandwidth_khz"),
    "eirp_mask": _Mask(columns.OFF_NADIR, columns.EIRP, "reference_bandwidth_khz"),
    "mask_dbc": _Mask(columns.OFFSET, columns.ATTENUATION, "mask_bandwidth_khz", "mask_dbsd"),
    "mask_dbsd": _Mask(columns.OFFSET, columns.ATTENUATION, None, "mask_dbc"),  # a ratio of two densities
}


def with_masks_read(keys: Any) -> Any:
    """The keys of an emission or a carrier, with its mask file read. A bandwidth in the file goes into its key."""
    if not isinstance(keys, dict):
        return keys
    for key, mask in _MASKS.items():
        if isinstance(path := keys.get(key), Path):
            try:
                table = _read(path, mask.x, mask.y, bandwidth=True)
                _check_mask_file(table, key)
                keys = {**keys, key: table, **_bandwidth(table, mask.bandwidth_key, keys)}
            except InputError as error:
                raise ProblemsError([(key, str(error))]) from None
    return keys


def _bandwidth(table: Table, key: str | None, keys: dict[str, Any]) -> dict[str, float]:
    given, stated = keys.get(key or ""), table.stated
    if key is None or (given is not None and stated.bandwidth_khz is None):
        return {}
    try:
        bandwidth_khz = table.bandwidth_khz
    except InputError as error:
        raise InputError(f"{error}, or give it as {key}") from None
    heading = " ".join(table.headings.values())
    if bandwidth_khz is None and re.search(r"spfd|eirp.?density", heading, re.I):
        raise InputError(f"{table.source}: the header names a density but not its bandwidth; give that as {key}")
    if bandwidth_khz is not None and isinstance(given, int | float) and not math.isclose(given, bandwidth_khz):
        problem = f"the file states a bandwidth of {hertz_text(bandwidth_khz)}, but {key} is {given:g}"
        raise line_error(table.source, stated.bandwidth_line, f"{problem}; remove the key, or correct the file")
    return {key: bandwidth_khz} if bandwidth_khz is not None and given is None else {}


def _check_mask_file(table: Table, key: str) -> None:
    mask = _MASKS[key]
    unit = table.stated.units.get(mask.y.name)
    if unit and mask.other_key == f"mask_{unit.symbol}":
        raise InputError(
            f"{table.source}: the file is in {'dBc' if unit.symbol == 'dbc' else 'dBsd'}; give it as {mask.other_key}"
        )
    last = float(table.numbers(mask.x.name).max())
    if not mask.other_key and min(abs(last - math.pi / 2), abs(last - math.pi)) < 0.002:
        header = mask.x.name.replace("_deg", "_rad")
        raise InputError(f"{table.source}: the angles end at {last:g}, as radians do; if so, name the column {header}")


def _read(path: Path, x: Column, y: Column, *, bandwidth: bool = False) -> Table:
    return read_table(path, {x.name: x.spellings, y.name: y.spellings}, bandwidth=bandwidth)


def _written(value: Any, first: str, second: str) -> tuple[Sequence[Any], Refusal]:
    """The rows of a list that is written in place."""

    def refuse(row: int, message: str) -> ValueError:
        return ValueError(f"pair {row}: {message}")

    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(rows, list | tuple):
        raise ValueError(f"write a list of pairs, [[{first}, {second}], ...], or the name of a CSV file")
    for row, pair in enumerate(rows):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise refuse(row, f"is {quote(pair)}; write [{first}, {second}]")
    return rows, refuse


def _points(value: Any, x: Column, y: Column, key: str) -> tuple[list[Point], Refusal]:
    """The checked pairs of a file or a list, in their own order."""
    if isinstance(value, Path):
        value = _read(value, x, y)
    if isinstance(value, Table):
        rows: Sequence[Any] = list(zip(value.numbers(x.name).tolist(), value.numbers(y.name).tolist(), strict=True))
        refuse: Refusal = value.error
    else:
        rows, refuse = _written(value, x.name, y.name)
    points = [(x.number(pair[0], row, refuse), y.number(pair[1], row, refuse)) for row, pair in enumerate(rows)]
    for column, values in zip((x, y), zip(*points, strict=True), strict=False):
        _warn_of_doubt(key, column, values)
    return points, refuse


def _warn_of_doubt(key: str, column: Column, values: Sequence[float]) -> None:
    if values and (doubt := column.doubt(values)):
        warn(f"{key}: {doubt}")


def _horizon(value: Any) -> Pairs | None:
    points, refuse = _points(value, columns.AZIMUTH, columns.HORIZON, "station.horizon_mask")
    return round_circle(points, columns.AZIMUTH.name, refuse) or None


def _mask(value: Any, x: Column, y: Column, key: str) -> Pairs:
    points, refuse = _points(value, x, y, key)
    pairs = along_line(points, x.name, refuse)
    if len(pairs) < 2:
        raise ValueError(f"needs at least two pairs of {x.name} and {y.name}")
    return pairs


def _spectrum(value: Any) -> Pairs:
    """A mask's values lie below the reference whichever sign they are written with; they are kept as attenuations."""
    pairs = _mask(value, columns.OFFSET, columns.ATTENUATION, "the mask of emission.carrier")
    if min(db for _, db in pairs) < 0 < max(db for _, db in pairs):
        raise ValueError("has values of both signs; write each as dB below the reference")
    return tuple((offset, abs(db)) for offset, db in pairs)


def _satellite(value: object, row: int, refuse: Refusal) -> int | str:
    if isinstance(value, str) and (text := value.strip()):
        return int(text) if text.isdecimal() and len(text) <= 9 else text
    if isinstance(value, int) and not isinstance(value, bool) and 0 <= value < 10**9:
        return value
    advice = 'write a catalogue number or a name pattern such as "STARLINK-3*"'
    raise refuse(row, f"the satellite is {quote(value)}; {advice}")


def _satellites_in(table: Table) -> list[int | str]:
    """The first column of a file, where a catalogue number may be written as a TLE or a spreadsheet writes it."""
    texts = table.texts("satellite")
    for row, text in enumerate(texts):
        if re.fullmatch(r"\d[.,]\d+E\+?\d+|\d{1,3}([,. ']\d{3})+", text, re.I):
            raise table.error(row, f"the satellite is {quote(text)}; write the catalogue number in plain digits")
    return [text if (number := catalogue_number(text)) is None else number for text in texts]


def _levels(value: Any) -> tuple[tuple[int | str, float], ...]:
    offset = columns.SATELLITE_OFFSET
    if isinstance(value, Path):
        table = read_table(value, {"satellite": columns.SATELLITE_SPELLINGS, offset.name: offset.spellings})
        rows: Sequence[Any] = list(zip(_satellites_in(table), table.numbers(offset.name).tolist(), strict=True))
        refuse: Refusal = table.error
    else:
        rows, refuse = _written(value, "satellite", offset.name)
    pairs = tuple((_satellite(who, row, refuse), offset.number(db, row, refuse)) for row, (who, db) in enumerate(rows))
    _warn_of_doubt("emission.levels", offset, [db for _, db in pairs])
    first = dict(reversed(pairs))
    if twice := next((pair for pair in pairs if first[pair[0]] != pair[1]), None):
        warn(f"emission.levels: {quote(twice[0])} has more than one offset; the first, {first[twice[0]]:g} dB, is used")
    return pairs


HorizonMask = Annotated[Pairs | None, BeforeValidator(_horizon)]
PfdMask = Annotated[
    Pairs | None, BeforeValidator(lambda value: _mask(value, columns.ELEVATION, columns.PFD, "emission.pfd_mask"))
]
EirpMask = Annotated[
    Pairs | None, BeforeValidator(lambda value: _mask(value, columns.OFF_NADIR, columns.EIRP, "emission.eirp_mask"))
]
SpectrumMask = Annotated[Pairs | None, BeforeValidator(_spectrum)]
Levels = Annotated[tuple[tuple[int | str, float], ...], BeforeValidator(_levels)]
