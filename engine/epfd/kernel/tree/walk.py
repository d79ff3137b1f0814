"""The sum over all arcs for every pointing: whole groups where that is safe, single arcs where it is not.

For one pointing the sky is covered by a *front* of groups, each with an estimate of its sum and a bound on the error of
that. The front starts as the largest groups. The groups with the largest bounds are replaced by their members, and
single arcs by their exact sums, until the bounds are small enough.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Floats, Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.along import sum_along
from epfd.kernel.arcs import Arcs
from epfd.kernel.curve import Curve
from epfd.kernel.tree.groups import FAN, ROW, WEIGHT, XX, XY, XZ, YY, YZ, ZZ, Tree, X, Y, Z, field
from epfd.kernel.tree.parabolas import COLUMNS, DISTANCES, fit_parabolas
from epfd.vectors import Vector, row

# Both are shares of the sum. Real errors are far below these bounds, and have either sign.
GROUP_TOLERANCE = 2e-3  # no one group can be wrong by more than this, which is 0.009 dB
TOTAL_TOLERANCE = 0.022  # nor all of them together by more than this, which is 0.097 dB
_SINGLES = (1e-37, 3e38)  # beyond the range of float32 no threshold could be set, and the walk would not end
_MANY_PATCHES = 350  # on fewer, errors cannot be trusted to cancel: the tolerance falls, by up to ten times


class Receiver(NamedTuple):
    """A round pattern, ready for ``add_sums``."""

    curve: Curve
    parabolas: Singles


class _Front(NamedTuple):
    blocks: Ints  # the blocks opened so far
    values: Singles  # (opened block × sibling); zero once a group has been replaced
    bounds: Singles
    rows: NDArray[np.int32]  # of the parabolas
    arcs: Ints  # those that wait for their exact sums


def receiver(curve: Curve) -> Receiver:
    """Prepare a pattern once, for any number of trials."""
    return Receiver(curve, fit_parabolas(curve))


@compiled
def add_sums(arcs: Arcs, tree: Tree, pattern: Receiver, pointings: Floats, sums: Floats) -> None:
    """Add the sum of weight × gain for each pointing (pointing, xyz) to ``sums``; tolerances are shares of that."""
    size = tree.child.size
    singles, ints = np.empty((2, size), dtype=np.float32), np.empty((2, size + FAN), dtype=np.int64)
    front = _Front(ints[0], singles[0], singles[1], np.empty(size, dtype=np.int32), ints[1])
    for root in range(tree.roots):
        front.blocks[root] = len(tree.child) - tree.roots + root
    tolerance = TOTAL_TOLERANCE * min(max((tree.patches / _MANY_PATCHES) ** 1.25, 0.1), 1.0)
    for index in range(len(pointings)):
        p = row(pointings, index)
        opened, exact = tree.roots, 0.0
        _estimate(tree, pattern.parabolas, p, front, 0, opened)
        while True:
            value, least, doubt, worst = _tally(front, opened)
            least += sums[index] / arcs.unit + exact
            allowed = tolerance * least
            if not (worst > GROUP_TOLERANCE * least or doubt > allowed) or not _SINGLES[0] < worst < _SINGLES[1]:
                break
            threshold, to_the_bottom = _threshold(least, allowed / doubt, worst), doubt < least
            opened, waiting = _open_above(threshold, to_the_bottom, tree, pattern.parabolas, p, front, opened)
            exact += _sum_exactly(arcs, front.arcs, waiting, p, pattern.curve)
        sums[index] += (exact + max(value, 0.0)) * arcs.unit


@inlined
def _sum_exactly(arcs: Arcs, chosen: Ints, count: int, p: Vector, curve: Curve) -> float:
    for place in range(count):  # the arcs lie scattered in memory: ask for them all before waiting for the first
        lanes.prefetch(arcs.samples, chosen[place])
        lanes.prefetch(arcs.middle, 4 * chosen[place])
        lanes.prefetch(arcs.powers, 16 * chosen[place])
        lanes.prefetch(arcs.powers, 16 * chosen[place] + 15)
    total = lanes.spread(0.0)
    for place in range(count):
        arc = max(chosen[place], 0)  # tells the compiler that no index counts from the end
        total += sum_along(arcs, arc, p, curve)
    return float(lanes.total(total))


@inlined
def _threshold(least: float, fraction_allowed: float, worst: float) -> float:
    """The bound above which groups are opened next. It affects the cost alone, and is always below ``worst``.

    The arcs near the beam give most of the sum. Settling them first raises ``least``, and spares many of the others.
    """
    limit = GROUP_TOLERANCE * least  # for one group's bound
    if worst > 32 * limit:
        return min(worst / 2, 16 * limit) if least > 0 else worst / 16
    # The total of the bounds falls about as the square root of the threshold. Aim to finish in this round, but open
    # nothing that is far below both the worst and the limit: the next round may find that needless.
    enough = min(worst, 16 * limit) * (0.95 * fraction_allowed) ** 2
    return max(min(enough, 0.8 * limit, 0.8 * worst), min(worst / 16, 0.3 * limit))


@inlined
def _tally(front: _Front, opened: int) -> tuple[float, float, float, float]:
    """Over the front: the estimate, the least that the truth can be, and the sum and the largest of the bounds."""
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
                child = tree.child[front.blocks[slot], lanes.first_lane(chosen)]
                chosen &= chosen - 1
                front.blocks[np.uint64(opened)], front.arcs[np.uint64(waiting)] = child, ~child
                opened, waiting = opened + (child >= 0), waiting + (child < 0)
        _estimate(tree, parabolas, p, front, last, opened)
        first = last if to_the_bottom else opened
    return opened, waiting


@inlined
def _estimate(tree: Tree, parabolas: Singles, p: Vector, front: _Front, first: int, after: int) -> None:
    """The sums of newly opened blocks' groups, and bounds on the errors. Two short loops overlap better than one."""
    for slot in range(first, after):
        _locate(tree, p, front, max(slot, 0))
    for slot in range(first, after):
        mean, mean2 = lanes.load(front.values, FAN * slot), lanes.load(front.bounds, FAN * slot)
        weight = field(tree.fields, front.blocks[max(slot, 0)], WEIGHT)
        a, b, c, offset = lanes.look_up_stored(parabolas, front.rows, FAN * slot, 1, 0)
        lanes.store(front.values, FAN * slot, weight * (a + b * mean + c * mean2))
        lanes.store(front.bounds, FAN * slot, weight * (offset + lanes.low_half(offset) * mean2))


@inlined
def _locate(tree: Tree, p: Vector, front: _Front, slot: int) -> None:
    """Find each group's parabola, and leave the means of q - q0 and of its square in ``values`` and ``bounds``."""
    block, fields, (px, py, pz) = front.blocks[slot], tree.fields, p
    dx, dy, dz = (field(fields, block, X) - px, field(fields, block, Y) - py, field(fields, block, Z) - pz)
    xx, yy, zz = field(fields, block, XX), field(fields, block, YY), field(fields, block, ZZ)
    xy, xz, yz = field(fields, block, XY), field(fields, block, XZ), field(fields, block, YZ)
    distance2 = dx * dx + dy * dy + dz * dz
    step = lanes.whole_part(lanes.smaller(lanes.sqrt(distance2) * (DISTANCES / 2), DISTANCES - 1.0))
    distance0 = (step + 0.5) * (2 / DISTANCES)

    # On the unit sphere q = 2 - 2 u·p, whose variance is 4 p·Cp for the covariance C.
    mean = distance2 + xx + yy + zz - distance0 * distance0
    variance = 4.0 * (px * px * xx + py * py * yy + pz * pz * zz) + 8.0 * (px * py * xy + px * pz * xz + py * pz * yz)
    lanes.store(front.values, FAN * slot, mean)
    lanes.store(front.bounds, FAN * slot, mean * mean + lanes.larger(variance, 0.0))
    lanes.store_indices(front.rows, FAN * slot, (field(fields, block, ROW) + step) * float(COLUMNS))
