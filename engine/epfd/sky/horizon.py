"""What the station can see and point at."""

from collections.abc import Sequence

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import EARTH_RATE_RAD_S
from epfd.sky.directions import to_horizontal, turned

_TRACKING_STEP_S = 10.0  # a tracked source moves at most 0.04° between two tests against the mask


class Horizon:
    """The mask hides satellites and pointings; the minimum elevation limits pointings alone."""

    def __init__(self, min_elevation_deg: float, mask: Sequence[tuple[float, float]] | None) -> None:
        azimuth, elevation = np.array(mask or [(0.0, 0.0)], dtype=float).T
        self.min_elevation_deg = min_elevation_deg
        self.has_mask = bool(elevation.max() > 0)
        self.azimuth_deg = np.concatenate([[azimuth[-1] - 360], azimuth, [azimuth[0] + 360]])  # closed round north
        self.elevation_deg = np.concatenate([elevation[-1:], elevation, elevation[:1]])

    def mask_deg(self, azimuth_deg: Floats) -> Floats:
        """The mask's elevation, linear in azimuth between its points."""
        return np.asarray(np.interp(azimuth_deg % 360, self.azimuth_deg, self.elevation_deg))

    def shows(self, position: Floats) -> Bools:
        """Whether satellites at local positions (..., xyz) are in sight."""
        visible = position[..., 2] > 0
        if self.has_mask:
            azimuth_deg, elevation_deg = to_horizontal(position[visible])
            visible[visible] = elevation_deg > self.mask_deg(azimuth_deg)
        return visible

    def allows(self, azimuth_deg: Floats, elevation_deg: Floats) -> Bools:
        """Whether the telescope can point there."""
        return (elevation_deg >= self.min_elevation_deg) & (elevation_deg >= self.mask_deg(azimuth_deg))

    def allows_tracking(self, sources: Floats, pole: Floats, duration_s: float) -> Bools:
        """Whether it can follow, for the whole duration, the sources that start at these local directions (n, xyz)."""
        # The sine of the elevation is level + swing cos(hour angle): lowest at an end, or at lower culmination.
        level = np.einsum("ni,i", sources, pole) * pole[2]
        cos_part, sin_part = sources[:, 2] - level, np.cross(pole, sources)[:, 2]
        hour_angle, turn = np.arctan2(sin_part, cos_part), EARTH_RATE_RAD_S * duration_s
        lowest_cos = np.where(
            hour_angle + turn >= np.pi, -1.0, np.minimum(np.cos(hour_angle), np.cos(hour_angle + turn))
        )
        lowest_deg = np.degrees(np.arcsin(np.clip(level + np.hypot(cos_part, sin_part) * lowest_cos, -1, 1)))
        allowed = lowest_deg >= self.min_elevation_deg

        doubtful = np.flatnonzero(allowed & (lowest_deg < self.elevation_deg.max()))
        if len(doubtful):
            angles = np.linspace(0, -min(turn, 2 * np.pi), int(min(duration_s, 86_400) / _TRACKING_STEP_S) + 2)
            for batch in np.array_split(doubtful, len(doubtful) * len(angles) // 1_000_000 + 1):
                azimuth_deg, elevation_deg = to_horizontal(turned(sources[batch, None], pole, angles))
                allowed[batch] = np.all(elevation_deg >= self.mask_deg(azimuth_deg), axis=1)
        return np.asarray(allowed)
