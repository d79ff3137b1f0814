"""Dotted keys, such as ``systems.a.shells.0.altitude_km``."""

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel

from epfd.errors import InputError
from epfd.inputs.text import quote

Key = tuple[str, ...]
Document = dict[str, Any]  # a table as TOML or JSON gives it

_PART = r"""\s*(?:"([^"]+)"|'([^']+)'|([^.\s](?:[^.]*[^.\s])?))\s*"""
_MAX_DEPTH = 12  # the deepest key of the schema has 7 parts


def split(dotted: str) -> Key:
    """The parts of a dotted key. A part may be quoted, as in TOML."""
    if dotted.count(".") > _MAX_DEPTH or not re.fullmatch(rf"{_PART}(?:\.{_PART})*", dotted):
        raise InputError(f"{quote(dotted)} is not a key; write names joined by dots, such as simulation.trials")
    return tuple("".join(groups) for groups in re.findall(rf"{_PART}(?:\.|$)", dotted))


def leaves(table: Mapping[str, Any], prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Every value that is not itself a table, with its key."""
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from leaves(value, (*prefix, name))
        else:
            yield (*prefix, name), value


def find(document: Any, key: Key) -> Any:
    """The value at a key, or None."""
    for part in key:
        if isinstance(document, list):
            document = {str(index): item for index, item in enumerate(document)}
        document = document.get(part) if isinstance(document, dict) else None
    return document


def plain(value: Any, source: str, depth: int = 0) -> Any:
    """A copy made of dicts and lists, whatever mappings, sequences and numpy values it was given as."""
    if depth > _MAX_DEPTH:
        raise InputError(f"{source}: tables and lists are nested more than {_MAX_DEPTH} deep")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, BaseModel):  # a table of a loaded scenario
        value = value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, Mapping):
        return {str(name): plain(item, source, depth + 1) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, source, depth + 1) for item in value]
    if isinstance(value, str) and re.search(r"[\ud800-\udfff]", value):
        raise InputError(f"{source}: {value[:80]!a} has bytes that are not text; write it in UTF-8")
    if isinstance(value, int) and value.bit_length() > 64:
        raise InputError(f"{source}: a whole number has more than 64 bits; write a smaller one")
    return value


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to write instead of a word that is not known: the nearest one, or else all of them."""
    known, word = list(known), word.lower()
    begun = [name for name in known if name.startswith((f"{word}_", f"{word}-"))]
    nearest = begun or get_close_matches(word, known, n=1)
    return f"did you mean {' or '.join(nearest)}?" if nearest else f"write one of {', '.join(known)}"
