"""The direct method in continuous time: every satellite, from its exact orbit, in short panels of time."""

from functools import partial

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.emission.draws import Draws
from epfd.emission.sightings import Sightings
from epfd.kernel.arcs import NODES
from epfd.orbits.fleet import Fleet
from epfd.orbits.passes import Stretches
from epfd.simulation.direct.pieces import node_times_s, quartered, resolve
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.resolution import cut_at_dwells, finest_time_s
from epfd.simulation.study import Constellation
from epfd.sky.directions import to_horizontal
from epfd.sky.horizon import Horizon

_PANEL_S = 0.25
_PANELS_AT_ONCE = 500_000
_RISING_S = 1e-7  # a rise or a set is placed this well
_MOST_DOUBTFUL = 250_000  # panels; more are left only by a track that runs exactly along an edge of the mask


def integrate(observation: Observation, constellation: Constellation) -> Sums:
    """The mean over the integration."""
    fleet, draws = constellation.fleet, observation.draws(constellation)
    duration_s, satellites = observation.study.settings.integration_s, np.arange(len(fleet))
    edges_s = observation.start_s + np.linspace(0, duration_s, int(np.ceil(duration_s / _PANEL_S)) + 1)
    energy, silenced_s, visible_s = np.zeros(len(observation.pointings)), np.zeros(len(observation.pointings)), 0.0
    size = max(_PANELS_AT_ONCE // len(fleet), 1)
    for first in range(0, len(edges_s) - 1, size):
        in_sight = _in_sight(observation, fleet, edges_s[first : first + size + 1])
        visible_s += float(np.sum(in_sight.end_s - in_sight.begin_s))
        in_sight = cut_at_dwells(in_sight, satellites, constellation, draws, stepped=False)
        for cell, pieces in resolve(observation, constellation, partial(_sightings, fleet, draws), in_sight):
            energy[cell] += pieces.integrals(pieces.epfd_w_m2).sum()
            silenced_s[cell] += pieces.integrals(pieces.off_axis_deg < constellation.silent_deg).sum()
    return Sums(energy / duration_s, visible_s, silenced_s)


def _in_sight(observation: Observation, fleet: Fleet, edges_s: Floats) -> Stretches:
    """The panels, and the parts of panels, in which each satellite is in sight. A "track" is here a satellite."""
    up = fleet.states(np.arange(len(fleet)), edges_s)[0][..., 2] > 0
    satellite, panel = np.nonzero(up[:, :-1] | up[:, 1:])
    panels, found = Stretches(satellite, edges_s[panel], edges_s[panel + 1]), []
    least_s = max(_RISING_S, finest_time_s(observation))
    while len(panels.track):
        time_s = node_times_s(panels)
        position = fleet.positions(np.repeat(panels.track, len(NODES)), time_s.ravel())
        lives = fleet.lifetimes.first_s[panels.track, None], fleet.lifetimes.last_s[panels.track, None]
        position = position.reshape(*time_s.shape, 3)
        position[(time_s < lives[0]) | (time_s > lives[1])] = 0.0, 0.0, -1.0
        shown, doubtful = _shown(observation.study.horizon, position)
        doubtful &= (panels.end_s - panels.begin_s > least_s) & (doubtful.sum() < _MOST_DOUBTFUL)
        found.append(Stretches._make(column[shown & ~doubtful] for column in panels))
        panels = quartered(panels, doubtful)
    return Stretches._make(map(np.concatenate, zip(panels, *found, strict=True)))


def _shown(horizon: Horizon, position: Floats) -> tuple[Bools, Bools]:
    """Whether all nodes (panel, node, xyz) are in sight, and whether the panel may be partly in sight."""
    shown = horizon.shows(position)
    doubtful = shown.any(axis=1) & ~shown.all(axis=1)
    if horizon.has_mask:  # a gap or an obstacle may lie between the nodes
        azimuth_deg, elevation_deg = to_horizontal(position)
        extent_deg = horizon.extent_deg(azimuth_deg[:, :-1].ravel(), azimuth_deg[:, 1:].ravel())
        lowest_deg, highest_deg = (each.reshape(len(shown), -1) for each in extent_deg)
        high_deg, low_deg = elevation_deg.max(axis=1), elevation_deg.min(axis=1)
        doubtful |= (high_deg > np.maximum(lowest_deg.min(axis=1), 0)) & (low_deg < highest_deg.max(axis=1))
    return np.asarray(shown.all(axis=1)), np.asarray(doubtful)


def _sightings(fleet: Fleet, draws: Draws, satellite: Ints, time_s: Floats) -> Sightings:
    def velocity_m_s() -> Floats:
        velocity = np.empty((len(satellite), 3))
        for each in np.unique(satellite):
            own = satellite == each
            velocity[own] = fleet.states(np.array([each]), time_s[own])[1][0]
        return velocity

    def position_then_m(entries: Ints, then_s: Floats) -> Floats:
        return fleet.positions(satellite[entries], then_s)

    position_m = fleet.positions(satellite, time_s)
    return Sightings(fleet.site, draws, satellite, time_s, position_m, velocity_m_s, position_then_m)
