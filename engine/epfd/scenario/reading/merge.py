"""Laying one table over another: the upper keys win, and remove their alternatives."""

from typing import Any

from pydantic import BaseModel

from epfd.errors import InputError
from epfd.scenario.keys import Document, Key, find
from epfd.scenario.reading.table_classes import ANTENNAS, generic, table_class
from epfd.scenario.tables.base import Table


def merge(lower: Any, upper: Any, key: Key = ()) -> Any:
    """``upper`` over ``lower``, table by table; both stand at ``key``, and ``lower`` is used up.

    A list is replaced whole, unless ``upper`` is a table of item numbers. A value of None removes its key.
    """
    if not isinstance(upper, dict):
        return upper
    if isinstance(lower, list) or (lower is None and generic((*key, "0")).endswith(("shells.N", "orbits.N"))):
        return _merge_items(lower or [], upper, key)
    lower = lower if isinstance(lower, dict) else {}
    if schema := table_class(key, {**lower, **upper}):
        if generic(key) in ANTENNAS and upper.get("model", lower.get("model")) != lower.get("model"):
            # A measured table inherits nothing: another model's gmax_dbi would rescale it.
            inherited = () if upper["model"] == "table" else schema.model_fields
            lower = {name: value for name, value in lower.items() if name in inherited}
        _remove_alternatives(lower, upper, schema)
    for name, value in upper.items():
        if value is None:
            lower.pop(name, None)
        elif name in lower or not _only_removes(value):
            lower[name] = merge(lower.get(name), value, (*key, name))
    return lower


def _only_removes(value: Any) -> bool:
    """Removing a key from a table that is not there must not create that table."""
    return value is None or (isinstance(value, dict) and bool(value) and all(map(_only_removes, value.values())))


def _remove_alternatives(lower: Document, upper: Document, schema: type[BaseModel]) -> None:
    for name, value in upper.items():
        if _only_removes(value):
            continue
        gone = {other for group in getattr(schema, "alternatives", ()) if name in group for other in group}
        if issubclass(schema, Table):
            gone |= schema.displaced_by(name, value)
        for dotted in gone - upper.keys():
            *outer, last = dotted.split(".")
            if isinstance(holder := find(lower, tuple(outer)), dict) and last in holder:
                del holder[last]
                for qualifier in schema.removed_with(dotted) if issubclass(schema, Table) else ():
                    lower.pop(qualifier, None)


def _merge_items(items: list[Any], upper: Document, key: Key) -> list[Any]:
    """Change items by number. The number after the last adds one, and None removes one."""
    for name, value in upper.items():
        if name not in map(str, range(len(items) + 1)):
            numbers = f"has {len(items)} item(s), numbered from 0" if items else "has no items"
            raise InputError(f"{'.'.join((*key, name))}: the list {numbers}; write {'.'.join(key)}.0, or the like")
        index = int(name)
        items[index : index + 1] = [merge(items[index] if index < len(items) else None, value, (*key, name))]
    return [item for item in items if item is not None]
