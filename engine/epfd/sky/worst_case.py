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


def worst_case_cells(shells: Iterable[Shell], latitude_deg: float, rings: int, min_elevation_deg: float) -> Cells:
    """The worst azimuths of every shell, at the middle of the part of each ring that is above the minimum elevation."""
    distinct, directions, ring_of = set(shells), [], []
    for ring in range(rings):
        low, high = ring * 90 / rings, (ring + 1) * 90 / rings
        elevation = ((max(low, min_elevation_deg) if high > min_elevation_deg else low) + high) / 2
        azimuths = {each for shell in distinct for each in worst_azimuths_deg(shell, latitude_deg, elevation)}
        for azimuth in sorted(azimuths):
            directions.append((azimuth, elevation))
            ring_of.append(ring)
    return listed(directions, "horizontal", min_elevation_deg, np.array(ring_of))
