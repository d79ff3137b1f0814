"""The quartics of sixteen arcs at once, one arc in each lane."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Singles
from epfd.jit import inlined
from epfd.kernel import lanes
from epfd.kernel.arcs import Arcs
from epfd.kernel.lanes import WIDTH, Lanes

Indices = NDArray[np.int32]
Sixteens = tuple[Indices, Singles, Singles]
Powers: TypeAlias = Any  # four powers of x, each of four columns of ``Lanes``
Triple = tuple[Lanes, Lanes, Lanes]
WEIGHT = 3  # the column after x, y and z


def in_lanes(arcs: Arcs) -> Sixteens:
    """Every arc's index, middle and samples. Weightless copies of the last arc fill up the last sixteen."""
    count = len(arcs.samples)
    index = np.minimum(np.arange(-(-count // WIDTH) * WIDTH, dtype=np.int32), count - 1)
    return index, arcs.middle.astype(np.float32), arcs.samples[index].astype(np.float32)


@inlined
def powers_of(powers: Singles, index: Indices, at: int) -> Powers:
    """Of the arcs whose indices stand from ``at`` on."""
    return (
        lanes.look_up_stored(powers, index, at, 16, 0),
        lanes.look_up_stored(powers, index, at, 16, 4),
        lanes.look_up_stored(powers, index, at, 16, 8),
        lanes.look_up_stored(powers, index, at, 16, 12),
    )


@inlined
def value(middle: Any, powers: Powers, column: int, x: Lanes) -> Lanes:
    """One of the quartics at x."""
    high = powers[2][column] + x * powers[3][column]
    return middle[column] + x * (powers[0][column] + x * (powers[1][column] + x * high))


@inlined
def place(middle: Any, powers: Powers, x: Lanes) -> Triple:
    """The direction at x, measured from the same origin as ``middle``."""
    return value(middle, powers, 0, x), value(middle, powers, 1, x), value(middle, powers, 2, x)


@inlined
def tangent(powers: Powers, x: Lanes) -> Triple:
    """The first derivative of the direction."""
    a, b, c = 2.0 * x, 3.0 * x * x, 4.0 * x * x * x
    first, second, third, fourth = powers
    return (
        first[0] + a * second[0] + b * third[0] + c * fourth[0],
        first[1] + a * second[1] + b * third[1] + c * fourth[1],
        first[2] + a * second[2] + b * third[2] + c * fourth[2],
    )


@inlined
def bend(powers: Powers, x: Lanes) -> Triple:
    """Its second derivative."""
    a, b = 6.0 * x, 12.0 * x * x
    _, second, third, fourth = powers
    return (
        2.0 * second[0] + a * third[0] + b * fourth[0],
        2.0 * second[1] + a * third[1] + b * fourth[1],
        2.0 * second[2] + a * third[2] + b * fourth[2],
    )


@inlined
def dot(a: Triple, b: Triple) -> Lanes:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def half_step(samples: Lanes) -> Lanes:
    """In x. An arc stands for this much track beyond its first and its last sample; in continuous time, for none."""
    return lanes.zero_where_above(1.0 / lanes.larger(samples - 1.0, 1.0), 0.5, samples)
