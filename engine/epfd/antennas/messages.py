"""Turn pydantic's complaints about a model's parameters into sentences that say what to write instead."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ValidationError

from epfd.inputs.text import quote


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a misspelt name."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, n=1)
    hint = f"did you mean {nearest[0]}? " if nearest else ""
    return f"unknown {kind} {quote(name)}: {hint}The {kind}s are: {', '.join(names) or 'none'}"


def explain(error: ValidationError, parameters: type[BaseModel]) -> str:
    """Every problem, with the allowed range where there is one."""
    keys = {key: schema for key, schema in parameters.model_json_schema()["properties"].items() if key != "model"}
    return "; ".join(_sentence(problem, keys) for problem in error.errors())


def _sentence(problem: Mapping[str, Any], keys: Mapping[str, Any]) -> str:
    key = ".".join(map(str, problem["loc"]))
    message = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if not key:
        return str(message)
    if key not in keys:
        misspelt = problem["type"] == "extra_forbidden" and len(problem["loc"]) == 1
        return unknown("parameter", key, keys) if misspelt else f"{key}: {message}"
    if problem["type"] == "missing":
        return f"{key} is missing ({keys[key]['description'].rstrip('.')})"
    schema = keys[key].get("anyOf", [keys[key]])[0]
    if "minimum" in schema and "maximum" in schema:
        kind = "a whole number" if schema["type"] == "integer" else "a number"
        message = f"must be {kind} from {schema['minimum']:g} to {schema['maximum']:g}"
    return f"{key} {message}, not {quote(problem['input'])}"
