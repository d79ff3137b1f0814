"""Patterns as the Recommendations print them: one formula a line, each for a range of angles."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epfd.antennas.base import RoundPattern
from epfd.antennas.forms.beamwidth import beamwidth_deg
from epfd.arrays import Floats

Formula = Callable[[Floats], Floats] | float

NULL_FLOOR = 1e-15  # added to a ratio, because clipping it would leave corners


class Line(NamedTuple):
    """A formula that applies from wherever the lines above it stop. Where ranges overlap, the first one wins."""

    end: float
    includes_end: bool
    formula: Formula

    def at(self, x: Floats) -> Floats:
        """The formula's values, whatever its range."""
        return self.formula(x) if callable(self.formula) else np.full(x.shape, self.formula, dtype=np.float64)


def below(end: float, formula: Formula) -> Line:
    """For x < end."""
    return Line(end, False, formula)


def up_to(end: float, formula: Formula) -> Line:
    """For x ≤ end."""
    return Line(end, True, formula)


def beyond(formula: Formula) -> Line:
    """For all that is left."""
    return Line(np.inf, True, formula)


def evaluate(lines: Sequence[Line], x: Floats) -> Floats:
    """Each value from the first line that applies to it. No formula sees an argument outside its own range."""
    x = np.asarray(x)
    values = np.full(x.shape, np.nan)
    left = np.ones(x.shape, dtype=bool)
    for line in lines:
        chosen = left & (x <= line.end if line.includes_end else x < line.end)
        values[chosen] = line.at(x[chosen])
        left &= ~chosen
    return values


def null_safe_db(ratio: Floats) -> Floats:
    """10 log of a power ratio, with nulls filled in at -150 dB."""
    return 10 * np.log10(ratio + NULL_FLOOR)


def off_axis_deg(angle_deg: ArrayLike) -> Floats:
    """The off-axis angle of any angle in a plane through the axis: -10° and 350° are both 10°."""
    angle = np.abs(np.asarray(angle_deg, dtype=np.float64)) % 360
    return np.where(angle > 180, 360 - angle, angle)


class Piecewise(RoundPattern):
    """A round pattern given by ``lines``. Subclasses set what the lines need, and then call this constructor."""

    def __init__(self, gmax_dbi: float, warnings: tuple[str, ...] = ()) -> None:
        self.gmax_dbi = gmax_dbi
        self.warnings = warnings
        self.breaks_deg = tuple(_breaks(self.lines()))
        self.beamwidth_deg = beamwidth_deg(self.gain_dbi)

    @abstractmethod
    def lines(self) -> list[Line]:
        """Gain in dBi against the off-axis angle in degrees."""

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        return evaluate(self.lines(), off_axis_deg(angle_deg))


def _breaks(lines: Sequence[Line]) -> Iterator[float]:
    """The angles at which one formula hands over to a different one."""
    current = lines[0]
    for line in lines[1:]:
        if line.end <= current.end:
            continue
        near = current.end * np.array([0.999, 1.0, 1.001])
        if current.end < 180 and not np.array_equal(current.at(near), line.at(near)):
            yield float(current.end)
        current = line
