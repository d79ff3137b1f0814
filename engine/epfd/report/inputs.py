"""Every input of a scenario, as tables under the names that a scenario file uses."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from epfd.orbits.elements import from_epoch_us
from epfd.scenario.keys import leaves
from epfd.scenario.schema import COUNTS_KEY, Scenario

_TYPED_DIGITS, _COMPUTED_DIGITS = 10, 6  # a number with more digits than the first was computed, and is rounded
_MOST_ITEMS = 400  # of a list


class Listing(NamedTuple):
    """One table of the scenario."""

    name: str
    entries: dict[str, str]  # by dotted key
    lists: dict[str, tuple[list[str], list[list[str]]]]  # lists of tables, such as shells: the header and the rows


def listings(scenario: Scenario) -> Iterator[Listing]:
    """With presets and defaults filled in."""
    document = json.loads(scenario.to_json())
    document["simulation"].setdefault("time_step_s", "continuous")
    for name, table in document.items():
        if name == "systems":
            for system, own in table.items():
                yield _listing(f"systems.{system}", own | _element_file(scenario, system))
        elif isinstance(table, dict) and name != COUNTS_KEY:
            yield _listing(name, table)


def shown(value: Any) -> str:
    """A value as a scenario writes it, but text without quotes and whole numbers without a point."""
    if isinstance(value, list | tuple):
        rest = [f"and {len(value) - _MOST_ITEMS} more, which the result file contains"] * (len(value) > _MOST_ITEMS)
        return f"[{', '.join([*map(shown, value[:_MOST_ITEMS]), *rest])}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key} = {shown(item)}' for key, item in value.items())}}}"
    if isinstance(value, float):
        typed = f"{value:.{_TYPED_DIGITS}g}"
        return typed if float(typed) == value else f"{value:.{_COMPUTED_DIGITS}g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _listing(name: str, table: dict[str, Any]) -> Listing:
    listing = Listing(name, {}, {})
    for key, value in leaves(table):
        if isinstance(value, list) and value and isinstance(value[0], dict):
            header = list(dict.fromkeys(column for row in value for column in row))
            listing.lists[".".join(key)] = header, [[shown(row.get(column, "")) for column in header] for row in value]
        elif value != []:
            listing.entries[".".join(key)] = shown(value)
    return listing


def _element_file(scenario: Scenario, name: str) -> dict[str, str]:
    """What was taken from the system's element file, if it has one."""
    if (sets := scenario.element_sets.get(name)) is None:
        return {}
    first, last = from_epoch_us(sets.epoch_us.min()), from_epoch_us(sets.epoch_us.max())
    facts = f"{len(sets)} sets used, with epochs from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if counts := scenario.element_counts.get(name):
        facts += f"; {counts.read} read, {counts.filtered} filtered out, {counts.duplicates} duplicates"
    return {"elements": f"{scenario.systems[name].elements} ({facts})"}
