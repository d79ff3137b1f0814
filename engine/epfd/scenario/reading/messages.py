"""pydantic's errors, said in the scenario's own terms: the file, the key, and what to write instead."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from epfd.errors import InputError
from epfd.scenario.keys import Document, Key, find
from epfd.scenario.reading.draft import Draft
from epfd.scenario.reading.hints import instead_of
from epfd.scenario.reading.table_classes import ANTENNAS, TABLES, generic, table_class
from epfd.scenario.tables.base import ProblemsError

_MAX_LISTED = 30
_TABLE = "a table of keys"
_KINDS = {
    "float_type": "a number",
    "float_parsing": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": 'text in "quotes"',
    "tuple_type": "a list in [brackets]",
    "too_long": "a pair of numbers",
    "dict_type": _TABLE,
    "model_type": _TABLE,
    "model_attributes_type": _TABLE,
}
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def refusal(draft: Draft, problems: list[tuple[Key, str]]) -> InputError:
    """One error that lists these problems, a line each."""
    lines = []
    for key, message in problems[:_MAX_LISTED]:
        origin = f" (from {draft.origin(key)})" if draft.origin(key) else ""
        lines.append(f"{draft.source}: {'.'.join(key):.200}{origin}: {message}")
    if len(problems) > _MAX_LISTED:
        lines.append(f"and {len(problems) - _MAX_LISTED} more")
    return InputError("\n".join(lines))


def explain(error: ValidationError, document: Document) -> list[tuple[Key, str]]:
    """Each problem that pydantic found, with its key; unknown keys first, since they cause others."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    return [problem for detail in details for problem in _explain(detail, document)]


def _explain(detail: ErrorDetails, document: Document) -> Iterator[tuple[Key, str]]:
    key, kind, context = _key(detail, document), detail["type"], detail.get("ctx", {})
    found = f"is {_shown(detail['input'])}"
    if isinstance(cause := context.get("error"), ProblemsError):
        yield from (((*key, *filter(None, inner.split("."))), message) for inner, message in cause.problems)
    elif kind == "value_error":
        yield key, str(cause)
    elif kind == "extra_forbidden":
        yield key, f"unknown key; {instead_of(key, document)}"
    elif kind == "missing":
        yield key, f"missing; {_to_add(key, document)}"
    elif kind == "literal_error":
        yield key, f"{found}; write " + context["expected"].replace("'", '"')
    elif kind in _KINDS:
        unquoted = ", without quotes" if "number" in _KINDS[kind] and isinstance(detail["input"], str) else ""
        yield key, f"{found}; write {_KINDS[kind]}{unquoted}"
    elif context.keys() & _BOUNDS.keys():
        yield key, f"{found}; write a number {_range(_bounds(key, document) | context)}"
    else:
        yield key, f"{found}; {detail['msg'][0].lower()}{detail['msg'][1:]}"


def _key(detail: ErrorDetails, document: Document) -> Key:
    """The error's place, without the model's name that pydantic puts after an antenna's key."""
    key: Key = ()
    parts = [str(part) for part in detail["loc"]]
    for index, part in enumerate(parts):
        names_the_key = index == len(parts) - 1 and detail["type"] == "missing"
        if generic(key) not in ANTENNAS or names_the_key or find(document, (*key, part)) is not None:
            key = (*key, part)
    return key


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else f"a list of {len(value)}"
    text = str(value).lower() if isinstance(value, bool) else f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) < 60 else f"{text[:57]}..."


def _to_add(key: Key, document: Document) -> str:
    if key[-1].isdecimal():
        return "write a pair of numbers"
    if generic(key) in ANTENNAS:
        return f'add [{".".join(key)}] with a model, such as model = "ra1631"'
    if key == ("systems",):
        return "add a table such as [systems.starlink]"
    if generic(key) in TABLES:
        return f"add a [{'.'.join(key)}] table"
    bounds = _range(_bounds(key, document))
    return f"add {key[-1]} = " + (f"a number {bounds}" if bounds else "its value")


def _bounds(key: Key, document: Document) -> dict[str, Any]:
    """The limits that the schema puts on a number."""
    schema = table_class(key[:-1], find(document, key[:-1]))
    if schema is None or key[-1] not in schema.model_fields:
        return {}
    field = schema.model_fields[key[-1]]
    return dict(_limits([field, field.annotation]))


def _limits(parts: Any) -> Iterator[tuple[str, Any]]:
    """Search a field's annotation, through unions and ``Annotated``."""
    for part in parts:
        yield from ((name, getattr(part, name)) for name in _BOUNDS if getattr(part, name, None) is not None)
        for inner in ("metadata", "__metadata__", "__args__"):
            yield from _limits(getattr(part, inner, ()))


def _range(bounds: dict[str, Any]) -> str:
    if "ge" in bounds and "le" in bounds:
        return f"from {bounds['ge']:.10g} to {bounds['le']:.10g}"
    if bounds.keys() & _BOUNDS.keys() == {"ge"}:
        return f"of {bounds['ge']:.10g} or more"
    if bounds.keys() & _BOUNDS.keys() == {"le"}:
        return f"of at most {bounds['le']:.10g}"
    return " and ".join(f"{words} {bounds[name]:.10g}" for name, words in _BOUNDS.items() if name in bounds)
