"""TOML files, and the other files that they name."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epfd.errors import InputError
from epfd.inputs.text import quote, read_text
from epfd.scenario import bundled
from epfd.scenario.keys import Document, plain, suggestion

_MASK_KEYS = ("horizon_mask", "pfd_mask", "eirp_mask", "mask_dbsd", "mask_dbc")
FILE_KEYS = frozenset({*_MASK_KEYS, "elements", "levels", "file", "cells", "limit", "i_over_n"})

_BACKSLASH = "in a file name write / for \\, or use 'single quotes'"
_SEXAGESIMAL = (
    r"""(?:_deg|directions)\s*=(?:.*[\[,])?\s*"?[-+]?\d+(?:\s*[°º:dh]\s*|\s+)\d|_deg\s*=\s*[\d.]+°?\s*[NSEW]\b"""
)
_HINTS = (
    (_SEXAGESIMAL, 'put an angle with minutes in quotes, such as "50:31:29N", or write decimal degrees'),
    ("[\u201c\u201d\u201e\u2018\u2019]", 'write straight quotes (")'),
    ("[\u2212\u2013\u2014]", "write a plain hyphen (-) as the minus sign"),
    (r'".*\\', _BACKSLASH),
    (r"=\s*-?\d{1,3}(,\d{3})+\s*(#|$)", "write a decimal point for decimals, and no comma between thousands"),
    (r"=\s*-?\d+,\d+\s*(#|$)", "write a decimal point, not a comma"),
    (r"=\s*-?\d*\.(?!\d)|=\s*-?\.\d", "write a digit on both sides of the decimal point"),
    (
        r"=\s*-?[\d.]+\s*(?![eE][-+\d])[A-Za-z°%]",
        "write the number alone, converted to the unit that ends the key's name",
    ),
    (r"=\s*(True|False)\b", "write true or false in lower case"),
    (r"=\s*[A-Za-z]", 'put text in "quotes"'),
)


def locate(name: str | Path, kind: str, folder: Path = Path()) -> Path:
    """The file that a name stands for: the user's own, relative to ``folder``, or a bundled one of this kind."""
    known, own = bundled.files(kind), anchor(name, folder)
    if kind != "scenarios" and isinstance(name, str) and name.lower() in known:
        return known[name.lower()]  # a stray file never changes what a preset's name means
    if os.path.exists(own) and not os.path.isdir(own):  # noqa: PTH110, PTH112 (Path's own methods raise on odd names)
        return own
    if str(name) in known:
        return known[str(name)]
    if own.suffix or len(Path(name).parts) > 1:
        bundled_too = f"; the bundled one is called {own.stem}" if own.stem in known else ""
        raise InputError(f"{str(own)[:400]}: no such file{bundled_too}")
    raise InputError(
        f"{quote(str(name))} is neither a file nor one of the bundled {kind}; {suggestion(str(name), known)}"
    )


def read_document(path: Path) -> Document:
    """The content of a TOML file."""
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}{_advice(text, str(error))}") from None
    result: Document = plain(document, str(path))
    return result


def from_mapping(tables: Mapping[str, Any], source: str) -> Document:
    """A copy of a scenario that was built in code. A key whose value is None is left out."""
    document: Document = _without_none(plain(tables, source))
    return document


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_none(item) for name, item in value.items() if item is not None}
    return [_without_none(item) for item in value] if isinstance(value, list) else value


def _advice(text: str, error: str) -> str:
    """The line that the error names, with the usual cause of such lines."""
    place = re.search(r"at line (\d+)", error)
    line = (text.split("\n")[int(place[1]) - 1] if place else text.rpartition("\n")[2]).strip()[:160]
    if not line or not line.replace("\t", " ").isprintable():
        return ""
    if re.search("overwrite|twice", error):
        return f"\n  {line}\n  give each key and table only once"
    return f"\n  {line}" + next((f"\n  {hint}" for pattern, hint in _HINTS if re.search(pattern, line)), "")


def anchor(name: str | Path, folder: Path) -> Path:
    """A file's name, taken relative to a folder."""
    if re.search(r"[\x00-\x1f\ud800-\udfff]", str(name)):
        raise InputError(f"{quote(str(name))} has a control character; {_BACKSLASH}")
    path = folder / os.path.expanduser(name)  # noqa: PTH111 (Path.expanduser raises for an unknown user)
    written_on_windows = "\\" in str(name) and not os.path.exists(path)  # noqa: PTH110
    return folder / str(name).replace("\\", "/") if written_on_windows else path


def anchored(name: str, value: Any, folder: Path) -> Any:
    """The value of the key ``name``, with every file name in it made a path from ``folder``."""
    if isinstance(value, dict) and name != "sweep":
        return {key: anchored(key, item, folder) for key, item in value.items()}
    return anchor(value, folder) if name in FILE_KEYS and isinstance(value, str | Path) else value
