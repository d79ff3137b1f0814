"""ITU-R S.1528-0: antennas of non-GSO satellites, as public implementations give them."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from epfd.antennas.base import Pattern
from epfd.antennas.forms.piecewise import Line, Piecewise, beyond, up_to
from epfd.antennas.parameters import Beamwidth, Metres, Parameters, PeakGain, wavelength_m
from epfd.antennas.s1528_elliptical import EllipticalSection12Pattern, FarLobes
from epfd.antennas.s1528_taylor import EllipticalTaylorPattern, RoundTaylorPattern, Taylor

# For each section, the keys that it needs and those that it may have.
_KEYS = {
    "1.2": (("beamwidth_deg", "sidelobe_db"), ("axis_ratio", "major_axis")),
    "1.3": (("beamwidth_deg", "orbit"), ("floor_dbi",)),
    "1.4": (("sidelobe_db", "radial_size_m"), ("transverse_size_m", "lobes", "floor_dbi")),
}
_C = {-15.0: 1.4, -20.0: 1.0, -25.0: 0.6, -30.0: 0.4}  # section 1.2, by L_N
_B = 6.32


class S1528(Parameters):
    """A satellite's antenna, by ITU-R S.1528-0."""

    model: Literal["s1528"] = Field("s1528", description="A satellite's antenna, by ITU-R S.1528-0.")
    section: Literal["1.2", "1.3", "1.4"] = Field(description='Which recommends: "1.2", "1.3" or "1.4".')
    gmax_dbi: PeakGain = Field(description="Gain on the axis.")
    beamwidth_deg: Beamwidth | None = Field(None, description="1.2 and 1.3: the full 3 dB width, twice psi_b.")
    sidelobe_db: float | None = Field(
        None, strict=True, ge=-80, le=80, description="1.2 and 1.4: near side lobes against the peak; either sign."
    )
    axis_ratio: float | None = Field(None, strict=True, ge=1, le=100, description="1.2: major / minor axis; default 1.")
    major_axis: Literal["azimuth", "elevation"] | None = Field(
        None, description="1.2: the plane in which the beam is axis_ratio times wider. Without it the beam is round."
    )
    orbit: Literal["leo", "meo"] | None = Field(None, description="1.3: low or medium orbit.")
    floor_dbi: float | None = Field(
        None, strict=True, ge=-100, le=50, description="1.3: far side lobes. 1.4: behind the aperture. Default 0."
    )
    lobes: int | None = Field(None, strict=True, ge=1, le=20, description="1.4: the number of lobes l; default 4.")
    radial_size_m: Metres | None = Field(None, description="1.4: the aperture's size in the azimuth plane.")
    transverse_size_m: Metres | None = Field(None, description="1.4: its size across that plane; default the same.")

    @field_validator("section", "orbit", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        """Take 1.2 for "1.2", and "LEO" for "leo"."""
        return str(value).lower() if isinstance(value, str | float) else value

    @model_validator(mode="after")
    def _fits_section(self) -> Self:
        needed, optional = _KEYS[self.section]
        given = [key for key, value in self if value is not None and key not in ("model", "section", "gmax_dbi")]
        takes = f"it takes {', '.join(needed)} and optionally {', '.join(optional)}"
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"section {self.section} needs {' and '.join(missing)}: {takes}")
        if foreign := [key for key in given if key not in needed + optional]:
            raise ValueError(f"section {self.section} does not use {' or '.join(foreign)}: {takes}")
        if (self.floor_dbi or 0.0) > self.gmax_dbi:
            raise ValueError(f"floor_dbi must be at most gmax_dbi, {self.gmax_dbi:g}")
        if self.section == "1.2":
            _check_section_12(_given(self.sidelobe_db), self.axis_ratio or 1.0)
        if self.major_axis and self.axis_ratio is None:
            raise ValueError("major_axis needs axis_ratio, the width along the major axis divided by beamwidth_deg")
        if self.section == "1.4" and abs(_given(self.sidelobe_db)) < 5:
            raise ValueError(f"section 1.4 needs sidelobe_db from 5 to 80, not {self.sidelobe_db:g}")
        return self

    def build(self, frequency_mhz: float) -> Pattern:
        pattern = self._pattern(frequency_mhz)
        if frequency_mhz > 30_000:
            pattern.warnings += (f"S.1528 is stated for frequencies below 30 GHz, not for {frequency_mhz:g} MHz",)
        return pattern

    def _pattern(self, frequency_mhz: float) -> Pattern:
        if self.section == "1.3":
            return Section13Pattern(self)
        if self.section == "1.2":
            minor, z = Section12Pattern(self), self.axis_ratio or 1.0
            if self.major_axis is None or z == 1:
                return minor
            scales = (1 / z, 1.0) if self.major_axis == "azimuth" else (1.0, 1 / z)
            return EllipticalSection12Pattern(minor, minor.far_lobes(), scales)
        taylor = Taylor(self.gmax_dbi, self.floor_dbi or 0.0, abs(_given(self.sidelobe_db)), self.lobes or 4)
        radial_m = _given(self.radial_size_m)
        transverse_m = self.transverse_size_m or radial_m
        if radial_m == transverse_m:
            return RoundTaylorPattern(taylor, radial_m, wavelength_m(frequency_mhz))
        return EllipticalTaylorPattern(taylor, radial_m, transverse_m, wavelength_m(frequency_mhz))


class Section12Pattern(Piecewise):
    """Recommends 1.2: an envelope for multiple-beam antennas."""

    def __init__(self, antenna: S1528) -> None:
        self._psi_b = _given(antenna.beamwidth_deg) / 2
        self._l_n = -abs(_given(antenna.sidelobe_db))
        self._z = antenna.axis_ratio or 1.0
        super().__init__(antenna.gmax_dbi)

    def lines(self) -> list[Line]:
        gm, psi_b, l_n, log_z = self.gmax_dbi, self._psi_b, self._l_n, math.log10(self._z)
        a, b = 2.58 * math.sqrt(1 - _C[l_n] * log_z), _B
        y, l_f, l_b = self.far_lobes()
        return [
            up_to(a * psi_b, lambda psi: gm - 3 * (psi / psi_b) ** 1.5),
            up_to(0.5 * b * psi_b, gm + l_n + 20 * log_z),
            up_to(b * psi_b, gm + l_n),
            up_to(y, lambda psi: gm + l_n - 25 * np.log10(psi / (b * psi_b))),
            up_to(90, l_f),
            beyond(l_b),
        ]

    def far_lobes(self) -> FarLobes:
        """Y, L_F and L_B. For a low gain Y would lie among the near side lobes, which then end the envelope."""
        gm, l_n, l_f = self.gmax_dbi, self._l_n, 0.0
        y = _B * self._psi_b * max(1, 10 ** (0.04 * (gm + l_n - l_f)))
        return FarLobes(y, l_f, max(0, 15 + l_n + 0.25 * gm + 5 * math.log10(self._z)))


class Section13Pattern(Piecewise):
    """Recommends 1.3: an envelope for satellites in low and medium orbits."""

    def __init__(self, antenna: S1528) -> None:
        self._psi_b = _given(antenna.beamwidth_deg) / 2
        self._l_s, self._y = (-6.75, 1.5 * self._psi_b) if antenna.orbit == "leo" else (-12.0, 2 * self._psi_b)
        self._l_f = antenna.floor_dbi or 0.0
        super().__init__(antenna.gmax_dbi)
        if (d := math.sqrt(1200) / self._psi_b) >= 35:  # the relation of recommends 1.2
            stated = "S.1528 section 1.3 is stated for antennas under 35 wavelengths across (D/λ < 35)"
            self.warnings = (f"{stated}, and a beamwidth of {antenna.beamwidth_deg:g}° needs about {d:.0f}",)

    def lines(self) -> list[Line]:
        gm, psi_b, l_s, y, l_f = self.gmax_dbi, self._psi_b, self._l_s, self._y, self._l_f
        z = y * 10 ** (0.04 * (gm + l_s - l_f))
        return [
            up_to(y, lambda psi: gm - 3 * (psi / psi_b) ** 2),
            up_to(z, lambda psi: gm + l_s - 25 * np.log10(psi / y)),
            beyond(l_f),
        ]


def _check_section_12(sidelobe_db: float, z: float) -> None:
    l_n = -abs(sidelobe_db)
    if l_n not in _C:
        raise ValueError(f"section 1.2 needs sidelobe_db of -15, -20, -25 or -30, not {sidelobe_db:g}")
    z_limit = min(10 ** (1 / _C[l_n]), 10 ** (-l_n / 20))  # a stays real, and the side lobes under the peak
    if z >= z_limit:
        raise ValueError(f"with sidelobe_db = {l_n:g}, axis_ratio must be from 1 to under {z_limit:.3g}, not {z:g}")


def _given(value: float | None) -> float:
    """A key that validation has shown to be there."""
    assert value is not None
    return value
