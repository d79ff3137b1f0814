"""ITU-R RA.1631-0: the average pattern of a radio telescope. Throughout, d is diameter / wavelength."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from epfd.antennas.forms.piecewise import Line, Piecewise, below, beyond, null_safe_db, up_to
from epfd.antennas.parameters import Efficiency, Metres, Parameters, PeakGain, wavelength_m
from epfd.arrays import Floats
from epfd.errors import InputError

Inner = Literal["envelope", "bessel"]
Overlap = Literal["main-lobe", "side-lobe"]

# Recommends 3: the band's edges in MHz, and its typical maximum gain in dBi.
TYPICAL_GAINS = (
    (150.05, 153, 44),
    (322, 328.6, 51),
    (406.1, 410, 53),
    (608, 614, 56),
    (1400, 1427, 63),
    (1610.6, 1613.8, 64),
    (1660, 1670, 65),
    (2690, 2700, 69),
    (4990, 5000, 74),
    (10_600, 10_700, 81),
    (14_470, 14_500, 84),
    (15_350, 15_400, 84),
    (22_210, 22_500, 87),
    (23_600, 24_000, 88),
    (31_300, 31_700, 90),
    (42_500, 43_500, 93),
)


class RA1631(Parameters):
    """A radio telescope, by ITU-R RA.1631-0."""

    alternatives = (("diameter_m", "gmax_dbi"),)

    model: Literal["ra1631"] = Field("ra1631", description="A radio telescope, by ITU-R RA.1631-0.")
    diameter_m: Metres | None = Field(
        None, description="Dish diameter. Without it or gmax_dbi: the band's typical gain."
    )
    gmax_dbi: PeakGain | None = Field(None, description="Gain on the axis, instead of diameter_m.")
    efficiency: Efficiency = Field(1.0, description="Aperture efficiency, as a ratio.")
    inner: Inner = Field("envelope", description="Main beam and side lobes to 1°: recommends 1, or recommends 2.")
    overlap: Overlap = Field("main-lobe", description="Which formula applies between phi_r and phi_m on a small dish.")

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.diameter_m is not None and self.gmax_dbi is not None:
            raise ValueError("give diameter_m or gmax_dbi, not both")
        return self

    def build(self, frequency_mhz: float) -> "RA1631Pattern":
        wavelength = wavelength_m(frequency_mhz)
        if self.diameter_m is not None:
            diameter_m = self.diameter_m
            gmax_dbi = aperture_gain_dbi(diameter_m / wavelength, self.efficiency)
        else:
            gmax_dbi = typical_gain_dbi(frequency_mhz) if self.gmax_dbi is None else self.gmax_dbi
            diameter_m = wavelength / math.pi * math.sqrt(10 ** (gmax_dbi / 10) / self.efficiency)
        if diameter_m < wavelength:
            raise InputError(
                f"ra1631 needs a dish at least one wavelength across: at {frequency_mhz:g} MHz, diameter_m of "
                f"{wavelength:.3g} or more, or gmax_dbi of {aperture_gain_dbi(1, self.efficiency):.3g} or more"
            )
        if gmax_dbi <= first_sidelobe_dbi(diameter_m / wavelength):
            raise InputError("ra1631 has no main lobe above its side lobes here: efficiency must be 0.1 to 1")
        return RA1631Pattern(self, frequency_mhz, diameter_m, gmax_dbi)


class RA1631Pattern(Piecewise):
    """Recommends 1, with recommends 2 laid over it on request."""

    def __init__(self, antenna: RA1631, frequency_mhz: float, diameter_m: float, gmax_dbi: float) -> None:
        self._antenna = antenna
        self._d = diameter_m / wavelength_m(frequency_mhz)
        self.diameter_m = diameter_m
        too_low = f"RA.1631 is stated for frequencies above 150 MHz, not for {frequency_mhz:g} MHz"
        super().__init__(gmax_dbi, (too_low,) if frequency_mhz < 150 else ())

    def lines(self) -> list[Line]:
        inner = bessel_lines(self._d, self.gmax_dbi) if self._antenna.inner == "bessel" else []
        return inner + envelope_lines(self._d, self.gmax_dbi, self._antenna.overlap)


def aperture_gain_dbi(d: float, efficiency: float = 1.0) -> float:
    """Gmax = 4 pi A_eff / lambda² of a round aperture."""
    return 10 * math.log10(efficiency * (math.pi * d) ** 2)


def first_sidelobe_dbi(d: float) -> float:
    """G1 of recommends 1."""
    return -1 + 15 * math.log10(d)


def main_lobe(d: float, gmax: float, g1: float) -> Line:
    """The first line of recommends 1, which ends at phi_m, where it has fallen to G1."""
    phi_m = 20 / d * math.sqrt(gmax - g1)
    return below(phi_m, lambda phi: gmax - 2.5e-3 * (d * phi) ** 2)


def envelope_lines(d: float, gmax: float, overlap: Overlap = "main-lobe") -> list[Line]:
    """Recommends 1."""
    g1 = first_sidelobe_dbi(d)
    phi_r = 15.85 * d**-0.6
    main = main_lobe(d, gmax, g1)
    if overlap == "side-lobe":
        phi_r = min(phi_r, 10)
        main = below(min(main.end, phi_r), main.formula)
    return [
        main,
        below(phi_r, g1),
        below(10, lambda phi: 29 - 25 * np.log10(phi)),
        below(34.1, lambda phi: 34 - 30 * np.log10(phi)),
        below(80, -12),
        below(120, -7),
        beyond(-12),
    ]


def bessel_lines(d: float, gmax: float) -> list[Line]:
    """Recommends 2, which is S.1586 equations (3) and (4): the main beam, and the side lobes out to 1°."""
    from scipy.special import j1

    def main_beam(phi: Floats) -> Floats:
        x = np.maximum(np.pi * d * phi / 360, 1e-12)  # the bracket tends to 1 on the axis
        return gmax + null_safe_db((j1(2 * np.pi * x) / (np.pi * x)) ** 2)

    def near_sidelobes(phi: Floats) -> Floats:
        x = np.pi * d * phi / 360
        b = 10**3.2 * np.pi**2 * (np.pi * d / 2 / 180) ** 2
        return null_safe_db(b * (np.cos(2 * np.pi * x - 3 * np.pi / 4 + 0.0953) / (np.pi * x)) ** 2)

    phi_0 = 69.88 / d
    return [below(phi_0, main_beam), up_to(1, near_sidelobes)]


def typical_gain_dbi(frequency_mhz: float) -> float:
    """Recommends 3."""
    for low_mhz, high_mhz, gain_dbi in TYPICAL_GAINS:
        if low_mhz <= frequency_mhz <= high_mhz:
            return float(gain_dbi)
    bands = ", ".join(f"{low_mhz:g}-{high_mhz:g}" for low_mhz, high_mhz, _ in TYPICAL_GAINS)
    raise InputError(
        f"ra1631 has no typical gain at {frequency_mhz:g} MHz: give diameter_m or gmax_dbi. "
        f"RA.1631 lists typical gains for {bands} MHz"
    )
