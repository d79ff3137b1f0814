"""From a scenario file, or a stored scenario, to a resolved ``Scenario``."""

import json
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from epfd.errors import InputError
from epfd.orbits.elements import Elements
from epfd.scenario.keys import Key, find
from epfd.scenario.reading import element_files
from epfd.scenario.reading.documents import from_mapping, locate, read_document
from epfd.scenario.reading.draft import Draft
from epfd.scenario.reading.messages import explain, refusal
from epfd.scenario.schema import COUNTS_KEY, ElementCounts, Scenario
from epfd.scenario.tables.settings import Simulation
from epfd.scenario.tables.systems import MAX_SATELLITES

_STORED, _IN_CODE = "the stored scenario", "the scenario"

ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def load_scenario(path: ScenarioSource, overrides: Mapping[str, object] | None = None) -> Scenario:
    """Read and check a scenario, with its presets and every file that it names.

    ``path`` is a TOML file, the name of a bundled scenario, a mapping with the same tables as a file, or a scenario
    that is already loaded. The files that a mapping names are relative to the current folder. ``overrides`` maps
    dotted keys to values, as ``--set`` does; None removes a key. Raises ``InputError`` with every problem found.
    """
    if overrides is not None and not isinstance(overrides, Mapping):
        example = '{"simulation.trials": 200}'
        raise InputError(f"overrides is of type {type(overrides).__name__}; give a dictionary, such as {example}")
    if isinstance(path, Scenario):
        return _changed(path, overrides) if overrides else path
    if isinstance(path, Mapping):
        draft, folder = Draft(_IN_CODE, from_mapping(path, _IN_CODE)), Path()
    elif isinstance(path, str | os.PathLike):
        file = locate(os.fsdecode(path), "scenarios")
        draft, folder = Draft(os.fsdecode(path), read_document(file)), file.parent
    else:
        kinds = "a file's name, a bundled scenario's name, a dictionary of tables or a loaded scenario"
        raise InputError(f"the scenario is of type {type(path).__name__}; give {kinds}")
    draft.apply(overrides or {}, folder)
    return _resolve(draft, {}, {})


def restore_scenario(
    json_text: str, element_sets: Mapping[str, Elements], overrides: Mapping[str, object] | None = None
) -> Scenario:
    """The scenario that ``to_json`` gave, from that text and its element sets alone."""
    try:
        document = json.loads(json_text)
        counts = {name: ElementCounts(**row) for name, row in document.pop(COUNTS_KEY, {}).items()}
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{_STORED} is damaged: {error}") from None
    return _resolve(_overridden(Draft(_STORED, document), overrides or {}), element_sets, counts)


def _changed(scenario: Scenario, overrides: Mapping[str, object]) -> Scenario:
    """A loaded scenario with other values. It needs none of the files that it was read from."""
    document = scenario.model_dump(mode="json", exclude_none=True) | {"sweep": dict(scenario.sweep)}
    if scenario.name == _default_name(scenario):
        del document["name"]
    return _resolve(_overridden(Draft(_IN_CODE, document), overrides), scenario.element_sets, scenario.element_counts)


def _overridden(draft: Draft, overrides: Mapping[str, object]) -> Draft:
    """Lay overrides on a resolved scenario. What loading derived from an overridden value is derived again."""
    draft.apply(overrides, None)
    if draft.origin(("simulation", "start")) and not draft.origin(("simulation", "dut1_s")):
        draft.document["simulation"].pop("dut1_s", None)
    return draft


def _resolve(draft: Draft, stored: Mapping[str, Elements], stored_counts: Mapping[str, ElementCounts]) -> Scenario:
    scenario = _validated(draft)
    files = _element_files(scenario, draft, stored)
    simulation = _filled_in(scenario.simulation, [kept for _, kept in files.values()])
    sets, counts = {}, {}
    for name, (read, kept) in files.items():
        sets[name] = element_files.unique(kept, simulation.start)
        counts[name] = ElementCounts(len(read), len(read) - len(kept), len(kept) - len(sets[name]))
        if read is stored.get(name) and (before := stored_counts.get(name)):
            counts[name] = before._replace(filtered=before.filtered + counts[name].filtered)
    total = sum(map(len, sets.values())) + sum(system.designed_satellites for system in scenario.systems.values())
    if total > MAX_SATELLITES:
        raise refusal(draft, [(("systems",), f"hold {total} satellites; the limit is 2 million ({MAX_SATELLITES})")])
    resolved = scenario.model_copy(update={"name": scenario.name or _default_name(scenario), "simulation": simulation})
    return resolved.with_elements(sets, counts, draft.warnings)


def _validated(draft: Draft) -> Scenario:
    try:
        return Scenario.model_validate(draft.document)
    except ValidationError as error:
        problems = explain(error, draft.document)
    raise refusal(draft, problems)  # outside the except block, so that it has no link to pydantic's error


def _default_name(scenario: Scenario) -> str:
    return " at ".join(filter(None, [", ".join(scenario.systems), scenario.station.name]))


def _element_files(
    scenario: Scenario, draft: Draft, stored: Mapping[str, Elements]
) -> dict[str, tuple[Elements, Elements]]:
    """For each system with ``elements``: all its sets, and those that pass its name filters."""
    files = {}
    problems: list[tuple[Key, str]] = []
    for name, system in scenario.systems.items():
        if system.elements is None:
            continue
        key = ("systems", name, "elements")
        try:
            if isinstance(path := find(draft.document, key), Path):
                read = element_files.read(path)
            elif name in stored:
                read = stored[name]
            else:
                raise InputError("its element sets were not stored with it")
            include = system.include if isinstance(path, Path) or draft.origin((*key[:2], "include")) else ()
            key = ("systems", name, "include" if include else "exclude")  # stored sets have passed theirs already
            files[name] = read, element_files.filtered(read, include, system.exclude)
            if isinstance(path, Path) and (idle := element_files.unmatched(read, system.exclude)):
                draft.warnings.append(
                    f"systems.{name}.exclude: no satellite matches {', '.join(map(repr, idle))}; "
                    "a pattern covers the whole name, with * for any text"
                )
        except InputError as error:
            problems.append((key, str(error)))
    if problems:
        raise refusal(draft, problems)
    return files


def _filled_in(simulation: Simulation, files: list[Elements]) -> Simulation:
    """With the defaults that depend on the element files and on the start."""
    given = simulation.model_fields_set
    start = element_files.median_epoch(files) if files and "start" not in given else simulation.start
    window_days = 1.0 if files and "window_days" not in given else simulation.window_days
    dut1_s = simulation.dut1_s if "dut1_s" in given else float(_timescale().from_datetime(start).dut1)
    return simulation.model_copy(update={"start": start, "window_days": window_days, "dut1_s": dut1_s})


@cache
def _timescale() -> Any:
    """skyfield's built-in tables: nothing is downloaded."""
    from skyfield.api import load

    return load.timescale(builtin=True)
