"""``epfd validate``."""

import json
import statistics
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from epfd.cli.common import JsonOption, ScenarioArgument, SetOption, print_json, print_warnings
from epfd.constants import DAY_S

if TYPE_CHECKING:
    from epfd.orbits.fleet import Fleet
    from epfd.scenario.schema import Scenario
    from epfd.simulation.records import SystemHeader
    from epfd.simulation.study import Study

Facts = dict[str, Any]
Row = tuple[str, str]  # a label, empty where the row above continues, and its text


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
    for label, text in _rows(facts):
        print(f"{label:11} {text}")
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


def _horizon_mask(pairs: list[list[float]]) -> str:
    """Its ranges show a mask in the wrong unit."""
    azimuths, elevations = (f"{min(column):g}° to {max(column):g}°" for column in zip(*pairs, strict=True))
    return f"a horizon mask of {len(pairs)} points, at azimuths {azimuths} and elevations {elevations}"


def _rows(facts: Facts) -> Iterator[Row]:
    scenario = facts["scenario"]
    station, band = scenario["station"], scenario["band"]
    place = f"latitude {station['latitude_deg']}°, longitude {station['longitude_deg']}°, {station['height_m']:g} m"
    yield "Station", f"{station['name']}: {place}" if "name" in station else place
    mask = f"; {_horizon_mask(station['horizon_mask'])}" if station.get("horizon_mask") else ""
    yield "", f"points from {station['min_elevation_deg']:g}° elevation up{mask}"
    yield "Antenna", _keys(station["antenna"])
    yield "", f"gain {facts['gmax_dbi']:.1f} dBi, beamwidth {facts['beamwidth_deg']:.3g}°"
    yield "Band", f"{band['frequency_mhz']:.10g} MHz, {band['bandwidth_mhz']:g} MHz wide"
    yield "Threshold", f"{facts['threshold_dbw_m2']:.1f} dB(W/m²) at 0 dBi, an epfd of {facts['epfd_limit_dbw_m2']:.1f}"
    yield "", facts["threshold_origin"]
    together = f", {band['max_aggregate_data_loss_percent']:g} % to all together" * (len(facts["systems"]) > 1)
    yield "Criterion", f"at most {band['max_data_loss_percent']:g} % of data lost to one system{together}"
    for name, system in scenario["systems"].items():
        yield from _system_rows(name, system, facts["systems"][name])
    yield "Sky", _sky(scenario["sky"], facts)
    yield from _simulation_rows(scenario["simulation"])
    for name, system in facts["systems"].items():
        for index, satellite in enumerate(system["dropped_satellites"]):
            counted = satellite["until_days"] > satellite["from_days"]
            span = "counts from day {from_days:.1f} to {until_days:.1f}" if counted else "never counts"
            yield "" if index else "Dropped", f"{name}: " + ("{name} ({number}) " + span).format(**satellite)


def _system_rows(name: str, system: Facts, facts: Facts) -> Iterator[Row]:
    count = f"{facts['satellites']} satellites, {facts['dropped']} dropped in the window"
    yield "System", f"{name}: {count}; {system['propagator']}, period {facts['period_s'] / 60:.1f} min"
    if "elements" in system:
        left_out = f"{facts['filtered']} filtered out, {facts['duplicates']} duplicates"
        yield "", f"{system['elements']}: {facts['read']} sets read, {left_out}"
        yield (
            "",
            "age at the start: median {median:z.1f} days, from {min:z.1f} to {max:z.1f}".format(**facts["age_days"]),
        )
    for shell in system["shells"]:
        size = f"{shell['planes']} planes of {shell['satellites_per_plane']}"
        yield "", f"shell at {shell['altitude_km']:g} km, {shell['inclination_deg']}: {size}"
    emission = system["emission"]
    yield "", f"emission: {facts['emission']}"
    for key, table in (emission | system).items():
        if key in ("antenna", "beams", "avoidance"):
            yield "", f"{key}: {_keys(table)}"


def _sky(sky: Facts, facts: Facts) -> str:
    kind = {"cells": f"cells in {sky['rings']} rings", "worst-case": "worst-case directions", "list": "directions"}
    hemisphere = " a hemisphere" * (sky["frame"] == "equatorial" and sky["pointing"] == "cells")
    above = f"; {facts['observable_cells']} above the minimum elevation" * (sky["frame"] == "horizontal")
    return f"{facts['cells']} {kind[sky['pointing']]}{hemisphere}, {sky['frame']}{above}"


def _simulation_rows(simulation: Facts) -> Iterator[Row]:
    count = simulation["trials"]
    if count == "auto":
        count = f"until the margin is known to {simulation['tolerance_db']:g} dB, at most {simulation['max_trials']}"
    yield "Trials", f"{count}; seed {simulation['seed']}, method {simulation['method']}"
    step = f"in steps of {simulation['time_step_s']:g} s" if "time_step_s" in simulation else "in continuous time"
    yield "", f"each of {simulation['integration_s']:g} s, {step}"
    window = f"{simulation['window_days']:g} day(s) from {simulation['start']}"
    yield "Window", f"{window}; UT1 - UTC = {simulation['dut1_s']:.3f} s"


def _keys(table: Facts) -> str:
    """A table's single values, as a scenario writes them."""
    shown = {key: value for key, value in table.items() if not isinstance(value, list | dict)}
    return ", ".join(
        f"{key} = {json.dumps(value, ensure_ascii=False).removesuffix('.0')}" for key, value in shown.items()
    )
