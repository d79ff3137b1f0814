"""How much data could be lost in a kind of trial that has not occurred yet.

The scatter between trials says nothing of such a kind. After n trials, a share of about 3.7 / n of all trials can still
be of it. The scenario limits the harm that it can do, because it says how strong one satellite can be. If one pass adds
a mean pfd of X, and the antenna's gain averages G over the pointings, then at most the share X G / R of the pointings
rises by R or more (Markov's inequality). In a crowd of equal satellites that share is tiny. One bright satellite, or
one narrow beam, can lift the whole sky.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from epfd.arrays import Floats
from epfd.constants import EARTH_RADIUS_M
from epfd.orbits.shells import latitude_reach_deg, semi_major_axis_m
from epfd.simulation.preparing.sources import satellite_factors
from epfd.simulation.records import Header, SystemHeader
from epfd.statistics.intervals import TAIL

_UNEQUAL = 10.0  # the ratio of the strongest pass to the weakest, from which the satellites count as unequal
_LOWEST_M = 100e3
_SLOWEST_M_S = 5000.0  # of a satellite that is low enough to pass by within one integration
_SHORTEST_PERIOD_S = 5000.0
_SPREAD_CHANCE = 0.01  # that a trial has a satellite which ``spread_db`` makes stronger than is allowed for
_SPLITS = np.geomspace(1, 1e-3, 16)  # the parts of the unseen trials that are tried as lost


@dataclass(frozen=True)
class Unseen:
    """The strongest pass that the scenario allows."""

    rise_w_m2: float  # the most that it adds to the epfd at 0 dBi, as a mean over the pointings
    unequal: bool  # whether some satellites are much stronger than others, so that such a kind is to be expected

    def lost_share(self, level_dbw_m2: float, median_dbw_m2: float) -> float:
        """The most of such a trial's pointings that can rise from the usual value to above this level."""
        gap_w_m2 = 10 ** (level_dbw_m2 / 10) - 10 ** (median_dbw_m2 / 10)
        return self.rise_w_m2 / gap_w_m2 if gap_w_m2 > self.rise_w_m2 else 1.0

    def level_bound(self, trials: float, reserves: Floats, levels_dbw_m2: Floats, median_dbw_m2: float) -> float:
        """The lowest level that stays within the criterion even with the unseen trials.

        Each of ``reserves`` is a share of data loss that is kept for them, and ``levels_dbw_m2`` are the levels that
        the seen values exceed in the rest of the allowed share.
        """
        unseen = unseen_share(trials)
        out_of_reach = 10 * np.log10(10 ** (median_dbw_m2 / 10) + self.rise_w_m2 * unseen / reserves)
        return float(np.where(reserves >= unseen, levels_dbw_m2, np.maximum(levels_dbw_m2, out_of_reach)).min())


def unseen_share(trials: float) -> float:
    """The largest share of all trials that a kind can have, at 97.5 % confidence, if none of these was of it."""
    return float(1 - TAIL ** (1 / trials))


def reserves_to_try(trials: float, share: float) -> Floats:
    """Parts of the allowed ``share`` of data loss, to keep for the unseen trials."""
    return np.minimum(unseen_share(trials) * _SPLITS, share)


def unseen_of(header: Header, systems: tuple[str, ...], observed_share: float) -> Unseen | None:
    """None if no satellite of these systems can rise. ``observed_share`` of the sky cells are observable at a time."""
    near = [each for each in header.systems if each.name in systems and not out_of_reach(header, each)]
    if not near:
        return None
    strongest, weakest, spread = np.transpose([_passes_w_m2(header, each) for each in near])
    gain = 10 ** (header.gmax_dbi / 10)
    if header.scenario.sky.pointing == "cells":  # a gain averages 1 over the whole sphere
        sphere_share = observed_share / (2 if header.cells.frame == "horizontal" else 1)
        gain = min(gain, 1 / max(sphere_share, 1e-9))
    return Unseen(gain * float((strongest * spread).max()), bool(strongest.max() > _UNEQUAL * weakest.min()))


def out_of_reach(header: Header, system: SystemHeader) -> bool:
    """Whether the orbits keep so far from the station's latitude that no satellite can come above its horizon."""
    return latitude_reach_deg(system.elements) < abs(header.scenario.station.latitude_deg)


def _passes_w_m2(header: Header, system: SystemHeader) -> tuple[float, float, float]:
    """The mean pfd of the system's strongest and weakest overhead pass, and the ratio that ``spread_db`` can add."""
    scenario, elements = header.scenario, system.elements
    given = scenario.systems[system.name]
    emission, factors = given.emission, satellite_factors(given, elements)
    peak = 10 ** (emission.level_db(scenario.band) / 10) * emission.duty_cycle * (1 if factors is None else factors)
    peak = peak * (emission.beams.count if emission.beams else 1)
    radii_m = semi_major_axis_m(elements) * (1 + np.outer([-1, 1], elements.eccentricity))
    height_m = np.maximum(radii_m - EARTH_RADIUS_M, _LOWEST_M)  # (perigee and apogee, satellite)
    if emission.is_pfd:
        pfd = peak * np.ones_like(height_m)
    else:
        gain_dbi = emission.antenna.build(scenario.band.frequency_mhz).gmax_dbi if emission.antenna else 0.0
        passing_s = math.pi * height_m / _SLOWEST_M_S  # the integral of 1 / distance², over its peak
        present = np.minimum(1, passing_s / min(scenario.simulation.integration_s, _SHORTEST_PERIOD_S))
        pfd = peak * 10 ** (gain_dbi / 10) * present / (4 * math.pi * height_m**2)
    sigmas = -NormalDist().inv_cdf(_SPREAD_CHANCE / len(elements))
    return float(pfd.max()), float(pfd.min()), 10 ** (emission.spread_db * sigmas / 10)
