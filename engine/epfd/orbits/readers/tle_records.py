"""Two-line element sets inside JSON or CSV, as many web services give them."""

import re
from collections.abc import Iterable

from epfd.inputs.headers import plain
from epfd.inputs.tables import parse_table
from epfd.orbits.elements import Elements, from_epoch_us
from epfd.orbits.readers import omm, tle

SIGNATURE = re.compile(r'^(?!#).*(line|tle).?1"? *[,;\t|] *"?(tle.?)?(line|tle).?2\b', re.I | re.M)

_NAME_KEYS = ("OBJECT_NAME", "name", "satellite_name", "sat_name", "tle0", "tle_line0", "line0", "satellite")
_COLUMNS = {"name": _NAME_KEYS, "line1": ("tle_line1", "tle1"), "line2": ("tle_line2", "tle2")}
_LINE = re.compile(r"[12] [ \dA-Z]{4}\d.{20}")


def parse(text: str, source: str) -> Elements:
    """The sets of a table that has the two lines as columns."""
    table = parse_table(text, source, _COLUMNS, optional=("name",))
    names = table.texts("name") if "name" in table else [""] * len(table)
    rows = zip(table.lines, names, table.texts("line1"), table.texts("line2"), strict=True)
    records = ((line, _keywords(name, first, second, line, source)) for line, name, first, second in rows)
    return omm.from_records(records, source)


def from_fields(fields: Iterable[tuple[str, object]], line: int, source: str) -> dict[str, str] | None:
    """The OMM keywords of a JSON object that has the two lines among its values; None if it has not."""
    by_key = {plain(key): value for key, value in fields}
    texts = [text for value in by_key.values() for text in (value if isinstance(value, list) else [value])]
    lines = [part.strip() for text in texts if isinstance(text, str) for part in text.splitlines()]
    two = sorted(part for part in lines if _LINE.match(part))
    if len(two) != 2:
        return None
    name = next((name for key in _NAME_KEYS if isinstance(name := by_key.get(plain(key)), str)), "")
    return _keywords(name, two[0], two[1], line, source)


def _keywords(name: str, first: str, second: str, line: int, source: str) -> dict[str, str]:
    number, designator, epoch_us, orbit = tle.read_set((line, first), (line, second), source)
    return {
        "OBJECT_NAME": name.removeprefix("0 ").strip(),
        "OBJECT_ID": designator,
        "NORAD_CAT_ID": str(number),
        "EPOCH": from_epoch_us(epoch_us).isoformat(),
        **{keyword: f"{value:.16e}" for keyword, value in zip(omm.UNITS, orbit, strict=True)},
    }
