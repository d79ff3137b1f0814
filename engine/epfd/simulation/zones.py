"""Rings round the pointing, within each of which a satellite counts with one weight.

Avoidance and a random side-lobe level make a satellite's weight depend on where the telescope points. Cutting the
receive pattern into rings removes that dependence, and leaves one ordinary sum for each ring.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

from epfd.antennas.base import Pattern, RoundPattern
from epfd.scenario.tables.systems import Avoidance


class Zone(NamedTuple):
    """From ``inner_deg`` up to, but not including, ``outer_deg``; 180° is included."""

    inner_deg: float
    outer_deg: float
    beam_set: int
    tolerance_db: float  # of the receive gain, drawn for each satellite


def zones_of(pattern: Pattern, avoidance: Avoidance | None) -> tuple[Zone, ...]:
    """From the inside out, so that the main beam sets the tolerance for the rest. The silent cone is in no zone."""
    silent_deg = (avoidance and avoidance.inner_deg) or 0.0
    moved_deg = (avoidance and avoidance.outer_deg) or 0.0
    tolerance_db = pattern.tolerance_db if isinstance(pattern, RoundPattern) else 0.0
    random_deg = pattern.tolerance_from_deg if isinstance(pattern, RoundPattern) and tolerance_db else 180.0
    edges = sorted({edge for edge in (silent_deg, moved_deg, random_deg, 180.0) if edge >= silent_deg})
    return tuple(Zone(a, b, int(a < moved_deg), tolerance_db if a >= random_deg else 0.0) for a, b in pairwise(edges))


def without_outer_cone(zones: tuple[Zone, ...]) -> tuple[Zone, ...]:
    """The fewer zones that serve a satellite whose two beam sets are the same."""
    runs = [list(run) for _, run in groupby(zones, lambda zone: zone.tolerance_db)]
    return tuple(Zone(run[0].inner_deg, run[-1].outer_deg, 0, run[0].tolerance_db) for run in runs)
