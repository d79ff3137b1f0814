"""An Earth cell's choice among the satellites.

A *rank* is an int64, higher for a better pair of a cell and a satellite. Its last bits contain the index of the
satellite, or of the cell, so the best of many is one vectorised maximum. Ranks come from float64, because float32
would put some pairs out of order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Floats, Ints, Singles
from epfd.emission.earth_cells.layout import TILE, EarthCells
from epfd.emission.ground_points import mix
from epfd.jit import compiled, inlined
from epfd.vectors import Vector, dot, plus, row

INDEX = 2**21 - 1  # the last bits of a rank: enough for every cell and every satellite
NEVER = 2**63 - 1  # above every rank
_PADDING = 8  # lists of satellites are filled up to a multiple of this, so the vectorised loop has no remainder
_CLEAR_LEAD = 1e-4  # in the squared sine of the elevation: far more than float32 loses
_X, _Y, _Z, _UP_X, _UP_Y, _UP_Z, _BEST, _SECOND, _WHO = range(0, 9 * TILE, TILE)  # the rows of ``Nearby.work``


class Nearby(NamedTuple):
    """The satellites that may reach one tile of cells. The same arrays serve one tile after another."""

    satellite: Ints
    x: Floats
    y: Floats
    z: Floats
    stream: NDArray[np.uint64]  # for random ranks
    floor: Ints  # a rank that is known to be too low for this satellite
    touches: NDArray[np.uint8]  # (any satellite)
    touch_words: NDArray[np.uint64]  # the same bytes, eight at a time
    work: Singles


@compiled
def room_for(satellites: int) -> Nearby:
    """Empty lists for up to so many satellites."""
    most = (satellites // _PADDING + 1) * _PADDING
    whole, real, words = np.empty((2, most), dtype=np.int64), np.zeros((3, most)), np.zeros((2, most), dtype=np.uint64)
    work = np.zeros(9 * TILE, dtype=np.float32)
    return Nearby(whole[0], real[0], real[1], real[2], words[0], whole[1], words[1].view(np.uint8), words[1], work)


@inlined
def gather(nearby: Nearby, tiles: Floats, tile: int, footprints: Floats, position_m: Floats, floor: Ints) -> int:
    """List the satellites whose footprint touches the tile, always in the same order. Return how many there are."""
    (x, y, z), cosine, sine, found = row(tiles, tile), tiles[tile, 3], tiles[tile, 4], 0
    for k in range(len(position_m)):
        along = x * footprints[0, k] + y * footprints[1, k] + z * footprints[2, k]
        nearby.touches[k] = along >= cosine * footprints[3, k] - sine * footprints[4, k]
    for word in range((len(position_m) + 7) // 8):
        if nearby.touch_words[word]:
            for k in range(8 * word, 8 * word + 8):
                nearby.satellite[np.uint64(found)] = k
                found += nearby.touches[np.uint64(k)]
    for k in range(found):
        satellite = nearby.satellite[k]
        nearby.x[k], nearby.y[k], nearby.z[k] = row(position_m, satellite)
        nearby.floor[k] = floor[satellite]
    for k in range(found, _padded(found)):
        nearby.floor[k] = NEVER
    return found


@inlined
def find_favourites(nearby: Nearby, found: int, cells: EarthCells, tile: int, favourite: Ints) -> None:
    """For each cell of the tile, the place in the list of its highest satellite; -1 where float32 cannot tell.

    This is only a short cut, for all cells of the tile at once. Most cells need no other choice.
    """
    work, first = nearby.work, tile * TILE
    count = min(TILE, len(favourite) - first)
    for k in range(count):
        work[_X + k], work[_Y + k], work[_Z + k] = row(cells.position_m, first + k)
        work[_UP_X + k], work[_UP_Y + k], work[_UP_Z + k] = row(cells.up, first + k)
        work[_BEST + k] = work[_SECOND + k] = -1
    for place in range(found):
        x, y, z = np.float32(nearby.x[place]), np.float32(nearby.y[place]), np.float32(nearby.z[place])
        who = np.float32(place)
        for k in range(TILE):
            east, north, up = x - work[_X + k], y - work[_Y + k], z - work[_Z + k]
            rise = east * work[_UP_X + k] + north * work[_UP_Y + k] + up * work[_UP_Z + k]
            sine2 = rise * abs(rise) / (east * east + north * north + up * up)
            best, second, leader = work[_BEST + k], work[_SECOND + k], work[_WHO + k]
            lower = sine2 if sine2 < best else best
            work[_SECOND + k] = lower if lower > second else second
            work[_WHO + k] = who if sine2 > best else leader
            work[_BEST + k] = sine2 if sine2 > best else best
    for k in range(count):
        favourite[first + k] = int(work[_WHO + k]) if work[_BEST + k] > work[_SECOND + k] + _CLEAR_LEAD else -1


@inlined
def highest_rank(nearby: Nearby, k: int, point: Vector, up: Vector, least: float) -> int:
    """By elevation; 0 if the square of its sine is below ``least``."""
    rise2, length2 = _sight(nearby, k, point, up)
    sine2 = rise2 / length2
    rank = int(np.float64(sine2 + 1.0).view(np.int64)) & ~INDEX  # positive floats sort as their bits do
    return rank if sine2 >= least else 0


@inlined
def best_highest(
    nearby: Nearby, found: int, cells: EarthCells, cell: int, least: float, ceiling: int, favourite: int
) -> int:
    """The cell's best rank below ``ceiling``, among the other satellites that may take it; 0 if there is none."""
    point, up, best = row(cells.position_m, cell), row(cells.up, cell), 0
    for k in range(_padded(found)):
        rank = highest_rank(nearby, k, point, up, least)
        allowed = (rank | cell > nearby.floor[k]) & (rank | k < ceiling) & (k != favourite)
        best = max(best, rank | k if allowed else 0)
    return best if best > INDEX else 0


@inlined
def best_random(
    nearby: Nearby, found: int, cells: EarthCells, cell: int, least: float, ceiling: int, stream: np.uint64
) -> int:
    """The same, with a random rank for each pair."""
    point, up, best = row(cells.position_m, cell), row(cells.up, cell), 0
    for k in range(_padded(found)):
        rise2, length2 = _sight(nearby, k, point, up)
        rank = int(np.int64(mix(stream + nearby.stream[k]) >> np.uint64(2))) & ~INDEX
        allowed = (rise2 >= least * length2) & (rank | cell > nearby.floor[k]) & (rank | k < ceiling)
        best = max(best, rank | k if allowed else 0)
    return best


@inlined
def _sight(nearby: Nearby, k: int, point: Vector, up: Vector) -> tuple[float, float]:
    """The squares of the satellite's height above the cell's horizon, with its sign, and of its distance."""
    path = plus((nearby.x[k], nearby.y[k], nearby.z[k]), -1.0, point)
    rise = dot(path, up)
    return rise * abs(rise), dot(path, path)


@inlined
def _padded(count: int) -> int:
    return (count + _PADDING - 1) & -_PADDING
