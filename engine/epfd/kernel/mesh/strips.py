"""The pointings, sorted so that those near any direction can be found quickly.

They are projected stereographically, and sorted by strip and then along it. A disc covers a short range of each strip.
"""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints, Singles
from epfd.jit import inlined
from epfd.kernel.lanes import WIDTH
from epfd.kernel.mesh.runs import GRAIN

_STRIPS, _PLACES = 24, 256  # across the projection, and along a strip


class Strips(NamedTuple):
    """For pointings above the horizon."""

    order: Ints  # the pointing at each sorted place
    rounded: Singles  # (xyz, sorted place), to the nearest ``GRAIN``, with room for a last load of sixteen
    first: Ints  # (strip × place along it): where its pointings begin


def sort_into_strips(pointings: Floats) -> Strips:
    """From unit vectors (pointing, xyz)."""
    along, across = (pointings[:, :2] / (1 + pointings[:, 2:]) + 1).T / 2
    strip, place = (np.clip(a * n, 0, n - 1).astype(np.int64) for a, n in ((across, _STRIPS), (along, _PLACES)))
    key = (strip * _PLACES + place).astype(np.uint16)
    order = np.argsort(key, kind="stable")
    rounded = np.zeros((3, len(order) + WIDTH), dtype=np.float32)
    rounded[:, : len(order)] = np.rint(pointings[order].T / GRAIN) * GRAIN
    return Strips(order, rounded, np.append(0, np.cumsum(np.bincount(key, minlength=_STRIPS * _PLACES))))


@inlined
def around(x: float, y: float, z: float, radius: float) -> tuple[int, int, int]:
    """Indices into ``first`` that cover a disc: the first strip's start, the last strip's, and the width of each."""
    if z < -radius:
        return 1, 0, 0
    scale = 0.5 / (1 + z)
    along, across, reach = 0.5 + x * scale, 0.5 + y * scale, radius * scale * (1 + radius)
    left, right = _clipped(along - reach, _PLACES), _clipped(along + reach, _PLACES)
    low, high = _clipped(across - reach, _STRIPS), _clipped(across + reach, _STRIPS)
    return low * _PLACES + left, high * _PLACES + left, right - left + 1


@inlined
def next_strip(index: int) -> int:
    """The same place along the next strip."""
    return index + _PLACES


@inlined
def _clipped(share: float, count: int) -> int:
    return int(min(max(share * count, 0.0), count - 1.0))
