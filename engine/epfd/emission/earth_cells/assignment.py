"""Which satellite serves which Earth cell in one dwell.

The rule is greedy: rank all pairs of a cell and a satellite, and take them in that order while both have room. With one
ranking for both sides, that result is the only stable matching, so Gale and Shapley's method finds it with no sort.
Each cell offers itself to its best satellite. A full satellite drops its worst cell, which then tries its next best.

A rank is an int64, higher for a better pair. Its last bits contain the index of the satellite, or of the cell, so the
best of many is one vectorised maximum. Elevations are float64, because float32 would put some pairs out of order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Bools, Floats, Ints
from epfd.emission.earth_cells.layout import TILE, EarthCells
from epfd.emission.earth_cells.reach import TILT_RAD
from epfd.emission.ground_points import cos_to_arc, mix
from epfd.jit import compiled, inlined
from epfd.vectors import Vector, dot, plus, row, unit

_INDEX = 2**21 - 1  # the last bits of a rank: enough for every cell and every satellite
_NEVER = 2**63 - 1
_PADDING = 8  # lists of satellites are filled up to a multiple of this, so the vectorised loop has no remainder


class Rules(NamedTuple):
    """Angles are in radians, and vectors in the station's local frame."""

    count: int
    per_cell: int
    random: bool
    min_elevation: float
    exclusion_m: float
    gso_avoidance: float
    gso_radius_m: float
    least_radius_m: float
    centre_m: Vector
    pole: Vector


class Assignment(NamedTuple):
    """The beams of one dwell."""

    load: Ints  # (satellite): how many cells it serves
    cell: NDArray[np.int32]  # the cells of the satellites that were asked for, one satellite after another
    in_use: Bools  # (cell)
    served: Bools  # (cell): it has at least one beam


class _Nearby(NamedTuple):
    """The satellites that may reach one tile."""

    satellite: Ints
    x: Floats
    y: Floats
    z: Floats
    stream: NDArray[np.uint64]
    floor: Ints  # a rank that is known to be too low for this satellite


@compiled
def assign(
    cells: EarthCells, rules: Rules, position_m: Floats, number: Ints, wanted: Bools, key: np.uint64, dwell: int
) -> Assignment:
    """For the satellites ``number`` of the fleet, which are at ``position_m`` as the dwell begins; NaN if failed."""
    satellites, size = len(position_m), len(cells.number)
    seed = mix(key + np.uint64(dwell))
    stream, in_use = np.empty(size, dtype=np.uint64), np.empty(size, dtype=np.bool_)
    room, ceiling = np.zeros(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    for cell in range(size):
        stream[cell], ceiling[cell] = mix(seed + np.uint64(cells.number[cell])), _NEVER
        in_use[cell] = np.int64(stream[cell] >> np.uint64(11)) * 2.0**-53 < cells.activity[cell]
        if in_use[cell] and cells.distance_m[cell] >= rules.exclusion_m:
            room[cell] = rules.per_cell
    held = np.empty((satellites, min(rules.count, size)), dtype=np.int64)  # ranks; a heap once the satellite is full
    load, floor = np.zeros(satellites, dtype=np.int64), np.zeros(satellites, dtype=np.int64)
    caps, most = _footprints(rules, position_m), satellites + _PADDING
    whole, real = np.empty((2, most), dtype=np.int64), np.zeros((3, most))
    nearby = _Nearby(whole[0], real[0], real[1], real[2], np.zeros(most, dtype=np.uint64), whole[1])
    waiting, busy, least = np.ones(len(cells.tiles), dtype=np.bool_), True, np.sin(rules.min_elevation) ** 2
    while busy:
        busy = False
        for tile in range(len(waiting)):
            if not waiting[tile]:
                continue
            waiting[tile] = False
            near = _gather(nearby, cells.tiles, tile, caps, position_m, floor)
            for k in range(near if rules.random else 0):
                nearby.stream[k] = mix(~seed + np.uint64(number[nearby.satellite[k]]))
            for cell in range(tile * TILE, min((tile + 1) * TILE, size)):
                while room[cell] > 0 and ceiling[cell] > 0:
                    best = _best(nearby, near, cells, cell, least, ceiling[cell], rules.random, stream[cell])
                    ceiling[cell] = best
                    if best == 0:
                        break
                    k, rank = best & _INDEX, best & ~_INDEX | cell
                    satellite = nearby.satellite[k]
                    if rank > floor[satellite] and _clear_of_arc(rules, cells, cell, row(position_m, satellite)):
                        room[cell] -= 1
                        dropped = _take(held, load, floor, satellite, rank)
                        if dropped >= 0:
                            room[dropped] += 1
                            waiting[dropped // TILE] = busy = True
                    nearby.floor[k] = floor[satellite]
    return _collect(held, load, wanted, in_use)


@compiled
def _footprints(rules: Rules, position_m: Floats) -> Floats:
    """(5, satellite): the unit vector from the Earth's centre, and the cosine and sine of the footprint's radius."""
    caps, elevation = np.empty((5, len(position_m))), rules.min_elevation - TILT_RAD
    cos_elevation, sin_elevation = np.cos(elevation), np.sin(elevation)
    for k in range(len(position_m)):
        above = plus(row(position_m, k), -1.0, rules.centre_m)
        up = unit(above)
        sin_off_nadir = min(cos_elevation * rules.least_radius_m / dot(above, up), 1.0)
        cos_off_nadir = np.sqrt(1 - sin_off_nadir**2)
        caps[0, k], caps[1, k], caps[2, k] = up
        caps[3, k] = sin_off_nadir * cos_elevation + cos_off_nadir * sin_elevation
        caps[4, k] = cos_off_nadir * cos_elevation - sin_off_nadir * sin_elevation
    return caps


@inlined
def _gather(nearby: _Nearby, tiles: Floats, tile: int, caps: Floats, position_m: Floats, floor: Ints) -> int:
    """List the satellites whose footprint touches the tile, always in the same order. Return the padded length."""
    (x, y, z), cosine, sine = row(tiles, tile), tiles[tile, 3], tiles[tile, 4]
    touches = nearby.floor  # free until the last loop
    for k in range(len(position_m)):
        touches[k] = x * caps[0, k] + y * caps[1, k] + z * caps[2, k] >= cosine * caps[3, k] - sine * caps[4, k]
    count = np.uint64(0)
    for k in range(len(position_m)):
        nearby.satellite[count] = k
        count += np.uint64(touches[k])
    found = int(np.int64(count))
    for k in range(found):
        satellite = nearby.satellite[k]
        nearby.x[k], nearby.y[k], nearby.z[k] = row(position_m, satellite)
        nearby.floor[k] = floor[satellite]
    padded = (found + _PADDING - 1) // _PADDING * _PADDING
    for k in range(found, padded):
        nearby.satellite[k], nearby.floor[k] = 0, _NEVER
    return padded


@inlined
def _best(
    nearby: _Nearby, near: int, cells: EarthCells, cell: int, least: float, ceiling: int, random: bool, own: np.uint64
) -> int:
    """The cell's highest rank below ``ceiling``, among the satellites that are high enough and may take it; or 0."""
    point, up, best = row(cells.position_m, cell), row(cells.up, cell), 0
    if random:
        for k in range(near):
            rise2, length2 = _sight(nearby, k, point, up)
            rank = int(np.int64(mix(own + nearby.stream[k]) >> np.uint64(2))) & ~_INDEX
            allowed = (rise2 >= least * length2) & (rank | cell > nearby.floor[k]) & (rank | k < ceiling)
            best = max(best, rank | k if allowed else 0)
    else:
        for k in range(near):
            rise2, length2 = _sight(nearby, k, point, up)
            sine2 = rise2 / length2
            rank = int(np.float64(sine2 + 1.0).view(np.int64)) & ~_INDEX  # positive floats sort as their bits do
            allowed = (sine2 >= least) & (rank | cell > nearby.floor[k]) & (rank | k < ceiling)
            best = max(best, rank | k if allowed else 0)
    return best


@inlined
def _sight(nearby: _Nearby, k: int, point: Vector, up: Vector) -> tuple[float, float]:
    """The squares of the satellite's height above the cell's horizon, with its sign, and of its distance."""
    path = plus((nearby.x[k], nearby.y[k], nearby.z[k]), -1.0, point)
    rise = dot(path, up)
    return rise * abs(rise), dot(path, path)


@inlined
def _clear_of_arc(rules: Rules, cells: EarthCells, cell: int, satellite_m: Vector) -> bool:
    if rules.gso_avoidance == 0:
        return True
    ground = plus(row(cells.position_m, cell), -1.0, rules.centre_m)
    scale = 1 / np.sqrt(dot(ground, ground))
    above = plus((0.0, 0.0, 0.0), scale, plus(satellite_m, -1.0, rules.centre_m))
    return bool(cos_to_arc(unit(ground), above, rules.pole, scale * rules.gso_radius_m) <= np.cos(rules.gso_avoidance))


@inlined
def _take(held: Ints, load: Ints, floor: Ints, satellite: int, rank: int) -> int:
    """Give the satellite a cell. Return the cell that it drops to make room, or -1."""
    most, dropped = held.shape[1], -1
    if load[satellite] == most:
        dropped = held[satellite, 0] & _INDEX
        _sink(held, satellite, 0, rank)
    else:
        held[satellite, load[satellite]] = rank
        load[satellite] += 1
        if load[satellite] < most:
            return dropped
        for place in range(most // 2 - 1, -1, -1):
            _sink(held, satellite, place, held[satellite, place])
    floor[satellite] = held[satellite, 0]
    return dropped


@inlined
def _sink(held: Ints, satellite: int, place: int, rank: int) -> None:
    """Put a rank into the satellite's heap, at this place or below it. The lowest rank is at the top."""
    most = held.shape[1]
    while 2 * place + 1 < most:
        left, right = 2 * place + 1, min(2 * place + 2, most - 1)
        child = right if held[satellite, right] < held[satellite, left] else left
        if held[satellite, child] >= rank:
            break
        held[satellite, place], place = held[satellite, child], child
    held[satellite, place] = rank


@compiled
def _collect(held: Ints, load: Ints, wanted: Bools, in_use: Bools) -> Assignment:
    beams = 0
    for satellite in range(len(load)):
        beams += load[satellite] * wanted[satellite]
    cell, served, at = np.empty(beams, dtype=np.int32), np.zeros(len(in_use), dtype=np.bool_), 0
    for satellite in range(len(load)):
        for place in range(load[satellite]):
            served[held[satellite, place] & _INDEX] = True
            if wanted[satellite]:
                cell[at] = held[satellite, place] & _INDEX
                at += 1
    return Assignment(load, cell, in_use, served)
