"""One integration of a result, moment by moment: what made a value as high as it is."""

import os
from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.results.result import Result, open_result
from epfd.simulation.observation import Observation, observation_at
from epfd.simulation.study import Constellation, prepare
from epfd.simulation.timeline import Timeline
from epfd.store.rows import epfd_path
from epfd.store.stored import read_stored

_MAIN_SATELLITES = 5


class Contributor(NamedTuple):
    """One satellite's part in an integration."""

    system: str
    number: int
    name: str
    epfd_0dbi: float  # its own mean over the integration
    share_percent: float
    closest_deg: float  # its least angle from the pointing
    closest_s: float


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Levels are in dB(W/m²), and are -inf where no satellite was in sight."""

    trial: int
    start_s: float  # after ``simulation.start``
    pointing_deg: tuple[float, float]
    time_s: Floats  # after the start of the trial: the steps, or in continuous time uneven times that show each peak
    epfd: Floats  # relative to the station's peak gain
    epfd_0dbi: Floats
    mean_0dbi: float  # computed afresh
    stored_0dbi: float  # the result's own value, which that mean should match
    satellites: tuple[Contributor, ...]  # every satellite that added anything, largest first
    cell: int
    start_utc: datetime
    main_epfd_0dbi: Floats  # (satellite, time): the own curves of the first five satellites

    def __repr__(self) -> str:
        when = f"{self.start_utc:%Y-%m-%d %H:%M:%S} UTC"
        return f"<Trace of trial {self.trial}, cell {self.cell}, from {when}: mean {self.mean_0dbi:.2f} dB(W/m²)>"

    @property
    def utc(self) -> NDArray[np.datetime64]:
        """Each of ``time_s`` in UTC, to a microsecond."""
        start = np.datetime64(self.start_utc.replace(tzinfo=None), "us")
        return np.asarray(start + np.rint(1e6 * self.time_s).astype("timedelta64[us]"))


def trace(result: Result | str | os.PathLike[str], trial: int | None = None, cell: int | None = None) -> Trace:
    """Compute the epfd through one integration, from the result file alone.

    ``cell`` is by default the summary's worst sky cell. ``trial`` is by default the one with that cell's highest value.
    """
    result = result if isinstance(result, Result) else open_result(result)
    if not result.trials:
        raise InputError(f"{result.path}: contains no trial yet; resume the run first")
    cell = _checked(result, "cell", _worst_cell(result) if cell is None else cell, len(result.cells))
    trial = _checked(result, "trial", _highest_trial(result, cell) if trial is None else trial, result.trials)
    observation = _observation(result, trial, cell)
    timeline = Timeline(observation)
    mean = sum(float(parts.mean_w_m2.sum()) for parts in timeline.parts.values())
    ranked = [(system, int(k)) for system, parts in timeline.parts.items() for k in np.flatnonzero(parts.mean_w_m2 > 0)]
    ranked.sort(key=lambda each: -timeline.parts[each[0]].mean_w_m2[each[1]])
    main = [timeline.epfd_w_m2(each) for each in ranked[:_MAIN_SATELLITES]]
    level = _decibels(timeline.epfd_w_m2())
    return Trace(
        trial=trial,
        start_s=observation.start_s,
        pointing_deg=(float(observation.longitude_deg[0]), float(observation.latitude_deg[0])),
        time_s=timeline.time_s,
        epfd=level - result.gmax_dbi,
        epfd_0dbi=level,
        mean_0dbi=float(_decibels(mean)),
        stored_0dbi=float(result.epfd_0dbi(trials=slice(trial, trial + 1))[0, cell]),
        satellites=tuple(_contributor(timeline, *each, mean) for each in ranked),
        cell=cell,
        start_utc=result.scenario.simulation.start + timedelta(seconds=observation.start_s),
        main_epfd_0dbi=_decibels(np.reshape(main, (-1, len(level)))),
    )


def _checked(result: Result, what: str, index: object, count: int) -> int:
    if not isinstance(index, Integral) or not 0 <= int(index) < count:
        raise InputError(f"{result.path}: has no {what} {index}; give a whole number from 0 to {count - 1}")
    return int(index)


def _worst_cell(result: Result) -> int:
    """Where the summary names none, the cell with the highest value in the first trial."""
    worst = result.summary()["worst_cell"]
    return int(worst["index"]) if worst else _highest(result.epfd_0dbi(trials=slice(1))[0].astype(float))


def _highest_trial(result: Result, cell: int) -> int:
    return _highest(read_stored(result.path).read(epfd_path(None), np.s_[: result.trials, cell]))


def _highest(values: Floats) -> int:
    """It is 0 where nothing was observable, and ``_observation`` then says why."""
    seen = np.flatnonzero(~np.isnan(values))
    return int(seen[values[seen].argmax()]) if len(seen) else 0


def _observation(result: Result, trial: int, cell: int) -> Observation:
    row = slice(trial, trial + 1)
    longitude_deg, latitude_deg = (angles[0, cell : cell + 1] for angles in result.pointings_deg(row))
    start_s = float(result.start_s(row)[0])
    observation = observation_at(prepare(result.scenario), trial, start_s, longitude_deg, latitude_deg)
    if not observation.observable[0]:
        hidden = "below the station's limit of elevation, above its upper limit, or behind its horizon mask"
        raise InputError(f"{result.path}: in trial {trial}, cell {cell} was {hidden}; choose another cell or trial")
    return observation


def _contributor(timeline: Timeline, system: Constellation, satellite: int, total_w_m2: float) -> Contributor:
    elements = system.fleet.elements
    own_w_m2, closest_deg, closest_s = (float(column[satellite]) for column in timeline.parts[system])
    names = system.name, int(elements.number[satellite]), str(elements.name[satellite])
    return Contributor(*names, float(_decibels(own_w_m2)), 100 * own_w_m2 / total_w_m2, closest_deg, closest_s)


def _decibels(ratio: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(ratio))
