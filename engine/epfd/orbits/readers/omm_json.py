"""OMM as JSON: a list of objects, one object, or several of either in a row."""

import json
import re
from collections.abc import Iterator

from epfd.inputs.text import line_at, line_error, quote
from epfd.orbits.elements import Elements
from epfd.orbits.readers import omm, tle_records
from epfd.orbits.readers.checks import check_count

SIGNATURE = re.compile(r'\A(\{\s*(["\'}]|\Z)|\[\s*([\[{\]]|\Z))|"MEAN_ANOMALY"\s*:')

# Numbers stay text, as in the other syntaxes, and objects stay pairs, so that a repeated key shows.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple)
_NEXT = re.compile(r"\s*(.?)")
_WANTED = frozenset(omm.KEYWORDS)


def parse(text: str, source: str) -> Elements:
    """The sets of a JSON text."""
    check_count(text.count('"MEAN_ANOMALY"'), source)
    return omm.from_records(_records(text, source), source)


def _records(text: str, source: str) -> Iterator[omm.Record]:
    line, counted = 1, 0
    try:
        for position, item in _items(text):
            line += text.count("\n", counted, position)
            counted = position
            yield line, _values(item, source, line)
    except json.JSONDecodeError as error:
        problem = f"malformed JSON at column {error.colno} ({error.msg}); the file may be cut short or edited"
        raise line_error(source, error.lineno, problem) from None
    except RecursionError:
        problem = "the JSON is nested too deeply; give a list of objects, one for each set"
        raise line_error(source, line_at(text, counted), problem) from None


def _items(text: str) -> Iterator[tuple[int, object]]:
    """Each value at the top or in a list at the top, after its position. One at a time saves memory."""
    position, mark = _next(text, 0)
    while mark:
        if mark == "[":
            position, mark = _next(text, position + 1)
            while mark != "]":
                item, end = _DECODER.raw_decode(text, position)
                yield position, item
                position, mark = _next(text, end)
                if mark == ",":
                    position, mark = _next(text, position + 1)
                elif mark != "]":
                    raise json.JSONDecodeError("Expecting ',' or ']'", text, position)
            end = position + 1
        else:
            item, end = _DECODER.raw_decode(text, position)
            yield position, item
        position, mark = _next(text, end)


def _next(text: str, position: int) -> tuple[int, str]:
    """The next character that is not a space, after its position; an empty one at the end."""
    match = _NEXT.match(text, position)
    assert match  # the pattern matches anywhere
    return match.start(1), match[1]


def _values(item: object, source: str, line: int) -> dict[str, str]:
    if not isinstance(item, tuple):
        raise line_error(
            source,
            line,
            f"expected an object with OMM keywords or the two lines of a TLE, but found {quote(str(item))}",
        )
    values = {}
    for key, value in item:
        keyword = key.upper()
        if keyword in _WANTED:
            if keyword in values:
                raise omm.repeated_error(keyword, source, line)
            values[keyword] = "" if value is None else str(value).strip()
        elif keyword == "ERROR":
            problem = f"this is a server's error text, not element sets: {quote(str(value))}; download the file again"
            raise line_error(source, line, problem)
    if "MEAN_ANOMALY" in values:
        return values
    if from_tle := tle_records.from_fields(item, line, source):
        return values | from_tle
    for key, value in item:
        if isinstance(value, list) and value and isinstance(value[0], tuple):
            problem = f"the sets seem to be a list under the key {quote(key)}, which may be only one page of an answer"
            raise line_error(source, line, f"{problem}; save the whole list alone as the file")
    return values
