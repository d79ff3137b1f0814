"""ITU-R S.1528-0 recommends 1.2 for an elliptical beam: psi_b is the half width in the plane of each direction.

The round pattern has the minor axis's width. A direction has its gain at an equivalent angle, psi psi_minor / psi_b.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from epfd.antennas.base import RoundPattern
from epfd.antennas.detail.kinds import Detail, Rings
from epfd.antennas.forms.lookup import TOLERANCE_RATIO, look_up, tabulate
from epfd.antennas.forms.shaped import Shaped, unit_vectors
from epfd.arrays import Floats
from epfd.jit import compiled


class FarLobes(NamedTuple):
    """The gains beyond the envelope, which depend on the true angle."""

    from_deg: float  # the equivalent angle at which the envelope ends
    front_dbi: float  # L_F
    back_dbi: float  # L_B


class EllipticalSection12Pattern(Shaped):
    """``scales`` are psi_minor / psi_b in the azimuth plane and in the elevation plane."""

    def __init__(self, minor: RoundPattern, far: FarLobes, scales: tuple[float, float]) -> None:
        self._minor, self._far, self._scales = minor, far, scales
        self.gmax_dbi, self.beamwidth_deg, self.warnings = minor.gmax_dbi, minor.beamwidth_deg, minor.warnings
        self._end_deg = end_deg = min(far.from_deg, 180.0)
        self._curve = tabulate(lambda t: 10 ** (minor.gain_dbi((t + 1) / 2 * end_deg) / 10), rtol=TOLERANCE_RATIO)

    @cached_property
    def detail(self) -> Detail:
        return _StretchedRings(self._minor.detail, self._scales)

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        direction = unit_vectors(azimuth_deg, elevation_deg)
        angle_deg = _equivalent_deg(direction, self._scales)
        far_dbi = np.where(direction[..., 0] >= 0, self._far.front_dbi, self._far.back_dbi)
        return np.where(angle_deg <= self._far.from_deg, self._minor.gain_dbi(angle_deg), far_dbi)

    def _compiled_gain(self, direction: Floats) -> Floats:
        front, back = 10 ** (self._far.front_dbi / 10), 10 ** (self._far.back_dbi / 10)
        return _gain(direction, self._curve, self._scales, self._end_deg, front, back)


class _StretchedRings(Detail):
    """The rings of the round pattern, at the equivalent angle."""

    def __init__(self, rings: Detail, scales: tuple[float, float]) -> None:
        assert isinstance(rings, Rings)
        self.grid, self.narrowest_deg, self._scales = rings.grid, rings.narrowest_deg, scales

    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        squared_chord = (2 * np.sin(np.radians(_equivalent_deg(where, self._scales)) / 2)) ** 2
        return squared_chord, squared_chord


def _equivalent_deg(direction: Floats, scales: tuple[float, float]) -> Floats:
    x, y, z = np.moveaxis(direction, -1, 0)
    plane = np.arctan2(z, y)
    stretch = np.hypot(scales[0] * np.cos(plane), scales[1] * np.sin(plane))
    return np.asarray(np.degrees(np.arctan2(np.hypot(y, z), x)) * stretch)


@compiled
def _gain(
    direction: Floats, curve: Floats, scales: tuple[float, float], end_deg: float, front: float, back: float
) -> Floats:
    gain = np.empty(len(direction))
    for i in range(len(direction)):
        x, y, z = direction[i, 0], direction[i, 1], direction[i, 2]
        stretch = np.sqrt(((scales[0] * y) ** 2 + (scales[1] * z) ** 2) / (y * y + z * z))  # NaN on the axis
        share = np.degrees(np.arccos(x)) * stretch / end_deg
        gain[i] = (front if x >= 0 else back) if share > 1 else look_up(curve, 2 * share - 1)
    return gain
