"""What the patterns of two angles share: the antenna frame, and the exact formula behind the compiled one."""

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.arrays import Floats
from epfd.errors import InputError


class Shaped(ShapedPattern):
    """A pattern written twice: as printed, and compiled over the curves of ``epfd.antennas.forms.lookup``."""

    @abstractmethod
    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        """Gain at azimuths from -180° to 180° and elevations of the same shape."""

    @abstractmethod
    def _compiled_gain(self, direction: Floats) -> Floats:
        """Gain as a ratio, in a new array, with NaN where the curves do not serve."""

    def gain_dbi(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> Floats:
        return np.asarray(self._exact_dbi(*_checked(azimuth_deg, elevation_deg)))

    def gain(self, direction: Floats) -> Floats:
        direction = vectors(direction)
        gain = self._compiled_gain(direction)
        gaps = np.flatnonzero(np.isnan(gain))
        if gaps.size:
            gain[gaps] = 10 ** (self._exact_dbi(*angles_deg(direction[gaps])) / 10)
        return gain


def gain_toward_dbi(pattern: Pattern, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> Floats:
    """The gain of any pattern, round or not, in the antenna frame."""
    if isinstance(pattern, ShapedPattern):
        return pattern.gain_dbi(azimuth_deg, elevation_deg)
    assert isinstance(pattern, RoundPattern)
    x, y, z = np.moveaxis(unit_vectors(*_checked(azimuth_deg, elevation_deg)), -1, 0)
    # Rounded, so that an azimuth of 80° falls on the same side of a boundary as an off-axis angle of 80°.
    return pattern.gain_dbi(np.round(np.degrees(np.arctan2(np.hypot(y, z), x)), 12))


def _checked(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> tuple[Floats, Floats]:
    azimuth, elevation = np.broadcast_arrays(np.asarray(azimuth_deg, float), np.asarray(elevation_deg, float))
    if np.any(np.abs(elevation) > 90):
        raise InputError(f"elevations must be from -90 to 90, not {elevation[np.abs(elevation) > 90][0]:g}")
    return azimuth - 360 * np.round(azimuth / 360), elevation


def vectors(direction: Floats) -> Floats:
    """The one memory layout that is compiled for. Compiled code checks no bounds, so the shape is checked here."""
    direction = np.require(direction, np.float64, ["C", "W"])
    if direction.ndim != 2 or direction.shape[1] != 3:
        raise InputError(f"directions must have the shape (n, 3), not {direction.shape}")
    return direction


def unit_vectors(azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
    """Directions (..., xyz) in the antenna frame."""
    azimuth, elevation = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    level = np.cos(elevation)
    return np.stack([level * np.cos(azimuth), -level * np.sin(azimuth), np.sin(elevation)], axis=-1)


def angles_deg(direction: Floats) -> tuple[Floats, Floats]:
    """Azimuth and elevation of directions (..., xyz) in the antenna frame."""
    x, y, z = np.moveaxis(direction, -1, 0)
    return np.degrees(np.arctan2(-y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def vertical_cut(pattern: ShapedPattern, azimuth_deg: float, angle_deg: Floats) -> Floats:
    """Gain round the whole vertical circle through an azimuth: beyond ±90° the angle runs on over the pole."""
    return pattern.gain_dbi(*angles_deg(unit_vectors(np.array(azimuth_deg), angle_deg)))


def ratio(level_db: Floats) -> Floats:
    """Decibels as a power ratio, in place: numpy's exponential is vectorised, and numba's is not."""
    level_db *= np.log(10) / 10
    return np.exp(level_db, out=level_db)
