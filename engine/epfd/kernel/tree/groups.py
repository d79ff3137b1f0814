"""Arcs gathered into nested groups of ``FAN`` neighbours, each known by its weight, centre, spread and radius."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.arcs import Arcs, offset_at, three_point_rule
from epfd.kernel.tree.parabolas import first_row
from epfd.kernel.tree.scatter import count_patches

FAN = lanes.WIDTH
WEIGHT, X, Y, Z, XX, YY, ZZ, XY, XZ, YZ = range(10)  # the moments: sum, mean and covariance
ROW = 10  # where the parabolas for the group's radius begin
FIELDS = 11
_MOST_ROOTS = 40  # larger groups would nearly always have to be opened
_COVARIANCES = ((XX, 0, 0), (YY, 1, 1), (ZZ, 2, 2), (XY, 0, 1), (XZ, 0, 2), (YZ, 1, 2))


class Tree(NamedTuple):
    """Sibling groups lie side by side in a block, so that one vector operation serves them all."""

    fields: Singles  # (block, field, sibling)
    child: NDArray[np.int32]  # (block, sibling): the block of its members, or ~index for a single arc
    roots: int  # the last so many blocks cover the sky
    patches: float  # see ``scatter``


def grow(arcs: Arcs, order: Ints) -> Tree:
    """Group the arcs, sixteen at a time in the given order (``ordering.compact_order``), and then the groups."""
    return Tree(*_grow(arcs, order), count_patches(arcs.middle))


@inlined
def field(fields: Singles, block: int, which: int) -> lanes.Lanes:
    """One field of a block's sixteen groups."""
    return lanes.load(fields, (block * FIELDS + which) * FAN)


@compiled
def _grow(arcs: Arcs, order: Ints) -> tuple[Singles, NDArray[np.int32], int]:
    leaves = blocks = count = (len(order) + FAN - 1) // FAN
    while count > _MOST_ROOTS:
        count = (count + FAN - 1) // FAN
        blocks += count
    fields, child = np.zeros((blocks, FIELDS, FAN), dtype=np.float32), np.zeros((blocks, FAN), dtype=np.int32)
    ends = np.empty((leaves, 2, 3, FAN), dtype=np.float32)
    place_of = np.empty(len(order), dtype=np.int64)
    for place in range(len(order)):
        place_of[order[place]], child[place // FAN, place % FAN] = place, ~order[place]
    for arc in range(len(order)):
        _describe_arc(arcs, arc, fields, ends, place_of[arc])
    for place in range(len(order), leaves * FAN):  # the last block is filled up with weightless copies
        for end in range(2):
            for axis in range(3):
                ends[-1, end, axis, place % FAN] = ends[-1, end, axis, 0]

    first, count, span = 0, leaves, 1
    while count > _MOST_ROOTS:
        for member in range(count):
            block, sibling = first + count + member // FAN, member % FAN
            child[block, sibling] = first + member
            _describe_block(fields, first + member, block, sibling)
            x, y, z = fields[block, X, sibling], fields[block, Y, sibling], fields[block, Z, sibling]
            radius2 = _reach(ends, member * span, min((member + 1) * span, leaves), x, y, z)
            fields[block, ROW, sibling] = first_row(radius2)
        first, count, span = first + count, (count + FAN - 1) // FAN, span * FAN
    return fields, child, count


@inlined
def _describe_arc(arcs: Arcs, arc: int, fields: Singles, ends: Singles, place: int) -> None:
    """An arc has the moments of its three Gauss points, and reaches as far as its ends."""
    block, sibling = np.uint64(place) // np.uint64(FAN), np.uint64(place) % np.uint64(FAN)
    x, share = three_point_rule(arcs.samples[arc])
    before = share * max(offset_at(arcs, arc, 3, -x, 0.0), 0.0)
    after = share * max(offset_at(arcs, arc, 3, x, 0.0), 0.0)
    weight = before + after + (1 - 2 * share) * max(arcs.middle[arc, 3], 0.0)
    before, after = before / (weight + 1e-300), after / (weight + 1e-300)

    # The outer points, and the mean, relative to the middle point.
    a, b = _from_middle(arcs, arc, -x), _from_middle(arcs, arc, x)
    mean = (before * a[0] + after * b[0], before * a[1] + after * b[1], before * a[2] + after * b[2])
    fields[block, WEIGHT, sibling] = weight
    for which, i, j in _COVARIANCES:
        fields[block, which, sibling] = before * a[i] * a[j] + after * b[i] * b[j] - mean[i] * mean[j]
    a, b = _from_middle(arcs, arc, -1.0), _from_middle(arcs, arc, 1.0)
    to_a = to_b = 0.0
    for axis in range(3):
        middle = arcs.middle[arc, axis]
        fields[block, X + axis, sibling] = middle + mean[axis]
        ends[block, 0, axis, sibling], ends[block, 1, axis, sibling] = middle + a[axis], middle + b[axis]
        to_a, to_b = to_a + (a[axis] - mean[axis]) ** 2, to_b + (b[axis] - mean[axis]) ** 2
    fields[block, ROW, sibling] = first_row(max(to_a, to_b))


@inlined
def _from_middle(arcs: Arcs, arc: int, x: float) -> tuple[float, float, float]:
    return (
        offset_at(arcs, arc, 0, x, arcs.middle[arc, 0]),
        offset_at(arcs, arc, 1, x, arcs.middle[arc, 1]),
        offset_at(arcs, arc, 2, x, arcs.middle[arc, 2]),
    )


@inlined
def _describe_block(fields: Singles, members: int, block: int, sibling: int) -> None:
    """The moments of the union of a block's groups, by the parallel-axis theorem."""
    weight = field(fields, members, WEIGHT)
    total = lanes.total(weight)
    if total > 1e-35:  # else it stays weightless: that is 350 dB below the rest
        fields[block, WEIGHT, sibling], share = total, weight * (1 / total)
        for axis in (X, Y, Z):
            fields[block, axis, sibling] = lanes.total(share * field(fields, members, axis))
        for which, i, j in _COVARIANCES:
            along_i = field(fields, members, X + i) - fields[block, X + i, sibling]
            along_j = field(fields, members, X + j) - fields[block, X + j, sibling]
            fields[block, which, sibling] = lanes.total(share * (field(fields, members, which) + along_i * along_j))


@inlined
def _reach(ends: Singles, first: int, after: int, x: float, y: float, z: float) -> float:
    """The greatest squared distance from a point to an end of the arcs in these blocks."""
    greatest = lanes.spread(0.0)
    for at in range(6 * FAN * first, 6 * FAN * after, 3 * FAN):
        dx, dy, dz = lanes.load(ends, at) - x, lanes.load(ends, at + FAN) - y, lanes.load(ends, at + 2 * FAN) - z
        greatest = lanes.larger(greatest, dx * dx + dy * dy + dz * dz)
    return float(lanes.largest(greatest))
