"""Two-line element sets, with or without a name line. The format is one of fixed columns, and each is checked."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from sgp4.alpha5 import from_alpha5

from epfd.errors import InputError
from epfd.inputs.text import filled_lines, line_error, quote
from epfd.inputs.warnings import warn
from epfd.orbits.elements import Elements, to_epoch_us
from epfd.orbits.readers.checks import MAX_NAME_LENGTH, check_count, check_elements, ephemeris_problem, usable_name

SIGNATURE = re.compile(r"^[ \t]*[12][ \t]+[A-Z]?\d", re.M)
# Generators of constellations write the number of sets first, or the planes and the satellites in each.
# One number directly above a line 1 is a name.
_COUNT_LINE = re.compile(r"\s*(\d{1,7}[ \t]+\d{1,7}|\d{1,7}(?!\s*\n\s*1 ))[ \t]*\n")


class _Field(NamedTuple):
    name: str
    first_column: int  # counted from 1, as the format's descriptions do
    last_column: int
    pattern: str


_NUMBER = r"[A-HJ-NP-Z]\d{4}| *\d+"  # Alpha-5 leaves out I and O
_ANGLE = r" *\d*\.\d{4}"
_FIELDS = {
    "1": (
        _Field("catalogue number", 3, 7, _NUMBER),
        _Field("classification", 8, 8, "[A-Za-z ]"),
        _Field("international designator", 10, 17, "[ -~]+"),
        _Field("epoch year", 19, 20, r"[ \d]\d"),
        _Field("epoch day", 21, 32, r" *\d+\.\d{8}"),
        _Field("first derivative of the mean motion", 34, 43, r"[-+ .\d]+"),
        _Field("second derivative of the mean motion", 45, 52, r"[-+ \d]+"),
        _Field("BSTAR", 54, 61, r"[-+ ]\d{5}[-+ ]\d|\d{5}-\d\d|[-+ 0]+"),
        _Field("ephemeris type", 63, 63, r"[ \d]"),
        _Field("element set number", 65, 68, r"[ \d]+"),
    ),
    "2": (
        _Field("catalogue number", 3, 7, _NUMBER),
        _Field("inclination", 9, 16, _ANGLE),
        _Field("right ascension of the node", 18, 25, _ANGLE),
        _Field("eccentricity", 27, 33, r" *\d+"),
        _Field("argument of perigee", 35, 42, _ANGLE),
        _Field("mean anomaly", 44, 51, _ANGLE),
        _Field("mean motion", 53, 63, r" *\d*\.\d{8}"),
        _Field("revolution number", 64, 68, r"[ \d]+"),
    ),
}
_LENGTH = 68  # without the checksum digit
_CHECKSUM_VALUES = bytes(int(chr(code)) if chr(code) in "0123456789" else chr(code) == "-" for code in range(256))
_YEAR_START_US = {year % 100: to_epoch_us(datetime(year, 1, 1, tzinfo=UTC)) for year in range(1957, 2057)}
_LAST_DIGIT_US = 864  # the epoch is given to 1e-8 day


def _line_pattern(kind: str) -> re.Pattern[str]:
    """A whole line, with a group for each field. The look-behind ties each field to its last column."""
    pattern, column = kind, 1
    for field in _FIELDS[kind]:
        pattern += " " * (field.first_column - column - 1) + f"({field.pattern})(?<=^.{{{field.last_column}}})"
        column = field.last_column
    return re.compile(pattern + r"\d?", re.ASCII)


_LINES = {kind: _line_pattern(kind) for kind in _FIELDS}


def parse(text: str, source: str) -> Elements:
    """The sets of a TLE text."""
    check_count(text.count("\n2 "), source)
    names, numbers, designators, epochs_us, orbits, lines = [], [], [], [], [], []
    count_line = _COUNT_LINE.match(text)
    body = text[: count_line.start(1)] + text[count_line.end(1) :] if count_line else text
    for name, first, second in _sets(body, source):
        number, designator, epoch_us, orbit = read_set(first, second, source)
        names.append(usable_name(name, number))
        numbers.append(number)
        designators.append(designator)
        epochs_us.append(epoch_us)
        orbits.append(orbit)
        lines.append(second[0])
    if not numbers:
        raise line_error(source, 1, "the file contains no element sets; download it again")
    if count_line and math.prod(counts := [*map(int, count_line[1].split())]) != len(numbers) != counts[-1]:
        warn(f"{source}: the first line, {quote(count_line[1])}, does not agree with the {len(numbers)} sets below it")
    elements = Elements(np.array(numbers), np.array(names), np.array(epochs_us), *np.array(orbits).T.copy())
    check_elements(elements, designators, source, lambda row, message: line_error(source, lines[row], message))
    return elements


def read_set(first: tuple[int, str], second: tuple[int, str], source: str) -> tuple[int, str, int, tuple[float, ...]]:
    """Two numbered lines as a catalogue number, a designator, an epoch, and the remaining fields of ``Elements``."""
    number, designator, epoch_us, bstar = _read_first(*first, source)
    second_number, orbit = _read_second(*second, source)
    if second_number != number:
        problem = f"this line 2 is of satellite {second_number}, but the line 1 above is of {number}"
        raise line_error(source, second[0], f"{problem}; lines are lost or out of order. Download the file again")
    if len(second[1]) < len(first[1]):
        raise line_error(source, second[0], "a character is lost: line 1 of this set has a checksum, this has none")
    return number, designator, epoch_us, (*orbit, bstar)


def _sets(text: str, source: str) -> Iterator[tuple[str, tuple[int, str], tuple[int, str]]]:
    """Each set's name and its two numbered lines. Any other line is an error: it may be what is left of a satellite."""
    lines = filled_lines(text)
    for first in lines:
        name = ""
        if not SIGNATURE.match(first[1]):
            named_at, name = first
            first = next(lines, (0, ""))
            if not SIGNATURE.match(first[1]) or len(name) > MAX_NAME_LENGTH:
                problem = f"{quote(name)} is neither a line of an element set nor the name of one that follows"
                raise line_error(
                    source, named_at, f"{problem}. If it is a comment, begin it with #; if not, the file is cut"
                )
        if first[1][0] != "1":
            raise line_error(source, first[0], "this line 2 has no line 1 above it; restore that, or remove the set")
        second = next(lines, (0, ""))
        if not second[1].startswith(("2 ", "2\t")):
            raise line_error(source, first[0], "this line 1 has no line 2 below it; the file is cut or a line is lost")
        yield name.removeprefix("0 ").strip(), first, second


def _read_first(line: int, text: str, source: str) -> tuple[int, str, int, float]:
    """Catalogue number, designator, epoch in microseconds and BSTAR."""
    number, _, designator, year, day, _, _, bstar, ephemeris_type, _ = _split("1", line, text, source)
    if problem := ephemeris_problem(ephemeris_type.strip()):
        raise line_error(source, line, problem)
    if not 1 <= float(day) < 367:
        raise line_error(source, line, f"the epoch is on day {day.strip()} of the year; it must be from 1 to 366")
    epoch_us = _YEAR_START_US[int(year)] + (int(day.replace(".", "")) - 10**8) * _LAST_DIGIT_US
    return from_alpha5(number), designator.strip(), epoch_us, _implied_decimal(bstar)


def _read_second(line: int, text: str, source: str) -> tuple[int, tuple[float, ...]]:
    """Catalogue number, and the orbit in the order of the fields of ``Elements``."""
    number, inclination, node, eccentricity, perigee, anomaly, motion, _ = _split("2", line, text, source)
    orbit = (float(motion), int(eccentricity) / 1e7, float(inclination), float(node), float(perigee), float(anomaly))
    return from_alpha5(number), orbit


def _implied_decimal(field: str) -> float:
    """The field "-12345-3" is -0.12345e-3. An exponent of two digits takes the sign's column."""
    if not field.strip("+- 0"):
        return 0.0
    if field[0].isdigit():
        field = "+" + field
    return float(f"{field[0]}.{field[1:6]}e{field[6:].strip()}")


def _split(kind: str, line: int, text: str, source: str) -> tuple[str, ...]:
    match = _LINES[kind].fullmatch(text)
    if not match:
        raise _layout_error(kind, line, text, source)
    checksum = sum(text[:_LENGTH].encode().translate(_CHECKSUM_VALUES)) % 10
    if len(text) > _LENGTH and int(text[_LENGTH]) != checksum:
        problem = f"wrong checksum: the line ends in {text[_LENGTH]} but its digits give {checksum}"
        raise line_error(source, line, f"{problem}. Download it again or, after an edit, correct the last digit")
    return match.groups()


def _layout_error(kind: str, line: int, text: str, source: str) -> InputError:
    problem = "it has a character where the format has a space or the checksum digit"
    if not _LENGTH <= len(text) <= _LENGTH + 1:
        cause = "it is cut, or its spaces were collapsed" if len(text) < _LENGTH else "something was added to it"
        problem = f"it has {len(text)} characters, not 69: {cause}"
    else:
        for name, first, last, pattern in reversed(_FIELDS[kind]):
            if not re.fullmatch(pattern, found := text[first - 1 : last], re.ASCII):
                problem = f"columns {first} to {last} should contain the {name} but have {found!r}"
        if len(text) == _LENGTH:
            problem += ", as when spaces are collapsed or a character is lost"
    return line_error(source, line, f"not a valid TLE line {kind}; {problem}. Save the original file as plain text")
