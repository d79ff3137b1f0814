"""Values that are lists of pairs, written in place or kept in a CSV file: masks and levels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from epfd.inputs.tables import read_table

Pairs = tuple[tuple[float, float], ...]
Refusal = Callable[[int, str], ValueError]  # the error for a row, from its index and a message


@dataclass(frozen=True)
class Column:
    """One half of a pair."""

    name: str
    spellings: tuple[str, ...]  # further names that a CSV header may give it
    low: float
    high: float

    def number(self, value: object, row: int, refuse: Refusal) -> float:
        """The value, if it is a number in range."""
        if isinstance(value, bool) or not isinstance(value, int | float) or not self.low <= value <= self.high:
            raise refuse(row, f"{self.name} is {value!r}; write a number from {self.low:g} to {self.high:g}")
        return float(value)


AZIMUTH = Column("azimuth_deg", ("azimuth", "az", "az_deg"), -180, 360)
ELEVATION = Column("elevation_deg", ("elevation", "el", "el_deg", "elev", "altitude", "alt", "horizon"), -90, 90)
OFF_NADIR = Column("off_nadir_deg", ("off_nadir", "off_nadir_angle", "angle_deg", "angle"), 0, 180)
PFD = Column("pfd_dbw_m2", ("pfd",), -350, 350)
EIRP = Column("eirp_dbw", ("eirp",), -350, 350)
OFFSET = Column("offset_mhz", ("offset",), -1e7, 1e7)
ATTENUATION = Column("attenuation_db", ("attenuation", "level_db", "level", "dbsd", "dbc"), -350, 350)
LEVEL = Column("offset_db", ("offset", "level_db", "level"), -200, 200)
_SATELLITE_SPELLINGS = ("number", "name", "pattern", "norad_cat_id", "norad", "object_name", "catalogue_number")


def _written(value: Any, first: str, second: str) -> tuple[Sequence[Any], Refusal]:
    """The rows of a list that is written in place."""

    def refuse(row: int, message: str) -> ValueError:
        return ValueError(f"pair {row}: {message}")

    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(rows, list | tuple):
        raise ValueError(f"write a list of pairs, [[{first}, {second}], ...], or the name of a CSV file")
    for row, pair in enumerate(rows):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise refuse(row, f"is {pair!r}; write [{first}, {second}]")
    return rows, refuse


def _curve(value: Any, x: Column, y: Column, period: float | None = None) -> Pairs:
    """Checked pairs in ascending order of the first half."""
    if isinstance(value, Path):
        table = read_table(value, {x.name: x.spellings, y.name: y.spellings})
        rows: Sequence[Any] = list(zip(table.numbers(x.name).tolist(), table.numbers(y.name).tolist(), strict=True))
        refuse: Refusal = table.error
    else:
        rows, refuse = _written(value, x.name, y.name)
    points: dict[float, float] = {}
    for row, pair in enumerate(rows):
        given, level = x.number(pair[0], row, refuse), y.number(pair[1], row, refuse)
        place = given % period if period else given
        if points.setdefault(place, level) != level:
            raise refuse(row, f"{x.name} {given:g} already has {points[place]:g}; for a step, write two close values")
    return tuple(sorted(points.items()))


def _mask(value: Any, x: Column, y: Column) -> Pairs:
    pairs = _curve(value, x, y)
    if len(pairs) < 2:
        raise ValueError(f"needs at least two pairs of {x.name} and {y.name}")
    return pairs


def _spectrum(value: Any) -> Pairs:
    """A mask's values lie below the reference whichever sign they are written with; they are kept as attenuations."""
    pairs = _mask(value, OFFSET, ATTENUATION)
    if min(level for _, level in pairs) < 0 < max(level for _, level in pairs):
        raise ValueError("has values of both signs; write each as dB below the reference")
    return tuple((offset, abs(level)) for offset, level in pairs)


def _satellite(value: object, row: int, refuse: Refusal) -> int | str:
    if isinstance(value, str) and (text := value.strip()):
        return int(text) if text.isdecimal() and len(text) <= 9 else text
    if isinstance(value, int) and not isinstance(value, bool) and 0 <= value < 10**9:
        return value
    raise refuse(row, f'the satellite is {value!r}; write a catalogue number or a name pattern such as "STARLINK-3*"')


def _levels(value: Any) -> tuple[tuple[int | str, float], ...]:
    if isinstance(value, Path):
        table = read_table(value, {"satellite": _SATELLITE_SPELLINGS, LEVEL.name: LEVEL.spellings})
        rows: Sequence[Any] = list(zip(table.texts("satellite"), table.numbers(LEVEL.name).tolist(), strict=True))
        refuse: Refusal = table.error
    else:
        rows, refuse = _written(value, "satellite", LEVEL.name)
    return tuple((_satellite(who, row, refuse), LEVEL.number(db, row, refuse)) for row, (who, db) in enumerate(rows))


HorizonMask = Annotated[Pairs | None, BeforeValidator(lambda value: _curve(value, AZIMUTH, ELEVATION, 360) or None)]
PfdMask = Annotated[Pairs | None, BeforeValidator(lambda value: _mask(value, ELEVATION, PFD))]
EirpMask = Annotated[Pairs | None, BeforeValidator(lambda value: _mask(value, OFF_NADIR, EIRP))]
SpectrumMask = Annotated[Pairs | None, BeforeValidator(_spectrum)]
Levels = Annotated[tuple[tuple[int | str, float], ...], BeforeValidator(_levels)]
