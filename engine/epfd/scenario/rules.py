"""The rules that join the tables of a scenario."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from epfd.antennas.base import ShapedPattern
from epfd.emission.atmosphere_paths import P676_RANGE_MHZ
from epfd.inputs.text import quote
from epfd.scenario.tables.base import Problem, within
from epfd.scenario.tables.station import antenna_problems
from epfd.scenario.tables.systems import System

if TYPE_CHECKING:
    from epfd.scenario.schema import Scenario

_CIRCULAR = 0.005  # the largest eccentricity for which worst-case pointings are offered


def joint_problems(scenario: "Scenario") -> Iterator[Problem]:
    """What is wrong between tables that are each valid alone."""
    yield from _station_problems(scenario)
    yield from _direction_problems(scenario)
    if scenario.short_term is not None:
        yield from scenario.short_term.sky_problems(len(scenario.directions))
    elif not scenario.band.has_threshold:
        yield from within("band", scenario.band.exactly_one(scenario.band.alternatives[0]))
    if not scenario.systems:
        yield "systems", "is empty; add a table such as [systems.starlink]"
    for name in scenario.systems:
        yield from _system_problems(scenario, name)
        yield from within(f"systems.{name}", _operator_problems(scenario, name))


def _station_problems(scenario: "Scenario") -> Iterator[Problem]:
    station, frequency_mhz = scenario.station, scenario.band.frequency_mhz
    if problems := list(antenna_problems(station.antenna, frequency_mhz)):
        yield from within("station", problems)
    elif scenario.sky.frame == "equatorial" and getattr(scenario.station_pattern(), "upright", False):
        found = f"an {station.antenna.model} antenna stands upright and cannot track a source"
        yield "sky.frame", f'{found}; write "horizontal"'
    if station.atmosphere and station.atmosphere.water_vapour_g_m3 is not None and frequency_mhz > P676_RANGE_MHZ[1]:
        found = f"P.676 covers 1 to 1000 GHz, and the band is at {frequency_mhz / 1e3:g} GHz"
        yield "station.atmosphere.water_vapour_g_m3", f"{found}; write zenith_attenuation_db instead"


def _direction_problems(scenario: "Scenario") -> Iterator[Problem]:
    if not scenario.directions or len(scenario.out_of_reach) < len(scenario.directions):
        return
    lowest, highest = scenario.station.elevation_range_deg
    found = f"all lie below or above the elevations at which the station points, {lowest:g}° to {highest:g}°"
    if scenario.sky.directions:
        yield "sky.directions", f"{found}; write [azimuth, elevation] pairs in that range"
    else:
        yield "sky.geostationary_longitudes_deg", f"{found}; write longitudes that it can see, with east positive"


def _system_problems(scenario: "Scenario", name: str) -> Iterator[Problem]:
    system = scenario.systems[name]
    if not _is_name(name) or set(name) & set("./\"'"):
        yield "systems", f"{quote(name)} cannot name a system; use no dot, slash or quote, and no space at the ends"
    if len(scenario.systems) > 1 and not system.emission.stated:
        forms = ", ".join(system.emission.alternatives[0])
        yield f"systems.{name}.emission", f"missing; with several systems, each needs one of {forms}"
    if problems := list(system.emission.band_problems(scenario.band)):
        yield from within(f"systems.{name}.emission", problems)
    elif scenario.sky.pointing == "worst-case" and (what := _beyond_worst_case(system, scenario.band.frequency_mhz)):
        needs = '"worst-case" needs circular orbits whose pfd depends on elevation alone'
        yield "sky.pointing", f'{needs}, and systems.{name} has {what}; write "cells"'


def _operator_problems(scenario: "Scenario", name: str) -> Iterator[Problem]:
    system, criterion = scenario.systems[name], scenario.criterion_percent(name)
    if system.operator is not None and not _is_name(system.operator):
        yield "operator", f"is {quote(system.operator)}; write a name, with no space at the ends"
    if system.max_data_loss_percent not in (None, criterion):
        found = f"is {system.max_data_loss_percent:g}, but another system of the same operator has {criterion:g}"
        yield "max_data_loss_percent", f"{found}; they are judged together, so give them one criterion"


def _is_name(text: str) -> bool:
    return bool(text) and text == text.strip() and text.isprintable()


def _beyond_worst_case(system: System, frequency_mhz: float) -> str | None:
    """What the system has that S.1586 Annex 3 section 3 does not cover."""
    antenna = system.emission.antenna
    if system.elements is not None:
        return "an element file"
    if system.geostationary:
        return "a geostationary satellite"
    if any(orbit.eccentricity > _CIRCULAR for orbit in (*system.shells, *system.orbits)):
        return f"an eccentricity above {_CIRCULAR}"
    if system.emission.beams is not None:
        return "steered beams"
    if antenna is not None and isinstance(antenna.build(frequency_mhz), ShapedPattern):
        return "a transmit antenna that is not round"
    return None
