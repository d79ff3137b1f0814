"""From a merged draft to a ``Scenario``: check it, read its element files, and fill in what follows from its values."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from epfd.constants import EARTH_RADIUS_M
from epfd.emission.atmosphere_paths import Attenuation
from epfd.errors import InputError
from epfd.inputs.warnings import collected_warnings
from epfd.orbits.elements import Elements
from epfd.orbits.shells import semi_major_axis_m
from epfd.scenario.keys import Key, find
from epfd.scenario.reading import element_files
from epfd.scenario.reading.draft import Draft
from epfd.scenario.reading.messages import explain, refusal
from epfd.scenario.schema import ElementCounts, Scenario
from epfd.scenario.tables.orbits import MAX_SATELLITES
from epfd.scenario.tables.settings import Simulation
from epfd.scenario.tables.systems import System


class Earlier(NamedTuple):
    """What a scenario that was resolved before brings with it, so that it needs no file and no extra."""

    sets: Mapping[str, Elements]
    counts: Mapping[str, ElementCounts]
    attenuation: Attenuation | None


class _ElementFile(NamedTuple):
    read: Elements
    include: tuple[str, ...]  # the patterns that are still to be applied
    kept: Elements  # the sets that pass the name filters


def resolve(draft: Draft, earlier: Earlier) -> Scenario:
    """Raises ``InputError`` with every problem found."""
    with collected_warnings() as about_files:
        scenario = _validated(draft)
        files = _element_files(scenario, draft, earlier.sets)
    simulation = _filled_in(scenario.simulation, [file.kept for file in files.values()])
    sets, counts = {}, {}
    for name, (read, include, _) in files.items():
        try:
            sets[name], *left_out = element_files.chosen(
                read, include, scenario.systems[name].exclude, simulation.start
            )
        except InputError as error:
            raise refusal(draft, [(("systems", name, "include" if include else "exclude"), str(error))]) from None
        counts[name] = ElementCounts(len(read), *left_out)
        if read is earlier.sets.get(name) and (before := earlier.counts.get(name)):
            counts[name] = before._replace(filtered=before.filtered + counts[name].filtered)
    total = sum(map(len, sets.values())) + sum(system.designed_satellites for system in scenario.systems.values())
    if total > MAX_SATELLITES:
        raise refusal(draft, [(("systems",), f"have {total} satellites; the limit is 2 million ({MAX_SATELLITES})")])
    systems = {name: _with_altitude(system, scenario, sets.get(name)) for name, system in scenario.systems.items()}
    filled = {"name": scenario.name or default_name(scenario), "simulation": simulation, "systems": systems}
    resolved = scenario.model_copy(update=filled).with_elements(sets, counts, draft.warnings + about_files)
    if (air := scenario.station.atmosphere) is None:
        return resolved
    attenuation = earlier.attenuation or air.attenuation(scenario.band.frequency_mhz, scenario.station.height_m)
    return resolved.with_attenuation(attenuation)


def default_name(scenario: Scenario) -> str:
    """The name of a scenario that gives none."""
    return " at ".join(filter(None, [", ".join(scenario.systems), scenario.station.name]))


def _validated(draft: Draft) -> Scenario:
    try:
        return Scenario.model_validate(draft.document)
    except ValidationError as error:
        problems = explain(error, draft.document)
    raise refusal(draft, problems)  # outside the except block, so that it has no link to pydantic's error


def _element_files(scenario: Scenario, draft: Draft, stored: Mapping[str, Elements]) -> dict[str, _ElementFile]:
    """One for each system with ``elements``."""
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
            files[name] = _ElementFile(read, include, element_files.filtered(read, include, system.exclude))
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


def _with_altitude(system: System, scenario: Scenario, sets: Elements | None) -> System:
    """A carrier that is stated as a pfd on the ground needs the altitude, to find its power."""
    emission = system.emission
    if emission.carrier is None or emission.antenna is None or not emission.constant_ground_pfd:
        return system
    axes_m = [orbit.semi_major_axis_m for orbit in (*system.shells, *system.orbits)]
    axis_m = min(axes_m) if sets is None else float(np.median(semi_major_axis_m(sets)))
    carrier = emission.carrier.at_altitude(axis_m - EARTH_RADIUS_M, emission.antenna.build(scenario.band.frequency_mhz))
    return system.model_copy(update={"emission": emission.model_copy(update={"carrier": carrier})})


@cache
def _timescale() -> Any:
    """skyfield's built-in tables: nothing is downloaded."""
    from skyfield.api import load

    return load.timescale(builtin=True)
