"""A scenario made ready for trials."""

from dataclasses import dataclass

import numpy as np

from epfd.antennas.base import Pattern
from epfd.constants import DAY_S
from epfd.emission.source import Source
from epfd.errors import InputError
from epfd.orbits import lifetimes
from epfd.orbits.elements import to_epoch_us
from epfd.orbits.fleet import Fleet
from epfd.orbits.frames import Site
from epfd.orbits.shells import Ellipse
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.settings import Simulation
from epfd.simulation.preparing.beam_plans import beam_warnings
from epfd.simulation.preparing.sources import build_source
from epfd.simulation.preparing.warnings import orbit_warnings
from epfd.simulation.receivers import Receivers
from epfd.simulation.records import Header, SystemHeader
from epfd.simulation.zones import Zone, zones_of
from epfd.sky.cells import Cells, grid, listed
from epfd.sky.horizon import Horizon
from epfd.sky.worst_case import Shell, worst_case_cells


@dataclass(frozen=True, eq=False)
class Constellation:
    """One system: where its satellites are, what they send, and how that depends on the pointing."""

    name: str
    fleet: Fleet
    source: Source
    zones: tuple[Zone, ...]
    silent_deg: float


@dataclass(frozen=True, eq=False)
class Study:
    """All that a trial needs besides its index. It can be pickled; each copy builds its own tables on first use."""

    header: Header
    site: Site
    horizon: Horizon
    pattern: Pattern
    receivers: Receivers
    constellations: tuple[Constellation, ...]

    @property
    def settings(self) -> Simulation:
        """The scenario's ``simulation`` table."""
        return self.header.scenario.simulation


def prepare(scenario: Scenario) -> Study:
    """Build the orbits, find the satellites that fail, lay out the sky, and gather the warnings."""
    station, settings, pattern = scenario.station, scenario.simulation, scenario.station_pattern()
    start_us, end_s = to_epoch_us(settings.start), settings.window_days * DAY_S + settings.integration_s
    site = Site(station.latitude_deg, station.longitude_deg, station.height_m, start_us, settings.dut1_s)
    horizon = Horizon(station.min_elevation_deg, station.horizon_mask, station.elevation_range_deg[1])

    constellations, headers, warnings = [], [], list(scenario.warnings)
    for name, system in scenario.systems.items():
        fleet = _fleet(scenario, name, site, start_us, end_s)
        elements, dropped = fleet.elements, fleet.lifetimes.end_within(end_s)
        silent_deg = (system.avoidance and system.avoidance.inner_deg) or 0.0
        source, zones = build_source(scenario, name, fleet), zones_of(pattern, system.avoidance)
        constellations.append(Constellation(name, fleet, source, zones, silent_deg))
        period_s = DAY_S / float(np.median(elements.mean_motion_rev_day))
        headers.append(SystemHeader(name, elements, int(dropped.sum()), period_s))
        warnings += orbit_warnings(scenario, pattern, name, fleet, dropped)
        warnings += beam_warnings(name, source.model)

    cells = _cells(scenario, site)
    header = Header(scenario, cells, tuple(headers), pattern.gmax_dbi, scenario.threshold.dbw_m2, tuple(warnings))
    return Study(header, site, horizon, pattern, Receivers(pattern), tuple(constellations))


def _fleet(scenario: Scenario, name: str, site: Site, start_us: int, end_s: float) -> Fleet:
    system = scenario.systems[name]
    east = site.rotation(np.zeros(1))[0, 0]  # the station's east, in TEME at the start
    sidereal_deg = float(np.degrees(np.arctan2(-east[0], east[1]))) - scenario.station.longitude_deg
    elements = scenario.element_sets[name] if system.elements else system.designed_elements(start_us, sidereal_deg)
    can_fail = system.propagator == "sgp4" and len(system.geostationary) < len(elements)
    lives = lifetimes.scan(elements, start_us, end_s) if can_fail else lifetimes.unlimited(len(elements))
    if np.all((lives.last_s <= 0) | (lives.first_s >= end_s)):
        raise InputError(
            f"systems.{name}: SGP4 fails for every satellite throughout the window, which would leave an empty "
            "sky; write a simulation.start near the epochs of the elements"
        )
    return Fleet(elements, system.propagator, start_us, lives, site, system.geostationary)


def _cells(scenario: Scenario, site: Site) -> Cells:
    sky, station = scenario.sky, scenario.station
    if sky.pointing == "cells":
        return grid(sky.rings, sky.frame, *station.elevation_range_deg)
    if sky.pointing == "list":
        return listed(scenario.directions, sky.frame, *station.elevation_range_deg)
    ellipses: list[Ellipse] = []
    for system in scenario.systems.values():
        ellipses += [*system.shells, *system.orbits]
    circles = [Shell(site.radius_m / each.semi_major_axis_m, each.inclination_deg) for each in ellipses]
    return worst_case_cells(circles, station.latitude_deg, sky.rings, *station.elevation_range_deg)
