"""The numbers of a measured pattern, in the three forms that a table can take, and the checks on them."""

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from epfd.antennas.parameters import Frozen
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.numbers import RowError

LIMITS_DB = (-400, 150)

Angles = Annotated[tuple[float, ...], Field(min_length=2)]
Decibels = tuple[Annotated[float, Field(ge=LIMITS_DB[0], le=LIMITS_DB[1])], ...]


class OffAxis(Frozen):
    """Gain against the off-axis angle."""

    angle_deg: Angles = Field(description="Ascending from 0 to 180.")
    gain_dbi: Decibels = Field(description="One for each angle.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_span(np.array(self.angle_deg), "angle_deg", 0, 180)
        _check_count(self.gain_dbi, self.angle_deg)
        return self


class Grid(Frozen):
    """Gain at every pair of an azimuth and an elevation."""

    azimuth_deg: Angles = Field(description="Ascending round the circle.")
    elevation_deg: Angles = Field(description="Ascending from -90 to 90.")
    gain_dbi: tuple[Decibels, ...] = Field(description="For each azimuth, the gain at each elevation.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_circle(np.array(self.azimuth_deg), "azimuth_deg")
        check_span(np.array(self.elevation_deg), "elevation_deg", -90, 90)
        _check_count(self.gain_dbi, self.azimuth_deg)
        for gains in self.gain_dbi:
            _check_count(gains, self.elevation_deg)
        return self


class Cut(Frozen):
    """One plane of an MSI file."""

    angle_deg: Angles = Field(description="Ascending round the circle.")
    attenuation_db: Decibels = Field(description="Below the peak gain.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_circle(np.array(self.angle_deg), "angle_deg")
        _check_count(self.attenuation_db, self.angle_deg)
        return self

    def at(self, angle_deg: Floats) -> Floats:
        """The attenuation at any angle."""
        return np.interp(angle_deg, self.angle_deg, self.attenuation_db, period=360)


class Cuts(Frozen):
    """An MSI/Planet file."""

    gmax_dbi: float = Field(ge=LIMITS_DB[0], le=LIMITS_DB[1], description="The peak gain.")
    unit_stated: bool = Field(True, description="Whether the file said dBd or dBi.")
    frequency_mhz: float | None = Field(None, description="At which the pattern was measured.")
    bands_mhz: tuple[tuple[float, float], ...] | None = Field(None, description="Instead: ranges of frequency.")
    horizontal: Cut = Field(description="Clockwise from the boresight, seen from above.")
    vertical: Cut = Field(description="Downward from the horizon in front: 90 is the nadir and 270 the zenith.")


def _no_line(row: int, message: str) -> InputError:
    return InputError(message)


def check_span(angles: Floats, name: str, first: float, last: float, error: RowError = _no_line) -> None:
    """The angles must ascend from ``first`` to ``last``."""
    _check_ascending(angles, name, error)
    if angles[0] != first or angles[-1] != last:
        row = 0 if angles[0] != first else len(angles) - 1
        found = f"{name} runs from {angles[0]:g} to {angles[-1]:g}"
        raise error(row, f"{found}; it must run from {first:g} to {last:g}{_reason(angles)}")


def check_circle(angles: Floats, name: str, error: RowError = _no_line) -> None:
    """The angles must ascend once round the circle, leaving at the seam no gap wider than their widest step."""
    _check_ascending(angles, name, error)
    gap = 360 - (angles[-1] - angles[0])
    if not -1e-9 <= gap <= 1.01 * np.diff(angles).max(initial=0):
        found = f"{name} runs from {angles[0]:g} to {angles[-1]:g}"
        raise error(
            len(angles) - 1,
            f"{found}; it must go once round the circle, as 0 to 359 or -180 to 180 do{_reason(angles)}",
        )


def _reason(angles: Floats) -> str:
    if np.isclose(angles[-1], np.pi * np.array([0.5, 1, 2]), rtol=0.005).any():
        return ". The angles look like radians; give them in degrees, or write rad in the header"
    return ", so that every direction has a gain"


def _check_ascending(angles: Floats, name: str, error: RowError) -> None:
    for row, (before, angle) in enumerate(pairwise(angles), 1):
        if angle <= before:
            raise error(row, f"{name} {angle:g} is out of order next to {before:g}; give each angle once, in order")


def _check_count(values: tuple[object, ...], angles: tuple[float, ...]) -> None:
    if len(values) != len(angles):
        raise ValueError(f"there are {len(values)} values for {len(angles)} angles; give one for each")
