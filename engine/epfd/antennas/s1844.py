"""ITU-R S.1844-0: the cross-polar pattern of a linearly polarised VSAT. Throughout, d is diameter / wavelength."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.forms.beamwidth import HALF_POWER_DB
from epfd.antennas.forms.piecewise import Line, Piecewise, below, beyond, up_to
from epfd.antennas.parameters import Efficiency, Metres, Parameters, frequency_warnings, wavelength_m
from epfd.antennas.ra1631 import aperture_gain_dbi


class S1844(Parameters):
    """A VSAT's cross-polar response, by ITU-R S.1844-0."""

    model: Literal["s1844"] = Field("s1844", description="A VSAT's cross-polar response, by ITU-R S.1844-0.")
    diameter_m: Metres = Field(description="Dish diameter, under 100 wavelengths.")
    efficiency: Efficiency = Field(description="Aperture efficiency, as a ratio such as 0.65.")

    def build(self, frequency_mhz: float) -> "S1844Pattern":
        return S1844Pattern(self, frequency_mhz)


class S1844Pattern(Piecewise):
    """Recommends 2. ``gmax_dbi`` and ``beamwidth_deg`` are those of the co-polar beam."""

    def __init__(self, antenna: S1844, frequency_mhz: float) -> None:
        self._d = d = antenna.diameter_m / wavelength_m(frequency_mhz)
        self.diameter_m = antenna.diameter_m
        warnings = frequency_warnings("S.1844", frequency_mhz, (2000, 31_000))
        if d >= 100:
            warnings += (f"S.1844 is stated for dishes under 100 wavelengths across, and this one is {d:.4g}",)
        super().__init__(aperture_gain_dbi(d, antenna.efficiency), warnings)
        self.beamwidth_deg = min(2 * math.sqrt(HALF_POWER_DB / 0.0025) / d, 360.0)

    def lines(self) -> list[Line]:
        d, gmax = self._d, self.gmax_dbi
        phi_03, phi_20, phi_sxp = 10.95 / d, 89.44 / d, 101 * d**-0.99
        return [
            up_to(phi_03, gmax - 25),
            up_to(phi_20, gmax - 20),
            below(phi_sxp, lambda phi: gmax - 0.0025 * (d * phi) ** 2),
            up_to(7, lambda phi: 23 - 20 * np.log10(phi)),
            up_to(26.3, lambda phi: 20.2 - 16.7 * np.log10(phi)),
            up_to(48, lambda phi: 32 - 25 * np.log10(phi)),
            beyond(-10),
        ]
