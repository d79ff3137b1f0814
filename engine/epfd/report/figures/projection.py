"""The sky on paper. The page's ``cells.js`` has the same two projections, to find the cell under a click."""

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats
from epfd.results.result import Result
from epfd.sky.cells import Frame

_ARC_DEG = 2  # the longest straight piece of an outline


def project(frame: Frame, longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> Floats:
    """(..., xy).

    Horizontal: the unit disc, with the zenith in the middle, north up, east to the right and elevation linear.
    Equatorial: Hammer's equal-area ellipse, 4 by 2, with right ascension rising leftward from 0 to 360°.
    """
    longitude, latitude = np.broadcast_arrays(np.radians(longitude_deg), np.radians(latitude_deg))
    if frame == "horizontal":
        radius = 1 - latitude / (np.pi / 2)
        return np.stack([radius * np.sin(longitude), radius * np.cos(longitude)], axis=-1)
    half = (np.pi - longitude) / 2
    scale = np.sqrt(1 + np.cos(latitude) * np.cos(half))
    return np.stack([2 * np.cos(latitude) * np.sin(half) / scale, np.sin(latitude) / scale], axis=-1)


def drawn_bounds_deg(result: Result) -> Floats:
    """(cell, 4): low and high longitude, low and high latitude, of the part above the minimum elevation."""
    cells = result.cells
    if result.scenario.sky.pointing != "cells":
        return np.column_stack([cells.longitude_deg % 360] * 2 + [cells.latitude_deg] * 2)
    low = cells.latitude_low_deg
    if cells.frame == "horizontal":
        low = np.where(cells.weight > 0, np.maximum(low, result.scenario.station.min_elevation_deg), low)
    return np.column_stack([cells.longitude_low_deg, cells.longitude_high_deg, low, cells.latitude_high_deg])


def outlines(frame: Frame, bounds_deg: Floats) -> Floats:
    """The curved outlines of cells that are all of one size: (cell, point, xy)."""
    west, east, south, north = bounds_deg.T[:, :, None]
    across, up = (np.linspace(0, 1, int(size[0, 0] // _ARC_DEG) + 2) for size in (east - west, north - south))
    along_longitude = np.concatenate([across, np.ones_like(up), 1 - across, np.zeros_like(up)])
    along_latitude = np.concatenate([np.zeros_like(across), up, np.ones_like(across), 1 - up])
    return project(frame, west + (east - west) * along_longitude, south + (north - south) * along_latitude)
