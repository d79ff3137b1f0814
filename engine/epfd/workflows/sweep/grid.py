"""The values of the varied keys: lists, ranges and patterns, from ``--vary``, a ``[sweep]`` table or Python."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fnmatch import fnmatchcase
from itertools import islice, product
from pathlib import Path
from typing import Any

from epfd.errors import InputError
from epfd.scenario import bundled
from epfd.scenario.keys import plain, split
from epfd.scenario.reading.overrides import parse_value
from epfd.scenario.reading.table_classes import PRESETS, generic

MAX_POINTS = 100_000

_NUMBER = r"\s*([-+]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?")
_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|.""", re.DOTALL)
_FORMS = "a list such as -90,-85,-80 or a range FIRST:LAST:STEP such as -90:-80:5"


def parse_variations(arguments: Iterable[str]) -> dict[str, str]:
    """The keys of ``--vary KEY=VALUES``, each with its values still as text."""
    found: dict[str, str] = {}
    for argument in arguments:
        key, _, text = (part.strip() for part in argument.partition("="))
        if not key or not text:
            raise InputError(f"--vary {argument}: write KEY=VALUES, with {_FORMS}")
        if key in found:
            raise InputError(f"--vary {key}: is given twice; give all its values at once")
        found[key] = text
    return found


def combinations(vary: Mapping[str, object]) -> list[dict[str, Any]]:
    """Every combination, the last key changing fastest. A value that is given twice counts once."""
    if not isinstance(vary, Mapping):
        raise InputError(f'`vary` is a {type(vary).__name__}; give a mapping, such as {{"sky.rings": [10, 30]}}')
    axes: dict[str, list[Any]] = {}
    for key, given in vary.items():
        if (name := canonical(key)) in axes:
            raise InputError(f"{name}: is varied twice; give all its values at once")
        try:
            axes[name] = _values(given, preset_kind(name))
        except InputError as error:
            raise InputError(f"the values of {name}: {error}") from None
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise _too_many(f"the sweep has {' × '.join(str(len(values)) for values in axes.values())} = {count} points")
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def canonical(key: str) -> str:
    """A dotted key without quotes or spaces around its parts."""
    return ".".join(split(str(key)))


def preset_kind(key: str) -> str | None:
    """The folder of the bundled presets that a key chooses from, or None if it is no preset."""
    parts = split(key)
    return PRESETS.get(generic(parts[:-1])) if parts[-1] == "preset" else None


def as_json(value: Any) -> Any:
    """A value as the manifest stores it, with times and paths as text."""
    return json.loads(json.dumps(value, default=lambda odd: odd.isoformat() if hasattr(odd, "isoformat") else str(odd)))


def spelling(value: Any) -> str:
    """One text for equal values, so that 5 and 5.0 are the same point."""
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else as_json(value), sort_keys=True)


def _values(given: object, presets: str | None) -> list[Any]:
    if isinstance(given, str):
        given = _parsed(given)
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError(f'{given!r} is not a list; write one such as [-90, -85, -80], or a range such as "-90:-80:5"')
    values = list(islice(given, MAX_POINTS + 1))
    if len(values) > MAX_POINTS:
        raise _too_many("there are too many")
    if not values:
        raise InputError("there are none; give at least one")
    if presets:
        values = [name for value in values for name in _matching(value, presets)]
    return list({spelling(value): value for value in (plain(each, "a value") for each in values)}.values())


def _matching(value: Any, presets: str) -> list[Any]:
    """The bundled presets that a pattern stands for. Any other value stands for itself."""
    if not isinstance(value, str) or not set(value) & set("*?") or Path(value).suffix == ".toml":
        return [value]
    names = list(bundled.files(presets))
    if found := [name for name in names if fnmatchcase(name, value)]:
        return found
    raise InputError(f"{value!r} matches none of the bundled {presets}, which are {', '.join(names)}")


def _parsed(text: str) -> Iterator[Any]:
    for item in _items(text):
        if not item.strip():
            raise InputError(f"{text!r} has an empty item; write {_FORMS}")
        if ends := _RANGE.fullmatch(item):
            yield from _range(item, *(Decimal(number or 1) for number in ends.groups()))
            continue
        value = parse_value(item)
        bracketed = isinstance(value, list) and value and all(isinstance(each, int | float) for each in value)
        if isinstance(value, str) and re.fullmatch(r"[-+\d.\s]*(:|\.\.)[-+\d.:\s]*", value):
            raise InputError(f"{value!r} is not a range; write {_FORMS}")
        yield from value if bracketed and isinstance(value, list) else [value]  # no key takes a bare list of numbers


def _items(text: str) -> list[str]:
    """Cut at the commas that are outside brackets and quotes."""
    items, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and not depth:
            items.append("")
        else:
            items[-1] += token
    return items


def _range(text: str, first: Decimal, last: Decimal, step: Decimal) -> Iterator[int | float]:
    """In decimal arithmetic, so that 0:0.3:0.1 ends with 0.3."""
    if not step or (last - first) / step < 0:
        raise InputError(f"{text} never gets from {first} to {last} in steps of {step}; write FIRST:LAST:STEP")
    if (count := int((last - first) / step) + 1) > MAX_POINTS:
        raise _too_many(f"{text} has {count} values")
    whole = first == int(first) and step == int(step)
    return ((int if whole else float)(first + index * step) for index in range(count))


def _too_many(found: str) -> InputError:
    return InputError(f"{found}; the limit is 100 000 sweep points ({MAX_POINTS}): give fewer values")
