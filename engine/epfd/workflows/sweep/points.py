"""From a scenario and the varied values to the checked scenario and the file name of each point."""

import hashlib
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from epfd.errors import InputError, worded
from epfd.results.sweeps.folder import short_names, shown
from epfd.scenario.keys import split
from epfd.scenario.load import ScenarioSource, load_scenario
from epfd.scenario.reading.documents import anchored, locate
from epfd.scenario.schema import Scenario
from epfd.workflows.sweep.grid import as_json, canonical, combinations, preset_kind, spelling

_LONGEST_NAME = 100  # characters


@dataclass(frozen=True, eq=False)
class Variant:
    """The scenario of one point."""

    values: dict[str, Any]
    scenario: Scenario
    file_name: str


def load_variants(
    source: ScenarioSource, vary: Mapping[str, object] | None, overrides: Mapping[str, object]
) -> list[Variant]:
    """One for each combination of ``vary`` or, without it, of the scenario's ``[sweep]`` table."""
    load = partial(load_scenario, source)
    fixed = {canonical(key): value for key, value in overrides.items()}
    folder = None
    if not vary:
        base = load(fixed)
        vary = {key: values for key, values in base.sweep.items() if canonical(key) not in fixed}
        folder = None if isinstance(source, Scenario | Mapping) else locate(os.fspath(source), "scenarios").parent
    if not vary:
        how = worded(terminal="--vary KEY=A,B,C", python="`vary`")
        raise InputError(f"there is nothing to vary; give {how}, or write a [sweep] table in the scenario")
    grid = combinations(vary)
    if both := sorted(fixed.keys() & grid[0].keys()):
        raise InputError(f"{both[0]}: is both set and varied; leave out one of the two")
    names, variants = short_names(tuple(grid[0])), []
    for values in grid:
        with naming(values):
            located = {key: _from_folder(key, value, folder) for key, value in values.items()} if folder else values
            variants.append(Variant(as_json(values), load(fixed | located), _file_name(values, names)))
    return variants


def idle_keys(variants: list[Variant]) -> Iterator[str]:
    """A warning for each key whose values all give the same scenario, as when another key displaces it."""
    for key, first in variants[0].values.items():
        if any(variant.values[key] != first for variant in variants) and not _has_effect(key, variants):
            yield f"{key}: its values all give the same scenario; another key, varied, set or in the file, overrules it"


@contextmanager
def naming(values: Mapping[str, Any]) -> Iterator[None]:
    """Say at which point the input is bad."""
    try:
        yield
    except InputError as error:
        where = ", ".join(f"{key} = {shown(as_json(value))}" for key, value in values.items())
        raise InputError(f"{error}\nThis is at the point {where}") from None


def _from_folder(key: str, value: Any, folder: Path) -> Any:
    """A file that the ``[sweep]`` table names is relative to the scenario, like any other that it names."""
    if isinstance(value, str) and (kind := preset_kind(key)):
        with suppress(InputError):  # loading says it better
            if (path := locate(value, kind, folder)) == folder / value:
                return path
    return anchored(split(key)[-1], value, folder)


def _file_name(values: Mapping[str, Any], names: Mapping[str, str]) -> str:
    """It follows from the values alone, so that a point keeps its file when others are added."""
    exact = ",".join(f"{names[key]}={spelling(values[key]).strip(chr(34))}" for key in sorted(values))
    safe = re.sub(r"[^a-z0-9_.,=+-]+", "_", exact.lower())[:_LONGEST_NAME]
    return f"{safe}.h5" if safe == exact else f"{safe}-{hashlib.sha256(exact.encode()).hexdigest()[:10]}.h5"


def _has_effect(key: str, variants: list[Variant]) -> bool:
    firsts: dict[str, Scenario] = {}
    for variant in variants:
        first = firsts.setdefault(spelling({**variant.values, key: None}), variant.scenario)
        if first is not variant.scenario and first.to_json() != variant.scenario.to_json():
            return True
    return False
