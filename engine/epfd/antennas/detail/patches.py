"""A grid of patches over one or two coordinates, and the stretches of track that step over a patch."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats
from epfd.jit import compiled, inlined
from epfd.vectors import Five, quartic

_PLAIN_DB = 0.015  # a table that stays this close to a parabola has no feature there
_STANDING = 1e-4  # a coordinate that moves by less than this share of a patch stands still, even on a patch's edge
_MOST_PATCHES = 4096  # a stretch that reaches more than these is judged by the whole pattern


class Axis(NamedTuple):
    """The patches along one coordinate."""

    edges: Floats  # ascending, with both ends
    repeats: bool = False  # the patches repeat beyond the ends, as those of an azimuth do


NO_AXIS = Axis(np.array([0.0, 1.0]))


class Patches(NamedTuple):
    """The highest and lowest gain, as ratios (first axis, second axis), on each patch."""

    first: Axis
    second: Axis
    top: Floats
    bottom: Floats
    swing: float  # from the lowest of all to the highest


def patches(first: Axis, second: Axis, places: tuple[Floats, Floats], gain: Floats) -> Patches:
    """From the gain (first, second) at ascending places that include every edge."""
    top = bottom = gain
    for index, (axis, along) in enumerate(zip((first, second), places, strict=True)):
        at = np.searchsorted(along, axis.edges)
        top = np.maximum(np.maximum.reduceat(top, at[:-1], index), top.take(at[1:], index))
        bottom = np.minimum(np.minimum.reduceat(bottom, at[:-1], index), bottom.take(at[1:], index))
    return Patches(first, second, np.ascontiguousarray(top), np.ascontiguousarray(bottom), float(np.ptp(gain)))


def table_corners(angle_deg: Floats, table_db: Floats) -> Floats:
    """The angles between which each column of a table (angle, column) is plain. The table is linear in dB."""
    table_db = table_db.reshape(len(angle_deg), -1)
    share = (np.diff(angle_deg)[:-1] / (angle_deg[2:] - angle_deg[:-2]))[:, None]
    bend_db = np.abs(table_db[1:-1] - (1 - share) * table_db[:-2] - share * table_db[2:]).max(axis=1)
    corners = [0, *(np.flatnonzero(bend_db > 8 * _PLAIN_DB) + 1).tolist(), len(angle_deg) - 1]
    spans = list(pairwise(corners))
    while spans:
        first, last = spans.pop()
        if corner := _sharpest_row(angle_deg[first : last + 1], table_db[first : last + 1]):
            corners.append(first + corner)
            spans += [(first, first + corner), (first + corner, last)]
    return angle_deg.take(sorted(corners))


def _sharpest_row(angle_deg: Floats, table_db: Floats) -> int:
    """The row that is farthest from the line between the ends, or 0 if a parabola fits the whole table."""
    if len(angle_deg) < 3:
        return 0
    x = (angle_deg - angle_deg[0]) / (angle_deg[-1] - angle_deg[0])
    off_line_db = table_db - table_db[0] - x[:, None] * (table_db[-1] - table_db[0])
    powers = np.vander(np.concatenate([x, (x[:-1] + x[1:]) / 2]), 3)
    values_db = np.concatenate([off_line_db, (off_line_db[:-1] + off_line_db[1:]) / 2])
    if np.abs(powers @ np.linalg.lstsq(powers, values_db, rcond=None)[0] - values_db).max() <= _PLAIN_DB:
        return 0
    return int(np.abs(off_line_db[1:-1]).max(axis=1).argmax()) + 1


@compiled
def hidden_gain(grid: Patches, first: Floats, second: Floats) -> Floats:
    """How much the gain could change unseen (stretch, beam), given both coordinates (stretch, node, beam).

    It is 0 where every patch that the stretch enters contains a node. The five nodes are Chebyshev-Lobatto points.
    A stretch that turns back within a ring must lie wholly in it, because one node at the ring's edge shows nothing.
    """
    hidden = np.zeros((first.shape[0], first.shape[2]))
    for stretch in range(first.shape[0]):
        for beam in range(first.shape[2]):
            u = _nodes(first, stretch, beam)
            low, high, turns = _reach(grid.first, u)
            if len(grid.second.edges) == 2:
                if (high > low and turns) or (high - low > 1 and max(_steps(grid.first, u, low, high)) > 1):
                    hidden[stretch, beam] = _swing(grid, low, high, 0, 0)
                continue
            v = _nodes(second, stretch, beam)
            left, right, _ = _reach(grid.second, v)
            if high > low or right > left:
                a, b = _steps(grid.first, u, low, high), _steps(grid.second, v, left, right)
                if max(a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]) > 1:
                    hidden[stretch, beam] = _swing(grid, low, high, left, right)
    return hidden


@inlined
def _nodes(values: Floats, k: int, beam: int) -> Five:
    return values[k, 0, beam], values[k, 1, beam], values[k, 2, beam], values[k, 3, beam], values[k, 4, beam]


@inlined
def _reach(axis: Axis, u: Five) -> tuple[int, int, bool]:
    """The first and last patch that the quartic through the nodes reaches, and whether it turns back."""
    least, most = min(u[0], u[1], u[2], u[3], u[4]), max(u[0], u[1], u[2], u[3], u[4])
    _, c1, c2, c3, c4 = quartic(u)
    bend = 2 * c2 + 4 * c4
    turns = abs(c1 + 3 * c3) < abs(bend)  # the slopes at the two ends differ in sign
    if turns:
        before, after, x = -1.0, 1.0, 0.0
        for _ in range(24):
            rising = (c1 + x * (2 * c2 + x * (3 * c3 + x * 4 * c4))) * bend > 0
            before, after = (before, x) if rising else (x, after)
            x = (before + after) / 2
        doubt = (abs(c3) + abs(c4)) / 16  # the quartic's own error is far smaller
        extreme = u[2] + x * (c1 + x * (c2 + x * (c3 + x * c4))) - np.copysign(doubt, bend)
        least, most = min(least, extreme), max(most, extreme)
    low = _patch(axis, least)
    if not axis.repeats and most < axis.edges[low + 1]:
        return low, low, turns
    high = _patch(axis, most)
    if high == low + 1 and most - least < _STANDING * min(_width(axis, low), _width(axis, high)):
        high = low
    return low, high, turns


@inlined
def _steps(axis: Axis, u: Five, low: int, high: int) -> tuple[int, int, int, int, int]:
    """The edges crossed in each gap between nodes, and those crossed out and back beyond all the nodes."""
    if low == high:
        return 0, 0, 0, 0, 0
    a, b, c, d, e = _patch(axis, u[0]), _patch(axis, u[1]), _patch(axis, u[2]), _patch(axis, u[3]), _patch(axis, u[4])
    beyond = min(a, b, c, d, e) - low + high - max(a, b, c, d, e)
    return abs(b - a), abs(c - b), abs(d - c), abs(e - d), 2 * beyond


@inlined
def _patch(axis: Axis, place: float) -> int:
    """Its number. On an axis that repeats, the numbers run on beyond both ends."""
    edges, count, laps = axis.edges, len(axis.edges) - 1, 0.0
    if axis.repeats:
        laps = np.floor((place - edges[0]) / (edges[count] - edges[0]))
        place -= laps * (edges[count] - edges[0])
    first, left = 0, count
    while left > 1:
        half = left >> 1
        first += half * (edges[np.uint64(first + half)] <= place)
        left -= half
    return first + int(laps) * count


@inlined
def _width(axis: Axis, patch: int) -> float:
    patch %= len(axis.edges) - 1
    return float(axis.edges[patch + 1] - axis.edges[patch])


@inlined
def _swing(grid: Patches, low: int, high: int, left: int, right: int) -> float:
    if (high - low + 1.0) * (right - left + 1.0) > _MOST_PATCHES:
        return grid.swing
    (rows, columns), top, bottom = grid.top.shape, 0.0, np.inf
    for i in range(low, high + 1):
        for j in range(left, right + 1):
            top, bottom = max(top, grid.top[i % rows, j % columns]), min(bottom, grid.bottom[i % rows, j % columns])
    return top - bottom
