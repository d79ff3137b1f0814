"""One satellite's term of the epfd at 0 dBi, at the five ``NODES`` of any piece of a stretch."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.antennas.detail.breaks import fine_breaks_deg
from epfd.arrays import Floats, Ints
from epfd.emission.draws import Draws
from epfd.jit import compiled, inlined
from epfd.kernel.arcs import NODES, within
from epfd.kernel.curve import Curve, gains_at, tabulate, to_q
from epfd.simulation.observation import Observation
from epfd.simulation.study import Constellation
from epfd.simulation.weighting import Weighted
from epfd.vectors import Five, Vector, dot, plus, quartic, unit

_JUMP_S = 2e-3  # a stretch this short may contain a jump of the pfd, at which its quartic would overshoot
_WIDE_CHORD = 0.06  # 3.4°: a piece shorter than this cannot step over a ring of the pattern that is wider


class Pieces(NamedTuple):
    """Parts of stretches. With time steps, a piece begins and ends on a step."""

    stretch: Ints
    begin_s: Floats
    end_s: Floats
    samples: Ints  # the steps in it; 0 in continuous time


class Batch(NamedTuple):
    """Some stretches of one system, in the frame in which the pointings stand still."""

    whole: Pieces  # each stretch as one piece
    position_m: Floats  # (stretch, node, xyz)
    pfd_w_m2: Floats  # (stretch, beam set, node)
    edges_q: Floats  # (zone + 1): the squared chord at which each zone begins, and a last one beyond the whole sphere
    beam_set: Ints  # (zone)
    factor: Floats  # (zone, stretch): the system's power, times the random part of the station's side lobes


def batch_of(observation: Observation, system: Constellation, stretches: Weighted, draws: Draws) -> Batch:
    """Prepare stretches for any number of pointings."""
    count, zones = len(stretches.samples), system.zones
    factor = np.full((len(zones), count), system.source.scale)
    for row, zone in zip(factor, zones, strict=True):
        if zone.tolerance_db:
            row *= draws.factors("receive tolerance", zone.tolerance_db)[stretches.satellite]
    return Batch(
        Pieces(np.arange(count), stretches.time_s[:, 0].copy(), stretches.time_s[:, -1].copy(), stretches.samples),
        np.ascontiguousarray(observation.held(stretches.position_m, stretches.time_s), dtype=np.float64),
        np.ascontiguousarray(stretches.pfd_w_m2, dtype=np.float64),
        np.append(to_q(np.radians([zone.inner_deg for zone in zones])), 8.0),
        np.array([zone.beam_set for zone in zones], dtype=np.int64),
        factor,
    )


def terms_of(observation: Observation, batch: Batch, pieces: Pieces, pointing: Floats) -> tuple[Floats, Floats]:
    """The terms (piece, node), and by how much each piece's term could change unseen between its nodes."""
    pattern, p = observation.study.pattern, (pointing[0], pointing[1], pointing[2])
    if isinstance(pattern, ShapedPattern):
        terms, _, direction, hidden, _ = _at_nodes(batch, pieces, p, 0.0, True)
        zenith = observation.held_zenith(within(pieces.begin_s, pieces.end_s, NODES).ravel())
        direction = _in_antenna_frame(direction, pointing, zenith, pattern.upright)
        hidden += pattern.detail.hidden(direction)[:, 0] * terms.max(axis=1)
        gain = pattern.gain(direction)
    else:
        curve, reach = _tabulated(pattern)
        terms, q, _, hidden, near = _at_nodes(batch, pieces, p, reach, False)
        hidden[near] += pattern.detail.hidden(q[near].ravel())[:, 0] * terms[near].max(axis=1)
        gain = gains_at(curve, q.ravel())
    terms *= gain.reshape(terms.shape)
    return terms, hidden


@lru_cache(maxsize=4)
def _tabulated(pattern: Pattern) -> tuple[Curve, float]:
    """A round pattern's table, and the chord from its axis beyond which all its rings are wide."""
    assert isinstance(pattern, RoundPattern)
    breaks, beamwidth = np.radians(fine_breaks_deg(pattern)).tolist(), np.radians(pattern.beamwidth_deg)
    curve = tabulate(lambda angle: 10 ** (pattern.gain_dbi(np.degrees(angle)) / 10), breaks, beamwidth)
    edges = np.sqrt(pattern.detail.grid.first.edges)
    return curve, float(edges[1:][np.diff(edges) < _WIDE_CHORD].max(initial=0))


def _in_antenna_frame(direction: Floats, pointing: Floats, zenith: Floats, upright: bool) -> Floats:
    left = np.cross(zenith, pointing)
    left /= np.linalg.norm(left, axis=1, keepdims=True)
    ahead = np.cross(left, zenith) if upright else np.broadcast_to(pointing, left.shape)
    return np.column_stack([np.einsum("nx,nx->n", direction, axis) for axis in (ahead, left, np.cross(ahead, left))])


@compiled
def _at_nodes(
    batch: Batch, pieces: Pieces, p: Vector, reach: float, with_directions: bool
) -> tuple[Floats, Floats, Floats, Floats, Ints]:
    """At each node: the pfd that counts, the squared chord to the pointing, and the direction if it is wanted.

    Then, for each piece, infinity if the edge of a cone could lie between its nodes, and else 0. Last come the pieces
    that could step over a ring of the pattern.
    """
    count = len(pieces.stretch)
    pfd, q, hidden, near = np.zeros((count, 5)), np.empty((count, 5)), np.zeros(count), np.empty(count, dtype=np.bool_)
    direction = np.empty((5 * count if with_directions else 0, 3))
    for k in range(count):
        stretch, begin_s, end_s = np.uint64(pieces.stretch[k]), pieces.begin_s[k], pieces.end_s[k]
        first_s, last_s = batch.whole.begin_s[stretch], batch.whole.end_s[stretch]
        is_whole, length_s = begin_s == first_s and end_s == last_s, last_s - first_s
        xs, ys, zs = (
            _column(batch.position_m, stretch, 0),
            _column(batch.position_m, stretch, 1),
            _column(batch.position_m, stretch, 2),
        )
        places = _places(0.0, 1.0)
        if not is_whole:
            places = _places((2 * (begin_s - first_s) + (end_s - begin_s)) / length_s - 1, (end_s - begin_s) / length_s)
            xs, ys, zs = _moved(xs, places), _moved(ys, places), _moved(zs, places)
        for node in range(5):
            u = unit((xs[node], ys[node], zs[node]))
            chord = plus(u, -1.0, p)
            q[k, node] = dot(chord, chord)
            if with_directions:
                direction[5 * k + node, 0], direction[5 * k + node, 1], direction[5 * k + node, 2] = u
        for zone in range(len(batch.beam_set)):
            values = _row(batch.pfd_w_m2, stretch, batch.beam_set[zone])
            least, most = (min(values), max(values)) if length_s < _JUMP_S else (0.0, np.inf)
            values = values if is_whole else _moved(values, places)
            for node in range(5):
                if batch.edges_q[zone] <= q[k, node] < batch.edges_q[zone + 1]:
                    pfd[k, node] = batch.factor[zone, stretch] * min(max(values[node], least), most)
        span = plus(unit((xs[4], ys[4], zs[4])), -1.0, unit((xs[0], ys[0], zs[0])))
        length, nearest = np.sqrt(dot(span, span)), np.sqrt(min(q[k, 0], q[k, 1], q[k, 2], q[k, 3], q[k, 4]))
        near[k] = nearest < reach + length or length > _WIDE_CHORD
        if _grazes_a_cone(nearest, length, batch.edges_q):
            hidden[k] = np.inf
    return pfd, q, direction, hidden, np.flatnonzero(near)


@inlined
def _grazes_a_cone(nearest: float, length: float, edges_q: Floats) -> bool:
    for zone in range(len(edges_q) - 1):
        edge = np.sqrt(edges_q[zone])
        if edge > 0 and abs(nearest - edge) < length / 2 and length > edge / 30:
            return True
    return False


@inlined
def _column(table: Floats, i: np.uint64, k: int) -> Five:
    return table[i, 0, k], table[i, 1, k], table[i, 2, k], table[i, 3, k], table[i, 4, k]


@inlined
def _row(table: Floats, i: np.uint64, j: int) -> Five:
    return table[i, j, 0], table[i, j, 1], table[i, j, 2], table[i, j, 3], table[i, j, 4]


@inlined
def _places(middle: float, half: float) -> Five:
    """Where a piece's nodes lie in its stretch, which runs from -1 to 1."""
    return middle - half, middle + half * NODES[1], middle, middle + half * NODES[3], middle + half


@inlined
def _moved(v: Five, x: Five) -> Five:
    """The quartic through the values ``v`` at the ``NODES``, taken at the places ``x``."""
    c = quartic(v)
    return _horner(c, x[0]), _horner(c, x[1]), _horner(c, x[2]), _horner(c, x[3]), _horner(c, x[4])


@inlined
def _horner(c: Five, x: float) -> float:
    return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4])))
