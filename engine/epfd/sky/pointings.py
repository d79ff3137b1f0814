"""A random pointing in each cell (S.1586 Annex 3 section 2)."""

import numpy as np

from epfd.arrays import Floats
from epfd.sky.cells import Cells


def draw_pointings(cells: Cells, random: np.random.Generator, max_elevation_deg: float = 90.0) -> tuple[Floats, Floats]:
    """Longitude and latitude, uniform in the solid angle that each cell keeps; NaN in a cell of weight 0."""
    across, down = random.random((2, len(cells)))
    longitude_deg = cells.longitude_low_deg + across * (cells.longitude_high_deg - cells.longitude_low_deg)
    sin_low, sin_high = np.sin(np.radians(cells.latitude_low_deg)), np.sin(np.radians(cells.latitude_high_deg))
    sin_top = np.minimum(sin_high, np.sin(np.radians(max_elevation_deg))) if cells.frame == "horizontal" else sin_high
    latitude_deg = np.degrees(np.arcsin(sin_top - down * cells.weight * (sin_high - sin_low)))
    latitude_deg = np.clip(latitude_deg, cells.latitude_low_deg, cells.latitude_high_deg)  # a listed one stays exact
    hidden = cells.weight == 0
    longitude_deg[hidden] = latitude_deg[hidden] = np.nan
    return longitude_deg, latitude_deg
