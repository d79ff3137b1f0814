"""Numbers and names for a reader who did not run the study."""

import math
import re
from collections.abc import Sequence

from epfd.results.result import Result
from epfd.sky.cells import observed_middle_deg
from epfd.sky.horizon import Horizon

NONE = "–"


def number(value: float | None, spec: str = "g") -> str:
    """With a true minus sign."""
    if value is None or math.isnan(value):
        return NONE
    return format(value, spec).replace("inf", "∞").replace("-", "−")


def with_minus_signs(text: str) -> str:
    """The hyphen before a number becomes a true minus sign."""
    return re.sub(r"(?<![\w-])-(?=\d|inf)", "−", text)


def counted(count: int, noun: str) -> str:
    """Such as "1 trial" and "2 trials"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def percent(value: float | None) -> str:
    """A loss that would round to nothing is not shown as none."""
    return NONE if value is None else "under 0.01 %" if 0 < value < 0.005 else f"{value:.2f} %"


def margin(value_db: float | None) -> str:
    """Signed, in dB."""
    return NONE if value_db is None else "unlimited" if value_db == math.inf else f"{number(value_db, '+.2f')} dB"


def level(value_dbw_m2: float | None) -> str:
    """In dB(W/m²), without the unit."""
    return "no power" if value_dbw_m2 == -math.inf else number(value_dbw_m2, ".2f")


def percent_span(interval: Sequence[float] | None) -> str:
    """An interval of data loss."""
    return f"{interval[0]:.2f} to {max(interval[1], 0.01):.2f} %" if interval else NONE


def margin_span(interval: Sequence[float] | None) -> str:
    """An interval of the margin."""
    text = span(interval, "+.2f")
    return text if text == NONE else f"{text} dB"


def span(interval: Sequence[float | None] | None, spec: str) -> str:
    """An interval, of which one end or both may be missing or infinite."""
    low, high = (
        number(end, spec) if end is not None and math.isfinite(end) else "" for end in interval or (None, None)
    )
    return f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else NONE


def place(result: Result, cell: int) -> str:
    """A direction, or the middle of the observed part of a sky cell."""
    cells, station = result.cells, result.scenario.station
    names = ("azimuth", "elevation") if cells.frame == "horizontal" else ("right ascension", "declination")
    lowest_deg, highest_deg = station.elevation_range_deg
    angles = (each[cell] for each in observed_middle_deg(cells, Horizon(lowest_deg, station.horizon_mask, highest_deg)))
    return ", ".join(f"{name} {number(round(angle, 2))}°" for name, angle in zip(names, angles, strict=True))


def cell_noun(result: Result) -> str:
    """A sky cell of no size is a direction."""
    return "sky cell" if result.scenario.sky.pointing == "cells" else "direction"
