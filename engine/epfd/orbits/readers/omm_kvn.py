"""OMM in keyword = value notation, one message after another."""

import re
from collections.abc import Iterator

from epfd.inputs.text import filled_lines, line_error, quote
from epfd.orbits.elements import Elements
from epfd.orbits.readers import omm
from epfd.orbits.readers.checks import check_count

SIGNATURE = re.compile(r"^[ \t]*(CCSDS_\w+_VERS|MEAN_ANOMALY)[ \t]*=", re.I | re.M)

_WANTED = frozenset(omm.KEYWORDS)


def parse(text: str, source: str) -> Elements:
    """The sets of a KVN text."""
    check_count(text.count("\nMEAN_ANOMALY"), source)
    return omm.from_records(_records(text, source), source)


def _records(text: str, source: str) -> Iterator[omm.Record]:
    """A set begins with the version line or, in files without headers, with the file's first keyword."""
    opening, keyword, start = "", "", 0
    values: dict[str, str] = {}
    for line, content in filled_lines(text):
        key, equals, value = content.partition("=")
        keyword = key.rstrip().upper()
        if keyword.startswith("COMMENT"):
            continue
        if not equals:
            problem = f"expected KEYWORD = value but found {quote(content)}; the file may be cut"
            raise line_error(source, line, f"{problem}. A comment begins with COMMENT")
        opening = opening or keyword
        if keyword == opening or keyword == "CCSDS_OMM_VERS":
            if start:
                yield start, values
            opening, start, values = keyword, line, {}
        if keyword in _WANTED:
            if keyword in values:
                raise omm.repeated_error(keyword, source, line)
            if value.endswith("]") and "[" in value and keyword in omm.UNITS:
                value, _, unit = value[:-1].rpartition("[")
                omm.check_unit(keyword, unit, source, line)
            values[keyword] = value.strip()
    if not text.endswith("]"):
        omm.check_last_value(keyword, text, source)
    yield start, values
