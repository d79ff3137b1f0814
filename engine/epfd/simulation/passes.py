"""The passes of one system through one integration, as polynomials and the intervals in which they are in sight."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import EARTH_RATE_RAD_S
from epfd.emission.draws import Draws
from epfd.emission.sightings import Sightings
from epfd.orbits.fleet import Fleet
from epfd.orbits.passes import Stretches, above_horizon, above_mask
from epfd.orbits.tracks import LONGEST_SPAN_S, Tracks, candidates, fit_tracks, inertial_rates, positions_at
from epfd.simulation.observation import Observation
from epfd.simulation.resolution import position_tolerance_m
from epfd.simulation.study import Constellation

_SATELLITES_AT_ONCE = 2000  # their arcs then stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Passes:
    """Some of a system's passes."""

    fleet: Fleet
    draws: Draws
    tracks: Tracks
    in_sight: Stretches

    def sightings(self, track: Ints, time_s: Floats) -> Sightings:
        """The satellites of these tracks, each at its own time."""
        tracks, site = self.tracks, self.fleet.site

        def position_then_m(entries: Ints, then_s: Floats) -> Floats:
            chosen = track[entries]
            position = positions_at(tracks, chosen, then_s)
            beyond = np.abs(then_s - tracks.middle_s[chosen]) > tracks.half_s[chosen]
            position[beyond] = self.fleet.positions(tracks.satellite[chosen[beyond]], then_s[beyond])
            return position

        return Sightings(
            site,
            self.draws,
            tracks.satellite[track],
            time_s,
            positions_at(tracks, track, time_s),
            lambda: positions_at(self._velocities, track, time_s),
            position_then_m,
        )

    @cached_property
    def _velocities(self) -> Tracks:
        return inertial_rates(self.tracks, EARTH_RATE_RAD_S * self.fleet.site.pole, self.fleet.site.centre_m)


def find_passes(observation: Observation, constellation: Constellation) -> Iterator[Passes]:
    """Every pass, in batches of bounded size. Each is spread over the whole fleet, and so over the whole sky."""
    study, fleet, draws = observation.study, constellation.fleet, observation.draws(constellation)
    horizon, duration_s = study.horizon, study.settings.integration_s
    tolerance_m = position_tolerance_m(study, constellation)
    edges_s = observation.start_s + np.linspace(0, duration_s, int(np.ceil(duration_s / LONGEST_SPAN_S)) + 1)
    for first_s, last_s in pairwise(edges_s):
        satellites = candidates(fleet, first_s, last_s)
        batches = int(np.ceil(len(satellites) / _SATELLITES_AT_ONCE))
        for batch in range(batches):
            tracks = fit_tracks(fleet, satellites[batch::batches], first_s, last_s, tolerance_m)
            in_sight = above_horizon(tracks)
            if horizon.has_mask:
                in_sight = above_mask(tracks, in_sight, *np.radians([horizon.azimuth_deg, horizon.elevation_deg]))
            if len(in_sight.track):
                yield Passes(fleet, draws, tracks, in_sight)
