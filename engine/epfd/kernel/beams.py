"""The gain of a satellite's beams toward the station, summed sixteen beams at a time. The station is at the origin."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Floats, Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.curve import Curve, gain_at, gain_lanes
from epfd.vectors import Vector, dot, plus, row

_BINS = 4096
_NOISE = 1e-5  # of q: more than float32 loses


class Aims(NamedTuple):
    """Where the beams point. A *run* is a row of sightings of one satellite in one dwell, so with the same beams."""

    run_of: Ints  # (sighting)
    begin: Ints  # (run): its beams are those from here ...
    end: Ints  # ... up to here
    point: NDArray[np.int32]  # (beam): where it points
    ground_m: Floats  # (point, xyz)
    weight: Floats  # (point): a factor on the power of a beam that points there


@compiled
def sum_beams(curve: Curve, aims: Aims, position_m: Floats, entries: Ints, by_distance: bool) -> Floats:
    """For each of the sightings ``entries``, the sum over its beams of weight × gain toward the station.

    With ``by_distance`` each term is also multiplied by the squared distance from the satellite to the beam's point.
    """
    sums, stride, loaded, count = np.empty(len(entries)), _most_beams(aims) + lanes.WIDTH, -1, 0
    ground = np.empty(4 * stride, dtype=np.float32)
    for k in range(len(entries)):
        if aims.run_of[entries[k]] != loaded:
            loaded = aims.run_of[entries[k]]
            count = _load_run(aims, loaded, ground, stride)
        away, range_m = _direction_and_range(row(position_m, entries[k]))
        total, at_breaks = lanes.spread(0.0), 0.0
        for first in range(0, count, lanes.WIDTH):
            q, distance2 = _off_axis(ground, stride, first, away, range_m)
            power = lanes.load(ground, 3 * stride + first)
            if by_distance:
                power *= distance2
            gain, roughness = gain_lanes(curve, q)
            total += power * gain
            left = lanes.bits_above(0.0, roughness)
            while left:
                lane, left = lanes.first_lane(left), left & (left - 1)
                at_breaks += lanes.lane(power, lane) * gain_at(curve, lanes.lane(q, lane))
        sums[k] = lanes.total(total) + at_breaks
    return sums


def edges_ahead(edges: Floats) -> Singles:
    """For ``crossing_beams``: in each bin of the chord, the next two of the ascending ``edges`` in q."""
    after = np.searchsorted(edges[1:-1], (np.arange(_BINS + 1) * (2 / _BINS)) ** 2 * (1 - _NOISE))
    table, inner = np.zeros((_BINS + 1, 4), dtype=np.float32), np.append(edges[1:-1], [8.0, 8.0])
    table[:, 0], table[:, 1] = inner[after], inner[after + 1]
    return table


@compiled
def crossing_beams(ahead: Singles, aims: Aims, position_m: Floats, starts: Ints) -> tuple[Ints, Ints]:
    """The beams whose angle to the station may, on a stretch, cross two edges, or cross one and turn back.

    The five nodes of each stretch are the sightings from one of ``starts`` on. For each beam that is found, the result
    has the place of its stretch in ``starts``, and its point.
    """
    stride, loaded, count, pairs, found = _most_beams(aims) + lanes.WIDTH, -1, 0, 0, 0
    for start in starts:
        pairs += aims.end[aims.run_of[start + 2]] - aims.begin[aims.run_of[start + 2]]
    ground, q = np.empty(4 * stride, dtype=np.float32), np.empty(5 * stride, dtype=np.float32)
    place, point = np.empty(pairs, dtype=np.int64), np.empty(pairs, dtype=np.int64)
    for k, start in enumerate(starts):
        if aims.run_of[start + 2] != loaded:
            loaded = aims.run_of[start + 2]
            count = _load_run(aims, loaded, ground, stride)
        for node in range(5):
            away, range_m = _direction_and_range(row(position_m, start + node))
            for first in range(0, count, lanes.WIDTH):
                lanes.store(q, node * stride + first, _off_axis(ground, stride, first, away, range_m)[0])
        for first in range(0, count, lanes.WIDTH):
            left = _crossing(ahead, q, stride, first) & ((1 << min(count - first, lanes.WIDTH)) - 1)
            while left:
                place[found], point[found] = k, aims.point[aims.begin[loaded] + first + lanes.first_lane(left)]
                found, left = found + 1, left & (left - 1)
    return place[:found], point[:found]


@inlined
def _crossing(ahead: Singles, q: Singles, stride: int, first: int) -> int:
    """A bit for each lane that ``crossing_beams`` looks for. The c are the powers of the quartic through the nodes."""
    a, b, c = lanes.load(q, first), lanes.load(q, stride + first), lanes.load(q, 2 * stride + first)
    d, e = lanes.load(q, 3 * stride + first), lanes.load(q, 4 * stride + first)
    odd, inner_odd, even, inner_even = (e - a) * 0.5, (d - b) * np.sqrt(0.5), (e + a) * 0.5 - c, d + b - c - c
    c1, c2 = _size(inner_odd * 2.0 - odd), _size(inner_even * 2.0 - even)
    c3_c4 = (_size(odd - inner_odd) + _size(even - inner_even)) * 2.0
    most_bend = c2 * 2.0 + c3_c4 * 4.0  # the slope differs from c1 by no more than this
    overshoot = lanes.zero_where_above(c2 * 0.125 + c3_c4 * 0.5, c1, most_bend) + c * _NOISE
    low = lanes.smaller(lanes.smaller(lanes.smaller(a, b), lanes.smaller(d, e)), c) - overshoot
    high = lanes.larger(lanes.larger(lanes.larger(a, b), lanes.larger(d, e)), c) + overshoot
    chord = lanes.sqrt(lanes.smaller(lanes.larger(low, 0.0), 4.0))
    edge, second_edge, _, _ = lanes.look_up(ahead, lanes.whole_part(chord * (_BINS / 2)) * 4.0)
    bits: int = lanes.bits_above(high, second_edge) | (lanes.bits_above(high, edge) & lanes.bits_above(most_bend, c1))
    return bits


@inlined
def _size(value: lanes.Lanes) -> lanes.Lanes:
    return lanes.larger(value, 0.0 - value)


@inlined
def _most_beams(aims: Aims) -> int:
    """Of any run."""
    most = 0
    for run in range(len(aims.begin)):
        most = max(most, aims.end[run] - aims.begin[run])
    return most


@inlined
def _load_run(aims: Aims, run: int, ground: Singles, stride: int) -> int:
    """Copy x, y, z and weight of a run's beams into four rows, with zeros after them. Return how many there are."""
    count: int = aims.end[run] - aims.begin[run]
    for beam in range(count):
        point = np.uint32(aims.point[aims.begin[run] + beam])
        for axis in range(3):
            ground[np.uint64(axis * stride + beam)] = aims.ground_m[point, axis]
        ground[np.uint64(3 * stride + beam)] = aims.weight[point]
    for axis in range(4):
        lanes.store(ground, axis * stride + count, lanes.spread(0.0))
    return count


@inlined
def _direction_and_range(satellite_m: Vector) -> tuple[Vector, float]:
    """From the station."""
    range_m = np.sqrt(dot(satellite_m, satellite_m))
    return plus((0.0, 0.0, 0.0), 1 / range_m, satellite_m), range_m


@inlined
def _off_axis(
    ground: Singles, stride: int, first: int, away: Vector, range_m: float
) -> tuple[lanes.Lanes, lanes.Lanes]:
    """For sixteen beams: the squared chord from the beam to the station, and the squared distance to the beam's point.

    The chord comes from the point's offset across the line of sight, so it keeps its precision near the axis.
    """
    x, y, z = lanes.load(ground, first), lanes.load(ground, stride + first), lanes.load(ground, 2 * stride + first)
    along = x * away[0] + y * away[1] + z * away[2]
    x, y, z, depth = x - along * away[0], y - along * away[1], z - along * away[2], range_m - along
    across2 = x * x + y * y + z * z
    distance2 = across2 + depth * depth
    return (across2 + across2) / (distance2 + depth * lanes.sqrt(distance2)), distance2
