"""The sky on paper. The page's ``cells.js`` has the same two round projections, to find the cell under a click."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats
from epfd.results.result import Result
from epfd.sky.cells import Frame

Paper = Frame | Literal["rectangle"]  # a frame stands for its round projection

_ARC_DEG = 2  # the longest straight piece of an outline


def project(paper: Paper, longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> Floats:
    """(..., xy).

    Horizontal: the unit disc, with the zenith in the middle, north up, east to the right and elevation linear.
    Equatorial: Hammer's equal-area ellipse, 4 by 2, with right ascension rising leftward from 0 to 360°.
    Rectangle: the two angles as they are.
    """
    if paper == "rectangle":
        return np.stack(np.broadcast_arrays(longitude_deg, latitude_deg), axis=-1).astype(float)
    longitude, latitude = np.broadcast_arrays(np.radians(longitude_deg), np.radians(latitude_deg))
    if paper == "horizontal":
        radius = 1 - latitude / (np.pi / 2)
        return np.stack([radius * np.sin(longitude), radius * np.cos(longitude)], axis=-1)
    half = (np.pi - longitude) / 2
    scale = np.sqrt(1 + np.cos(latitude) * np.cos(half))
    return np.stack([2 * np.cos(latitude) * np.sin(half) / scale, np.sin(latitude) / scale], axis=-1)


def drawn_bounds_deg(result: Result) -> Floats:
    """(cell, 4): low and high longitude, low and high latitude, of the part that the station points at."""
    cells = result.cells
    if result.scenario.sky.pointing != "cells":
        return np.column_stack([cells.longitude_deg % 360] * 2 + [cells.latitude_deg] * 2)
    latitudes = np.array([cells.latitude_low_deg, cells.latitude_high_deg])
    if cells.frame == "horizontal":
        latitudes = np.where(cells.weight > 0, latitudes.clip(*result.scenario.station.elevation_range_deg), latitudes)
    return np.column_stack([cells.longitude_low_deg, cells.longitude_high_deg, *latitudes])


def outlines(paper: Paper, bounds_deg: Floats) -> Floats:
    """The curved outlines of cells that are all of one size: (cell, point, xy)."""
    west, east, south, north = bounds_deg.T[:, :, None]
    across, up = (np.linspace(0, 1, int(size[0, 0] // _ARC_DEG) + 2) for size in (east - west, north - south))
    along_longitude = np.concatenate([across, np.ones_like(up), 1 - across, np.zeros_like(up)])
    along_latitude = np.concatenate([np.zeros_like(across), up, np.ones_like(across), 1 - up])
    return project(paper, west + (east - west) * along_longitude, south + (north - south) * along_latitude)
