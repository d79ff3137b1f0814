"""Overrides as the command line gives them: ``--set KEY=VALUE``."""

import re
import tomllib
from collections.abc import Iterable

from epfd.errors import InputError
from epfd.inputs.text import quote

_ASSIGNMENT = re.compile(r"""((?:"[^"]*"|'[^']*'|[^="'])+)=(.*)""", re.DOTALL)


def parse_value(text: str) -> object:
    """A TOML value, or else the text itself as a bare word."""
    text = text.strip()
    try:
        document = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        if text.startswith(("[", "{", '"', "'")):
            example = '[[0, 10], [90, 20]], ["STARLINK*"] or { model = "isotropic" }'
            raise InputError(f"{quote(text)} is not a TOML value; write it like {example}") from None
        return float(text) if re.fullmatch(r"[-+]?(\d+\.|\.\d+)", text) else text
    return document["value"] if len(document) == 1 else text


def parse_assignments(assignments: Iterable[str] | None) -> dict[str, object]:
    """Dotted keys and their values. Of two that name one key, the later applies."""
    overrides: dict[str, object] = {}
    for assignment in assignments or ():
        parts = _ASSIGNMENT.fullmatch(assignment)
        if not parts or not parts[2].strip():
            raise InputError(f"--set {assignment:.80}: write KEY=VALUE, such as simulation.trials=200")
        key = parts[1].strip()
        overrides.pop(key, None)
        try:
            overrides[key] = parse_value(parts[2])
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    return overrides
