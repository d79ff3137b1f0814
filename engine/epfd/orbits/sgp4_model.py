"""SGP4, near-Earth and deep-space, through python-sgp4 with the WGS72 constants."""

from functools import cached_property
from operator import attrgetter

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from epfd.arrays import Floats, Ints
from epfd.constants import DAY_S
from epfd.orbits.elements import Elements, julian_date
from epfd.orbits.kepler import on_ellipses
from epfd.orbits.shells import semi_major_axis_m

_DAYS_1950_TO_1970 = 7306  # SGP4 counts its epochs from 1949 December 31
_MOST_GROWTH = 1.1  # far from its epoch SGP4 can give any radius with no error code: this much apogee is believed
_NEARLY_CIRCULAR = 0.01


class Sgp4:
    """A ``Propagator``. It holds about 1 kB for each satellite, and cannot be pickled."""

    def __init__(self, elements: Elements, start_us: int) -> None:
        self._day, self._fraction = julian_date(start_us)
        self._elements, self._start_us = elements, start_us
        self._highest_m = _MOST_GROWTH * semi_major_axis_m(elements) * (1 + elements.eccentricity)
        columns = (
            elements.epoch_us / (DAY_S * 1e6) + _DAYS_1950_TO_1970,
            elements.bstar,
            elements.eccentricity,
            np.radians(elements.perigee_deg),
            np.radians(elements.inclination_deg),
            np.radians(elements.mean_anomaly_deg),
            elements.mean_motion_rev_day * 2 * np.pi / 1440,
            np.radians(elements.raan_deg),
        )
        self._records = np.empty(len(elements), dtype=object)
        for index, (epoch, bstar, *orbit) in enumerate(zip(*columns, strict=True)):
            self._records[index] = record = Satrec()
            record.sgp4init(WGS72, "i", 0, epoch, bstar, 0.0, 0.0, *orbit)

    @cached_property
    def _all(self) -> SatrecArray:
        return SatrecArray(self._records.tolist())

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        records = (
            self._all if len(satellites) == len(self._records) else SatrecArray(self._records[satellites].tolist())
        )
        error, position, velocity = records.sgp4(np.full(len(times_s), self._day), self._fraction + times_s / DAY_S)
        velocity *= 1e3
        return _checked(error, position, self._highest_m[satellites, None]), velocity

    def rough_states(self, time_s: float) -> tuple[Floats, Floats]:
        if self._ellipses is None:
            position, velocity = self.states(np.arange(len(self._records)), np.array([time_s]))
            return position[:, 0], velocity[:, 0]
        return on_ellipses(self._ellipses, np.arange(len(self._records)), np.full(len(self._records), time_s))

    @cached_property
    def _ellipses(self) -> Floats | None:
        """Without drag, a low and nearly circular orbit keeps close to the ellipse that drifts at SGP4's own rates."""
        elements = self._elements
        low = (elements.mean_motion_rev_day > 6.5) & (elements.eccentricity < _NEARLY_CIRCULAR)
        if not np.all(low & (elements.bstar == 0)):
            return None
        rates = np.array(list(map(attrgetter("mdot", "nodedot", "argpdot"), self._records))).T / 60
        angles = np.radians([elements.mean_anomaly_deg, elements.raan_deg, elements.perigee_deg])
        angles += rates * (self._start_us - elements.epoch_us) / 1e6
        a, i = semi_major_axis_m(elements), np.radians(elements.inclination_deg)
        return np.column_stack([a, elements.eccentricity, np.cos(i), np.sin(i), *angles, *rates])

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        error, position = np.zeros(len(satellites), dtype=np.uint8), np.empty((len(satellites), 3))
        day, fraction = np.full(len(times_s), self._day), self._fraction + times_s / DAY_S
        edges = np.flatnonzero(np.diff(satellites, prepend=-1, append=-1))
        for run in map(slice, edges[:-1], edges[1:]):
            error[run], position[run], _ = self._records[satellites[run.start]].sgp4_array(day[run], fraction[run])
        return _checked(error, position, self._highest_m[satellites])


def _checked(error: np.ndarray, position: Floats, highest_m: Floats) -> Floats:
    """From kilometres to metres, with NaN for a failure."""
    position *= 1e3
    position[(error != 0) | ~(np.einsum("...i,...i", position, position) <= highest_m**2)] = np.nan
    return position
