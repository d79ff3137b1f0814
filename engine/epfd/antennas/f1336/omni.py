"""ITU-R F.1336-5 recommends 2 and Annex 4: antennas that are omnidirectional in azimuth."""

import math
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.detail.kinds import Detail, Graticule
from epfd.antennas.f1336.tilt import ElectricalTilt, electrical
from epfd.antennas.forms.lookup import TOLERANCE_RATIO, by_elevation, look_up
from epfd.antennas.forms.piecewise import Line, below, beyond, evaluate
from epfd.antennas.forms.shaped import Shaped
from epfd.antennas.parameters import Flag, Parameters, frequency_warnings
from epfd.arrays import Floats
from epfd.jit import compiled


class F1336Omni(Parameters):
    """An omnidirectional antenna, by ITU-R F.1336-5."""

    model: Literal["f1336-omni"] = Field("f1336-omni", description="An omnidirectional antenna, by ITU-R F.1336-5.")
    gmax_dbi: float = Field(strict=True, ge=0, le=30, description="Gain in the azimuth plane.")
    sidelobes: Literal["average", "peak", "statistical"] = Field(
        "average", description="Recommends 2.2, recommends 2.1, or Annex 4."
    )
    improved: Flag = Field(False, description="Improved side lobes: k = 0, as it always is above 3 GHz.")
    electrical_tilt_deg: ElectricalTilt = Field(0.0, description="Positive is down.")

    def build(self, frequency_mhz: float) -> "OmniPattern":
        return OmniPattern(self, frequency_mhz)


class OmniPattern(Shaped):
    """Depends on the elevation alone."""

    upright = True

    def __init__(self, antenna: F1336Omni, frequency_mhz: float) -> None:
        self._antenna = antenna
        self._k = 0.0 if antenna.improved or frequency_mhz > 3000 else 0.7  # recommends 2.3 and 2.4
        self.gmax_dbi = antenna.gmax_dbi
        self.beamwidth_deg = 107.6 * 10 ** (-0.1 * antenna.gmax_dbi)  # theta_3, equation (1b)
        self.warnings = frequency_warnings("F.1336", frequency_mhz, (400, 70_000))
        if antenna.sidelobes == "statistical":
            self.warnings += (
                'F.1336 Annex 4 section 1 recommends sidelobes = "statistical" only for a few geostationary systems '
                'and many stations. It can bias a study of moving satellites, for which "average" is meant',
            )
        self._curve = by_elevation(lambda theta: 10 ** (self.gain_dbi(0, theta) / 10), rtol=TOLERANCE_RATIO)

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        theta = np.abs(electrical(elevation_deg, self._antenna.electrical_tilt_deg))
        lines = _LINES[self._antenna.sidelobes](self.gmax_dbi, self.beamwidth_deg, self._k)
        return evaluate(lines, theta)

    def _compiled_gain(self, direction: Floats) -> Floats:
        return _gain(direction, self._curve)

    @cached_property
    def detail(self) -> Detail:
        return Graticule.of_fan(self.gain_dbi, (360, self.beamwidth_deg), self._antenna.electrical_tilt_deg)


def _peak_lines(g0: float, theta_3: float, k: float) -> list[Line]:
    """Equations (1a) and (1c)."""
    theta_4 = theta_3 * math.sqrt(1 - math.log10(k + 1) / 1.2)
    return [
        below(theta_4, lambda theta: g0 - 12 * (theta / theta_3) ** 2),
        below(theta_3, g0 - 12 + 10 * math.log10(k + 1)),
        beyond(lambda theta: g0 - 12 + 10 * np.log10((theta / theta_3) ** -1.5 + k)),
    ]


def _average_lines(g0: float, theta_3: float, k: float) -> list[Line]:
    """Equation (1d)."""
    theta_5 = theta_3 * math.sqrt(1.25 - math.log10(k + 1) / 1.2)
    return [
        below(theta_3, lambda theta: g0 - 12 * (theta / theta_3) ** 2),
        below(theta_5, g0 - 15 + 10 * math.log10(k + 1)),
        beyond(lambda theta: g0 - 15 + 10 * np.log10((theta / theta_3) ** -1.5 + k)),
    ]


def _statistical_lines(g0: float, theta_3: float, k: float) -> list[Line]:
    """Equation (39a): the peak pattern, with F(theta) of equation (39b) added outside the main lobe."""
    main_lobe, *sidelobes = _peak_lines(g0, theta_3, k)

    def f(theta: Floats) -> Floats:
        return np.asarray(10 * np.log10(0.9 * np.sin(3 * np.pi * theta / (4 * theta_3)) ** 2 + 0.1))

    return [main_lobe, beyond(lambda theta: evaluate(sidelobes, theta) + f(theta))]


_LINES = {"peak": _peak_lines, "average": _average_lines, "statistical": _statistical_lines}


@compiled
def _gain(direction: Floats, curve: Floats) -> Floats:
    gain = np.empty(len(direction))
    for i in range(len(direction)):
        gain[i] = look_up(curve, direction[i, 2])
    return gain
