"""Which satellite serves which Earth cell in one dwell.

The rule is greedy: rank all pairs of a cell and a satellite, and take them in that order while both have room. With one
ranking for both sides, that result is the only stable matching, so Gale and Shapley's method finds it with no sort.
Each cell offers itself to its best satellite. A full satellite drops its worst cell, which then tries its next best.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Bools, Floats, Ints
from epfd.emission.earth_cells.choices import (
    INDEX,
    NEVER,
    best_highest,
    best_random,
    find_favourites,
    gather,
    highest_rank,
    room_for,
)
from epfd.emission.earth_cells.layout import TILE, EarthCells
from epfd.emission.earth_cells.reach import TILT_RAD
from epfd.emission.ground_points import cos_to_arc, mix
from epfd.jit import compiled, inlined
from epfd.vectors import Vector, dot, plus, row, unit


class Rules(NamedTuple):
    """Angles are in radians, and vectors in the station's local frame."""

    per_satellite: int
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


@compiled
def assign(
    cells: EarthCells, rules: Rules, position_m: Floats, number: Ints, wanted: Bools, key: np.uint64, dwell: int
) -> Assignment:
    """For the satellites ``number`` of the fleet, which are at ``position_m`` as the dwell begins; NaN if failed."""
    satellites, size = len(position_m), len(cells.number)
    seed = mix(key + np.uint64(dwell))
    stream, in_use = np.empty(size, dtype=np.uint64), np.empty(size, dtype=np.bool_)
    room = np.zeros(size, dtype=np.int64)  # for further satellites
    ceiling = np.empty(size, dtype=np.int64)  # the cell has tried all ranks from here up
    for cell in range(size):
        stream[cell], ceiling[cell] = mix(seed + np.uint64(cells.number[cell])), NEVER
        in_use[cell] = np.int64(stream[cell] >> np.uint64(11)) * 2.0**-53 < cells.activity[cell]
        if in_use[cell] and cells.distance_m[cell] >= rules.exclusion_m:
            room[cell] = rules.per_cell
    most = min(rules.per_satellite, size)
    held = np.empty((satellites, most), dtype=np.int64)  # ranks; a heap once the satellite is full
    load, floor = np.zeros(satellites, dtype=np.int64), np.zeros(satellites, dtype=np.int64)
    footprints, nearby, favourite = _footprints(rules, position_m), room_for(satellites), np.empty(size, dtype=np.int64)
    waiting, least = np.ones(len(cells.tiles), dtype=np.bool_), np.sin(rules.min_elevation) ** 2
    first_round = busy = True
    while busy:
        busy = False
        for tile in range(len(waiting)):
            if not waiting[tile]:
                continue
            waiting[tile] = False
            found = gather(nearby, cells.tiles, tile, footprints, position_m, floor)
            if rules.random:
                for k in range(found):
                    nearby.stream[k] = mix(~seed + np.uint64(number[nearby.satellite[k]]))
            elif first_round:
                find_favourites(nearby, found, cells, tile, favourite)
            for cell in range(tile * TILE, min((tile + 1) * TILE, size)):
                has_favourite = first_round and not rules.random and favourite[cell] >= 0
                while room[cell] > 0 and ceiling[cell] > 0:
                    if has_favourite:
                        k, has_favourite = favourite[cell], False
                        best = highest_rank(nearby, k, row(cells.position_m, cell), row(cells.up, cell), least)
                    elif rules.random:
                        best = best_random(nearby, found, cells, cell, least, ceiling[cell], stream[cell])
                        k, ceiling[cell] = best & INDEX, best
                    else:
                        best = best_highest(nearby, found, cells, cell, least, ceiling[cell], favourite[cell])
                        k, ceiling[cell] = best & INDEX, best
                    if best == 0:
                        ceiling[cell] = 0
                        break
                    satellite, rank = nearby.satellite[k], best & ~INDEX | cell
                    if rank > floor[satellite] and _clear_of_arc(rules, cells, cell, row(position_m, satellite)):
                        room[cell] -= 1
                        dropped = _take(held, load, floor, satellite, rank)
                        if dropped >= 0:
                            room[dropped] += 1
                            waiting[dropped // TILE] = busy = True
                    nearby.floor[k] = floor[satellite]
        first_round = False
    return _collect(held, load, wanted, in_use)


@compiled
def _footprints(rules: Rules, position_m: Floats) -> Floats:
    """(5, satellite): the unit vector from the Earth's centre, and the cosine and sine of the footprint's radius."""
    footprints, elevation = np.empty((5, len(position_m))), rules.min_elevation - TILT_RAD
    cos_elevation, sin_elevation = np.cos(elevation), np.sin(elevation)
    for k in range(len(position_m)):
        above = plus(row(position_m, k), -1.0, rules.centre_m)
        up = unit(above)
        sin_off_nadir = min(cos_elevation * rules.least_radius_m / dot(above, up), 1.0)
        cos_off_nadir = np.sqrt(1 - sin_off_nadir**2)
        footprints[0, k], footprints[1, k], footprints[2, k] = up
        footprints[3, k] = sin_off_nadir * cos_elevation + cos_off_nadir * sin_elevation
        footprints[4, k] = cos_off_nadir * cos_elevation - sin_off_nadir * sin_elevation
    return footprints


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
        dropped = held[satellite, 0] & INDEX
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
            served[held[satellite, place] & INDEX] = True
            if wanted[satellite]:
                cell[at] = held[satellite, place] & INDEX
                at += 1
    return Assignment(load, cell, in_use, served)
