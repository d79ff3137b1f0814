"""Runs: chains of arcs along which a track is nearly straight, and its weight nearly even, over the near part's width.

An arc that is not so smooth is a run of its own, and is marked as irregular.
"""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.lanes import WIDTH, Lanes
from epfd.kernel.mesh.sixteen import WEIGHT, Indices, Powers, bend, dot, half_step, place, powers_of, tangent, value

# The rows of ``Runs.ends``: a place, a unit tangent and a weight per radian at either end, and then the arc's own.
START, END, TANGENT, DENSITY, HALF_LENGTH, IRREGULAR = 0, 7, 3, 6, 14, 15
GRAIN = 2.0**-11  # unit vectors that are rounded to this have a scalar product with no rounding error in float32

_SHORTEST = np.radians(0.3)  # well above ``GRAIN``
_FEWEST_SAMPLES = 4.0
_LEAST_RADIUS = np.radians(20.0)  # of the track's curvature
_DENSITY_SCALE = np.radians(12.0)  # the weight may bend by its own size within this angle
_JOINT_MISS = 2e-5  # radians
_JOINT_JUMP = 2e-3  # of the weight, and of the tangent


class Runs(NamedTuple):
    """Arcs reach half a time step beyond their outer samples, so that those of one run meet."""

    ends: Singles  # (field, arc)
    first: Indices  # (arc): the first arc of its run
    last: Indices


@compiled
def find_runs(powers: Singles, index: Indices, middles: Singles, samples: Singles) -> Runs:
    """Join each arc to the next where they meet smoothly. The arguments are those of ``grid.spread``."""
    size, count = len(index), len(middles)
    ends = np.empty((IRREGULAR + 1, size), dtype=np.float32)
    for at in range(0, size, WIDTH):
        middle, own = lanes.look_up_stored(middles, index, at, 4, 0), powers_of(powers, index, at)
        steps = lanes.load(samples, at)
        reach = 1.0 + half_step(steps)
        speed2, turn = dot(own[0][:3], own[0][:3]), bend(own, lanes.spread(0.0))
        density, half, outer = middle[WEIGHT] / (reach * lanes.sqrt(speed2)), lanes.spread(0.0), lanes.spread(0.0)
        for side in range(2):
            one_density, distance = _describe_end(middle, own, reach, side, ends, at)
            outer, half = outer + one_density, lanes.larger(half, distance)
        unevenness = outer - 2.0 * density
        sideways2 = dot(turn, turn) - dot(turn, own[0][:3]) * dot(turn, own[0][:3]) / speed2
        good = lanes.zero_where_above(lanes.spread(1.0), _SHORTEST / 2, half)
        good = lanes.zero_where_above(good, sideways2, speed2 * speed2 * _LEAST_RADIUS**-2)
        good = lanes.zero_where_above(
            good, lanes.larger(unevenness, 0.0 - unevenness), density * half * half * _DENSITY_SCALE**-2
        )
        good = lanes.zero_where_above(good, steps * (_FEWEST_SAMPLES - steps), 0.0)
        lanes.store(ends, HALF_LENGTH * size + at, half)
        lanes.store(ends, IRREGULAR * size + at, 1.0 - good)

    first, last = np.zeros(count, dtype=np.int32), np.empty(count, dtype=np.int32)
    for arc in range(1, count):
        first[arc] = first[arc - 1] if _joined(ends, arc - 1, arc) else arc
    for arc in range(count - 1, -1, -1):
        last[arc] = last[arc + 1] if arc + 1 < count and first[arc + 1] == first[arc] else arc
    return Runs(ends, first, last)


@inlined
def _describe_end(middle: Lanes, own: Powers, reach: Lanes, side: int, ends: Singles, at: int) -> tuple[Lanes, Lanes]:
    """Store one end's fields. Returns its weight per radian, and its distance from the middle."""
    x, size = reach * (2.0 * side - 1.0), ends.shape[1]
    there, along = place(middle, own, x), tangent(own, x)
    slowness = 1.0 / lanes.sqrt(dot(along, along) + 1e-30)
    density, distance2 = value(middle, own, WEIGHT, x) * slowness / reach, lanes.spread(0.0)
    for axis in range(3):
        lanes.store(ends, (side * END + axis) * size + at, there[axis])
        lanes.store(ends, (side * END + TANGENT + axis) * size + at, along[axis] * slowness)
        distance2 += (there[axis] - middle[axis]) * (there[axis] - middle[axis])
    lanes.store(ends, (side * END + DENSITY) * size + at, density)
    return density, lanes.sqrt(distance2)


@inlined
def _joined(ends: Singles, before: int, after: int) -> bool:
    a, b = np.uint64(before), np.uint64(after)
    miss = turn = np.float32(0.0)
    for axis in range(3):
        miss += (ends[END + axis, a] - ends[START + axis, b]) ** 2
        turn += (ends[END + TANGENT + axis, a] - ends[START + TANGENT + axis, b]) ** 2
    jump = abs(ends[END + DENSITY, a] - ends[START + DENSITY, b])
    smooth = (miss < _JOINT_MISS**2) & (turn < _JOINT_JUMP**2) & (jump <= _JOINT_JUMP * ends[END + DENSITY, a])
    return bool(smooth & (ends[IRREGULAR, a] + ends[IRREGULAR, b] == 0))
