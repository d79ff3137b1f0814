"""What the engine needs to know of an antenna pattern.

The antenna frame has x along the boresight, z up and y to the left. Azimuth is atan2(-y, x), positive to the right as
on a compass, and elevation is asin(z).
"""

from abc import ABC, abstractmethod
from functools import cached_property

from numpy.typing import ArrayLike

from epfd.antennas.detail.kinds import Detail, Rings
from epfd.arrays import Floats


class Pattern(ABC):
    """An antenna at one frequency. Instances are immutable and can be pickled."""

    gmax_dbi: float  # G_r,max of S.1586 equation (1)
    beamwidth_deg: float  # the narrowest full width at half power; 360 where the gain never falls that far
    diameter_m: float | None = None  # the aperture, where the model has one: it sets the far-field distance
    warnings: tuple[str, ...] = ()  # parameters outside the range that the Recommendation states

    @property
    @abstractmethod
    def detail(self) -> Detail:
        """Where its peaks, notches and edges lie."""


class RoundPattern(Pattern):
    """A pattern that depends on the off-axis angle alone."""

    breaks_deg: tuple[float, ...] = ()  # every angle in (0, 180) at which the gain or its slope jumps, ascending
    tolerance_db: float = 0.0  # standard deviation of a random offset of the gain ...
    tolerance_from_deg: float = 180.0  # ... beyond this angle; ``gain_dbi`` leaves it out

    @abstractmethod
    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        """Gain at off-axis angles from 0° to 180°; finite everywhere."""

    @cached_property
    def detail(self) -> Detail:
        return Rings.of_formula(self.gain_dbi, self.breaks_deg, self.beamwidth_deg)


class ShapedPattern(Pattern):
    """A pattern that depends on two angles."""

    upright: bool = False  # at the station its z axis stays vertical, and a pointing gives only the azimuth
    electronic: bool = False  # a beam is steered by phase, through ``steered_gain``, and the frame stays put

    @abstractmethod
    def gain_dbi(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> Floats:
        """Gain in the antenna frame; finite everywhere."""

    @abstractmethod
    def gain(self, direction: Floats) -> Floats:
        """Gain as a ratio, compiled, toward unit vectors (n, xyz) in the antenna frame."""

    def steered_gain(self, direction: Floats, beam: Floats) -> Floats:
        """As ``gain``, with the beam steered to the unit vectors ``beam`` (n, xyz). For ``electronic`` patterns."""
        raise NotImplementedError(f"{type(self).__name__} is not steered electronically")
