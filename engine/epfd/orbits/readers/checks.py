"""The checks on element sets that are the same in every format."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from epfd.arrays import Bools
from epfd.errors import InputError
from epfd.inputs.numbers import RowError
from epfd.inputs.text import quote
from epfd.orbits.elements import Elements, from_epoch_us, to_epoch_us
from epfd.orbits.readers.identity import refuse_shared_numbers, warn_of_second_numbers

MAX_SETS = 2_000_000
MAX_NAME_LENGTH = 100

_FIRST_YEAR, _LAST_YEAR = 1957, 2199
# Field: its name in messages, and its lowest and highest value.
_RANGES = {
    "mean_motion_rev_day": ("the mean motion in revolutions a day", 0.01, 18),
    "eccentricity": ("the eccentricity", 0, 0.9999999),
    "inclination_deg": ("the inclination in degrees", 0, 180),
    "raan_deg": ("the right ascension of the node in degrees", -360, 360),
    "perigee_deg": ("the argument of perigee in degrees", -360, 360),
    "mean_anomaly_deg": ("the mean anomaly in degrees", -360, 360),
    "bstar": ("BSTAR per Earth radius", -100, 100),
}


def check_count(count: int, source: str) -> None:
    """Refuse too many sets. The readers call this with a quick count before they parse."""
    if count > MAX_SETS:
        limit = f"{MAX_SETS / 1e6:g} million satellites"
        raise InputError(f"{source}: {count} element sets are over the limit of {limit}; use a part of the file")


def ephemeris_problem(ephemeris_type: str) -> str | None:
    """Why sets of this ephemeris type cannot be used, if they cannot."""
    if ephemeris_type in ("", "0", "2"):
        return None
    if ephemeris_type == "4":
        return (
            "this is an SGP4-XP set (ephemeris type 4), for which SGP4 would give plausible but wrong positions; "
            "download ordinary SGP4 sets (type 0)"
        )
    return f"ephemeris type {quote(ephemeris_type)} is not SGP4; download ordinary SGP4 sets (type 0)"


def usable_name(name: str, number: int) -> str:
    """A name that can be stored and printed, with spaces for control characters; the number if there is none."""
    if not name.isprintable():
        name = "".join(mark if mark.isprintable() else " " for mark in name).strip()
    return name or str(number)


def check_elements(elements: Elements, designators: Sequence[str], source: str, error: RowError) -> None:
    """Refuse values that no Earth satellite has, and different satellites under one number."""
    check_count(len(elements), source)
    for field, (name, low, high) in _RANGES.items():
        values = getattr(elements, field)
        if (row := _first((values < low) | (values > high))) is not None:
            raise error(row, f"{name} is {values[row]:.10g}; it must be from {low} to {high}")
    start_us, end_us = (to_epoch_us(datetime(year, 1, 1, tzinfo=UTC)) for year in (_FIRST_YEAR, _LAST_YEAR + 1))
    if (row := _first((elements.epoch_us < start_us) | (elements.epoch_us >= end_us))) is not None:
        year = from_epoch_us(elements.epoch_us[row]).year
        raise error(row, f"the epoch is in the year {year}; it must be from {_FIRST_YEAR} to {_LAST_YEAR}")
    refuse_shared_numbers(elements, error)
    warn_of_second_numbers(elements, designators, source)


def _first(flags: Bools) -> int | None:
    return int(np.argmax(flags)) if flags.any() else None
