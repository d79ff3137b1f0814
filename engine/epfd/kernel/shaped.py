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
    upright: bool  # its z axis stays on the zenith
    beamwidth: float
    inner: float
    outer: float


class _Pieces(NamedTuple):
    pointing: Ints
    arc: Ints
    start: Floats  # in the arc's x
    stop: Floats
    samples: Ints


def add_shaped_sums(arcs: Arcs, zenith: Arcs, pattern: ShapedReceiver, pointings: Floats, sums: Floats) -> None:
    """As ``walk.add_sums``. ``zenith`` follows the zenith along each arc, and keeps the antenna's y axis level."""
    count = len(arcs.samples)
    size = max(_BATCH // count, 1)
    for first in range(0, len(pointings), size):
        batch = slice(first, first + size)
        pointing, arc = np.divmod(np.arange(len(pointings[batch]) * count), count)
        pieces = _Pieces(pointing, arc, np.full(len(arc), -1.0), np.ones(len(arc)), arcs.samples[arc])
        while len(pieces.arc):
            rough = _add_smooth(arcs, zenith, pattern, pointings[batch], pieces, sums[batch])
            parts = cut(pieces.start[rough], pieces.stop[rough], pieces.samples[rough])
            pieces = _Pieces(np.repeat(pieces.pointing[rough], PARTS), np.repeat(pieces.arc[rough], PARTS), *parts)


def _add_smooth(
    arcs: Arcs, zenith: Arcs, pattern: ShapedReceiver, pointings: Floats, pieces: _Pieces, sums: Floats
) -> Bools:
    """Add the pieces that a quartic fits, and say which are left."""
    direction, weight, chord, length = _nodes(arcs, zenith, pointings, pattern.upright, pieces)
    terms = weight * pattern.gain(direction).reshape(weight.shape)
    inner, outer = 2 * np.sin(pattern.inner / 2), 2 * np.sin(pattern.outer / 2) if pattern.outer < np.pi else np.inf
    terms[(chord < inner) | (chord >= outer)] = 0
    whole = arcs.samples[pieces.arc]
    share = np.where(whole > 0, pieces.samples / np.maximum(whole, 1), (pieces.stop - pieces.start) / 2)
    value = share * mean_over_samples(terms, pieces.samples)

    # Until the pieces near the beam have been cut, they may overstate the sum: judge against the least it can be.
    floor = sums + np.bincount(pieces.pointing, share * terms.min(axis=1), len(sums))
    rough = share * terms.mean(axis=1) * misfit(terms) > _TOLERANCE * floor[pieces.pointing]
    nearest = chord.min(axis=1)
    rough |= (nearest < length) & (length > pattern.beamwidth)  # the beam, or a cone, could hide between the nodes
    for edge in (inner, outer):
        rough |= (np.abs(nearest - edge) < length / 2) & (length > edge / 30) & (edge > 0)
    rough &= can_cut(pieces.samples) & (pieces.stop - pieces.start > _SHORTEST)
    sums += np.bincount(pieces.pointing, np.where(rough, 0.0, np.maximum(value, 0.0)), len(sums))
    return np.asarray(rough)


@compiled
def _nodes(
    arcs: Arcs, zenith: Arcs, pointings: Floats, upright: bool, pieces: _Pieces
) -> tuple[Floats, Floats, Floats, Floats]:
    """At each node: the direction in the antenna's frame, the weight and the chord to the pointing. And the length."""
    count = len(pieces.arc)
    direction, length = np.empty((5 * count, 3)), np.empty(count)
    weight, chord = np.empty((count, 5)), np.empty((count, 5))
    for k in range(count):
        arc, half, p = pieces.arc[k], (pieces.stop[k] - pieces.start[k]) / 2, row(pointings, pieces.pointing[k])
        slope = arcs.powers[arc, 0, 0], arcs.powers[arc, 0, 1], arcs.powers[arc, 0, 2]
        length[k] = 2 * half * np.sqrt(dot(slope, slope))
        for node in range(5):
            x, at = pieces.start[k] + half * (NODES[node] + 1), 5 * k + node
            u, up = _direction_at(arcs, arc, x), _direction_at(zenith, arc, x)
            left = unit(cross(up, p))
            ahead = cross(left, up) if upright else p
            direction[at, 0], direction[at, 1] = dot(u, ahead), dot(u, left)
            direction[at, 2] = dot(u, cross(ahead, left))
            weight[k, node] = max(offset_at(arcs, arc, 3, x, 0.0), 0.0) * arcs.unit
            chord[k, node] = np.sqrt((u[0] - p[0]) ** 2 + (u[1] - p[1]) ** 2 + (u[2] - p[2]) ** 2)
    return direction, weight, chord, length


@inlined
def _direction_at(arcs: Arcs, arc: int, x: float) -> Vector:
    return offset_at(arcs, arc, 0, x, 0.0), offset_at(arcs, arc, 1, x, 0.0), offset_at(arcs, arc, 2, x, 0.0)
