"""Polynomials in time that stand for the propagator, for the satellites that can rise.

Only positions are fitted: SGP4's velocity is not the derivative of its position, and using it costs tens of metres.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from epfd.arrays import Bools, Floats, Ints
from epfd.jit import compiled, inlined
from epfd.orbits.fleet import Fleet
from epfd.orbits.screening import may_rise
from epfd.vectors import Vector

LONGEST_SPAN_S = 2000.0
_SHORTEST_SPAN_S = 1.0  # halving stops here: SGP4 has small jumps, and fails at points that no fit can pass
_LAST_TERM_RATIO = 4.0  # the last Chebyshev term is at least this many times the error that is left


class Tracks(NamedTuple):
    """Local positions in metres, as powers of x = (t - middle) / half. A satellite can have several tracks."""

    satellite: Ints
    middle_s: Floats
    half_s: Floats
    powers: Floats  # (track, power, xyz)


def candidates(fleet: Fleet, first_s: float, last_s: float) -> Ints:
    """The satellites that may be above the horizon in a span of at most ``LONGEST_SPAN_S``; none that is is missed."""
    middle_s = np.array([(first_s + last_s) / 2])
    position, velocity = fleet.propagator.rough_states(middle_s[0])
    station_m = -np.einsum("ji,j", fleet.site.rotation(middle_s)[0], fleet.site.centre_m)
    possible = may_rise(position, velocity, station_m, (last_s - first_s) / 2) | fleet.lifetimes.erratic
    return np.flatnonzero(possible & (fleet.lifetimes.first_s < last_s) & (fleet.lifetimes.last_s > first_s))


def fit_tracks(fleet: Fleet, satellites: Ints, first_s: float, last_s: float, tolerance_m: float) -> Tracks:
    """Interpolate at Chebyshev nodes, halving the span for the satellites whose fit does not hold."""
    nodes, to_chebyshev, to_powers = _basis(11 if tolerance_m > 0.1 else 12 if tolerance_m > 0.03 else 14)
    begin_s = np.maximum(fleet.lifetimes.first_s[satellites], first_s)
    end_s = np.minimum(fleet.lifetimes.last_s[satellites], last_s)
    whole = (begin_s == first_s) & (end_s == last_s)
    work = [(satellites[whole], first_s, last_s)]
    work += [(satellites[[k]], begin_s[k], end_s[k]) for k in np.flatnonzero(~whole & (begin_s < end_s))]

    parts = [Tracks(satellites[:0], np.empty(0), np.empty(0), np.empty((0, len(nodes), 3)))]
    while work:
        group, begin, end = work.pop()
        if len(group) == 0:
            continue
        middle, half = (begin + end) / 2, (end - begin) / 2
        times_s = middle + half * nodes
        position, _ = fleet.propagator.states(group, times_s)
        allowed_m = _LAST_TERM_RATIO * tolerance_m if 2 * half > _SHORTEST_SPAN_S else np.inf
        rotation = fleet.site.rotation(times_s)
        powers, good = _fit(position, rotation, fleet.site.centre_m, to_chebyshev, to_powers, allowed_m)
        count = int(good.sum())
        parts.append(Tracks(group[good], np.full(count, middle), np.full(count, half), powers[good]))
        if 2 * half > _SHORTEST_SPAN_S:
            work += [(group[~good], middle, end), (group[~good], begin, middle)]
    return Tracks(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@inlined
def state_at(tracks: Tracks, track: int, time_s: float) -> tuple[Vector, Vector]:
    """Position, and velocity relative to the ground."""
    half, powers = tracks.half_s[track], tracks.powers
    x = (time_s - tracks.middle_s[track]) / half
    east = north = up = east_rate = north_rate = up_rate = 0.0
    for power in range(powers.shape[1] - 1, -1, -1):
        east_rate, north_rate, up_rate = east_rate * x + east, north_rate * x + north, up_rate * x + up
        at = np.uint64(power)
        east, north, up = (
            east * x + powers[track, at, 0],
            north * x + powers[track, at, 1],
            up * x + powers[track, at, 2],
        )
    return (east, north, up), (east_rate / half, north_rate / half, up_rate / half)


@compiled
def positions_at(tracks: Tracks, track: Ints, times_s: Floats) -> Floats:
    """Position (n, xyz) on each track at its own time."""
    position = np.empty((len(track), 3))
    for k in range(len(track)):
        position[k, 0], position[k, 1], position[k, 2] = state_at(tracks, track[k], times_s[k])[0]
    return position


def inertial_rates(tracks: Tracks, spin: Floats, centre_m: Floats) -> Tracks:
    """Tracks whose "positions" are the inertial velocities, given the Earth's angular velocity and centre."""
    from_centre = tracks.powers.copy()
    from_centre[:, 0] -= centre_m
    rates = np.cross(spin, from_centre)
    rates[:, :-1] += tracks.powers[:, 1:] * np.arange(1, rates.shape[1])[:, None] / tracks.half_s[:, None, None]
    return tracks._replace(powers=np.ascontiguousarray(rates))


@cache
def _basis(count: int) -> tuple[Floats, Floats, Floats]:
    """The nodes, and the matrices from values there to Chebyshev coefficients and from those to powers."""
    nodes = chebyshev.chebpts1(count)
    to_chebyshev = np.ascontiguousarray(chebyshev.chebvander(nodes, count - 1).T * 2 / count)
    to_chebyshev[0] /= 2
    to_powers = np.zeros((count, count))
    for degree in range(count):
        to_powers[: degree + 1, degree] = chebyshev.cheb2poly(np.eye(count)[degree])
    return nodes, to_chebyshev, to_powers


@compiled
def _fit(
    teme_m: Floats, rotation: Floats, centre_m: Floats, to_chebyshev: Floats, to_powers: Floats, allowed_m: float
) -> tuple[Floats, Bools]:
    count = len(rotation)
    powers, good = np.empty((len(teme_m), count, 3)), np.empty(len(teme_m), dtype=np.bool_)
    local, terms = np.empty(count), np.empty(count)
    for track in range(len(teme_m)):
        last_term2 = 0.0
        for axis in range(3):
            for node in range(count):
                local[node] = centre_m[axis]
                for j in range(3):
                    local[node] += rotation[node, axis, j] * teme_m[track, node, j]
            for degree in range(count):
                terms[degree] = _row_times(to_chebyshev, degree, local)
            for power in range(count):
                powers[track, power, axis] = _row_times(to_powers, power, terms)
            # On an orbit that is symmetric about the middle, a component has only odd or only even terms.
            last_term2 += terms[count - 1] ** 2 + (terms[count - 2] / 8) ** 2
        good[track] = last_term2 <= allowed_m**2
    return powers, good


@inlined
def _row_times(matrix: Floats, row: int, vector: Floats) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += matrix[row, j] * vector[j]
    return total
