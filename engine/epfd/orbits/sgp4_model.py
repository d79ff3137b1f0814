"""SGP4, near-Earth and deep-space, through python-sgp4 with the WGS72 constants."""

from functools import cached_property

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from epfd.arrays import Floats, Ints
from epfd.constants import DAY_S
from epfd.orbits.elements import Elements, julian_date
from epfd.orbits.sgp4_low import low_positions, terms_of
from epfd.orbits.shells import semi_major_axis_m

_DAYS_1950_TO_1970 = 7306  # SGP4 counts its epochs from 1949 December 31
_JULIAN_DATE_1950 = 2_433_281.5
_MOST_GROWTH = 1.1  # far from its epoch SGP4 can give any radius with no error code: this much apogee is believed
_TERMS_AT_ONCE = 20_000


class Sgp4:
    """A ``Propagator``. It cannot be pickled. Each satellite that python-sgp4 is asked for takes about 1 kB."""

    def __init__(self, elements: Elements, start_us: int) -> None:
        self._day, self._fraction = julian_date(start_us)
        self._elements = elements
        self._epoch_days = elements.epoch_us / (DAY_S * 1e6) + _DAYS_1950_TO_1970
        self._highest_m = _MOST_GROWTH * semi_major_axis_m(elements) * (1 + elements.eccentricity)
        self._records, self._has_record = np.empty(len(elements), dtype=object), np.zeros(len(elements), dtype=bool)

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        records = SatrecArray(self._records_of(satellites))
        error, position, velocity = records.sgp4(np.full(len(times_s), self._day), self._fraction + times_s / DAY_S)
        velocity *= 1e3
        return _checked(error, position, self._highest_m[satellites, None]), velocity

    def quick_positions(self, satellites: Ints, times_s: Floats) -> Floats:
        position, others = low_positions(self._terms, satellites, times_s, self._highest_m)
        if len(others):
            position[others] = self.states(satellites[others], times_s)[0]
        return position

    def rough_states(self, time_s: float) -> tuple[Floats, Floats]:
        satellites = np.arange(len(self._elements))
        both, others = low_positions(self._terms, satellites, time_s + np.array([0, 0.01]), self._highest_m)
        position, velocity = both[:, 0].copy(), (both[:, 1] - both[:, 0]) * 100
        if len(others):
            position[others], velocity[others] = (each[:, 0] for each in self.states(others, np.array([time_s])))
        return position, velocity

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        error, position = np.zeros(len(satellites), dtype=np.uint8), np.empty((len(satellites), 3))
        day, fraction = np.full(len(times_s), self._day), self._fraction + times_s / DAY_S
        edges = np.flatnonzero(np.diff(satellites, prepend=-1, append=-1))
        runs = map(slice, edges[:-1], edges[1:])
        for record, run in zip(self._records_of(satellites[edges[:-1]]), runs, strict=True):
            error[run], position[run], _ = record.sgp4_array(day[run], fraction[run])
        return _checked(error, position, self._highest_m[satellites])

    @cached_property
    def _terms(self) -> Floats:
        age_minutes = 1440 * ((self._day - _JULIAN_DATE_1950 - self._epoch_days) + self._fraction)
        parts = [slice(first, first + _TERMS_AT_ONCE) for first in range(0, len(age_minutes), _TERMS_AT_ONCE)]
        return np.concatenate([terms_of(self._elements.take(part), age_minutes[part]) for part in parts])

    def _records_of(self, satellites: Ints) -> list[Satrec]:
        if len(new := satellites[~self._has_record[satellites]]):
            chosen = self._elements.take(new)
            angles = np.radians([chosen.perigee_deg, chosen.inclination_deg, chosen.mean_anomaly_deg])
            orbits = chosen.eccentricity, *angles, chosen.mean_motion_rev_day * 2 * np.pi / 1440
            columns = new, self._epoch_days[new], chosen.bstar, *orbits, np.radians(chosen.raan_deg)
            for index, epoch, bstar, *orbit in zip(*columns, strict=True):
                self._records[index] = record = Satrec()
                record.sgp4init(WGS72, "i", 0, epoch, bstar, 0.0, 0.0, *orbit)
            self._has_record[new] = True
        records: list[Satrec] = self._records[satellites].tolist()
        return records


def _checked(error: np.ndarray, position: Floats, highest_m: Floats) -> Floats:
    """From kilometres to metres, with NaN for a failure."""
    position *= 1e3
    position[(error != 0) | ~(np.einsum("...i,...i", position, position) <= highest_m**2)] = np.nan
    return position
