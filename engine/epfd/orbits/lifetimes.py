"""When SGP4 gives up on a satellite. It is out from its first failure on, even if later positions look sound."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import DAY_S, EARTH_RADIUS_M
from epfd.orbits.elements import Elements
from epfd.orbits.screening import apsides_m
from epfd.orbits.sgp4_model import Sgp4
from epfd.orbits.shells import semi_major_axis_m

_SURVEY_TIMES = 16  # every satellite is tested this often; a decay lasts, so the next test finds it
_LOW_M = 160e3  # satellites that come lower, or drift this far from their own orbit, are looked at closely
_CLOSE_STEP_S = 20.0  # shorter than all but the very first dips under the surface
_CLOSE_SPAN_S = DAY_S  # how long before a known failure the close look begins; longer if it finds an early one
_LOW_PERIOD_S = 5400.0  # the last orbit before the failure found in that way is searched second by second
_BATCH = 50_000


class Lifetimes(NamedTuple):
    """For each satellite, in seconds after the start of the study."""

    first_s: Floats  # SGP4 run backward from the epoch fails before this
    last_s: Floats  # ... and run forward, after this
    erratic: Bools  # near such an end it does not move as its own velocity says

    def end_within(self, end_s: float) -> Bools:
        """Which satellites are out for any of the time from 0 to ``end_s``."""
        return (self.first_s > 0) | (self.last_s < end_s)


def unlimited(count: int) -> Lifetimes:
    """For satellites that cannot fail."""
    return Lifetimes(np.full(count, -np.inf), np.full(count, np.inf), np.zeros(count, dtype=bool))


def scan(elements: Elements, start_us: int, end_s: float) -> Lifetimes:
    """Follow each satellite from its epoch to both ends of the time from 0 to ``end_s``. Nothing here is random."""
    lifetimes = unlimited(len(elements))
    perigee_m = semi_major_axis_m(elements) * (1 - elements.eccentricity)
    can_fail = (elements.bstar != 0) | (elements.mean_motion_rev_day < 6.5) | (perigee_m < EARTH_RADIUS_M + _LOW_M)
    mortal = np.flatnonzero(can_fail)
    for first in range(0, len(mortal), _BATCH):
        batch = mortal[first : first + _BATCH]
        chosen = elements.take(batch)
        model, epoch_s = Sgp4(chosen, start_us), (chosen.epoch_us - start_us) / 1e6
        suspects = _suspects(chosen, model, min(0.0, epoch_s.min()), max(end_s, epoch_s.max()))
        for index in np.flatnonzero(suspects).tolist():
            satellite, epoch = batch[index], epoch_s[index]
            lifetimes.erratic[satellite] = True
            if epoch < end_s:
                lifetimes.last_s[satellite] = _last_good_s(model, index, epoch, end_s)
            if epoch > 0:
                lifetimes.first_s[satellite] = _last_good_s(model, index, epoch, 0.0)
    return lifetimes


def _suspects(elements: Elements, model: Sgp4, first_s: float, last_s: float) -> Bools:
    position, velocity = model.states(np.arange(len(elements)), np.linspace(first_s, last_s, _SURVEY_TIMES))
    perigee_m, apogee_m = apsides_m(position, velocity)
    drift_m = np.abs((perigee_m + apogee_m) / 2 - semi_major_axis_m(elements)[:, None])
    return np.asarray(~np.all((perigee_m > EARTH_RADIUS_M + _LOW_M) & (drift_m < _LOW_M), axis=1))


def _last_good_s(model: Sgp4, satellite: int, epoch_s: float, goal_s: float) -> float:
    """The last time before the first failure on the way to ``goal_s``, to 1 ms; infinite if there is none."""
    way = float(np.sign(goal_s - epoch_s))

    def first_failure(begin: float, end: float, step: float) -> float | None:
        elapsed = np.append(np.arange(begin, end, step), end)
        failed = np.isnan(model.positions(np.full(len(elapsed), satellite), epoch_s + way * elapsed)[:, 0])
        return float(elapsed[failed.argmax()]) if failed.any() else None

    length = abs(goal_s - epoch_s)
    failure = first_failure(0.0, length, max(length / 1000, _CLOSE_STEP_S))
    # The first failures are brief, at perigee: look closely at the time before, until a clean half span is seen.
    end = length if failure is None else failure
    while (found := first_failure(begin := max(end - _CLOSE_SPAN_S, 0.0), end, _CLOSE_STEP_S)) is not None:
        failure = end = found
        if begin == 0 or found > begin + _CLOSE_SPAN_S / 2:
            break
    if failure is None:
        return way * np.inf
    for span, step in ((_LOW_PERIOD_S, 1.0), (1.0, 1e-3)):
        failure = first_failure(max(failure - span, 0.0), failure, step) or failure
    return epoch_s + way * (failure - 1e-3)
