"""Polynomials in time that stand for the propagator, for the satellites that can rise.

Only positions are fitted: SGP4's velocity is not the derivative of its position, and using it costs tens of metres.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.orbits.fleet import Fleet
from epfd.orbits.screening import may_rise
from epfd.vectors import Vector

LONGEST_SPAN_S = 2000.0
_SHORTEST_SPAN_S = 1.0  # halving stops here: SGP4 has small jumps, and fails at points that no fit can pass
_RUN = 128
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
    """Interpolate at Chebyshev nodes, halving the span for the satellites whose fit is not good enough."""
    nodes, from_values = _basis(11 if tolerance_m > 0.1 else 12 if tolerance_m > 0.03 else 14)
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
        position = fleet.propagator.quick_positions(group, times_s).reshape(len(group), -1)
        allowed_m = _LAST_TERM_RATIO * tolerance_m if 2 * half > _SHORTEST_SPAN_S else np.inf
        from_teme = np.einsum("pn,nij->njpi", from_values, fleet.site.rotation(times_s)).reshape(3 * len(nodes), -1)
        terms = _product(position, np.ascontiguousarray(from_teme)).reshape(len(group), -1, 3)
        terms[:, 0] += fleet.site.centre_m
        powers, good = terms[:, :-2], np.einsum("spi,spi->s", terms[:, -2:], terms[:, -2:]) <= allowed_m**2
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
    position, work, first = np.empty((len(track), 3)), np.empty(4 * _RUN), 0
    while first < len(track):  # a run of times on one track is evaluated side by side, in vector units
        own, count = np.uint64(track[first]), 1
        while count < _RUN and first + count < len(track) and track[np.uint64(first + count)] == track[first]:
            count += 1
        middle_s, scale = tracks.middle_s[own], 1 / tracks.half_s[own]
        for k in range(count):
            work[k] = (times_s[np.uint64(first + k)] - middle_s) * scale
            work[_RUN + k] = work[2 * _RUN + k] = work[3 * _RUN + k] = 0.0
        for power in range(tracks.powers.shape[1] - 1, -1, -1):
            east, north, up = tracks.powers[own, power, 0], tracks.powers[own, power, 1], tracks.powers[own, power, 2]
            for k in range(count):
                x = work[k]
                work[_RUN + k] = work[_RUN + k] * x + east
                work[2 * _RUN + k] = work[2 * _RUN + k] * x + north
                work[3 * _RUN + k] = work[3 * _RUN + k] * x + up
        for k in range(count):
            for axis in range(3):
                position[np.uint64(first + k), axis] = work[(axis + 1) * _RUN + k]
        first += count
    return position


def inertial_rates(tracks: Tracks, spin: Floats, centre_m: Floats) -> Tracks:
    """Tracks whose "positions" are the inertial velocities, given the Earth's angular velocity and centre."""
    from_centre = tracks.powers.copy()
    from_centre[:, 0] -= centre_m
    rates = np.cross(spin, from_centre)
    rates[:, :-1] += tracks.powers[:, 1:] * np.arange(1, rates.shape[1])[:, None] / tracks.half_s[:, None, None]
    return tracks._replace(powers=np.ascontiguousarray(rates))


@cache
def _basis(count: int) -> tuple[Floats, Floats]:
    """The nodes, and the matrix from the values there to the powers, followed by two rows that measure the error."""
    nodes = chebyshev.chebpts1(count)
    to_chebyshev = chebyshev.chebvander(nodes, count - 1).T * 2 / count
    to_chebyshev[0] /= 2
    to_powers = np.zeros((count, count))
    for degree in range(count):
        to_powers[: degree + 1, degree] = chebyshev.cheb2poly(np.eye(count)[degree])
    # On an orbit that is symmetric about the middle, a component has only odd or only even terms: take the last two.
    return nodes, np.vstack([np.einsum("pd,dn->pn", to_powers, to_chebyshev), to_chebyshev[-1], to_chebyshev[-2] / 8])


@compiled
def _product(left: Floats, right: Floats) -> Floats:
    """The matrix product. Unlike that of BLAS, it does not depend on the number of threads."""
    product = np.zeros((len(left), right.shape[1]))
    for i in range(len(left)):
        for j in range(len(right)):
            factor = left[i, j]
            for k in range(right.shape[1]):
                product[i, k] += factor * right[j, k]
    return product
