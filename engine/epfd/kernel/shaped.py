"""The sum for a receive pattern that is not round.

No group of arcs can be taken whole here. Weight × gain is evaluated at five nodes on every arc for every pointing, and
an arc is cut up wherever a quartic through those values would not do.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.jit import compiled, inlined
from epfd.kernel.arcs import NODES, PARTS, Arcs, can_cut, cut, mean_over_samples, misfit, offset_at
from epfd.vectors import Vector, cross, dot, row, unit

_TOLERANCE = 1e-4  # of the sum, for each piece of an arc
_SHORTEST = 1e-7  # in x: pieces are not cut finer
_BATCH = 20_000  # pairs of pointing and arc worked on at once


class ShapedReceiver(NamedTuple):
    """A pattern that counts only between two angles from the pointing. Angles are in radians."""

    gain: Callable[[Floats], Floats]  # toward unit vectors (n, xyz) in the antenna's frame: x ahead, z up
    hidden: Callable[[Floats], Floats]  # for five such vectors on each piece, the gain that could lie between them
    upright: bool  # its z axis stays on the zenith
    inner: float
    outer: float


class _Pieces(NamedTuple):
    pointing: Ints
    arc: Ints
    start: Floats  # in the arc's x
    stop: Floats
    samples: Ints


def add_shaped_sums(arcs: Arcs, zenith: Arcs, pattern: ShapedReceiver, pointings: Floats, sums: Floats) -> None:
    """Add to each pointing's sum. ``zenith`` follows the zenith along each arc, to keep the y axis horizontal."""
    count = len(arcs.samples)
    size = max(_BATCH // count, 1)
    edges = 2 * np.sin(pattern.inner / 2), 2 * np.sin(pattern.outer / 2) if pattern.outer < np.pi else np.inf
    turning = bool(zenith.powers[..., :3].any() or np.ptp(zenith.middle[:, :3], axis=0).any())  # only when tracking
    for first in range(0, len(pointings), size):
        batch = slice(first, first + size)
        pointing, arc = np.divmod(np.arange(len(pointings[batch]) * count), count)
        pieces = _Pieces(pointing, arc, np.full(len(arc), -1.0), np.ones(len(arc)), arcs.samples[arc])
        while len(pieces.arc):
            direction, weight, q = _nodes(arcs, zenith, turning, pointings[batch], pattern.upright, pieces)
            terms = weight * pattern.gain(direction).reshape(weight.shape)
            unseen = np.einsum("pn,p->p", weight, pattern.hidden(direction)[:, 0]) / 5
            rough = _add_smooth(arcs, pieces, terms, q, unseen, edges, sums[batch])
            parts = cut(pieces.start[rough], pieces.stop[rough], pieces.samples[rough])
            pieces = _Pieces(np.repeat(pieces.pointing[rough], PARTS), np.repeat(pieces.arc[rough], PARTS), *parts)


@compiled
def _nodes(
    arcs: Arcs, zenith: Arcs, turning: bool, pointings: Floats, upright: bool, pieces: _Pieces
) -> tuple[Floats, Floats, Floats]:
    """At each node: the direction in the antenna's frame, the weight, and the squared chord to the pointing."""
    count = len(pieces.arc)
    direction, weight, q = np.empty((5 * count, 3)), np.empty((count, 5)), np.empty((count, 5))
    for k in range(count):
        arc, half, p = pieces.arc[k], (pieces.stop[k] - pieces.start[k]) / 2, row(pointings, pieces.pointing[k])
        if k == 0 or pieces.pointing[k] != pieces.pointing[k - 1]:
            ahead, left, up = _frame(p, _direction_at(zenith, arc, 0.0), upright)
        for node in range(5):
            x, at = pieces.start[k] + half * (NODES[node] + 1), 5 * k + node
            if turning:
                ahead, left, up = _frame(p, _direction_at(zenith, arc, x), upright)
            u = _direction_at(arcs, arc, x)
            direction[at, 0], direction[at, 1], direction[at, 2] = dot(u, ahead), dot(u, left), dot(u, up)
            weight[k, node] = max(offset_at(arcs, arc, 3, x, 0.0), 0.0) * arcs.unit
            q[k, node] = (u[0] - p[0]) ** 2 + (u[1] - p[1]) ** 2 + (u[2] - p[2]) ** 2
    return direction, weight, q


@compiled
def _add_smooth(
    arcs: Arcs, pieces: _Pieces, terms: Floats, q: Floats, unseen: Floats, edges: tuple[float, float], sums: Floats
) -> Bools:
    """Add the pieces that a quartic fits, and say which are left.

    ``unseen`` is the largest term that could lie between a piece's nodes. ``edges`` are the zone's, as chords.
    """
    count, floor = len(pieces.arc), sums.copy()
    share, half = np.empty(count), (pieces.stop - pieces.start) / 2
    for k in range(count):
        whole = arcs.samples[pieces.arc[k]]
        share[k] = pieces.samples[k] / whole if whole else half[k]
        for node in range(5):
            if not edges[0] ** 2 <= q[k, node] < edges[1] ** 2:
                terms[k, node] = 0.0
        # Until the pieces near the beam have been cut, they may overstate the sum: judge against the least it can be.
        floor[pieces.pointing[k]] += share[k] * _least(terms, k)

    mean, doubt, rough = mean_over_samples(terms, pieces.samples), misfit(terms), can_cut(pieces.samples)
    for k in range(count):
        arc, size = pieces.arc[k], (terms[k, 0] + terms[k, 1] + terms[k, 2] + terms[k, 3] + terms[k, 4]) / 5
        slope = arcs.powers[arc, 0, 0], arcs.powers[arc, 0, 1], arcs.powers[arc, 0, 2]
        hides = _near_edge(np.sqrt(_least(q, k)), 2 * half[k] * np.sqrt(dot(slope, slope)), edges)
        misfits = share[k] * (size * doubt[k] + unseen[k]) > _TOLERANCE * floor[pieces.pointing[k]]
        rough[k] &= (hides or misfits) and 2 * half[k] > _SHORTEST
        if not rough[k]:
            sums[pieces.pointing[k]] += max(share[k] * mean[k], 0.0)
    return rough


@inlined
def _near_edge(nearest: float, length: float, edges: tuple[float, float]) -> bool:
    """Whether the edge of a cone could lie between the nodes of a piece."""
    near = False
    for edge in edges:
        near |= edge > 0 and abs(nearest - edge) < length / 2 and length > edge / 30
    return near


@inlined
def _frame(p: Vector, zenith: Vector, upright: bool) -> tuple[Vector, Vector, Vector]:
    left = unit(cross(zenith, p))
    ahead = cross(left, zenith) if upright else p
    return ahead, left, cross(ahead, left)


@inlined
def _least(values: Floats, k: int) -> float:
    return float(min(values[k, 0], values[k, 1], values[k, 2], values[k, 3], values[k, 4]))


@inlined
def _direction_at(arcs: Arcs, arc: int, x: float) -> Vector:
    return offset_at(arcs, arc, 0, x, 0.0), offset_at(arcs, arc, 1, x, 0.0), offset_at(arcs, arc, 2, x, 0.0)
