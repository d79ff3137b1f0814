"""Beams on random points of the ground."""

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import GEOSTATIONARY_RADIUS_M
from epfd.emission.beam_geometry import any_within, find_dwells
from epfd.emission.beams import SteeredBeams
from epfd.emission.draws import Draws
from epfd.emission.ground_points import Rules, draw_points
from epfd.emission.sightings import Sightings
from epfd.jit import compiled
from epfd.kernel.beams import Aims


class RandomBeams(SteeredBeams):
    """Each satellite draws new points for its beams once in a dwell, at a random phase of its own."""

    def dwell_phase_s(self, draws: Draws) -> Floats:
        return draws.uniform("dwell phase") * self.plan.dwell_s

    def aims(self, seen: Sightings) -> list[Aims]:
        """In the outer cone, a satellite moves its beams out of the wider exclusion zone."""
        plan, site, phase_s = self.plan, seen.site, self.dwell_phase_s(seen.draws)
        run_of, first, dwell = find_dwells(seen.satellite, seen.time_s, phase_s, plan.dwell_s)
        satellite = seen.satellite[first]
        position = seen.position_then_m(first, dwell * plan.dwell_s - phase_s[satellite]) - site.centre_m
        position /= site.radius_m
        (sx, sy, sz), (px, py, pz) = -site.centre_m / site.radius_m, site.pole
        elevation, avoidance = np.radians([plan.min_elevation_deg, plan.gso_avoidance_deg])
        gso_radius = GEOSTATIONARY_RADIUS_M / site.radius_m
        rules = Rules(plan.count, elevation, 0.0, avoidance, gso_radius, (sx, sy, sz), (px, py, pz))
        key = seen.draws.key("beams")

        def draw(radius_m: float, which: Ints | slice) -> Floats:
            own_rules = rules._replace(exclusion=radius_m / site.radius_m)
            drawn = draw_points(own_rules, key, satellite[which], dwell[which], position[which])
            return _to_local(drawn, site.radius_m, site.centre_m)

        points = draw(plan.exclusion_radii_m[0], slice(None))
        sets = [_aims(run_of, points)]
        for radius_m in plan.exclusion_radii_m[1:]:  # only the runs with a beam inside the wider zone are drawn again
            again, moved = np.flatnonzero(any_within(sets[0], radius_m)), points.copy()
            moved[again] = draw(radius_m, again)
            sets.append(_aims(run_of, moved))
        return sets


def _aims(run_of: Ints, points: Floats) -> Aims:
    """From points (run, beam, xyz), in which the beams that are off come last and are NaN."""
    runs, beams, _ = points.shape
    begin, point = beams * np.arange(runs), np.arange(runs * beams, dtype=np.int32)
    end = begin + np.count_nonzero(~np.isnan(points[..., 0]), axis=1)
    return Aims(run_of, begin, end, point, points.reshape(-1, 3), np.ones(runs * beams))


@compiled
def _to_local(points: Floats, radius_m: float, centre_m: Floats) -> Floats:
    for run in range(points.shape[0]):
        for beam in range(points.shape[1]):
            for axis in range(3):
                points[run, beam, axis] = points[run, beam, axis] * radius_m + centre_m[axis]
    return points
