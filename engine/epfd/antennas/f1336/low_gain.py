"""ITU-R F.1336-5 recommends 4: low-gain antennas with a round beam."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.f1245 import f1245_lines
from epfd.antennas.forms.piecewise import Line, Piecewise, below, beyond
from epfd.antennas.parameters import Parameters, PeakGain, frequency_warnings


class F1336LowGain(Parameters):
    """A low-gain antenna, by ITU-R F.1336-5."""

    model: Literal["f1336-low-gain"] = Field("f1336-low-gain", description="A low-gain antenna, by ITU-R F.1336-5.")
    gmax_dbi: PeakGain = Field(description="Gain on the axis, up to about 20 dBi.")
    sidelobes: Literal["average", "peak"] = Field("average", description="Recommends 4.2 (F.1245), or 4.1.")

    def build(self, frequency_mhz: float) -> "LowGainPattern":
        return LowGainPattern(self, frequency_mhz)


class LowGainPattern(Piecewise):
    """Recommends 4.1 and 4.2."""

    def __init__(self, antenna: F1336LowGain, frequency_mhz: float) -> None:
        self._peak = antenna.sidelobes == "peak"
        warnings = frequency_warnings("F.1336 recommends 4", frequency_mhz, (1000, 3000))
        if antenna.gmax_dbi > 20:
            warnings += (f"F.1336 recommends 4 is stated for gains up to 20 dBi, not for {antenna.gmax_dbi:g} dBi",)
        super().__init__(antenna.gmax_dbi, warnings)

    def lines(self) -> list[Line]:
        return _peak_lines(self.gmax_dbi) if self._peak else f1245_lines(self.gmax_dbi)


def _peak_lines(g0: float) -> list[Line]:
    """Equation (4)."""
    phi_3 = math.sqrt(27_000 * 10 ** (-0.1 * g0))
    phi_1 = 1.9 * phi_3
    phi_2 = phi_1 * 10 ** ((g0 - 6) / 32)
    return [
        below(1.08 * phi_3, lambda theta: g0 - 12 * (theta / phi_3) ** 2),
        below(phi_1, g0 - 14),
        below(phi_2, lambda theta: g0 - 14 - 32 * np.log10(theta / phi_1)),
        beyond(-8),
    ]
