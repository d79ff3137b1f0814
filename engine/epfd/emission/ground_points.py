"""Where steered beams land: uniform in area over the ground that a satellite is allowed to serve.

The ground is the sphere through the station, and lengths here are in its radii, from its centre. Each beam has a random
stream of its own, keyed by satellite, dwell and beam, and takes the first point in it that is allowed. So a beam does
not depend on which others were drawn, and a wider exclusion zone moves only the beams that were inside it.
"""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.vectors import Vector, cross, dot, plus, row, unit

ATTEMPTS = 2048  # a beam that finds no point is off: likely only where under 0.1 % of the footprint is allowed


class Rules(NamedTuple):
    """Angles are in radians."""

    beams: int
    min_elevation: float
    exclusion: float  # from the station, at the Earth's centre
    gso_avoidance: float
    gso_radius: float
    station: Vector
    pole: Vector


@compiled
def draw_points(rules: Rules, key: np.uint64, satellite: Ints, dwell: Ints, position: Floats) -> Floats:
    """Ground points (dwell, beam, xyz) for satellites at ``position`` as each dwell begins; NaN where a beam is off."""
    points = np.full((len(satellite), rules.beams, 3), np.nan)
    cos_exclusion, cos_gso = np.cos(min(rules.exclusion, np.pi)), np.cos(rules.gso_avoidance)
    cos_elevation, sin_elevation = np.cos(rules.min_elevation), np.sin(rules.min_elevation)
    for k in range(len(satellite)):
        above = row(position, k)
        up = unit(above)
        sin_off_nadir = cos_elevation / dot(above, up)
        cos_reach = sin_off_nadir * cos_elevation + np.sqrt(1 - sin_off_nadir**2) * sin_elevation
        if not cos_reach <= 1:  # the satellite has failed
            continue
        to_station = dot(up, rules.station)
        if to_station > cos_exclusion and np.arccos(min(to_station, 1.0)) + np.arccos(cos_reach) < rules.exclusion:
            continue
        east = _square_to(rules.pole, up)
        north = cross(up, east)
        stream = mix(mix(key + np.uint64(satellite[k])) + np.uint64(dwell[k]))
        for beam in range(rules.beams):
            state, found = mix(stream + np.uint64(beam)), False
            for _ in range(ATTEMPTS):
                state = mix(state)
                a, b = (state >> np.uint64(32)) * 2.0**-31 - 1, (state & np.uint64(0xFFFFFFFF)) * 2.0**-31 - 1
                if a * a + b * b > 1:
                    continue
                # Lambert's equal-area projection, from the unit disc to the footprint.
                height = 1 - (a * a + b * b) * (1 - cos_reach)
                scale = np.sqrt((1 - cos_reach) * (1 + height))
                point = plus(plus((height * up[0], height * up[1], height * up[2]), a * scale, east), b * scale, north)
                if rules.exclusion > 0 and dot(point, rules.station) > cos_exclusion:
                    continue
                if rules.gso_avoidance > 0 and cos_to_arc(point, above, rules.pole, rules.gso_radius) > cos_gso:
                    continue
                points[k, beam, 0], points[k, beam, 1], points[k, beam, 2] = point
                found = True
                break
            if not found:
                break
    return points


@inlined
def cos_to_arc(point: Vector, satellite: Vector, pole: Vector, radius: float) -> float:
    """The cosine of the least angle, at a ground point, from the satellite to the visible geostationary arc."""
    sight, east = unit(plus(satellite, -1.0, point)), _square_to(pole, point)
    outward = cross(east, pole)
    level, height = dot(point, outward), dot(point, pole)
    if level * radius <= 1:  # no part of the arc is above the horizon
        return -1.0
    sx, sy, sz, least_x = dot(sight, outward), dot(sight, east), dot(sight, pole), 1 / level
    # The nearest point of the arc lies in the meridian of (cosine × point + distance × sight), a quick fixed point.
    cosine, distance = 1.0, radius - 0.5
    for _ in range(3):
        x, y = cosine * level + distance * sx, distance * sy
        scale = radius / np.sqrt(x * x + y * y + 1e-30)
        x, y = x * scale, y * scale
        if x < least_x:
            x, y = least_x, np.copysign(np.sqrt(radius * radius - least_x * least_x), y)
        distance = np.sqrt((x - level) ** 2 + y * y + height * height)
        cosine = ((x - level) * sx + y * sy - height * sz) / distance
    return cosine


@inlined
def _square_to(pole: Vector, up: Vector) -> Vector:
    """East, or at a pole some level direction."""
    east = cross(pole, up)
    return unit(east) if dot(east, east) > 1e-20 else (1.0, 0.0, 0.0)


@inlined
def mix(state: np.uint64) -> np.uint64:
    """One step of the SplitMix64 generator (Steele, Lea and Flood 2014)."""
    z = state + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(z ^ (z >> np.uint64(31)))
