"""An order of the arcs in which every aligned run of 16, 256, 4096 ... of them is a compact patch of sky."""

from typing import Any

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.kernel.lanes import WIDTH

_BITS = 15  # of each coordinate
_COORDINATE = (1 << _BITS) - 1
_INDEX = (1 << 32) - 1


@compiled
def compact_order(direction: Floats) -> Ints:
    """A k-d tree: halve each patch across its longer side, on a projection about the z axis that keeps shapes.

    ``direction`` (arc, node, xyz) is as for ``arcs.through_nodes``.
    """
    packed = np.empty(len(direction), dtype=np.int64)  # x, y and the index in one number, which is quick to move
    for arc in range(len(direction)):
        u, v, w = direction[arc, 2, 0], direction[arc, 2, 1], direction[arc, 2, 2]
        scale = 0.25 / (np.sqrt(u * u + v * v + w * w) + w + 1e-30)
        x = int(min(max(0.5 + u * scale, 0.0), 1.0) * _COORDINATE)
        y = int(min(max(0.5 + v * scale, 0.0), 1.0) * _COORDINATE)
        packed[arc] = (((x << _BITS) | y) << 32) | arc

    size = WIDTH
    while size < len(packed):
        size *= 2
    while size > WIDTH:
        for first in range(0, len(packed) - size // 2, size):
            after = min(first + size, len(packed))
            _longer_side_first(packed, first, after)
            _partition(packed, first, first + size // 2, after)
        size //= 2
    for place in range(len(packed)):
        packed[place] &= _INDEX
    return packed


@inlined
def _longer_side_first(packed: Ints, first: int, after: int) -> None:
    """Swap the two coordinates throughout the patch if the second has the greater variance."""
    x1 = x2 = y1 = y2 = 0
    for place in range(np.uint64(first), np.uint64(after)):
        x, y = packed[place] >> (32 + _BITS), (packed[place] >> 32) & _COORDINATE
        x1, x2, y1, y2 = x1 + x, x2 + x * x, y1 + y, y2 + y * y
    if y2 - y1 * (y1 / (after - first)) > x2 - x1 * (x1 / (after - first)):
        for place in range(np.uint64(first), np.uint64(after)):
            x, y = packed[place] >> (32 + _BITS), (packed[place] >> 32) & _COORDINATE
            packed[place] = (((y << _BITS) | x) << 32) | (packed[place] & _INDEX)


@inlined
def _partition(packed: Ints, first: int, middle: int, after: int) -> None:
    """Quickselect with no branch on the data: afterwards nothing before ``middle`` exceeds anything from there on."""
    while first < middle < after:
        a, b, c = packed[first], packed[(first + after) // 2], packed[after - 1]
        pivot = max(min(a, b), min(max(a, b), c)) if after - first > 2 else max(a, c)
        smaller = np.uint64(first)
        for place in range(np.uint64(first), np.uint64(after)):
            value = packed[place]
            packed[place], packed[smaller] = packed[smaller], value
            smaller += np.uint64(value < pivot)
        split: Any = np.int64(smaller)
        first, after = (split, after) if split <= middle else (first, split)
