"""The station's pattern in the forms that the kernel takes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.antennas.detail.breaks import fine_breaks_deg
from epfd.arrays import Floats
from epfd.kernel.curve import Gain, tabulate
from epfd.kernel.mesh.sums import MeshReceiver, round_receiver, shaped_receiver
from epfd.kernel.shaped import ShapedReceiver
from epfd.kernel.tree.walk import Receiver, receiver
from epfd.simulation.zones import Zone

_NARROWEST_ON_MESH_DEG = 4.0  # a pattern that is not round has no near part, so the mesh must resolve all of it


class Round:
    """A round pattern. Its form for each method is built on first use. Angles are in radians."""

    def __init__(self, gain: Gain, breaks: Sequence[float], beamwidth: float) -> None:
        self._pattern = gain, breaks, beamwidth
        self._on_mesh: dict[float, MeshReceiver] = {}

    @cached_property
    def for_tree(self) -> Receiver:
        """For ``add_sums``."""
        return receiver(tabulate(*self._pattern))

    def for_mesh(self, lowest_angle: float) -> MeshReceiver:
        """For ``mesh_sums``, with arcs at this elevation or above."""
        if lowest_angle not in self._on_mesh:
            self._on_mesh[lowest_angle] = round_receiver(*self._pattern, lowest_angle)
        return self._on_mesh[lowest_angle]


class NotRound:
    """A pattern of two angles."""

    def __init__(self, pattern: ShapedPattern, zone: Zone) -> None:
        edges = np.radians([zone.inner_deg, zone.outer_deg])
        self.exact = ShapedReceiver(pattern.gain, pattern.detail.hidden, pattern.upright, *edges)
        whole = (zone.inner_deg, zone.outer_deg) == (0, 180)
        self.fits_mesh = whole and pattern.detail.narrowest_deg >= _NARROWEST_ON_MESH_DEG

    @cached_property
    def for_mesh(self) -> MeshReceiver:
        """For ``mesh_sums``, on a station that does not track."""
        return shaped_receiver(self.exact)


class Receivers:
    """The pattern within each zone, and the cones of avoidance. Each is built on first use, and kept."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = pattern
        self._zones: dict[tuple[float, float], Round | NotRound] = {}
        self._cones: dict[float, Round] = {}

    def of_zone(self, zone: Zone) -> Round | NotRound:
        """The pattern within the zone, and nothing outside it."""
        pattern, edges_deg = self._pattern, (zone.inner_deg, zone.outer_deg)
        if edges_deg not in self._zones:
            built = NotRound(pattern, zone) if isinstance(pattern, ShapedPattern) else _round_zone(pattern, zone)
            self._zones[edges_deg] = built
        return self._zones[edges_deg]

    def of_cone(self, half_angle_deg: float) -> Round:
        """A gain of one within the cone. With time as the weight, its sum is the time spent there."""
        if half_angle_deg not in self._cones:
            edge = float(np.radians(half_angle_deg))
            self._cones[half_angle_deg] = Round(lambda angle: np.where(angle <= edge, 1.0, 0.0), [edge], 2 * np.pi)
        return self._cones[half_angle_deg]


def _round_zone(pattern: Pattern, zone: Zone) -> Round:
    assert isinstance(pattern, RoundPattern)

    def gain(angle: Floats) -> Floats:
        angle_deg = np.degrees(angle)
        within = (angle_deg >= zone.inner_deg) & ((angle_deg < zone.outer_deg) | (zone.outer_deg == 180))
        return np.where(within, 10 ** (pattern.gain_dbi(angle_deg) / 10), 0.0)

    inside_deg = [angle for angle in fine_breaks_deg(pattern) if zone.inner_deg < angle < zone.outer_deg]
    breaks = np.radians([*inside_deg, zone.inner_deg, zone.outer_deg]).tolist()
    return Round(gain, breaks, np.radians(pattern.beamwidth_deg))
