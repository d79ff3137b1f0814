"""The division of the sky into cells (S.1586 Annex 3 section 1)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats, Ints
from epfd.sky.horizon import Horizon

Frame = Literal["horizontal", "equatorial"]

# S.1586 Table 1, cells in each 3° ring from the horizon up. No rounding formula gives it.
TABLE_1 = (120,) * 10 + (90,) * 6 + (72,) * 3 + (60,) * 3 + (45, 40, 36, 30, 20, 15, 9, 3)
_STRIPS = 16  # of a sky cell, side by side, to find the part that a horizon mask leaves


@dataclass(frozen=True, eq=False)
class Cells:
    """Patches of sky, one entry per cell. A listed direction is a cell of no size.

    Longitude and latitude are azimuth and elevation in the horizontal frame, and right ascension and declination in
    the equatorial one. The bounds are those of the whole cell, also where a limit of elevation cuts it.
    """

    frame: Frame
    longitude_low_deg: Floats
    longitude_high_deg: Floats
    latitude_low_deg: Floats
    latitude_high_deg: Floats
    weight: Floats  # the share of the cell's solid angle that lies between the limits of elevation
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


def grid(
    rings: int, frame: Frame = "horizontal", min_elevation_deg: float = 0.0, max_elevation_deg: float = 90.0
) -> Cells:
    """Ring by ring upward, each from longitude 0. The equatorial grid has ``rings`` in each hemisphere."""
    counts, lowest = cells_per_ring(rings), 0
    if frame == "equatorial":
        counts, lowest = np.concatenate([counts[::-1], counts]), -rings
    ring = np.repeat(np.arange(len(counts)), counts)
    place = np.concatenate([np.arange(count) for count in counts])
    low, high = (ring + lowest) * 90 / rings, (ring + lowest + 1) * 90 / rings
    limits = (min_elevation_deg, max_elevation_deg) if frame == "horizontal" else (-90.0, 90.0)
    sin_bottom, sin_top = np.sin(np.radians([np.clip(limit, low, high) for limit in limits]))
    sin_low, sin_high = np.sin(np.radians([low, high]))
    weight = (sin_top - sin_bottom) / (sin_high - sin_low)
    return Cells(frame, place * 360 / counts[ring], (place + 1) * 360 / counts[ring], low, high, weight, ring)


def listed(
    directions_deg: ArrayLike,
    frame: Frame = "horizontal",
    min_elevation_deg: float = 0.0,
    max_elevation_deg: float = 90.0,
    ring: Ints | None = None,
) -> Cells:
    """One cell of no size for each (longitude, latitude)."""
    longitude, latitude = np.asarray(directions_deg, dtype=float).reshape(-1, 2).T.copy()
    within = (latitude >= min_elevation_deg) & (latitude <= max_elevation_deg)
    weight = np.where(within | (frame == "equatorial"), 1.0, 0.0)
    ring = np.arange(len(weight)) if ring is None else ring
    return Cells(frame, longitude, longitude, latitude, latitude, weight, ring)


def observed_middle_deg(cells: Cells, horizon: Horizon) -> tuple[Floats, Floats]:
    """The longitude and latitude of the middle of the part of each sky cell at which the station can point.

    A cell that is hidden altogether, a listed direction and a cell that follows the stars keep their own middle.
    """
    longitude_deg, latitude_deg = cells.longitude_deg, cells.latitude_deg
    if cells.frame != "horizontal":
        return longitude_deg, latitude_deg
    lowest_deg = max(horizon.min_elevation_deg, horizon.elevation_deg.max())
    cut = np.flatnonzero((cells.latitude_low_deg < lowest_deg) | (cells.latitude_high_deg > horizon.max_elevation_deg))
    strips = (np.arange(_STRIPS) + 0.5) / _STRIPS - 0.5
    across_deg = (cells.longitude_high_deg - cells.longitude_low_deg)[cut, None] * strips
    floor_deg = np.maximum(horizon.mask_deg(longitude_deg[cut, None] + across_deg), horizon.min_elevation_deg)
    top_deg = np.minimum(cells.latitude_high_deg[cut, None], horizon.max_elevation_deg)
    height_deg = np.maximum(top_deg - np.maximum(cells.latitude_low_deg[cut, None], floor_deg), 0.0)
    seen = height_deg.any(axis=1)
    share = height_deg[seen] / height_deg[seen].sum(axis=1, keepdims=True)
    longitude_deg[cut[seen]] += np.round(np.sum(share * across_deg[seen], axis=1), 9)
    latitude_deg[cut[seen]] = np.round(np.sum(share * (top_deg - height_deg / 2)[seen], axis=1), 9)
    return longitude_deg, latitude_deg
