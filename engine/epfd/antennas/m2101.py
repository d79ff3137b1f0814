"""ITU-R M.2101-0: a rectangular phased array, as public implementations give it.

The Recommendation's theta runs from the array's vertical axis: theta = 90° - elevation. So cos theta is z, and
sin theta sin phi is -y; for the beam, sin tilt is -z and cos tilt sin scan is -y.
"""

import math
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from epfd.antennas.detail.kinds import Detail, Graticule, Lattice
from epfd.antennas.forms.beamwidth import beamwidth_deg
from epfd.antennas.forms.lookup import TOLERANCE_DB, bearing, by_azimuth, by_elevation, look_up
from epfd.antennas.forms.piecewise import NULL_FLOOR, null_safe_db
from epfd.antennas.forms.shaped import Shaped, ratio, unit_vectors, vectors, vertical_cut
from epfd.antennas.parameters import Parameters, wavelength_m
from epfd.arrays import Floats
from epfd.jit import compiled, inlined


class M2101(Parameters):
    """A phased array, by ITU-R M.2101-0."""

    model: Literal["m2101"] = Field("m2101", description="A phased array, by ITU-R M.2101-0.")
    rows: int = Field(strict=True, ge=1, le=1024, description="Elements in elevation, N_V.")
    columns: int = Field(strict=True, ge=1, le=1024, description="Elements in azimuth, N_H.")
    row_spacing_m: float = Field(strict=True, ge=0.0001, le=100, description="From one row to the next, d_V.")
    column_spacing_m: float = Field(strict=True, ge=0.0001, le=100, description="From one column to the next, d_H.")
    element_gain_dbi: float = Field(strict=True, ge=-30, le=40, description="One element's peak gain.")
    element_beamwidth_deg: float = Field(strict=True, ge=1, le=360, description="Its full 3 dB width in azimuth.")
    element_elevation_beamwidth_deg: float | None = Field(
        None, strict=True, ge=1, le=360, description="Its full 3 dB width in elevation; by default that in azimuth."
    )
    front_to_back_db: float = Field(strict=True, ge=0, le=100, description="Its deepest attenuation, A_m.")
    elevation_front_to_back_db: float | None = Field(
        None, strict=True, ge=0, le=100, description="Its deepest attenuation in elevation, SLA_v; by default A_m."
    )
    correlation: float = Field(
        1.0, strict=True, ge=0, le=1, description="Of the signal between elements; 0 leaves one element's pattern."
    )

    def build(self, frequency_mhz: float) -> "M2101Pattern":
        return M2101Pattern(self, frequency_mhz)


class M2101Pattern(Shaped):
    """The composite pattern: ``gain_dbi`` and ``gain`` have the beam at broadside."""

    electronic = True

    def __init__(self, antenna: M2101, frequency_mhz: float) -> None:
        wavelength = wavelength_m(frequency_mhz)
        self._element = _Element(antenna)
        self._rho = antenna.correlation
        self._horizontal = float(antenna.columns), antenna.column_spacing_m / wavelength
        self._vertical = float(antenna.rows), antenna.row_spacing_m / wavelength
        self.gmax_dbi = antenna.element_gain_dbi + 10 * math.log10(1 + self._rho * (antenna.rows * antenna.columns - 1))
        self.diameter_m = math.hypot(antenna.rows * antenna.row_spacing_m, antenna.columns * antenna.column_spacing_m)
        self.beamwidth_deg = min(
            beamwidth_deg(lambda azimuth: self.gain_dbi(azimuth, 0)),
            beamwidth_deg(lambda angle: vertical_cut(self, 0, angle)),
        )

    def steered_gain(self, direction: Floats, beam: Floats) -> Floats:
        direction = vectors(direction)
        gain = self._element.gain(direction)
        gain *= _array_gain(vectors(direction - beam), self._horizontal, self._vertical, self._rho)
        return gain

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        _, y, z = np.moveaxis(unit_vectors(azimuth_deg, elevation_deg), -1, 0)
        coherent = _line_gain(*self._horizontal, y) * _line_gain(*self._vertical, z)  # |S|² / (N_H N_V)
        return self._element.gain_dbi(azimuth_deg, elevation_deg) + null_safe_db(1 - self._rho + self._rho * coherent)

    def _compiled_gain(self, direction: Floats) -> Floats:
        gain = self._element.gain(direction)
        gain *= _array_gain(direction, self._horizontal, self._vertical, self._rho)
        return gain

    @cached_property
    def detail(self) -> Detail:
        (columns, across), (rows, up) = self._horizontal, self._vertical
        return Lattice((columns, rows), (across, up), self.gmax_dbi, self.beamwidth_deg)


class _Element(Shaped):
    """One element's pattern."""

    def __init__(self, antenna: M2101) -> None:
        self._phi_3, self._a_m = antenna.element_beamwidth_deg, antenna.front_to_back_db
        self._theta_3 = antenna.element_elevation_beamwidth_deg or self._phi_3
        self._sla_v = self._a_m if antenna.elevation_front_to_back_db is None else antenna.elevation_front_to_back_db
        self.gmax_dbi, self.beamwidth_deg = antenna.element_gain_dbi, min(self._phi_3, self._theta_3)
        self._curves = by_azimuth(self._across_db, atol=TOLERANCE_DB), by_elevation(self._up_db, atol=TOLERANCE_DB)

    def _across_db(self, azimuth_deg: Floats) -> Floats:
        return np.minimum(12 * (azimuth_deg / self._phi_3) ** 2, self._a_m)

    def _up_db(self, elevation_deg: Floats) -> Floats:
        return np.minimum(12 * (elevation_deg / self._theta_3) ** 2, self._sla_v)

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        return self.gmax_dbi - np.minimum(self._a_m, self._across_db(azimuth_deg) + self._up_db(elevation_deg))

    def _compiled_gain(self, direction: Floats) -> Floats:
        return ratio(_element_dbi(direction, *self._curves, self.gmax_dbi, self._a_m))

    @cached_property
    def detail(self) -> Detail:
        return Graticule.of_fan(self.gain_dbi, (self._phi_3, self._theta_3), 0.0)


def _line_gain(count: float, spacing: float, offset: Floats) -> Floats:
    """|sum over n of exp(2 pi j n spacing offset)|² / count, in closed form."""
    cycles = spacing * offset
    cycles = cycles - np.round(cycles)
    return count * (np.sinc(count * cycles) / np.sinc(cycles)) ** 2


@compiled
def _element_dbi(direction: Floats, horizontal: Floats, vertical: Floats, peak_dbi: float, a_m: float) -> Floats:
    gain = np.empty(len(direction))
    for i in range(len(direction)):
        loss = look_up(horizontal, bearing(direction[i, 0], direction[i, 1])) + look_up(vertical, direction[i, 2])
        gain[i] = peak_dbi - (a_m if loss > a_m else loss)  # in this order, so that a NaN is kept
    return gain


@compiled
def _array_gain(offset: Floats, horizontal: tuple[float, float], vertical: tuple[float, float], rho: float) -> Floats:
    """The array term as a ratio; ``offset`` is the direction less the beam's."""
    gain = np.empty(len(offset))
    flat = offset.ravel()  # a stride known at compile time lets the loop vectorise
    for i in range(len(gain)):
        field = _line_field(horizontal, flat[3 * i + 1]) * _line_field(vertical, flat[3 * i + 2])
        gain[i] = max(1 - rho + rho * field**2 / (horizontal[0] * vertical[0]), 0.0) + NULL_FLOOR
    return gain


@inlined
def _line_field(line: tuple[float, float], offset: float) -> float:
    count, spacing = line
    cycles = spacing * offset
    cycles = max(abs(cycles - np.rint(cycles)), 1e-12)
    return _half_wave(count * cycles - np.rint(count * cycles)) / _half_wave(cycles)


@inlined
def _half_wave(t: float) -> float:
    """sin(pi t) for |t| ≤ 1/2, to 6e-8, by its series: unlike the library's sine, this vectorises."""
    x = np.pi * t
    s = x * x
    return x * (1 - s / 6 * (1 - s / 20 * (1 - s / 42 * (1 - s / 72 * (1 - s / 110)))))
