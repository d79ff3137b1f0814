"""Steered beams, each held on a ground point for a dwell."""

from dataclasses import dataclass

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.arrays import Bools, Floats, Ints
from epfd.constants import GEOSTATIONARY_RADIUS_M
from epfd.emission.draws import Draws
from epfd.emission.ground_points import Rules, draw_points
from epfd.emission.sightings import Sightings
from epfd.emission.transmit import Transmitter
from epfd.jit import compiled
from epfd.vectors import dot, plus, row, unit

_BATCH = 40_000  # beams × sightings worked on at once, so that they stay in the processor's cache


@dataclass(frozen=True)
class BeamPlan:
    """How a system places its beams."""

    count: int
    dwell_s: float
    min_elevation_deg: float
    gso_avoidance_deg: float
    exclusion_radii_m: tuple[float, ...]  # one for each beam set, ascending
    constant_ground_pfd: bool  # the level is the pfd on each beam's ground point, and not its power


def dwell_phase_s(draws: Draws, dwell_s: float) -> Floats:
    """For each satellite: dwell k begins at k ``dwell_s`` less this."""
    return draws.uniform("dwell phase") * dwell_s


class Beams(Transmitter):
    """The sum of a satellite's beams."""

    def __init__(self, pattern: Pattern, plan: BeamPlan, *, plain: bool) -> None:
        super().__init__(pattern, plain=plain)
        self.plan, self.dwell_s = plan, plan.dwell_s
        self._axis_gain = 10 ** (float(gain_toward_dbi(pattern, 0.0, 0.0)) / 10)

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        dwell_of, point_sets = self.ground_points_m(seen)
        eirp = np.empty((len(point_sets), len(dwell_of)))
        for index, points in enumerate(point_sets):
            if index == 0:
                entries = np.arange(len(dwell_of))
            else:  # most beams have not moved
                eirp[index] = eirp[0]
                entries = np.flatnonzero(_any_within(point_sets[0], self.plan.exclusion_radii_m[index])[dwell_of])
            size = max(_BATCH // self.plan.count, 1)
            for batch in np.split(entries, np.arange(size, len(entries), size)):
                eirp[index, batch] = self._eirp(seen, batch, dwell_of, points)
        return eirp * seen.spreading_per_m2

    def ground_points_m(self, seen: Sightings) -> tuple[Ints, list[Floats]]:
        """The dwell that each sighting falls in, and for each beam set the points (dwell, beam, xyz), NaN if off."""
        plan, site = self.plan, seen.site
        phase_s = dwell_phase_s(seen.draws, plan.dwell_s)
        dwell_of, first, dwell = _find_dwells(seen.satellite, seen.time_s, phase_s, plan.dwell_s)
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

        sets = [draw(plan.exclusion_radii_m[0], slice(None))]
        for radius_m in plan.exclusion_radii_m[1:]:  # only the dwells with a beam inside the wider zone are drawn again
            again = np.flatnonzero(_any_within(sets[0], radius_m))
            sets.append(sets[0].copy())
            sets[-1][again] = draw(radius_m, again)
        return dwell_of, sets

    def _eirp(self, seen: Sightings, entries: Ints, dwell_of: Ints, points: Floats) -> Floats:
        """The sum over beams of power × gain toward the station."""
        pattern, constant = self.pattern, self.plan.constant_ground_pfd
        q, power = _aim(seen.position_m, entries, dwell_of, points, constant)
        if isinstance(pattern, RoundPattern):
            gain = self.round_gain(q, seen, entries)
        else:
            assert isinstance(pattern, ShapedPattern)
            station, beam = _in_body(seen.position_m, seen.body_axes, entries, dwell_of, points)
            gain = pattern.steered_gain(station, beam) if pattern.electronic else pattern.gain(_turn(station, beam))
            if constant and pattern.electronic:  # an array loses gain as it steers
                power *= self._axis_gain / pattern.steered_gain(beam, beam).reshape(q.shape)
        return _row_sums(gain.reshape(q.shape), power) / (self._axis_gain if constant else 1.0)


@compiled
def _find_dwells(satellite: Ints, time_s: Floats, phase_s: Floats, dwell_s: float) -> tuple[Ints, Ints, Ints]:
    """Number the runs of sightings that share a dwell; give each run's first sighting, and its dwell's own number."""
    dwell_of, first, dwell = np.empty_like(satellite), np.empty_like(satellite), np.empty_like(satellite)
    count = 0
    for k in range(len(satellite)):
        number = int(np.floor((time_s[k] + phase_s[satellite[k]]) / dwell_s))
        if k == 0 or satellite[k] != satellite[k - 1] or number != dwell[count - 1]:
            first[count], dwell[count] = k, number
            count += 1
        dwell_of[k] = count - 1
    return dwell_of, first[:count], dwell[:count]


@compiled
def _to_local(points: Floats, radius_m: float, centre_m: Floats) -> Floats:
    for dwell in range(points.shape[0]):
        for beam in range(points.shape[1]):
            for axis in range(3):
                points[dwell, beam, axis] = points[dwell, beam, axis] * radius_m + centre_m[axis]
    return points


@compiled
def _any_within(points: Floats, radius_m: float) -> Bools:
    """For each dwell: is a beam this near the station? The chord is the shorter, so none is missed."""
    near = np.zeros(len(points), dtype=np.bool_)
    for dwell in range(points.shape[0]):
        for beam in range(points.shape[1]):
            point = points[dwell, beam, 0], points[dwell, beam, 1], points[dwell, beam, 2]
            near[dwell] |= dot(point, point) < radius_m**2
    return near


@compiled
def _aim(position_m: Floats, entries: Ints, dwell_of: Ints, points: Floats, constant: bool) -> tuple[Floats, Floats]:
    """(entry, beam): the squared chord from the beam to the station, and the power, or 4 pi d² to the ground point."""
    q, power = np.empty((len(entries), points.shape[1])), np.empty((len(entries), points.shape[1]))
    for k in range(len(entries)):
        satellite, dwell = row(position_m, entries[k]), np.uint64(dwell_of[entries[k]])
        away = unit(satellite)
        for beam in range(points.shape[1]):
            path = plus((points[dwell, beam, 0], points[dwell, beam, 1], points[dwell, beam, 2]), -1.0, satellite)
            q[k, beam], power[k, beam] = dot(path, away), dot(path, path)
    flat_q, flat_power = q.ravel(), power.ravel()
    for at in range(q.size):  # the roots take most of the time, and in one long loop they vectorise
        along, length2 = flat_q[at], flat_power[at]
        flat_q[at] = max(2 + 2 * along / np.sqrt(length2), 0.0) if length2 == length2 else 4.0
        flat_power[at] = (4 * np.pi * length2 if constant else 1.0) if length2 == length2 else 0.0
    return q, power


@compiled
def _row_sums(gain: Floats, power: Floats) -> Floats:
    sums = np.zeros(len(gain))
    for k in range(len(gain)):
        for beam in range(gain.shape[1]):
            sums[k] += gain[k, beam] * power[k, beam]
    return sums


@compiled
def _in_body(position_m: Floats, axes: Floats, entries: Ints, dwell_of: Ints, points: Floats) -> tuple[Floats, Floats]:
    """Unit vectors (entry × beam, xyz) to the station and to the ground point, in the satellite's nadir frame."""
    beams = points.shape[1]
    station, aim = np.empty((len(entries) * beams, 3)), np.empty((len(entries) * beams, 3))
    for k, entry in enumerate(entries):
        satellite, body, ground = row(position_m, entry), axes[entry], points[dwell_of[entry]]
        away = unit(satellite)
        for beam in range(beams):
            path = row(body, 0) if np.isnan(ground[beam, 0]) else unit(plus(row(ground, beam), -1.0, satellite))
            for axis in range(3):
                station[k * beams + beam, axis] = -dot(away, row(body, axis))
                aim[k * beams + beam, axis] = dot(path, row(body, axis))
    return station, aim


@compiled
def _turn(station: Floats, beam: Floats) -> Floats:
    """The station in the frame of an antenna that has turned from nadir to ``beam`` by the shortest rotation."""
    turned = np.empty_like(station)
    for k in range(len(station)):
        along = dot(row(station, k), row(beam, k))
        lean = (station[k, 0] + along) / (1 + beam[k, 0])
        turned[k, 0], turned[k, 1], turned[k, 2] = (
            along,
            station[k, 1] - lean * beam[k, 1],
            station[k, 2] - lean * beam[k, 2],
        )
    return turned
