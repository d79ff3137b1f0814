"""Orbit Mean-Elements Messages (CCSDS 502.0-B): from keywords and values, in any syntax, to elements."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from epfd.arrays import Ints
from epfd.errors import InputError
from epfd.inputs.tables import Table
from epfd.inputs.text import line_error, quote
from epfd.orbits.elements import Elements, to_epoch_us
from epfd.orbits.readers.checks import MAX_NAME_LENGTH, check_elements, ephemeris_problem, usable_name
from epfd.orbits.readers.selection import catalogue_number

Record = tuple[int, dict[str, str]]  # the line where a set begins, and its values by keyword

# The numbers of an orbit, in the order of the fields of Elements, each with the one unit that the standard allows.
UNITS = {
    "MEAN_MOTION": "rev/day",
    "ECCENTRICITY": "",
    "INCLINATION": "deg",
    "RA_OF_ASC_NODE": "deg",
    "ARG_OF_PERICENTER": "deg",
    "MEAN_ANOMALY": "deg",
    "BSTAR": "1/ER",
}
# What SGP4 takes for granted. CelesTrak's CSV and JSON leave these keywords out.
_CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
REQUIRED = ("EPOCH", *UNITS, "NORAD_CAT_ID")
KEYWORDS = (*REQUIRED, "OBJECT_NAME", "OBJECT_ID", "EPHEMERIS_TYPE", *_CONVENTIONS)

_EPOCH = re.compile(
    r"(?P<year>[12]\d{3})[-/](?:(?P<month>\d\d?)[-/](?P<day>\d\d?)|(?P<day_of_year>\d{3}))[T ]"
    r"(?P<hour>\d\d?):(?P<minute>\d\d):(?P<second>(?:[0-5]\d|60)(?:[.,]\d+)?)"
    r" ?(?:Z|UTC|(?P<sign>[-+])(?P<zone_hours>[01]\d)(?::?(?P<zone_minutes>[0-5]\d))?)?",
    re.ASCII | re.I,
)


@dataclass(frozen=True)
class _Sets(Table):
    """A table whose errors also name the set, since a set may span many lines or share one with thousands."""

    def error(self, row: int, message: str) -> InputError:
        name = self.texts("OBJECT_NAME")[row]
        return super().error(row, f"in set {row + 1}{f' ({quote(name)})' if name else ''}, {message}")


def from_records(records: Iterable[Record], source: str) -> Elements:
    """The elements of sets that were read one by one."""
    cells: dict[str, list[str]] = {keyword: [] for keyword in KEYWORDS}
    lines = []
    for line, values in records:
        lines.append(line)
        for keyword, column in cells.items():
            column.append(values.get(keyword, ""))
    if not lines:
        raise line_error(source, 1, "the file contains no element sets; check the query that made it")
    return from_table(Table(source, cells, lines))


def from_table(table: Table) -> Elements:
    """The elements of a table whose columns are named by keyword."""
    absent = {keyword: [""] * len(table) for keyword in KEYWORDS if keyword not in table}
    sets = _Sets(table.source, {**table.cells, **absent}, table.lines, table.delimiter)
    _refuse_other_theories(sets)
    for keyword in REQUIRED:
        if "" in sets.texts(keyword):
            problem = f"{keyword} is missing or empty. Each set needs {', '.join(REQUIRED)}"
            raise sets.error(sets.texts(keyword).index(""), problem)
    numbers = _catalogue_numbers(sets)
    elements = Elements(numbers, np.array(_names(sets, numbers)), _epochs_us(sets), *map(sets.numbers, UNITS))
    check_elements(elements, sets.texts("OBJECT_ID"), table.source, sets.error)
    return elements


def check_unit(keyword: str, unit: str, source: str, line: int) -> None:
    """Refuse a stated unit that is not the standard's."""
    if unit.strip().casefold() not in ("", "n/a", UNITS[keyword].casefold()):
        raise line_error(source, line, f"{keyword} is in {quote(unit)}; give it in {UNITS[keyword] or 'no unit'}")


def repeated_error(keyword: str, source: str, line: int) -> InputError:
    """The error for a keyword that one set has twice."""
    return line_error(source, line, f"one set has {keyword} twice; keep one, or restore the start of the next set")


def check_last_value(keyword: str, text: str, source: str) -> None:
    """Refuse a text that ends right after a value of ``keyword``: half a number still looks like a number."""
    if keyword in REQUIRED and not text[-1].isspace():
        problem = f"the file ends in the value of {keyword}, which may be cut; if it is whole, add a line end after it"
        raise line_error(source, text.count("\n") + 1, problem)


def _refuse_other_theories(sets: Table) -> None:
    types = sets.texts("EPHEMERIS_TYPE")
    for value in dict.fromkeys(types):
        if problem := ephemeris_problem(re.sub(r"[.,]0+$", "", value)):
            raise sets.error(types.index(value), problem)
    for keyword, allowed in _CONVENTIONS.items():
        values = sets.texts(keyword)
        for value in dict.fromkeys(values):
            if value and value.upper() not in allowed:
                problem = f"{keyword} is {quote(value)}, for which SGP4 would give wrong positions"
                raise sets.error(values.index(value), f"{problem}; use sets with {keyword} = {allowed[0]}")


def _catalogue_numbers(sets: Table) -> Ints:
    numbers = []
    for row, text in enumerate(sets.texts("NORAD_CAT_ID")):
        if (number := catalogue_number(text)) is None:
            raise sets.error(row, f"NORAD_CAT_ID is {quote(text)}; write a whole number of up to 9 digits, in full")
        numbers.append(number)
    return np.array(numbers)


def _names(sets: Table, numbers: Ints) -> list[str]:
    names = sets.texts("OBJECT_NAME")
    if len(longest := max(names, key=len)) > MAX_NAME_LENGTH:
        raise sets.error(names.index(longest), f"OBJECT_NAME is too long; keep it to {MAX_NAME_LENGTH} characters")
    return list(map(usable_name, names, numbers.tolist()))


def _epochs_us(sets: Table) -> Ints:
    epochs_us = []
    for row, text in enumerate(sets.texts("EPOCH")):
        if (epoch_us := _epoch_us(text)) is None:
            problem = f"EPOCH is {quote(text)}; write a date and a time with seconds, like 2026-04-27T09:43:48.440064"
            raise sets.error(row, f"{problem}. Spreadsheets reformat and round times: use the file as downloaded")
        epochs_us.append(epoch_us)
    return np.array(epochs_us)


def _epoch_us(text: str) -> int | None:
    """A time by month and day or by day of the year; None if it is neither."""
    if not (match := _EPOCH.fullmatch(text)):
        return None
    year, month, day, day_of_year, hour, minute, second, sign, zone_hours, zone_minutes = match.groups()
    with suppress(ValueError):
        time = datetime(int(year), int(month or 1), int(day or 1), int(hour), int(minute), tzinfo=UTC)
        if day_of_year:
            time += timedelta(days=int(day_of_year) - 1)
        if time.year == int(year):
            if sign:
                time -= int(sign + "1") * timedelta(hours=int(zone_hours), minutes=int(zone_minutes or 0))
            return to_epoch_us(time) + round(float(second.replace(",", ".")) * 1e6)
    return None
