"""The near part of the sum, crossing by crossing.

A crossing belongs to the arc on which the track comes closest to the pointing. Near that place x0,

    q = q0 + c (x - x0)²,    so the crossing adds    weight(x0) × line(q0) / (2 sqrt(c)),

where ``line`` is the tabulated integral of ``split.Near``. Where time steps are too long to stand for the integral, the
steps around x0 are added up instead. Where a run ends near the pointing, or an arc is irregular, the sum is exact.
"""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.along import sum_along, sum_steps_around
from epfd.kernel.arcs import Arcs
from epfd.kernel.lanes import WIDTH, Lanes
from epfd.kernel.mesh.runs import END, GRAIN, HALF_LENGTH, IRREGULAR, START, TANGENT, Runs
from epfd.kernel.mesh.sixteen import WEIGHT, Indices, Triple, bend, dot, half_step, place, powers_of, tangent, value
from epfd.kernel.mesh.split import LINE_BITS, NEAR, NEAR_Q, Near
from epfd.kernel.mesh.strips import Strips, around, next_strip
from epfd.vectors import Vector, row

_ROOM = 1024  # crossings that are gathered before they are summed, so that they stay in the processor's cache
_REACH = NEAR + 2 * GRAIN
_STEPS_REACH = 1.15 * NEAR  # a track's speed changes a little on its way past the pointing
_ALL = (1 << WIDTH) - 1


class _Crossings(NamedTuple):
    arc: Indices
    pointing: Indices
    smooth: Singles  # 1 where the run goes on smoothly past the pointing
    tabulated: Singles  # 1 where the table serves
    closest: Singles  # x0
    speed: Singles  # sqrt(c)
    samples: Singles
    middle: Singles  # (crossing, 4): the arc's middle less the pointing, which needs float64; then its weight
    own: Indices  # 0, 1, 2 ...
    terms: Singles


@compiled
def near_sums(arcs: Arcs, runs: Runs, near: Near, pointings: Floats, strips: Strips) -> Floats:
    """For each pointing, in the arcs' unit of weight."""
    sums, size = np.zeros(len(pointings)), _ROOM + len(pointings) + 2 * WIDTH
    ints, singles = np.zeros((3, size), dtype=np.int32), np.zeros((6, size), dtype=np.float32)
    middle = np.zeros((size, 4), np.float32)
    found = _Crossings(
        ints[0], ints[1], singles[0], singles[1], singles[2], singles[3], singles[4], middle, ints[2], singles[5]
    )
    for k in range(size):
        found.own[k] = k
    count = 0
    for arc in range(len(arcs.samples)):
        count = _find(arcs, runs, arc, pointings, strips, found, count)
        if count < _ROOM and arc + 1 < len(arcs.samples):
            continue
        for at in range(0, count, WIDTH):
            _from_table(arcs.powers, near, found, at)
        for k in range(count):
            pointing, term = np.uint64(found.pointing[k]), float(found.terms[k])
            if found.tabulated[k] == 0:
                p = row(pointings, found.pointing[k])
                if found.smooth[k] and found.samples[k]:
                    x, reach = found.closest[k], _STEPS_REACH / found.speed[k]
                    term = lanes.total(sum_steps_around(arcs, found.arc[k], x, reach, p, near.curve))
                else:
                    term = _exactly(arcs, runs, found.arc[k], p, near)
            sums[pointing] += term
        count = 0
    return sums


@inlined
def _find(arcs: Arcs, runs: Runs, arc: int, pointings: Floats, strips: Strips, found: _Crossings, count: int) -> int:
    """Add the crossings that belong to one arc: those between the planes across the track at its two ends.

    Neighbours use the same rounded plane, and the products are exact, so no crossing is missed or counted twice.
    """
    ends, first, last = runs.ends, runs.first[arc], runs.last[arc]
    middle, half, regular = row(arcs.middle, arc), float(ends[HALF_LENGTH, arc]), ends[IRREGULAR, arc] == 0
    behind = _rounded(ends, START + TANGENT, arc) if arc == first else _rounded(ends, END + TANGENT, arc - 1)
    ahead, opens, closes = _rounded(ends, END + TANGENT, arc), _end(ends, START, first), _end(ends, END, last)
    # Within a run, a crossing lies beside its arc. Near the ends of a run it can lie in line with it.
    radius = _REACH + half if (arc == first) | (arc == last) else np.sqrt(_REACH**2 + (1.2 * half) ** 2)
    strip, last_strip, width = around(middle[0], middle[1], middle[2], radius)
    size = strips.rounded.shape[1]
    while strip <= last_strip:
        after = strips.first[np.uint64(strip + width)]
        for at in range(strips.first[np.uint64(strip)], after, WIDTH):
            table = strips.rounded
            p = lanes.load(table, at), lanes.load(table, size + at), lanes.load(table, 2 * size + at)
            near = lanes.bits_above(radius**2, _distance2(p, middle)) & (_ALL >> max(at + WIDTH - after, 0))
            begun, ended = lanes.bits_above(dot(p, behind), 0.0), lanes.bits_above(dot(p, ahead), 0.0)
            cut = lanes.bits_above(_REACH**2, lanes.smaller(_distance2(p, opens), _distance2(p, closes)))
            cut = cut if regular else _ALL
            chosen = near & (begun | (cut if arc == first else 0)) & (~ended | (cut if arc == last else 0))
            while chosen:
                lane = lanes.first_lane(chosen)
                chosen &= chosen - 1
                pointing, k = np.uint64(strips.order[np.uint64(at + lane)]), np.uint64(count)
                found.arc[k], found.pointing[k], found.samples[k] = arc, pointing, arcs.samples[arc]
                found.smooth[k], found.middle[k, WEIGHT] = 1 - (cut >> lane & 1), arcs.middle[arc, WEIGHT]
                for axis in range(3):
                    found.middle[k, axis] = middle[axis] - pointings[pointing, axis]
                count += 1
        strip = next_strip(strip)
    return count


@inlined
def _from_table(powers: Singles, near: Near, found: _Crossings, at: int) -> None:
    """Sixteen crossings: the closest approach by Newton's method, and then the formula."""
    middle, own = lanes.look_up_stored(found.middle, found.own, at, 4, 0), powers_of(powers, found.arc, at)
    x = step = c = lanes.spread(0.0)
    offset = along = x, x, x
    for _ in range(3):
        x = lanes.smaller(lanes.larger(x + step, -2.0), 2.0)
        offset, along = place(middle, own, x), tangent(own, x)
        c = dot(along, along) + dot(offset, bend(own, x))
        step = 0.0 - dot(offset, along) / c
    offset = offset[0] + step * along[0], offset[1] + step * along[1], offset[2] + step * along[2]
    q = lanes.larger(lanes.smaller(dot(offset, offset), NEAR_Q), near.least_q)
    leading, dropped = lanes.split_bits(q, 23 - LINE_BITS)
    first_bin = lanes.split_bits(lanes.spread(near.least_q), 23 - LINE_BITS)[0]
    a, b, curvature, longest_step = lanes.look_up(near.lines, (leading - first_bin) * 4.0)
    beyond, speed = half_step(lanes.load(found.samples, at)), lanes.sqrt(c)
    weight = value(middle, own, WEIGHT, x) / (2.0 * (1.0 + beyond) * speed)
    lanes.store(found.terms, at, weight * (a + dropped * (b + dropped * curvature)))
    too_long = lanes.zero_where_above(2.0 * beyond * speed - longest_step, q, 0.999 * NEAR_Q)
    lanes.store(found.tabulated, at, lanes.zero_where_above(lanes.load(found.smooth, at), too_long, 0.0))
    lanes.store(found.closest, at, x)
    lanes.store(found.speed, at, speed)


@inlined
def _exactly(arcs: Arcs, runs: Runs, arc: int, p: Vector, near: Near) -> float:
    """The sum over this arc, and over its neighbours for as long as the run stays near the pointing."""
    first = last = int(np.int64(arc))
    while first > runs.first[arc] and _is_near(runs.ends, START, first, p):
        first -= 1
    while last < runs.last[arc] and _is_near(runs.ends, END, last, p):
        last += 1
    total = lanes.spread(0.0)
    for each in range(max(first, 0), last + 1):
        total += sum_along(arcs, each, p, near.curve)
    return float(lanes.total(total))


@inlined
def _is_near(ends: Singles, field: int, arc: int, p: Vector) -> bool:
    x, y, z = _end(ends, field, arc)
    return (x - p[0]) ** 2 + (y - p[1]) ** 2 + (z - p[2]) ** 2 < NEAR_Q


@inlined
def _end(ends: Singles, field: int, arc: int) -> Vector:
    return ends[field, np.uint64(arc)], ends[field + 1, np.uint64(arc)], ends[field + 2, np.uint64(arc)]


@inlined
def _rounded(ends: Singles, field: int, arc: int) -> Vector:
    x, y, z = _end(ends, field, arc)
    return np.rint(x / GRAIN) * GRAIN, np.rint(y / GRAIN) * GRAIN, np.rint(z / GRAIN) * GRAIN


@inlined
def _distance2(p: Triple, point: Vector) -> Lanes:
    x, y, z = p[0] - point[0], p[1] - point[1], p[2] - point[2]
    return x * x + y * y + z * z
