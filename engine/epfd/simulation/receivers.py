"""The station's pattern in the forms that the kernel takes."""

from collections.abc import Callable

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.arrays import Floats
from epfd.kernel.curve import tabulate
from epfd.kernel.shaped import ShapedReceiver
from epfd.kernel.walk import Receiver, receiver
from epfd.simulation.zones import Zone


class Receivers:
    """Each is built on first use, and kept."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = pattern
        self._zones: dict[tuple[float, float], Receiver] = {}
        self._cones: dict[float, Receiver] = {}

    def of_zone(self, zone: Zone) -> Receiver | ShapedReceiver:
        """The pattern within the zone, and nothing outside it."""
        pattern, edges_deg = self._pattern, (zone.inner_deg, zone.outer_deg)
        if isinstance(pattern, ShapedPattern):
            return ShapedReceiver(pattern.gain, pattern.upright, *np.radians([pattern.beamwidth_deg, *edges_deg]))
        assert isinstance(pattern, RoundPattern)

        def gain(angle_deg: Floats) -> Floats:
            within = (angle_deg >= zone.inner_deg) & ((angle_deg < zone.outer_deg) | (zone.outer_deg == 180))
            return np.where(within, 10 ** (pattern.gain_dbi(angle_deg) / 10), 0.0)

        if edges_deg not in self._zones:
            breaks_deg = [angle for angle in pattern.breaks_deg if zone.inner_deg < angle < zone.outer_deg]
            self._zones[edges_deg] = _round(gain, [*breaks_deg, *edges_deg], pattern.beamwidth_deg)
        return self._zones[edges_deg]

    def of_cone(self, half_angle_deg: float) -> Receiver:
        """A gain of one within the cone: with time as the weight, its sum is the time spent there."""
        if half_angle_deg not in self._cones:
            cone = _round(lambda angle_deg: np.where(angle_deg <= half_angle_deg, 1.0, 0.0), [half_angle_deg], 360.0)
            self._cones[half_angle_deg] = cone
        return self._cones[half_angle_deg]


def _round(gain: Callable[[Floats], Floats], breaks_deg: list[float], beamwidth_deg: float) -> Receiver:
    breaks = np.radians(breaks_deg).tolist()
    return receiver(tabulate(lambda angle: gain(np.degrees(angle)), breaks, np.radians(beamwidth_deg)))
