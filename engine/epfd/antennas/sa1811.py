"""ITU-R SA.1811-0: large earth stations of the space research service. Throughout, d is diameter / wavelength."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.forms.piecewise import Line, Piecewise, beyond, up_to
from epfd.antennas.parameters import Efficiency, Flag, Metres, Parameters, frequency_warnings, wavelength_m
from epfd.antennas.ra1631 import aperture_gain_dbi
from epfd.arrays import Floats


class SA1811(Parameters):
    """A deep-space station, by ITU-R SA.1811-0."""

    model: Literal["sa1811"] = Field("sa1811", description="A deep-space station, by ITU-R SA.1811-0.")
    variant: Literal["ja", "jp"] = Field("ja", description="The average pattern Ja, or the peak envelope Jp.")
    diameter_m: Metres = Field(description="Dish diameter.")
    efficiency: Efficiency = Field(0.8, description="Aperture efficiency as a ratio, without the surface's share.")
    surface_rms_mm: float = Field(
        0.35, strict=True, ge=0, le=100, description="Surface error; limited to 1/60 to 1/15 of a wavelength."
    )
    tolerance: Flag = Field(False, description="Offset the side lobes at random, by 1 dB rms, for each satellite pass.")

    def build(self, frequency_mhz: float) -> "SA1811Pattern":
        return SA1811Pattern(self, frequency_mhz)


class SA1811Pattern(Piecewise):
    """Recommends 1.1 (Jp) and 1.2 (Ja)."""

    def __init__(self, antenna: SA1811, frequency_mhz: float) -> None:
        wavelength = wavelength_m(frequency_mhz)
        d = antenna.diameter_m / wavelength
        h = min(max(antenna.surface_rms_mm / 1000 / wavelength, 1 / 60), 1 / 15)
        self._average = antenna.variant == "ja"
        self._g1, self._g3 = (20, -13) if self._average else (17, -10)
        self._g2 = 27 + 10 * (math.log10(antenna.efficiency) - math.log10(60 * h))
        self._theta_hp = 34.5 / d
        self._theta_1 = self._theta_hp * math.sqrt(self._g1 / 3)
        self.diameter_m = antenna.diameter_m
        if antenna.tolerance:  # recommends 1.2.2: three sigma is 3 dB
            self.tolerance_db, self.tolerance_from_deg = 1.0, min(self._theta_1, 180.0)
        g0 = aperture_gain_dbi(d, antenna.efficiency) - 4.343 * (4 * math.pi * h) ** 2
        super().__init__(g0, _warnings(antenna, frequency_mhz, d))

    def lines(self) -> list[Line]:
        g0, g1, g2, g3, theta_hp = self.gmax_dbi, self._g1, self._g2, self._g3, self._theta_hp
        theta_2 = theta_hp * 10 ** ((g1 - 3 if self._average else g1) / g2) * math.sqrt(g2 / 36)
        theta_3 = theta_2 * 10 ** ((g0 - g1 - g3) / g2)
        meets_shoulder = theta_2 * 10 ** ((g0 - g1 - g3 - 5) / g2)

        def slope(theta: Floats) -> Floats:
            return g0 - g1 - g2 * np.log10(theta / theta_2)

        return [
            up_to(self._theta_1, lambda theta: g0 - 3 * (theta / theta_hp) ** 2),
            up_to(theta_2, g0 - g1),
            up_to(min(theta_3, 80), slope),
            up_to(80, g3),
            up_to(min(meets_shoulder, 120), slope),  # where the slope runs on past 80°, the larger gain applies
            up_to(120, g3 + 5),
            up_to(theta_3, slope),
            beyond(g3),
        ]


def _warnings(antenna: SA1811, frequency_mhz: float, d: float) -> tuple[str, ...]:
    warnings = frequency_warnings("SA.1811", frequency_mhz, (31_800, 32_300), (37_000, 38_000))
    if d <= 100:
        warnings += (f"SA.1811 is meant for dishes over 100 wavelengths across, and this one is {d:.3g}",)
    if antenna.tolerance and antenna.variant == "jp":
        warnings += ('SA.1811 states its tolerance for variant = "ja"; it is applied to "jp" all the same',)
    return warnings
