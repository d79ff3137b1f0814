"""Unit vectors and their angles."""

import numpy as np

from epfd.arrays import Floats


def from_horizontal(azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
    """Unit vectors (n, xyz) along east, north and up."""
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    level = np.cos(elevation)
    return np.stack([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)], axis=-1)


def from_equatorial(ra_deg: Floats, dec_deg: Floats) -> Floats:
    """Unit vectors (n, xyz) along the ICRS axes."""
    return from_horizontal(90 - ra_deg, dec_deg)


def to_horizontal(vectors: Floats) -> tuple[Floats, Floats]:
    """Azimuth, from north through east, and elevation of local vectors (..., xyz)."""
    east, north, up = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arctan2(up, np.hypot(east, north)))


def turned(vectors: Floats, axis: Floats, angle_rad: Floats) -> Floats:
    """Vectors (..., xyz) turned anticlockwise about a unit axis, by Rodrigues' formula."""
    along = np.einsum("...i,i", vectors, axis)[..., None] * axis
    cos, sin = np.cos(angle_rad)[..., None], np.sin(angle_rad)[..., None]
    return np.asarray(along + cos * (vectors - along) + sin * np.cross(axis, vectors))
