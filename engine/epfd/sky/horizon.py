"""What the station can see and point at."""

from collections.abc import Sequence

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import EARTH_RATE_RAD_S
from epfd.sky.directions import to_horizontal, turned

_TRACKING_STEP_S = 10.0  # a tracked source moves at most 0.04° between two tests against the mask


class Horizon:
    """The mask hides satellites and pointings. The least and greatest elevation limit only the pointings.

    The mask's azimuths run from 0° to 360° and never fall. An azimuth that is given twice is a vertical step.
    """

    def __init__(
        self, min_elevation_deg: float, mask: Sequence[tuple[float, float]] | None, max_elevation_deg: float = 90.0
    ) -> None:
        azimuth, elevation = np.array(mask or [(0.0, 0.0)], dtype=float).T
        self.min_elevation_deg, self.max_elevation_deg = min_elevation_deg, max_elevation_deg
        self.has_mask = bool(elevation.max() > 0)
        self.azimuth_deg = np.concatenate([[azimuth[-1] - 360], azimuth, [azimuth[0] + 360]])  # closed round north
        self.elevation_deg = np.concatenate([elevation[-1:], elevation, elevation[:1]])

    def mask_deg(self, azimuth_deg: Floats) -> Floats:
        """The mask's elevation, linear in azimuth between its points."""
        return np.asarray(np.interp(azimuth_deg % 360, self.azimuth_deg, self.elevation_deg))

    def extent_deg(self, from_deg: Floats, to_deg: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest point of the mask between two azimuths (n), going the short way round."""
        turn_deg = (to_deg - from_deg + 180) % 360 - 180
        left_deg = (from_deg + np.minimum(turn_deg, 0)) % 360
        ends_deg = self.mask_deg(from_deg), self.mask_deg(to_deg)
        lowest_deg, highest_deg = np.minimum(*ends_deg), np.maximum(*ends_deg)
        two_laps_deg = np.concatenate([self.azimuth_deg[1:-1], self.azimuth_deg[1:-1] + 360])
        point, after = np.searchsorted(two_laps_deg, [left_deg, left_deg + np.abs(turn_deg)])
        while len(some := np.flatnonzero(point < after)):
            elevation_deg = self.elevation_deg[1:-1].take(point[some], mode="wrap")
            lowest_deg[some] = np.minimum(lowest_deg[some], elevation_deg)
            highest_deg[some] = np.maximum(highest_deg[some], elevation_deg)
            point += 1
        return lowest_deg, highest_deg

    def shows(self, position: Floats) -> Bools:
        """Whether satellites at local positions (..., xyz) are in sight."""
        visible = position[..., 2] > 0
        if self.has_mask:
            azimuth_deg, elevation_deg = to_horizontal(position[visible])
            visible[visible] = elevation_deg > self.mask_deg(azimuth_deg)
        return visible

    def allows(self, azimuth_deg: Floats, elevation_deg: Floats) -> Bools:
        """Whether the telescope can point there."""
        within = (elevation_deg >= self.min_elevation_deg) & (elevation_deg <= self.max_elevation_deg)
        return within & (elevation_deg >= self.mask_deg(azimuth_deg))

    def allows_tracking(self, sources: Floats, pole: Floats, duration_s: float) -> Bools:
        """Whether it can follow, for the whole duration, the sources that start at these local directions (n, xyz)."""
        # The sine of the elevation is middle + swing cos(hour angle). Its extremes are at the ends or at culmination.
        middle = np.einsum("ni,i", sources, pole) * pole[2]
        cos_part, sin_part = sources[:, 2] - middle, np.cross(pole, sources)[:, 2]
        hour_angle, turn = np.arctan2(sin_part, cos_part), EARTH_RATE_RAD_S * duration_s
        ends = np.cos([hour_angle, hour_angle + turn])
        lowest_cos = np.where(hour_angle + turn >= np.pi, -1.0, ends.min(axis=0))
        highest_cos = np.where(-hour_angle % (2 * np.pi) <= turn, 1.0, ends.max(axis=0))
        sines = middle + np.hypot(cos_part, sin_part) * np.array([lowest_cos, highest_cos])
        lowest_deg, highest_deg = np.degrees(np.arcsin(np.clip(sines, -1, 1)))
        allowed = (lowest_deg >= self.min_elevation_deg) & (highest_deg <= self.max_elevation_deg)

        doubtful = np.flatnonzero(allowed & (lowest_deg < self.elevation_deg.max()))
        if len(doubtful):
            angles = np.linspace(0, -min(turn, 2 * np.pi), int(min(duration_s, 86_400) / _TRACKING_STEP_S) + 2)
            for batch in np.array_split(doubtful, len(doubtful) * len(angles) // 1_000_000 + 1):
                allowed[batch] = self._clears(*to_horizontal(turned(sources[batch, None], pole, angles)))
        return np.asarray(allowed)

    def _clears(self, azimuth_deg: Floats, elevation_deg: Floats) -> Bools:
        """Whether paths (path, point) stay above the mask at their points, and pass no obstacle between them."""
        obstacle_deg = self.extent_deg(azimuth_deg[:, :-1].ravel(), azimuth_deg[:, 1:].ravel())[1]
        higher_deg = np.maximum(elevation_deg[:, :-1], elevation_deg[:, 1:])
        between = np.all(higher_deg >= obstacle_deg.reshape(higher_deg.shape), axis=1)
        return np.asarray(between & np.all(elevation_deg >= self.mask_deg(azimuth_deg), axis=1))
