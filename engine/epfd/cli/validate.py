"""``epfd validate``."""

import json
import shutil
import statistics
import sys
import textwrap
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from epfd.cli.common import JsonOption, ScenarioArgument, SetOption, print_json, print_warnings
from epfd.constants import DAY_S

if TYPE_CHECKING:
    from epfd.orbits.fleet import Fleet
    from epfd.scenario.overview import Row
    from epfd.scenario.schema import Scenario
    from epfd.simulation.records import SystemHeader
    from epfd.simulation.study import Study

Facts = dict[str, Any]

_DROPPED_SHOWN = 3
_WIDEST, _MOST_LINES = 250, 8  # of one row, however long the user's names are


def command(scenario: ScenarioArgument, assignments: SetOption = None, as_json: JsonOption = False) -> None:
    """Check a scenario without running it, and show what a run would use."""
    from epfd.scenario.load import load_scenario
    from epfd.scenario.reading.overrides import parse_assignments

    loaded = load_scenario(scenario, parse_assignments(assignments))

    from epfd.simulation.study import prepare  # after loading, so that a bad scenario is refused at once

    facts = _facts(prepare(loaded))
    print_warnings(facts["warnings"])
    if as_json:
        print_json(facts)
        return
    print(loaded.name, end="\n\n")
    _print_rows(_rows(loaded, facts))
    print("\nThe scenario is valid.")


def _facts(study: "Study") -> Facts:
    header, scenario = study.header, study.header.scenario
    systems = zip(header.systems, study.constellations, strict=True)
    return {
        "satellites": sum(len(system.elements) for system in header.systems),
        "cells": len(header.cells),
        "observable_cells": int((header.cells.weight > 0).sum()),
        "gmax_dbi": header.gmax_dbi,
        "beamwidth_deg": study.pattern.beamwidth_deg,
        "threshold_dbw_m2": header.threshold_dbw_m2,
        "epfd_limit_dbw_m2": header.threshold_dbw_m2 - header.gmax_dbi,
        "threshold_origin": scenario.threshold.origin,
        "systems": {system.name: _system_facts(scenario, system, each.fleet) for system, each in systems},
        "warnings": list(header.warnings),
        "scenario": json.loads(scenario.to_json()),
    }


def _system_facts(scenario: "Scenario", system: "SystemHeader", fleet: "Fleet") -> Facts:
    from epfd.orbits.elements import to_epoch_us
    from epfd.scenario.emission_terms import describe_emission

    facts: Facts = {
        "satellites": len(system.elements),
        "dropped": system.dropped,
        "dropped_satellites": list(_dropped(scenario, fleet)),
        "period_s": system.period_s,
        "level_db": scenario.systems[system.name].emission.level_db(scenario.band),
        "emission": describe_emission(scenario.systems[system.name].emission, scenario.band),
    }
    if counts := scenario.element_counts.get(system.name):
        ages = ((to_epoch_us(scenario.simulation.start) - system.elements.epoch_us) / 1e6 / DAY_S).tolist()
        facts |= counts._asdict()
        facts["age_days"] = {"min": min(ages), "median": statistics.median(ages), "max": max(ages)}
    return facts


def _dropped(scenario: "Scenario", fleet: "Fleet") -> Iterator[Facts]:
    """Each satellite that fails in the window, with the days after the start between which it still counts."""
    end_s = scenario.simulation.window_days * DAY_S + scenario.simulation.integration_s
    first_s, last_s = fleet.lifetimes.first_s.clip(0, end_s), fleet.lifetimes.last_s.clip(0, end_s)
    for index in fleet.lifetimes.end_within(end_s).nonzero()[0]:
        yield {
            "number": int(fleet.elements.number[index]),
            "name": str(fleet.elements.name[index]),
            "from_days": float(first_s[index] / DAY_S),
            "until_days": float(last_s[index] / DAY_S),
        }


def _rows(scenario: "Scenario", facts: Facts) -> Iterator["Row"]:
    """The scenario's own overview, with what only the prepared study knows."""
    from epfd.scenario import overview

    yield from overview.station_rows(scenario)
    yield from overview.band_rows(scenario)
    for name, system in facts["systems"].items():
        yield from overview.system_rows(scenario, name)
        yield from (("", text) for text in _orbit_lines(system))
    yield "Sky", overview.sky_text(scenario)
    if scenario.sky.frame == "horizontal":
        yield "", f"the station can point at {facts['observable_cells']} of the {facts['cells']}"
    else:
        yield "", f"{facts['cells']} in all"
    yield from overview.simulation_rows(scenario)


def _orbit_lines(system: Facts) -> Iterator[str]:
    yield f"the median period is {system['period_s'] / 60:.1f} min"
    if "age_days" in system:
        yield "age at the start: median {median:z.1f} days, from {min:z.1f} to {max:z.1f}".format(**system["age_days"])
    if not system["dropped"]:
        return
    more = f" (the first {_DROPPED_SHOWN}; --json lists all)" * (system["dropped"] > _DROPPED_SHOWN)
    yield f"{system['dropped']} dropped in the window{more}:"
    for satellite in system["dropped_satellites"][:_DROPPED_SHOWN]:
        counted = satellite["until_days"] > satellite["from_days"]
        span = "counts from day {from_days:.1f} to {until_days:.1f}" if counted else "never counts"
        yield ("  {name:.40} ({number}) " + span).format(**satellite)


def _print_rows(rows: Iterable["Row"]) -> None:
    """In a terminal, a long row goes on below its own start."""
    from epfd.scenario.overview import LABEL_WIDTH

    width = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else _WIDEST
    for label, text in rows:
        first, others = label.ljust(LABEL_WIDTH), " " * (LABEL_WIDTH + 2)
        print(textwrap.TextWrapper(width, first, others, break_on_hyphens=False, max_lines=_MOST_LINES).fill(text))
