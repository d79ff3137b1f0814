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
from epfd.scenario.reading.documents import locate, read_document
from epfd.scenario.reading.draft import Draft
from epfd.scenario.reading.messages import explain, refusal
from epfd.scenario.schema import COUNTS_KEY, ElementCounts, Scenario
from epfd.scenario.tables.settings import Simulation
from epfd.scenario.tables.systems import MAX_SATELLITES

_STORED = "the stored scenario"


def load_scenario(path: str | os.PathLike[str], overrides: Mapping[str, object] | None = None) -> Scenario:
    """Read and check a scenario, with its presets and every file that it names.

    ``path`` is a TOML file or the name of a bundled scenario. ``overrides`` maps dotted keys to values, as ``--set``
    does; None removes a key. Raises ``InputError`` with every problem found.
    """
    file = locate(os.fspath(path), "scenarios")
    draft = Draft(os.fspath(path), read_document(file))
    draft.apply(overrides or {}, file.parent)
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
    overrides = dict(overrides or {})
    if "simulation.start" in overrides:
        overrides.setdefault("simulation.dut1_s", None)
    draft = Draft(_STORED, document)
    draft.apply(overrides, None)
    return _resolve(draft, element_sets, counts)


def _resolve(draft: Draft, stored: Mapping[str, Elements], stored_counts: Mapping[str, ElementCounts]) -> Scenario:
    try:
        scenario = Scenario.model_validate(draft.document)
    except ValidationError as error:
        raise refusal(draft, explain(error, draft.document)) from None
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
    name = scenario.name or " at ".join(filter(None, [", ".join(scenario.systems), scenario.station.name]))
    resolved = scenario.model_copy(update={"name": name, "simulation": simulation})
    return resolved.with_elements(sets, counts, draft.warnings)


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
