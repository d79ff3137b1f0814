"""From a system's ``emission.beams`` table to the model of its beams."""

from collections.abc import Iterator

import numpy as np

from epfd.antennas.base import Pattern
from epfd.arrays import Floats
from epfd.constants import GEOSTATIONARY_RADIUS_M
from epfd.emission.beams import BeamPlan
from epfd.emission.earth_cells import layout
from epfd.emission.earth_cells.assignment import Rules
from epfd.emission.earth_cells.model import CellBeams
from epfd.emission.earth_cells.reach import Reach, reach_of
from epfd.emission.earth_cells.schedule import Network
from epfd.emission.model import Model
from epfd.emission.random_beams import RandomBeams
from epfd.errors import InputError
from epfd.orbits.fleet import Fleet
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.beams import Beams
from epfd.scenario.tables.emission import Emission
from epfd.scenario.tables.systems import System
from epfd.simulation.preparing.air import transmission_of

_MOST_BEAMS_IN_A_TRIAL = 150_000_000  # a trial keeps about half of them, in four bytes each


def beams_model(scenario: Scenario, name: str, fleet: Fleet, pattern: Pattern) -> Model:
    """The beams of a system that has them, each with this transmit pattern."""
    system, plain = scenario.systems[name], scenario.simulation.method == "direct"
    beams, plan = system.emission.beams, _plan(scenario, system)
    assert beams is not None
    if not beams.serves_cells:
        return RandomBeams(pattern, plan, plain=plain)
    network = _network(scenario, f"systems.{name}.emission.beams", beams, fleet)
    return CellBeams(pattern, plan, network, _colour_shares(scenario, system.emission, beams.reuse), plain=plain)


def beam_warnings(name: str, model: Model) -> Iterator[str]:
    """About Earth cells that leave the station with no interference at all."""
    if not isinstance(model, CellBeams):
        return
    key, cells = f"systems.{name}.emission.beams", model.cells
    usable = cells.counted & (cells.activity > 0)
    if not usable.any():
        yield (
            f"{key}.cells: no satellite in the station's sight can reach any of the cells in use, so the system sends "
            "nothing to the station; check that the first column is the latitude, and that east is positive"
        )
    elif cells.distance_m[usable].max() < model.plan.exclusion_radii_m[0]:
        yield f"{key}.exclusion_radius_km: every Earth cell is inside the zone, so the system sends nothing"


def _plan(scenario: Scenario, system: System) -> BeamPlan:
    beams = system.emission.beams
    assert beams is not None
    radii_km = [beams.exclusion_radius_km]
    if (cones := system.avoidance) and (cones.outer_deg or 0) > (cones.inner_deg or 0):
        assert cones.outer_exclusion_radius_km is not None
        radii_km.append(cones.outer_exclusion_radius_km)
    return BeamPlan(
        count=beams.count,
        dwell_s=beams.dwell_s,
        min_elevation_deg=beams.min_elevation_deg,
        gso_avoidance_deg=beams.gso_avoidance_deg,
        exclusion_radii_m=tuple(1e3 * radius for radius in radii_km),
        constant_ground_pfd=system.emission.constant_ground_pfd,
        transmission=transmission_of(scenario) if system.emission.constant_ground_pfd else None,
    )


def _network(scenario: Scenario, key: str, beams: Beams, fleet: Fleet) -> Network:
    station, site, min_elevation = scenario.station, fleet.site, float(np.radians(beams.min_elevation_deg))
    place = layout.Place(station.latitude_deg, station.longitude_deg, station.height_m)
    reach = reach_of(fleet, station.height_m, min_elevation, beams.dwell_s)
    listing, extent_rad = _listing(key, beams, place, reach)
    cells = layout.lay_out(
        listing._replace(activity=beams.activity * listing.activity), place, site, extent_rad, reach.in_sight
    )
    dwells = int(np.ceil(scenario.simulation.integration_s / beams.dwell_s))
    if dwells * min(len(cells.number) * beams.satellites_per_cell, len(fleet) * beams.count) > _MOST_BEAMS_IN_A_TRIAL:
        raise InputError(
            f"{key}.dwell_s: {dwells} dwells of {len(cells.number)} Earth cells need too much memory; the limit is "
            f"{_MOST_BEAMS_IN_A_TRIAL // 10**6} million beams in an integration; write a longer dwell or fewer cells"
        )
    (cx, cy, cz), (px, py, pz) = site.centre_m.tolist(), site.pole.tolist()
    rules = Rules(
        per_satellite=beams.count,
        per_cell=beams.satellites_per_cell,
        random=beams.selection == "random",
        min_elevation=min_elevation,
        exclusion_m=1e3 * beams.exclusion_radius_km,
        gso_avoidance=float(np.radians(beams.gso_avoidance_deg)),
        gso_radius_m=GEOSTATIONARY_RADIUS_M,
        least_radius_m=reach.least_radius_m,
        centre_m=(cx, cy, cz),
        pole=(px, py, pz),
    )
    return Network(fleet, cells, rules, reach, beams.dwell_s, extent_rad)


def _listing(key: str, beams: Beams, place: layout.Place, reach: Reach) -> tuple[layout.Listing, float]:
    """The cells, and the angle from the station within which they are kept.

    Of the user's own cells, those that compete for the same satellites as the cells in reach are kept as well.
    """
    if beams.cells is not None:
        latitude_deg, longitude_deg, activity = np.array(beams.cells).T
        number = np.arange(len(activity))
        listing = layout.Listing(latitude_deg, longitude_deg, number, activity, np.zeros_like(number))
        return listing, reach.in_a_dwell + 2 * reach.footprint
    assert beams.cell_spacing_km is not None
    spacing_m = 1e3 * beams.cell_spacing_km
    if (count := layout.hexagon_count(place, spacing_m, reach.in_a_dwell)) > layout.MOST_CELLS:
        least_km = np.ceil(10 * beams.cell_spacing_km * np.sqrt(count / layout.MOST_CELLS)) / 10
        raise InputError(
            f"{key}.cell_spacing_km: {beams.cell_spacing_km:g} km gives about {count:.0f} Earth cells within reach of "
            f"the satellites, and the limit is {layout.MOST_CELLS}; write at least {least_km:g}"
        )
    return layout.hexagons(place, spacing_m, reach.in_a_dwell, beams.reuse), reach.in_a_dwell


def _colour_shares(scenario: Scenario, emission: Emission, colours: int) -> Floats:
    """Colour c has the channels c, c + ``colours`` and so on."""
    if emission.carrier is None:
        return np.ones(1)
    channels = np.array(emission.carrier.channel_shares(scenario.band))
    return np.array([channels[colour::colours].sum() / channels.sum() for colour in range(colours)])
