"""The random part of a trial: when it starts, and where the telescope points (S.1586 Annex 3 section 2)."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import DAY_S, EARTH_RATE_RAD_S
from epfd.emission.draws import Draws
from epfd.simulation.study import Constellation, Study
from epfd.sky.directions import from_equatorial, from_horizontal, turned
from epfd.sky.pointings import draw_pointings


@dataclass(frozen=True, eq=False)
class Observation:
    """One integration in every cell.

    The *held* frame is the one in which the pointings stand still. It is the local frame at the start, and from then on
    stays with the ground in a horizontal sky and with the stars in an equatorial one.
    """

    study: Study
    index: int
    start_s: float
    longitude_deg: Floats  # (cell)
    latitude_deg: Floats
    observable: Bools
    pointings: Floats  # (observable cell, xyz): unit vectors in the held frame
    _draws: dict[str, Draws] = field(default_factory=dict, init=False)

    def held(self, local: Floats, time_s: Floats) -> Floats:
        """Local vectors (..., xyz) at their times (...), in the held frame."""
        if self.study.header.cells.frame == "horizontal":
            return local
        return turned(local, self.study.site.pole, EARTH_RATE_RAD_S * (time_s - self.start_s))

    def held_zenith(self, time_s: Floats) -> Floats:
        """The zenith (..., xyz) at these times."""
        return self.held(np.tile([0.0, 0.0, 1.0], (*time_s.shape, 1)), time_s)

    def draws(self, constellation: Constellation) -> Draws:
        """The system's own random numbers in this trial. Each call gives the same object."""
        name, seed = constellation.name, self.study.settings.seed
        return self._draws.setdefault(name, Draws(seed, self.index, name, len(constellation.fleet)))


class Sums(NamedTuple):
    """What either method gives for one system."""

    epfd_w_m2: Floats  # (observable cell): the mean epfd at 0 dBi, for an emission of 0 dB
    visible_s: float  # summed over the satellites
    silenced_s: Floats  # (observable cell): the part of that spent in the silent cone


def draw_observation(study: Study, index: int) -> Observation:
    """It follows from the seed and the index alone."""
    random = np.random.default_rng(np.random.SeedSequence(study.settings.seed, spawn_key=(index,)))
    start_s = random.random() * study.settings.window_days * DAY_S
    pointings_deg = draw_pointings(study.header.cells, random, study.horizon.max_elevation_deg)
    return observation_at(study, index, start_s, *pointings_deg)


def observation_at(
    study: Study, index: int, start_s: float, longitude_deg: Floats, latitude_deg: Floats
) -> Observation:
    """With a given start and pointings."""
    if study.header.cells.frame == "horizontal":
        pointings = from_horizontal(longitude_deg, latitude_deg)
        observable = study.horizon.allows(longitude_deg, latitude_deg)
    else:
        pointings = study.site.from_icrs(from_equatorial(longitude_deg, latitude_deg), start_s)
        observable = study.horizon.allows_tracking(pointings, study.site.pole, study.settings.integration_s)
    return Observation(study, index, start_s, longitude_deg, latitude_deg, observable, pointings[observable])
