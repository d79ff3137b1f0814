"""The division of the sky into cells (S.1586 Annex 3 section 1)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats, Ints

Frame = Literal["horizontal", "equatorial"]

# S.1586 Table 1, cells in each 3° ring from the horizon up. No rounding formula gives it.
TABLE_1 = (120,) * 10 + (90,) * 6 + (72,) * 3 + (60,) * 3 + (45, 40, 36, 30, 20, 15, 9, 3)


@dataclass(frozen=True, eq=False)
class Cells:
    """Patches of sky, one entry per cell. A listed direction is a cell of no size.

    Longitude and latitude are azimuth and elevation in the horizontal frame, and right ascension and declination in
    the equatorial one. The bounds are those of the whole cell, also where the minimum elevation cuts it.
    """

    frame: Frame
    longitude_low_deg: Floats
    longitude_high_deg: Floats
    latitude_low_deg: Floats
    latitude_high_deg: Floats
    weight: Floats  # the share of the cell's solid angle that lies above the minimum elevation
    ring: Ints  # the ring that the cell lies in, from the lowest; each listed direction is a ring of its own

    def __len__(self) -> int:
        return len(self.weight)

    @property
    def axis_names(self) -> tuple[str, str]:
        """What results call longitude and latitude."""
        return ("azimuth", "elevation") if self.frame == "horizontal" else ("ra", "dec")

    @property
    def longitude_deg(self) -> Floats:
        """The middle of each cell."""
        return (self.longitude_low_deg + self.longitude_high_deg) / 2

    @property
    def latitude_deg(self) -> Floats:
        """The middle of each cell."""
        return (self.latitude_low_deg + self.latitude_high_deg) / 2


def cells_per_ring(rings: int) -> Ints:
    """Table 1 for 30 rings; otherwise the whole number nearest to square cells."""
    if rings == len(TABLE_1):
        return np.array(TABLE_1)
    middle = np.radians((np.arange(rings) + 0.5) * 90 / rings)
    return np.asarray(np.rint(4 * rings * np.cos(middle)), dtype=np.int64)


def grid(rings: int, frame: Frame = "horizontal", min_elevation_deg: float = 0.0) -> Cells:
    """Ring by ring upward, each from longitude 0. The equatorial grid has ``rings`` in each hemisphere."""
    counts, lowest = cells_per_ring(rings), 0
    if frame == "equatorial":
        counts, lowest = np.concatenate([counts[::-1], counts]), -rings
    ring = np.repeat(np.arange(len(counts)), counts)
    place = np.concatenate([np.arange(count) for count in counts])
    low, high = (ring + lowest) * 90 / rings, (ring + lowest + 1) * 90 / rings
    cut = np.clip(min_elevation_deg, low, high) if frame == "horizontal" else low
    sin_low, sin_cut, sin_high = np.sin(np.radians([low, cut, high]))
    weight = (sin_high - sin_cut) / (sin_high - sin_low)
    return Cells(frame, place * 360 / counts[ring], (place + 1) * 360 / counts[ring], low, high, weight, ring)


def listed(
    directions_deg: ArrayLike, frame: Frame = "horizontal", min_elevation_deg: float = 0.0, ring: Ints | None = None
) -> Cells:
    """One cell of no size for each (longitude, latitude)."""
    longitude, latitude = np.asarray(directions_deg, dtype=float).reshape(-1, 2).T.copy()
    weight = np.where((latitude >= min_elevation_deg) | (frame == "equatorial"), 1.0, 0.0)
    ring = np.arange(len(weight)) if ring is None else ring
    return Cells(frame, longitude, longitude, latitude, latitude, weight, ring)
