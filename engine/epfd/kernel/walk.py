"""The sum over all arcs for every pointing: whole groups where that is safe, single arcs where it is not.

For one pointing the sky is covered by a *front* of groups, each with an estimate of its sum and a bound on the error of
that. The front starts as the root's members. The groups with the largest bounds are replaced by their members, and
single arcs by their exact sums, until the bounds are small enough.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from epfd.arrays import Floats, Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.along import Vector, integrate, sum_samples
from epfd.kernel.arcs import Arcs
from epfd.kernel.curve import Curve
from epfd.kernel.parabolas import COLUMNS, DISTANCES, fit_parabolas
from epfd.kernel.tree import FAN, ROW, WEIGHT, XX, XY, XZ, YY, YZ, ZZ, Tree, X, Y, Z, field

# Both are shares of the sum. Real errors are far below these bounds, and have either sign.
GROUP_TOLERANCE = 1e-3  # no one group can be wrong by more than this
TOTAL_TOLERANCE = 0.02  # nor all of them together by more than this, which is 0.09 dB


class Receiver(NamedTuple):
    """A round pattern, ready for ``add_sums``."""

    curve: Curve
    parabolas: Singles


class _Front(NamedTuple):
    blocks: Ints  # the blocks opened so far
    values: Singles  # (opened block × sibling); zero once a group has been replaced
    bounds: Singles
    arcs: Ints  # those that wait for their exact sums


def receiver(curve: Curve) -> Receiver:
    """Prepare a pattern once, for any number of trials."""
    return Receiver(curve, fit_parabolas(curve))


def add_sums(arcs: Arcs, tree: Tree, pattern: Receiver, pointings: Floats, sums: Floats) -> None:
    """Add the sum of weight × gain for each pointing (pointing, xyz) to ``sums``; the tolerances are shares of that."""
    values, bounds = np.empty((2, tree.child.size), dtype=np.float32)
    front = _Front(
        np.empty(len(tree.child) + 1, dtype=np.int64), values, bounds, np.empty(tree.child.size, dtype=np.int64)
    )
    _add_sums(arcs, tree, pattern, pointings, sums, front)


@compiled
def _add_sums(arcs: Arcs, tree: Tree, pattern: Receiver, pointings: Floats, sums: Floats, front: _Front) -> None:
    for index in range(len(pointings)):
        p = (pointings[index, 0], pointings[index, 1], pointings[index, 2])
        front.blocks[0], opened, exact = len(tree.child) - 1, 1, 0.0
        _estimate(tree, pattern.parabolas, p, front, 0)
        while True:
            value, least, doubt, worst = _tally(front, opened)
            least += (sums[index] + exact) / tree.total_weight
            if not (worst > GROUP_TOLERANCE * least or doubt > TOTAL_TOLERANCE * least):
                break
            threshold, to_the_bottom = _threshold(least, doubt, worst), doubt < least
            opened, waiting = _open_above(threshold, to_the_bottom, tree, pattern.parabolas, p, front, opened)
            for place in range(waiting):
                arc = np.uint64(front.arcs[place])
                if arcs.samples[arc] == 0:
                    exact += integrate(arcs.powers, arc, p, pattern.curve)
                else:
                    exact += sum_samples(arcs.powers, arc, arcs.samples[arc], p, pattern.curve)
        sums[index] += exact + max(value, 0.0) * tree.total_weight


@inlined
def _threshold(least: float, doubt: float, worst: float) -> float:
    """The bound above which groups are opened next. It affects the cost alone, and is always below ``worst``.

    The arcs near the beam hold most of the sum. Settling them first raises ``least``, and spares many of the others.
    """
    if worst > 32 * GROUP_TOLERANCE * least:
        return min(worst / 2, 16 * GROUP_TOLERANCE * least) if least > 0 else worst / 16
    enough = min(worst, 16 * GROUP_TOLERANCE * least) * (0.9 * TOTAL_TOLERANCE * least / doubt) ** 2
    return max(min(enough, 0.8 * GROUP_TOLERANCE * least, 0.8 * worst), min(worst / 16, 0.3 * GROUP_TOLERANCE * least))


@inlined
def _tally(front: _Front, opened: int) -> tuple[float, float, float, float]:
    """Over the front: the sum of the estimates, the least that the truth can be, and the sum and largest of the bounds."""
    value = least = doubt = worst = lanes.spread(0.0)
    for slot in range(opened):
        values, bounds = lanes.load(front.values, FAN * slot), lanes.load(front.bounds, FAN * slot)
        value, least = value + values, least + lanes.larger(values - bounds, 0.0)
        doubt, worst = doubt + bounds, lanes.larger(worst, bounds)
    return lanes.total(value), lanes.total(least), lanes.total(doubt), lanes.largest(worst)


@inlined
def _open_above(
    threshold: float, to_the_bottom: bool, tree: Tree, parabolas: Singles, p: Vector, front: _Front, opened: int
) -> tuple[int, int]:
    """Replace every group whose bound exceeds the threshold: once, or among the new groups too.

    Returns the counts of opened blocks and of waiting arcs.
    """
    first = waiting = 0
    while first < opened:
        last = opened
        for slot in range(first, last):
            bounds = lanes.load(front.bounds, FAN * slot)
            chosen = lanes.bits_above(bounds, threshold)
            values = lanes.zero_where_above(lanes.load(front.values, FAN * slot), bounds, threshold)
            lanes.store(front.values, FAN * slot, values)
            lanes.store(front.bounds, FAN * slot, lanes.zero_where_above(bounds, bounds, threshold))
            while chosen:
                child = tree.child[np.uint64(front.blocks[slot]), np.uint64(trailing_zeros(chosen))]
                chosen &= chosen - 1
                front.blocks[np.uint64(opened)], front.arcs[np.uint64(waiting)] = child, ~child
                opened, waiting = opened + (child >= 0), waiting + (child < 0)
        for slot in range(last, opened):
            _estimate(tree, parabolas, p, front, slot)
        first = last if to_the_bottom else opened
    return opened, waiting


@inlined
def _estimate(tree: Tree, parabolas: Singles, p: Vector, front: _Front, slot: int) -> None:
    """The sums of a block's sixteen groups from their moments, and bounds on the errors."""
    block, fields, (px, py, pz) = front.blocks[slot], tree.fields, p
    dx, dy, dz = (field(fields, block, X) - px, field(fields, block, Y) - py, field(fields, block, Z) - pz)
    xx, yy, zz = field(fields, block, XX), field(fields, block, YY), field(fields, block, ZZ)
    xy, xz, yz = field(fields, block, XY), field(fields, block, XZ), field(fields, block, YZ)
    distance2 = dx * dx + dy * dy + dz * dz
    step = lanes.whole_part(lanes.smaller(lanes.sqrt(distance2) * (DISTANCES / 2), DISTANCES - 1.0))
    distance0 = (step + 0.5) * (2 / DISTANCES)

    # The mean of q - q0 and of its square. On the unit sphere q = 2 - 2 u·p, whose variance is 4 p·Cp.
    mean = distance2 + xx + yy + zz - distance0 * distance0
    variance = 4.0 * (px * px * xx + py * py * yy + pz * pz * zz) + 8.0 * (px * py * xy + px * pz * xz + py * pz * yz)
    mean2 = mean * mean + lanes.larger(variance, 0.0)

    row, weight = (field(fields, block, ROW) + step) * float(COLUMNS), field(fields, block, WEIGHT)
    a, b, c, offset = lanes.look_up(parabolas, row)
    growth = lanes.look_up(parabolas, row + 1.0)[3]
    lanes.store(front.values, FAN * slot, weight * (a + b * mean + c * mean2))
    lanes.store(front.bounds, FAN * slot, weight * (offset + growth * mean2))
