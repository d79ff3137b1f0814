"""Compiled loops over steered beams: which sightings have the same beams, and where the station is seen from each."""

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.jit import compiled
from epfd.kernel.beams import Aims
from epfd.vectors import dot, plus, row, unit


@compiled
def find_dwells(satellite: Ints, time_s: Floats, phase_s: Floats, dwell_s: float) -> tuple[Ints, Ints, Ints]:
    """The run of each sighting; and for each run, its first sighting and the number of its dwell."""
    run_of, first, dwell = np.empty_like(satellite), np.empty_like(satellite), np.empty_like(satellite)
    count = 0
    for k in range(len(satellite)):
        number = int(np.floor((time_s[k] + phase_s[satellite[k]]) / dwell_s))
        if k == 0 or satellite[k] != satellite[k - 1] or number != dwell[count - 1]:
            first[count], dwell[count] = k, number
            count += 1
        run_of[k] = count - 1
    return run_of, first[:count], dwell[:count]


@compiled
def any_within(aims: Aims, radius_m: float) -> Bools:
    """For each run: is a beam this near the station? The chord is shorter than the way over the ground."""
    near = np.zeros(len(aims.begin), dtype=np.bool_)
    for run in range(len(near)):
        for beam in range(aims.begin[run], aims.end[run]):
            point = row(aims.ground_m, aims.point[beam])
            near[run] |= dot(point, point) < radius_m**2
    return near


@compiled
def every_beam(aims: Aims, runs: Ints) -> tuple[Ints, Ints]:
    """For each beam of these runs: the place of its run in ``runs``, and its point."""
    pairs = 0
    for run in runs:
        pairs += aims.end[run] - aims.begin[run]
    place, point, at = np.empty(pairs, dtype=np.int64), np.empty(pairs, dtype=np.int64), 0
    for k, run in enumerate(runs):
        for beam in range(aims.begin[run], aims.end[run]):
            place[at], point[at] = k, aims.point[beam]
            at += 1
    return place, point


@compiled
def paths(position_m: Floats, entry: Ints, ground_m: Floats, point: Ints) -> tuple[Floats, Floats, Floats]:
    """For pairs of a sighting and a point: unit vectors to the station and to the point, and the squared distance."""
    station, beam, distance2_m2 = np.empty((len(entry), 3)), np.empty((len(entry), 3)), np.empty(len(entry))
    for k in range(len(entry)):
        satellite = row(position_m, entry[k])
        path = plus(row(ground_m, point[k]), -1.0, satellite)
        station[k, 0], station[k, 1], station[k, 2] = unit(plus((0.0, 0.0, 0.0), -1.0, satellite))
        beam[k, 0], beam[k, 1], beam[k, 2] = unit(path)
        distance2_m2[k] = dot(path, path)
    return station, beam, distance2_m2


@compiled
def squared_chords(first: Floats, second: Floats) -> Floats:
    """Between pairs of unit vectors."""
    q = np.empty(len(first))
    for k in range(len(q)):
        chord = plus(row(first, k), -1.0, row(second, k))
        q[k] = dot(chord, chord)
    return q


@compiled
def in_body(axes: Floats, entry: Ints, vectors: Floats) -> Floats:
    """Local vectors (pair, xyz) in the nadir frame of each pair's sighting."""
    turned = np.empty_like(vectors)
    for k in range(len(entry)):
        for axis in range(3):
            body = axes[entry[k], axis, 0], axes[entry[k], axis, 1], axes[entry[k], axis, 2]
            turned[k, axis] = dot(row(vectors, k), body)
    return turned


@compiled
def in_turned_antenna(station: Floats, beam: Floats) -> Floats:
    """The station in the frame of an antenna that has turned from nadir to ``beam`` by the shortest rotation."""
    turned = np.empty_like(station)
    for k in range(len(station)):
        along = dot(row(station, k), row(beam, k))
        lean = (station[k, 0] + along) / (1 + beam[k, 0])
        turned[k, 0], turned[k, 1], turned[k, 2] = (
            along,
            station[k, 1] - lean * beam[k, 1],
            station[k, 2] - lean * beam[k, 2],
        )
    return turned
