"""The pointings at which satellites are densest (S.1586 Annex 3 section 3).

The Recommendation refers to S.1257 for them. The formulas here are derived from the geometry instead: the satellites of
a circular shell crowd at the latitudes ±i where their tracks turn.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epfd.sky.cells import Cells, listed


class Shell(NamedTuple):
    """Circular orbits of one size and inclination."""

    radius_ratio: float  # the station's distance from the Earth's centre over the shell's
    inclination_deg: float


def worst_azimuths_deg(shell: Shell, latitude_deg: float, elevation_deg: float) -> list[float]:
    """Where a line of sight at this elevation meets the shell at latitude ±i; failing that, north or south."""
    elevation, latitude, top = np.radians(elevation_deg), np.radians(latitude_deg), np.radians(shell.inclination_deg)
    theta = np.arccos(shell.radius_ratio * np.cos(elevation)) - elevation
    middle, swing = np.sin(latitude) * np.cos(theta), np.cos(latitude) * np.sin(theta)  # sin L = middle + swing cos Az
    found = [
        np.degrees(np.arccos((edge - middle) / swing))
        for edge in (np.sin(top), -np.sin(top))
        if abs(edge - middle) <= swing
    ]
    if found:
        return sorted({float(azimuth % 360) for each in found for azimuth in (each, 360 - each)})
    # Inside the belt the density grows toward the nearer pole; outside it, the belt is toward the equator.
    inside = abs(middle) < np.sin(top)
    return [0.0 if inside == (latitude_deg >= 0) else 180.0]


def belt_top(shell: Shell, latitude_deg: float) -> tuple[float, float]:
    """Azimuth and elevation of the belt's highest point; the zenith for a station under the belt."""
    theta = np.radians(max(abs(latitude_deg) - (90 - abs(90 - shell.inclination_deg)), 0.0))
    elevation_deg = float(np.degrees(np.arctan2(np.cos(theta) - shell.radius_ratio, np.sin(theta))))
    return 180.0 if latitude_deg >= 0 else 0.0, elevation_deg


def worst_case_cells(
    shells: Iterable[Shell], latitude_deg: float, rings: int, min_elevation_deg: float, max_elevation_deg: float = 90.0
) -> Cells:
    """The worst azimuths of every shell, at the middle of the part of each ring that is within the limits of elevation.

    A belt that ends in the lower half of a ring is met by none of those, and gets one more pointing, at its top.
    """
    distinct, directions, ring_of = set(shells), [], []
    tops = sorted({belt_top(shell, latitude_deg) for shell in distinct})
    for ring in range(rings):
        low, high = ring * 90 / rings, (ring + 1) * 90 / rings
        bottom, ceiling = max(low, min_elevation_deg), min(high, max_elevation_deg)
        elevation = (bottom + ceiling) / 2 if bottom < ceiling else (low + high) / 2
        azimuths = {each for shell in distinct for each in worst_azimuths_deg(shell, latitude_deg, elevation)}
        own = [(azimuth, elevation) for azimuth in sorted(azimuths)]
        own += [top for top in tops if bottom <= top[1] < elevation]
        directions += own
        ring_of += [ring] * len(own)
    return listed(directions, "horizontal", min_elevation_deg, max_elevation_deg, np.array(ring_of))
