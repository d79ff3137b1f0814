"""ITU-R F.1336-5 recommends 3: sector antennas. Recommends 3.1 serves up to 6 GHz, and 3.2 above."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.detail.kinds import Detail, Graticule
from epfd.antennas.f1336.tilt import ElectricalTilt, electrical, mechanical, rotation
from epfd.antennas.forms.lookup import (
    TOLERANCE_DB,
    TOLERANCE_RATIO,
    bearing,
    by_azimuth,
    by_elevation,
    look_up,
    tabulate,
)
from epfd.antennas.forms.piecewise import below, beyond, evaluate, up_to
from epfd.antennas.forms.shaped import Shaped, ratio
from epfd.antennas.parameters import Flag, Parameters, frequency_warnings
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.jit import compiled, inlined

_BLOCK = 512


class F1336Sector(Parameters):
    """A sector antenna, by ITU-R F.1336-5."""

    model: Literal["f1336-sector"] = Field("f1336-sector", description="A sector antenna, by ITU-R F.1336-5.")
    gmax_dbi: float = Field(strict=True, ge=0, le=40, description="Gain at the beam's peak.")
    azimuth_beamwidth_deg: float = Field(strict=True, ge=1, le=360, description="Full 3 dB width in azimuth.")
    elevation_beamwidth_deg: float | None = Field(
        None, strict=True, ge=0.1, le=180, description="Full 3 dB width in elevation. Without it: equation (3a)."
    )
    sidelobes: Literal["average", "peak"] = Field("average", description="Average side lobes, or their envelope.")
    improved: Flag = Field(False, description="Improved side lobes, as IMT base stations have. Counts up to 6 GHz.")
    front_to_back_db: float | None = Field(
        None, strict=True, ge=12, le=80, description="Above 6 GHz: sets the back lobe, by Annex 6 equation (47)."
    )
    electrical_tilt_deg: ElectricalTilt = Field(0.0, description="Positive is down.")
    mechanical_tilt_deg: float = Field(0.0, strict=True, ge=-90, le=90, description="Positive is down.")

    def build(self, frequency_mhz: float) -> "SectorPattern":
        return (SectorTo6GHz if frequency_mhz <= 6000 else SectorAbove6GHz)(self, frequency_mhz)


class SectorPattern(Shaped):
    """What the two frequency ranges share: the beamwidths, and the tilts of recommends 3.4 and 3.5."""

    upright = True

    def __init__(self, antenna: F1336Sector, frequency_mhz: float) -> None:
        self._antenna = antenna
        self._average = antenna.sidelobes == "average"
        self._phi_3 = antenna.azimuth_beamwidth_deg
        self._theta_3 = antenna.elevation_beamwidth_deg or _equation_3a(antenna.gmax_dbi, self._phi_3)
        self._rotation = rotation(antenna.mechanical_tilt_deg)
        self.gmax_dbi = antenna.gmax_dbi
        self.beamwidth_deg = min(self._phi_3, self._theta_3)
        self.warnings = frequency_warnings("F.1336", frequency_mhz, (400, 70_000))
        if antenna.elevation_beamwidth_deg is None and self._phi_3 > 120:
            self.warnings += ("F.1336 equation (3a) is stated for sectors up to 120°: give elevation_beamwidth_deg",)
        if antenna.elevation_beamwidth_deg is None and self._theta_3 > 45:
            stated = "F.1336 Note 6 states the accuracy of equation (3a) for elevation beamwidths under 45°"
            self.warnings += (f"{stated}, and it gives {self._theta_3:.3g}°: give elevation_beamwidth_deg",)

    @abstractmethod
    def _untilted_dbi(self, phi: Floats, theta: Floats) -> Floats:
        """G(phi, theta)."""

    def _theta_e(self, theta: Floats) -> Floats:
        return electrical(theta, self._antenna.electrical_tilt_deg)

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        phi, theta = mechanical(azimuth_deg, elevation_deg, self._antenna.mechanical_tilt_deg)
        return self._untilted_dbi(phi, self._theta_e(theta))

    @cached_property
    def detail(self) -> Detail:
        widths_deg, tilt_deg = (self._phi_3, self._theta_3), self._antenna.electrical_tilt_deg
        return Graticule.of_fan(
            lambda phi, theta: self._untilted_dbi(phi, self._theta_e(theta)), widths_deg, tilt_deg, self._rotation
        )


class SectorTo6GHz(SectorPattern):
    """Recommends 3.1.1 (peak) and 3.1.2 (average)."""

    def __init__(self, antenna: F1336Sector, frequency_mhz: float) -> None:
        super().__init__(antenna, frequency_mhz)
        self._k_p = 0.7  # and k_a
        self._k_h, self._k_v = (0.7, 0.3) if antenna.improved else (0.8, 0.7)
        self._lower = 3 if self._average else 0  # dB by which the average side lobes lie under the peak ones
        # Equations (2b1) and (2c1).
        self._g_180 = -12 - self._lower + 10 * math.log10(1 + 8 * self._k_p) - 15 * math.log10(180 / self._theta_3)
        self._g_hr_180 = float(self._g_hr(np.array(180.0)))
        if self._theta_3 >= 20:
            self.warnings += (f"F.1336 Note 3 asks for an elevation beamwidth under 20°, not {self._theta_3:.3g}°",)
        if antenna.front_to_back_db is not None:
            self.warnings += ("F.1336 uses front_to_back_db only above 6 GHz, so it has no effect here",)
        self._horizontal = by_azimuth(self._g_hr, atol=TOLERANCE_DB / 4)
        self._vertical = by_elevation(lambda theta: self._g_vr(self._theta_e(theta)), atol=TOLERANCE_DB)

    def _untilted_dbi(self, phi: Floats, theta: Floats) -> Floats:
        g_hr = self._g_hr(phi)
        r = (g_hr - self._g_hr_180) / (0 - self._g_hr_180)  # equation (2a2)
        return self.gmax_dbi + g_hr + r * self._g_vr(theta)  # equation (2a1)

    def _g_hr(self, phi: Floats) -> Floats:
        """Equations (2b2) and (2c2)."""
        lambda_kh = 3 * (1 - 0.5**-self._k_h)
        lines = [up_to(0.5, lambda x_h: -12 * x_h**2), beyond(lambda x_h: -12 * x_h ** (2 - self._k_h) - lambda_kh)]
        return np.maximum(evaluate(lines, np.abs(phi) / self._phi_3), self._g_180)

    def _g_vr(self, theta: Floats) -> Floats:
        """Equations (2b3) and (2c3)."""
        k_v, theta_3 = self._k_v, self._theta_3
        x_k = math.sqrt(1.33 - 0.33 * k_v if self._average else 1 - 0.36 * k_v)
        lines = [
            below(x_k, lambda x_v: -12 * x_v**2),
            below(4, lambda x_v: -12 - self._lower + 10 * np.log10(x_v**-1.5 + k_v)),
        ]
        if theta_3 < 22.5:  # otherwise the third range is empty
            fall = 10 * math.log10((180 / theta_3) ** 1.5 * (4**-1.5 + k_v) / (1 + 8 * self._k_p))
            c = fall / math.log10(22.5 / theta_3)
            lambda_kv = 12 - c * math.log10(4) - 10 * math.log10(4**-1.5 + k_v)
            lines.append(below(90 / theta_3, lambda x_v: -lambda_kv - self._lower - c * np.log10(x_v)))
        return evaluate([*lines, beyond(self._g_180)], np.abs(theta) / theta_3)

    def _compiled_gain(self, direction: Floats) -> Floats:
        curves = self._horizontal, self._vertical
        return ratio(_gain_to_6_ghz_dbi(direction, self._rotation, *curves, self.gmax_dbi, self._g_hr_180))


class SectorAbove6GHz(SectorPattern):
    """Recommends 3.2.1 (peak) and 3.2.2 (average), with Annex 6."""

    def __init__(self, antenna: F1336Sector, frequency_mhz: float) -> None:
        super().__init__(antenna, frequency_mhz)
        self._x_th = 1.152 if self._average else 1.0
        self._step_db = 15 if self._average else 12  # lambda_k
        self._phi_3_180 = self._width_behind_deg(antenna.front_to_back_db)
        self._curves = (
            by_elevation(lambda theta: np.sin(np.radians(self._theta_e(theta))), atol=2e-8),
            by_azimuth(lambda phi: self._phi_3m(phi) ** -2, rtol=TOLERANCE_RATIO),
            tabulate(lambda cos_psi: np.degrees(np.arccos(cos_psi)) ** 2, rtol=TOLERANCE_RATIO),
            # x runs from 0 to infinity, so its curve is over t = (x - 1) / (x + 1).
            tabulate(lambda t: 10 ** (self._g_ref((1 + t) / (1 + 1e-12 - t)) / 10), rtol=TOLERANCE_RATIO),
        )

    def _width_behind_deg(self, front_to_back_db: float | None) -> float:
        """Equation (46), or (47) if the front-to-back ratio is known."""
        if front_to_back_db is None:
            return self._theta_3
        if front_to_back_db < (least_db := self._step_db + 15 * math.log10(self._x_th)):
            raise InputError(
                f"f1336-sector: average side lobes need front_to_back_db of {least_db + 0.005:.2f} or more"
            )
        if self._x_th * self._phi_3 >= 180:
            widest = f"azimuth_beamwidth_deg under {180 / self._x_th:g}"
            raise InputError(f"f1336-sector: front_to_back_db needs {widest}, since a wider beam has no back lobe")
        return float(180 / 10 ** ((front_to_back_db - self._step_db) / 15))

    def _untilted_dbi(self, phi: Floats, theta: Floats) -> Floats:
        phi_rad, theta_rad = np.radians(phi), np.radians(theta)
        alpha = np.arctan2(np.tan(theta_rad), np.abs(np.sin(phi_rad)))  # equation (2d2)
        psi = np.degrees(np.arccos(np.cos(phi_rad) * np.cos(theta_rad)))  # equation (2d4)
        angle = np.where(psi <= 90, alpha, theta_rad)
        theta_3m = np.where(psi <= 90, self._theta_3, _ellipse(theta_rad, self._phi_3_180, self._theta_3))  # (51)
        psi_alpha = _ellipse(angle, self._phi_3m(phi), theta_3m)  # equation (2d3), as (50) and (52) have it
        return self._g_ref(psi / psi_alpha)  # equations (2d1) and (2d5)

    def _phi_3m(self, phi: Floats) -> Floats:
        """Equations (2d6) and (2d7), as (49) has it."""
        phi_3, phi_th = self._phi_3, self._x_th * self._phi_3

        def narrowing(size: Floats) -> Floats:
            return _ellipse(np.radians((size - phi_th) / (180 - phi_th) * 90), phi_3, self._phi_3_180)

        return evaluate([up_to(phi_th, phi_3), beyond(narrowing)], np.abs(phi))

    def _g_ref(self, x: Floats) -> Floats:
        """Equations (2e) and (2f)."""
        g0, step = self.gmax_dbi, self._step_db
        lines = [below(self._x_th, lambda x: g0 - 12 * x**2), beyond(lambda x: g0 - step - 15 * np.log10(x))]
        return evaluate(lines, x)

    def _compiled_gain(self, direction: Floats) -> Floats:
        return _gain_above_6_ghz(direction, self._rotation, *self._curves, (self._theta_3**-2, self._phi_3_180**-2))


def _equation_3a(g0: float, phi_3: float) -> float:
    theta_3 = 31_000 * 10 ** (-0.1 * g0) / phi_3
    if theta_3 > 180:
        raise InputError(
            f"f1336-sector: equation (3a) gives an elevation beamwidth of {theta_3:.0f}°. "
            f"Give elevation_beamwidth_deg, or gmax_dbi of {10 * math.log10(31_000 / 180 / phi_3):.2f} or more"
        )
    return theta_3


def _ellipse(angle_rad: Floats, width: Floats | float, height: Floats | float) -> Floats:
    return 1 / np.sqrt((np.cos(angle_rad) / width) ** 2 + (np.sin(angle_rad) / height) ** 2)


@inlined
def _tilted(direction: Floats, i: int, turn: Floats) -> tuple[float, float, float]:
    x, y, z = direction[i, 0], direction[i, 1], direction[i, 2]
    return turn[0, 0] * x + turn[0, 2] * z, y, turn[2, 0] * x + turn[2, 2] * z


@compiled
def _gain_to_6_ghz_dbi(
    direction: Floats, turn: Floats, horizontal: Floats, vertical: Floats, g0: float, g_hr_180: float
) -> Floats:
    gain = np.empty(len(direction))
    for i in range(len(direction)):
        x, y, z = _tilted(direction, i, turn)
        g_hr = look_up(horizontal, bearing(x, y))
        gain[i] = g0 + g_hr + (1 - g_hr / g_hr_180) * look_up(vertical, z)
    return gain


@compiled
def _gain_above_6_ghz(
    direction: Floats,
    turn: Floats,
    sines: Floats,
    widths: Floats,
    psi_squares: Floats,
    g_ref: Floats,
    heights: tuple[float, float],
) -> Floats:
    """``widths`` is the curve of 1 / phi_3m², and ``heights`` are 1 / theta_3² and 1 / phi_3(180)².

    Look-ups and arithmetic take turns over blocks of directions, so that the roots and divisions vectorise.
    """
    gain = np.empty(len(direction))
    cos_phi, up, width, psi_squared = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    for start in range(0, len(direction), _BLOCK):
        block, out = direction[start : start + _BLOCK], gain[start : start + _BLOCK]
        for i in range(len(out)):
            x, y, up[i] = _tilted(block, i, turn)
            cos_phi[i], width[i] = x / np.sqrt(x * x + y * y), bearing(x, y)
        for i in range(len(out)):
            up[i], width[i] = look_up(sines, up[i]) ** 2, look_up(widths, width[i])  # sin² theta_e, 1 / phi_3m²
        for i in range(len(out)):
            psi_squared[i] = cos_phi[i] * np.sqrt(1 - up[i])  # cos psi, until it is looked up
            share = up[i] / (1 - max(psi_squared[i], 0.0) ** 2)  # sin² alpha in front, sin² theta_e behind
            behind = (1 - up[i]) * (heights[1] - heights[0]) if psi_squared[i] < 0 else 0.0
            height = heights[0] + behind  # 1 / theta_3m²
            width[i] += share * (height - width[i])  # 1 / psi_alpha²
        for i in range(len(out)):
            psi_squared[i] = look_up(psi_squares, psi_squared[i])
        for i in range(len(out)):
            out[i] = 1 - 2 / (np.sqrt(psi_squared[i] * width[i]) + 1)
        for i in range(len(out)):
            out[i] = look_up(g_ref, out[i])
    return gain
