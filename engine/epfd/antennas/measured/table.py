"""Measured patterns, interpolated linearly in dB."""

from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, ValidationInfo, model_validator

from epfd.antennas.base import Pattern, RoundPattern
from epfd.antennas.detail.kinds import Detail, Graticule, Rings
from epfd.antennas.forms.beamwidth import beamwidth_deg
from epfd.antennas.forms.lookup import TOLERANCE_DB, bearing, by_azimuth, by_elevation, look_up
from epfd.antennas.forms.piecewise import off_axis_deg
from epfd.antennas.forms.shaped import Shaped, ratio, vertical_cut
from epfd.antennas.measured.csv_file import parse_csv
from epfd.antennas.measured.data import Cuts, Grid, OffAxis
from epfd.antennas.measured.msi_file import full_sphere, is_msi, parse_msi
from epfd.antennas.measured.plausibility import gain_warnings, looks_normalised, mean_dbi
from epfd.antennas.parameters import Parameters
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.text import quote, read_text
from epfd.inputs.units import DIPOLE_DBI
from epfd.jit import compiled


class Measured(Parameters):
    """A pattern from a file. Validation replaces ``file`` by its ``data``, so that a dump needs no file."""

    alternatives = (("file", "data"),)

    model: Literal["table"] = Field("table", description="A measured pattern, from a file.")
    file: str | None = Field(None, description="CSV of gain against one angle or two, or an MSI/Planet file.")
    data: OffAxis | Grid | Cuts | None = Field(None, description="The file's numbers, as a result stores them.")
    gmax_dbi: float | None = Field(
        None, strict=True, ge=-100, le=130, description="The peak gain. All gains are moved by the same dB to reach it."
    )

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, keys: object, info: ValidationInfo) -> object:
        if not isinstance(keys, dict):
            return keys
        file = keys.get("file")
        if (file is None) == (keys.get("data") is None):
            both = "give file or data, not both"
            raise ValueError("file is missing (a CSV or MSI/Planet file of gains)" if file is None else both)
        if file is None:
            return keys
        if not isinstance(file, str | Path):
            raise ValueError(f"file must be the name of a file, not {quote(file)}")
        path = Path((info.context or {}).get("folder") or "", Path(file).expanduser())
        text, gmax_dbi = read_text(path), keys.get("gmax_dbi")
        given_dbi = gmax_dbi if gmax_dbi is None or isinstance(gmax_dbi, int | float) else 0.0  # refused below
        data = (parse_msi if is_msi(text) else parse_csv)(text, str(path), given_dbi)
        if gmax_dbi is None and (info.context or {}).get("at_station"):
            _refuse_normalised(data, path)
        return {**keys, "file": None, "data": data}

    def build(self, frequency_mhz: float) -> Pattern:
        data = self.data
        assert data is not None
        if isinstance(data, Cuts):
            if self.gmax_dbi is not None:
                data = data.model_copy(update={"gmax_dbi": self.gmax_dbi, "unit_stated": True})
            return GridPattern(*full_sphere(data), _msi_warnings(data, frequency_mhz))
        gains = np.array(data.gain_dbi)
        if self.gmax_dbi is not None:
            gains = gains - gains.max() + self.gmax_dbi
        warnings = gain_warnings(gains, mean_dbi(data, gains), scaled=self.gmax_dbi is not None)
        if isinstance(data, Grid):
            return GridPattern(np.array(data.azimuth_deg), np.array(data.elevation_deg), gains, warnings)
        return OffAxisPattern(np.array(data.angle_deg), gains, warnings)


def _refuse_normalised(data: OffAxis | Grid | Cuts, path: Path) -> None:
    """At the station such a table lowers the epfd by the whole peak gain. On a satellite it can go with an EIRP."""
    if not isinstance(data, Cuts) and looks_normalised(gains := np.array(data.gain_dbi), mean := mean_dbi(data, gains)):
        raise InputError(
            f"{path}: the gains look relative to the peak, and not like dBi: the peak is {gains.max():g} dB, and the "
            f"average over all directions is {mean:.0f} dB where an antenna has about 0 dBi. "
            "Give the peak gain as gmax_dbi"
        )


class OffAxisPattern(RoundPattern):
    """Straight lines in dB between the table's angles."""

    def __init__(self, angle_deg: Floats, gain_dbi: Floats, warnings: tuple[str, ...] = ()) -> None:
        self.warnings = warnings
        self.angles_deg, self.gains_dbi = angle_deg, gain_dbi
        self.gmax_dbi = float(gain_dbi.max())
        slopes = np.diff(gain_dbi) / np.diff(angle_deg)
        self.breaks_deg = tuple(angle_deg[1:-1][~np.isclose(slopes[1:], slopes[:-1], rtol=1e-9, atol=0)].tolist())
        peak_deg = angle_deg[gain_dbi.argmax()]
        self.beamwidth_deg = beamwidth_deg(lambda offset: self.gain_dbi(peak_deg + offset))

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        return np.asarray(np.interp(off_axis_deg(angle_deg), self.angles_deg, self.gains_dbi))

    @cached_property
    def detail(self) -> Detail:
        return Rings.of_table(self.angles_deg, self.gains_dbi)


class GridPattern(Shaped):
    """Bilinear in dB over azimuth and elevation."""

    def __init__(self, azimuths: Floats, elevations: Floats, gains: Floats, warnings: tuple[str, ...] = ()) -> None:
        if azimuths[-1] < azimuths[0] + 360:
            azimuths, gains = np.append(azimuths, azimuths[0] + 360), np.vstack([gains, gains[:1]])
        self.azimuths_deg, self.elevations_deg, self.gains_dbi = azimuths, elevations, gains
        self.gmax_dbi = float(gains.max())
        self.warnings = warnings
        self.beamwidth_deg = self._narrowest_width_deg()
        # An error in the position within the grid costs at most the largest step between neighbours.
        steps_db = [max(np.abs(np.diff(gains, axis=axis)).max(), 1) for axis in (0, 1)]
        self._curves = (
            by_azimuth(self._row, atol=TOLERANCE_DB / steps_db[0]),
            by_elevation(self._column, atol=TOLERANCE_DB / steps_db[1]),
        )

    def _row(self, azimuth_deg: Floats) -> Floats:
        first = self.azimuths_deg[0]
        wrapped: Floats = first + (azimuth_deg - first) % 360
        return np.interp(wrapped, self.azimuths_deg, np.arange(len(self.azimuths_deg)))

    def _column(self, elevation_deg: Floats) -> Floats:
        return np.interp(elevation_deg, self.elevations_deg, np.arange(len(self.elevations_deg)))

    def _exact_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        row, column = self._row(azimuth_deg), self._column(elevation_deg)
        i = np.fmin(row, len(self.azimuths_deg) - 2).astype(int)
        j = np.fmin(column, len(self.elevations_deg) - 2).astype(int)
        left, right = (
            self.gains_dbi[k, j] * (1 - (column - j)) + self.gains_dbi[k, j + 1] * (column - j) for k in (i, i + 1)
        )
        return np.asarray(left + (row - i) * (right - left))

    def _compiled_gain(self, direction: Floats) -> Floats:
        return ratio(_bilinear_dbi(direction, *self._curves, self.gains_dbi))

    def _narrowest_width_deg(self) -> float:
        """Of the two cuts through the peak."""
        i, j = np.unravel_index(self.gains_dbi.argmax(), self.gains_dbi.shape)
        azimuth, elevation = self.azimuths_deg[i], self.elevations_deg[j]
        up = beamwidth_deg(lambda offset: vertical_cut(self, azimuth, elevation + offset))
        across = beamwidth_deg(lambda offset: self.gain_dbi(azimuth + offset, elevation))
        if across == 360 or abs(elevation) == 90:
            return up
        return min(up, across * float(np.cos(np.radians(elevation))))

    @cached_property
    def detail(self) -> Detail:
        return Graticule(self.azimuths_deg, self.elevations_deg, self.gains_dbi)


def _msi_warnings(cuts: Cuts, frequency_mhz: float) -> tuple[str, ...]:
    warnings = []
    if not cuts.unit_stated:
        warnings.append(
            f"the MSI file's GAIN has no unit, so it is taken as dBd, the format's default, and {DIPOLE_DBI} dB is "
            "added; write dBd or dBi after it"
        )
    bands = cuts.bands_mhz or ([(cuts.frequency_mhz, cuts.frequency_mhz)] if cuts.frequency_mhz else [])
    if bands and not any(0.9 * low <= frequency_mhz <= 1.1 * high for low, high in bands):
        stated = " and ".join(f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in bands[:5])
        warnings.append(f"the MSI pattern is for {stated} MHz, and is used as it is at {frequency_mhz:g} MHz")
    return tuple(warnings)


@compiled
def _bilinear_dbi(direction: Floats, rows: Floats, columns: Floats, gains: Floats) -> Floats:
    gain = np.empty(len(direction))
    for n in range(len(direction)):
        row, column = look_up(rows, bearing(direction[n, 0], direction[n, 1])), look_up(columns, direction[n, 2])
        if not (row < gains.shape[0] - 1 and column < gains.shape[1] - 1):  # a NaN, or the very edge
            gain[n] = np.nan
            continue
        i, j = int(row), int(column)
        left = gains[i, j] + (column - j) * (gains[i, j + 1] - gains[i, j])
        right = gains[i + 1, j] + (column - j) * (gains[i + 1, j + 1] - gains[i + 1, j])
        gain[n] = left + (row - i) * (right - left)
    return gain
