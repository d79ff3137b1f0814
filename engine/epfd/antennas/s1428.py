"""ITU-R S.1428-1: an earth station facing non-GSO satellites. Throughout, d is diameter / wavelength.

For d > 100 the text is S.1586 Annex 2. The formulas for smaller dishes follow public implementations.
"""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.forms.piecewise import Line, Piecewise, below, beyond, up_to
from epfd.antennas.parameters import Metres, Parameters, wavelength_m
from epfd.antennas.ra1631 import Inner, aperture_gain_dbi, bessel_lines, envelope_lines, main_lobe
from epfd.errors import InputError


class S1428(Parameters):
    """An earth station, by ITU-R S.1428-1."""

    model: Literal["s1428"] = Field("s1428", description="An earth station, by ITU-R S.1428-1.")
    diameter_m: Metres = Field(description="Dish diameter, 20 wavelengths or more.")
    inner: Inner = Field("envelope", description="Main beam and side lobes to 1°: the envelope, or S.1586 (3) and (4).")

    def build(self, frequency_mhz: float) -> "S1428Pattern":
        d = self.diameter_m / wavelength_m(frequency_mhz)
        if d < 20:
            raise InputError(
                f"s1428 is defined from 20 wavelengths up: at {frequency_mhz:g} MHz, diameter_m must be "
                f"{20 * wavelength_m(frequency_mhz):.4g} or more, not {self.diameter_m:g}"
            )
        return S1428Pattern(self, d)


class S1428Pattern(Piecewise):
    """With the Bessel form, the gain on the axis is that of S.1586 equation (3), not the envelope's."""

    def __init__(self, antenna: S1428, d: float) -> None:
        self._d = d
        self._bessel = antenna.inner == "bessel"
        self._envelope_gmax = 20 * math.log10(d) + (8.4 if d > 100 else 7.7)
        self.diameter_m = antenna.diameter_m
        super().__init__(aperture_gain_dbi(d) if self._bessel else self._envelope_gmax)

    def lines(self) -> list[Line]:
        inner = bessel_lines(self._d, self.gmax_dbi) if self._bessel else []
        envelope = envelope_lines if self._d > 100 else _small_dish_lines
        return inner + envelope(self._d, self._envelope_gmax)


def _small_dish_lines(d: float, gmax: float) -> list[Line]:
    g1 = 29 - 25 * math.log10(95 / d)
    behind = [beyond(-5)] if d <= 25 else [up_to(120, -4), beyond(-9)]
    return [
        main_lobe(d, gmax, g1),
        below(95 / d, g1),
        up_to(33.1, lambda phi: 29 - 25 * np.log10(phi)),
        up_to(80, -9),
        *behind,
    ]
