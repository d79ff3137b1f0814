"""The ways to get a ``Scenario``: from a file, from a mapping, from another scenario, or from a result."""

import json
import os
from collections.abc import Mapping
from copy import copy, deepcopy
from pathlib import Path
from typing import Any

from epfd.errors import InputError
from epfd.orbits.elements import Elements
from epfd.scenario import bundled
from epfd.scenario.keys import find
from epfd.scenario.reading.documents import from_mapping, locate, read_document
from epfd.scenario.reading.draft import Draft
from epfd.scenario.reading.inherited import check_what_is_inherited
from epfd.scenario.reading.resolve import Earlier, default_name, resolve
from epfd.scenario.schema import ATTENUATION_KEY, COUNTS_KEY, ElementCounts, Scenario

ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]

_STORED, _IN_CODE = "the stored scenario", "the scenario"


def load_scenario(path: ScenarioSource, overrides: Mapping[str, object] | None = None) -> Scenario:
    """Read and check a scenario, with its presets and every file that it names.

    ``path`` is a TOML file, the name of a bundled scenario, a mapping with the same tables as a file, or a scenario
    that is already loaded. The files that a mapping names are relative to the current folder. ``overrides`` maps
    dotted keys to values, such as ``{"simulation.trials": 200}``; None removes a key. Raises ``InputError`` with
    every problem found.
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
    if folder == bundled.FOLDERS["scenarios"]:
        draft.drop_unusable_short_term()
    return resolve(draft, Earlier({}, {}, None))


def restore_scenario(
    json_text: str, element_sets: Mapping[str, Elements], overrides: Mapping[str, object] | None = None
) -> Scenario:
    """The scenario that ``to_json`` gave, from that text and its element sets alone."""
    try:
        document = json.loads(json_text)
        counts = {name: ElementCounts(**row) for name, row in document.pop(COUNTS_KEY, {}).items()}
        pairs = (find(document, ("station", "atmosphere")) or {}).pop(ATTENUATION_KEY, ())
        attenuation = tuple((float(elevation_deg), float(db)) for elevation_deg, db in pairs)
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{_STORED} is damaged: {error}") from None
    return _resolve_again(Draft(_STORED, document), overrides or {}, Earlier(element_sets, counts, attenuation))


def _changed(scenario: Scenario, overrides: Mapping[str, object]) -> Scenario:
    """A loaded scenario with other values. It needs none of the files that it was read from."""
    document = scenario.model_dump(mode="json", exclude_none=True) | {"sweep": dict(scenario.sweep)}
    if scenario.name == default_name(scenario):
        del document["name"]
    earlier = Earlier(scenario.element_sets, scenario.element_counts, scenario.attenuation)
    return _resolve_again(Draft(_IN_CODE, document), overrides, earlier)


def _resolve_again(draft: Draft, overrides: Mapping[str, object], earlier: Earlier) -> Scenario:
    """Lay overrides on a resolved scenario. What was worked out from an overridden value is worked out again."""
    air, before = _air(draft), deepcopy(draft.document) if overrides else {}
    draft.apply(overrides, None)
    check_what_is_inherited(draft, before, earlier.counts)
    if draft.origin(("simulation", "start")) and not draft.origin(("simulation", "dut1_s")):
        draft.document["simulation"].pop("dut1_s", None)
    return resolve(draft, earlier if air == _air(draft) else earlier._replace(attenuation=None))


def _air(draft: Draft) -> list[Any]:
    """The values from which the attenuation follows."""
    keys = [("station", "atmosphere"), ("station", "height_m"), ("band", "frequency_mhz")]
    return [copy(find(draft.document, key)) for key in keys]
