"""ITU-R S.1528-0 recommends 1.4: an aperture with Taylor's illumination, as public implementations give it."""

import math
from functools import cached_property

import numpy as np

from epfd.antennas.detail.kinds import Detail, Ellipses
from epfd.antennas.forms.lookup import TOLERANCE_RATIO, look_up, tabulate
from epfd.antennas.forms.piecewise import NULL_FLOOR, Line, Piecewise, beyond, null_safe_db, up_to
from epfd.antennas.forms.shaped import Shaped, unit_vectors
from epfd.arrays import Floats
from epfd.jit import compiled

_U_STEP = 0.008  # keeps the curve within its tolerance
_U_TABULATED = 2000.0  # the whole front of an aperture 640 wavelengths across


class Taylor:
    """The pattern against u, for one side-lobe ratio and number of lobes l."""

    def __init__(self, gmax_dbi: float, floor_dbi: float, slr_db: float, lobes: int) -> None:
        from scipy.special import jn_zeros

        self.gmax_dbi, self.floor_dbi = gmax_dbi, floor_dbi
        mu = jn_zeros(1, lobes) / np.pi
        a = math.acosh(10 ** (slr_db / 20)) / math.pi
        sigma = mu[-1] / math.sqrt(a**2 + (lobes - 1 / 2) ** 2)
        i = np.arange(1, lobes)
        self._nulls = np.pi * sigma * np.sqrt(a**2 + (i - 1 / 2) ** 2)
        self._cancelled = np.pi * mu[:-1]  # the zeros of J1 that the nulls replace

    def field(self, u: Floats) -> Floats:
        """2 J1(u)/u times the product over i = 1 .. l - 1, with its limits at u = 0 and at u = pi mu_i."""
        from scipy.special import j0, j1

        u = np.maximum(u, 1e-12)
        bessel, product = j1(u), 2 / u
        for null, zero in zip(self._nulls, self._cancelled, strict=True):
            at_zero = np.abs(u - zero) < 1e-7
            bessel = np.where(at_zero, -zero * j0(zero) / 2, bessel)
            product = product * (1 - (u / null) ** 2) / np.where(at_zero, 1, 1 - (u / zero) ** 2)
        return np.asarray(bessel * product)

    def gain_dbi(self, u: Floats) -> Floats:
        """Gain in front of the aperture."""
        return self.gmax_dbi + null_safe_db(self.field(u) ** 2)


class RoundTaylorPattern(Piecewise):
    """Radial and transverse sizes alike."""

    def __init__(self, taylor: Taylor, size_m: float, wavelength_m: float) -> None:
        self._taylor = taylor
        self._u_max = math.pi * size_m / wavelength_m
        self.diameter_m = size_m
        super().__init__(taylor.gmax_dbi)

    def lines(self) -> list[Line]:
        return [
            up_to(90, lambda theta: self._taylor.gain_dbi(self._u_max * np.sin(np.radians(theta)))),
            beyond(self._taylor.floor_dbi),
        ]


class EllipticalTaylorPattern(Shaped):
    """The radial size lies in the azimuth plane, so sin theta cos phi is y, and sin theta sin phi is z."""

    def __init__(self, taylor: Taylor, radial_m: float, transverse_m: float, wavelength_m: float) -> None:
        self._taylor = taylor
        self._u_y, self._u_z = math.pi * radial_m / wavelength_m, math.pi * transverse_m / wavelength_m
        self.gmax_dbi = taylor.gmax_dbi
        self.diameter_m = max(radial_m, transverse_m)
        self.beamwidth_deg = RoundTaylorPattern(taylor, self.diameter_m, wavelength_m).beamwidth_deg
        self._u_end = u_end = min(max(self._u_y, self._u_z) + 1, _U_TABULATED)
        self._curve = tabulate(
            lambda t: taylor.field((t + 1) / 2 * u_end), rtol=TOLERANCE_RATIO, cells=math.ceil(u_end / _U_STEP)
        )

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        x, y, z = np.moveaxis(unit_vectors(azimuth_deg, elevation_deg), -1, 0)
        return np.where(x >= 0, self._taylor.gain_dbi(np.hypot(self._u_y * y, self._u_z * z)), self._taylor.floor_dbi)

    def _compiled_gain(self, direction: Floats) -> Floats:
        peak, floor = 10 ** (self.gmax_dbi / 10), 10 ** (self._taylor.floor_dbi / 10)
        return _gain(direction, self._curve, self._u_y / self._u_end, self._u_z / self._u_end, peak, floor)

    @cached_property
    def detail(self) -> Detail:
        return Ellipses(self._taylor.gain_dbi, self._u_y, self._u_z, self.beamwidth_deg)


@compiled
def _gain(direction: Floats, field: Floats, y_scale: float, z_scale: float, peak: float, floor: float) -> Floats:
    gain = np.empty(len(direction))
    for i in range(len(direction)):
        share = np.sqrt((y_scale * direction[i, 1]) ** 2 + (z_scale * direction[i, 2]) ** 2)  # of the tabulated u
        gain[i] = peak * (look_up(field, 2 * share - 1) ** 2 + NULL_FLOOR) if direction[i, 0] >= 0 else floor
    return gain
