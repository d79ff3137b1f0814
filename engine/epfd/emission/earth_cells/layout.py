"""Where the Earth cells are: on the WGS84 ellipsoid at the station's height, in the station's local frame."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.constants import EARTH_RADIUS_M
from epfd.orbits.frames import Site

MOST_CELLS = 500_000
TILE = 64  # so many neighbouring cells use the same list of satellites

_FLATTENING = 1 / 298.257223563
_E2 = _FLATTENING * (2 - _FLATTENING)  # the square of the ellipsoid's eccentricity
_EQUAL_AREA_RADIUS_M = 6_371_007.181  # of the sphere that has the ellipsoid's area
_COLOUR_STEPS = {1: 0, 3: 2, 7: 3}  # cell (i, j) has the colour i + step × j, which no neighbour has


class Place(NamedTuple):
    """The station."""

    latitude_deg: float
    longitude_deg: float
    height_m: float


class Listing(NamedTuple):
    """Cells as a user would write them. Each array has one value for each cell."""

    latitude_deg: Floats
    longitude_deg: Floats
    number: Ints  # it stays the same when other cells are left out, and so do the cell's random numbers
    activity: Floats
    colour: Ints


class EarthCells(NamedTuple):
    """Cells in an order in which each ``TILE`` of them lies close together."""

    position_m: Floats  # (cell, xyz), from the station
    up: Floats  # (cell, xyz): the cell's own vertical
    number: Ints
    activity: Floats
    colour: Ints
    distance_m: Floats  # from the station, along the ground
    counted: Bools  # a satellite in the station's sight can reach it. The others are here because they affect those
    tiles: Floats  # (tile, 5): the unit vector from the Earth's centre to its middle; cosine and sine of its radius


def hexagon_count(place: Place, spacing_m: float, reach_rad: float) -> float:
    """About how many cells ``hexagons`` gives."""
    return float(np.pi * _map_radius_m(place, reach_rad) ** 2 / (np.sqrt(0.75) * spacing_m**2))


def hexagons(place: Place, spacing_m: float, reach_rad: float, colours: int) -> Listing:
    """A hexagonal grid with one cell on the station and a row of cells from west to east.

    It is regular on Lambert's equal-area map about the station, so all cells have the same area on the ellipsoid.
    """
    most = int(_map_radius_m(place, reach_rad) / (np.sqrt(0.75) * spacing_m)) + 1
    i, j = np.mgrid[-most : most + 1, -most : most + 1].reshape(2, -1)
    inside = (i * i + i * j + j * j) * spacing_m**2 <= _map_radius_m(place, reach_rad) ** 2
    i, j = i[inside], j[inside]
    east, north = np.array([i + j / 2, np.sqrt(0.75) * j]) * spacing_m / (_EQUAL_AREA_RADIUS_M + place.height_m)
    chord2 = east**2 + north**2
    shrink, up = np.sqrt(np.maximum(1 - chord2 / 4, 0)), 1 - chord2 / 2
    centre = _equal_area_latitude(np.radians(place.latitude_deg))
    outward = up * np.cos(centre) - shrink * north * np.sin(centre)
    polar = up * np.sin(centre) + shrink * north * np.cos(centre)
    latitude = wanted = np.arctan2(polar, np.hypot(outward, shrink * east))
    for _ in range(5):  # each turn gains two digits
        latitude = latitude + wanted - _equal_area_latitude(latitude)
    longitude_deg = place.longitude_deg + np.degrees(np.arctan2(shrink * east, outward))
    colour = i % 2 + 2 * (j % 2) if colours == 4 else (i + _COLOUR_STEPS[colours] * j) % colours
    return Listing(np.degrees(latitude), longitude_deg, (i << 32) + j, np.ones(len(i)), colour)


def lay_out(listing: Listing, place: Place, site: Site, kept_rad: float, counted_rad: float) -> EarthCells:
    """The cells within ``kept_rad`` of the station, as seen from the Earth's centre."""
    latitude, longitude = np.radians([listing.latitude_deg, listing.longitude_deg - place.longitude_deg])
    east = np.array([1.0, 0.0, 0.0])
    level = np.outer(np.cos(longitude), np.cross(east, site.pole)) + np.outer(np.sin(longitude), east)
    up = np.cos(latitude)[:, None] * level + np.outer(np.sin(latitude), site.pole)
    normal_m = EARTH_RADIUS_M / np.sqrt(1 - _E2 * np.sin(latitude) ** 2)
    from_centre_m = (normal_m + place.height_m)[:, None] * up - np.outer(_E2 * normal_m * np.sin(latitude), site.pole)
    direction = from_centre_m / np.linalg.norm(from_centre_m, axis=1, keepdims=True)
    angle = np.arccos(np.clip(-direction @ site.centre_m / site.radius_m, -1, 1))
    kept = _in_tiles(direction, np.flatnonzero(angle <= kept_rad))
    position_m = from_centre_m[kept] + site.centre_m
    distance_m = 2 * site.radius_m * np.arcsin(np.minimum(np.linalg.norm(position_m, axis=1) / (2 * site.radius_m), 1))
    number, activity, colour = listing.number[kept], listing.activity[kept], listing.colour[kept]
    counted = angle[kept] <= counted_rad
    return EarthCells(position_m, up[kept], number, activity, colour, distance_m, counted, _bounds(direction[kept]))


def verticals(site: Site, ground_m: Floats) -> Floats:
    """Unit vectors (n, xyz) along the ellipsoid's normal, at points on or near it."""
    from_centre_m = ground_m - site.centre_m
    normal = from_centre_m + np.outer(np.einsum("ni,i->n", from_centre_m, site.pole) * _E2 / (1 - _E2), site.pole)
    return np.asarray(normal / np.linalg.norm(normal, axis=1, keepdims=True))


def _map_radius_m(place: Place, reach_rad: float) -> float:
    """With 0.3° to spare, since the map's angles are not quite those at the Earth's centre."""
    return float(2 * (_EQUAL_AREA_RADIUS_M + place.height_m) * np.sin(min(reach_rad + 0.005, np.pi) / 2))


def _equal_area_latitude(latitude: Floats) -> Floats:
    """The authalic latitude: that on a sphere which has the same share of its area below it."""

    def area(sine: Floats | float) -> Floats:
        return np.asarray(sine / (1 - _E2 * sine**2) + np.arctanh(np.sqrt(_E2) * sine) / np.sqrt(_E2))

    return np.asarray(np.arcsin(np.clip(area(np.sin(latitude)) / area(1.0), -1, 1)))


def _in_tiles(direction: Floats, cells: Ints) -> Ints:
    """Halve the cells across their longest side, again and again, at a multiple of ``TILE``."""
    if len(cells) <= TILE:
        return cells
    points = direction[cells]
    order = np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")
    halves = np.split(cells[order], [TILE * ((len(cells) + 2 * TILE - 1) // (2 * TILE))])
    return np.concatenate([_in_tiles(direction, half) for half in halves])


def _bounds(direction: Floats) -> Floats:
    tiles = np.empty((-(-len(direction) // TILE), 5))
    for tile, bound in enumerate(tiles):
        points = direction[tile * TILE : (tile + 1) * TILE]
        middle = points.sum(axis=0) + 1e-9
        middle /= np.linalg.norm(middle)
        cosine = min((points @ middle).min(), 1.0)
        bound[:3] = middle
        bound[3:] = (cosine, np.sqrt(1 - cosine**2)) if cosine > 0.1 else (-2, 2)  # so wide that no satellite is far
    return tiles
