"""What differs between two scenarios."""

import json
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from epfd.orbits.elements import Elements
from epfd.scenario.schema import Scenario

_MAX_SHOWN = 60  # characters of a value
_TRIAL_COUNT = {"simulation.trials", "simulation.max_trials", "simulation.tolerance_db"}


def differences(old: Scenario, new: Scenario) -> dict[str, str]:
    """Each dotted key that differs, with "old -> new". Element files count by their content, not by their name."""
    found = {key: f"{_shown(a)} -> {_shown(b)}" for key, a, b in _differing("", _document(old), _document(new))}
    if list(old.systems) != list(new.systems) and old.systems.keys() == new.systems.keys():
        found["systems"] = f"{', '.join(old.systems)} -> {', '.join(new.systems)}"  # stored rows go by the order
    for name in old.systems:
        a, b = old.element_sets.get(name), new.element_sets.get(name)
        if name in new.systems and not _same_sets(a, b):
            other = " with other elements" if a is not None and b is not None and len(a) == len(b) else ""
            found[f"systems.{name}.elements"] = f"{_sets(old, name)} -> {_sets(new, name)}{other}"
    return found


def beyond_trials(changes: dict[str, str]) -> str:
    """Those ``differences`` that a resumed run cannot have, each on a new line."""
    return "".join(f"\n  {key}: {change}" for key, change in changes.items() if key not in _TRIAL_COUNT)


def _document(scenario: Scenario) -> dict[str, Any]:
    return scenario.model_dump(mode="json", exclude_none=True, exclude={"systems": {"__all__": {"elements"}}})


def _differing(key: str, a: Any, b: Any) -> Iterator[tuple[str, Any, Any]]:
    if a == b:
        return
    if isinstance(a, list) and isinstance(b, list) and len(a) == len(b) and isinstance(a[0], dict):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    if isinstance(a, dict) and isinstance(b, dict):
        for name in a | b:
            yield from _differing(f"{key}.{name}" if key else name, a.get(name), b.get(name))
    else:
        yield key, a, b


def _shown(value: Any) -> str:
    text = "not set" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _MAX_SHOWN else f"{text[: _MAX_SHOWN - 3]}..."


def _same_sets(a: Elements | None, b: Elements | None) -> bool:
    if a is None or b is None or a is b:
        return a is b
    return all(np.array_equal(getattr(a, column.name), getattr(b, column.name)) for column in fields(Elements))


def _sets(scenario: Scenario, name: str) -> str:
    sets = scenario.element_sets.get(name)
    return "not set" if sets is None else f"{len(sets)} sets from {scenario.systems[name].elements}"
