"""One integration of a result, moment by moment: what made a value as high as it is."""

import os
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.errors import InputError
from epfd.results.result import Result, open_result
from epfd.simulation import direct
from epfd.simulation.observation import Observation, observation_at
from epfd.simulation.passes import Passes, find_passes
from epfd.simulation.study import Constellation, prepare
from epfd.store.rows import epfd_path
from epfd.store.stored import read_stored

_SIGHTINGS_AT_ONCE = 500_000
_FIRST_STEP_S = 1.0  # in continuous time, steps are then cut until no satellite moves more than ...
_STEP_SHARE = 0.08  # ... this share of its angle from the pointing, or of the beamwidth


class Contributor(NamedTuple):
    """One satellite's part in an integration."""

    system: str
    number: int
    name: str
    epfd_0dbi: float  # its own mean over the integration
    share_percent: float
    closest_deg: float  # to the pointing, among the times of the trace
    closest_s: float


@dataclass(frozen=True, eq=False)
class Trace:
    """Levels are in dB(W/m²), and -inf where nothing was visible."""

    trial: int
    start_s: float  # after ``simulation.start``
    pointing_deg: tuple[float, float]
    time_s: Floats  # after the start of the trial: the steps, or in continuous time uneven ones that resolve the beam
    epfd: Floats  # S.1586 equation (1)
    epfd_0dbi: Floats  # equation (2)
    mean_0dbi: float  # of this trace
    stored_0dbi: float  # the result's own value, which that mean should match
    satellites: tuple[Contributor, ...]  # every satellite that added anything, largest first


class _Terms(NamedTuple):
    satellite: Ints
    moment: Ints  # an index into the times
    epfd_w_m2: Floats
    off_axis_deg: Floats
    pace_deg_s: Floats  # no less than its speed across the sky


def trace(result: Result | str | os.PathLike[str], trial: int | None, cell: int) -> Trace:
    """Equations (1) and (2) through one integration, from the result file alone. Trial None is the cell's highest."""
    result = result if isinstance(result, Result) else open_result(result)
    trial = _highest_trial(result, cell) if trial is None else trial
    observation = _observation(result, trial, cell)
    study = observation.study
    batches = [(system, passes) for system in study.constellations for passes in find_passes(observation, system)]
    time_s, weight = _times(observation, batches)

    total, found = np.zeros(len(time_s)), {}
    for system in study.constellations:
        terms = _terms(observation, [batch for batch in batches if batch[0] is system], time_s)
        total += np.bincount(terms.moment, terms.epfd_w_m2, len(time_s))
        found[system] = terms
    mean = float(np.sum(total * weight))
    contributors = [
        each for system, terms in found.items() for each in _contributors(system, terms, time_s, weight, mean)
    ]
    with np.errstate(divide="ignore"):
        level, mean_level = 10 * np.log10(total), float(10 * np.log10(mean))
    return Trace(
        trial=trial,
        start_s=observation.start_s,
        pointing_deg=(float(observation.longitude_deg[0]), float(observation.latitude_deg[0])),
        time_s=time_s,
        epfd=level - result.gmax_dbi,
        epfd_0dbi=level,
        mean_0dbi=mean_level,
        stored_0dbi=float(result.epfd_0dbi(trials=slice(trial, trial + 1))[0, cell]),
        satellites=tuple(sorted(contributors, key=lambda each: -each.epfd_0dbi)),
    )


def _highest_trial(result: Result, cell: int) -> int:
    """0 where there is none, for ``_observation`` to say why."""
    if not 0 <= cell < len(result.cells) or not result.trials:
        return 0
    values = read_stored(result.path).read(epfd_path(None), np.s_[: result.trials, cell])
    seen = np.flatnonzero(~np.isnan(values))
    return int(seen[values[seen].argmax()]) if len(seen) else 0


def _observation(result: Result, trial: int, cell: int) -> Observation:
    for what, index, count in (("trial", trial, result.trials), ("cell", cell, len(result.cells))):
        if not 0 <= index < count:
            advice = f"give one from 0 to {count - 1}" if count else "it holds none yet"
            raise InputError(f"{result.path}: has no {what} {index}; {advice}")
    row = slice(trial, trial + 1)
    longitude_deg, latitude_deg = (angles[0, cell : cell + 1] for angles in result.pointings_deg(row))
    start_s = float(result.start_s(row)[0])
    observation = observation_at(prepare(result.scenario), trial, start_s, longitude_deg, latitude_deg)
    if not observation.observable[0]:
        hidden = "below the station's limit or behind its mask"
        raise InputError(f"{result.path}: cell {cell} was {hidden} in trial {trial}; choose another")
    return observation


def _times(observation: Observation, batches: list[tuple[Constellation, Passes]]) -> tuple[Floats, Floats]:
    """The times, and the share of the integration that each stands for."""
    study, duration_s = observation.study, observation.study.settings.integration_s
    if study.settings.time_step_s:
        time_s = direct.sample_times_s(study, study.constellations[0])
        return time_s, np.full(len(time_s), 1 / len(time_s))
    count = int(np.ceil(duration_s / _FIRST_STEP_S))
    step_s, kept = duration_s / count, []
    time_s = (np.arange(count) + 0.5) * step_s
    while len(time_s):
        terms = _terms(observation, batches, time_s)
        scale_deg = np.maximum(terms.off_axis_deg, study.pattern.beamwidth_deg)
        coarse = np.zeros(len(time_s), dtype=bool)
        coarse[terms.moment[terms.pace_deg_s * step_s > _STEP_SHARE * scale_deg]] = True
        kept.append(np.stack([time_s[~coarse], np.full((~coarse).sum(), step_s / duration_s)]))
        step_s /= 3
        time_s = (time_s[coarse, None] + step_s * np.array([-1, 0, 1])).ravel()
    time_s, weight = np.concatenate(kept, axis=1)
    return np.sort(time_s), weight[np.argsort(time_s)]


def _terms(observation: Observation, batches: list[tuple[Constellation, Passes]], time_s: Floats) -> _Terms:
    """Every visible satellite's term of equation (2) at each of the ascending times."""
    parts = [_Terms(*np.empty((2, 0), dtype=np.int64), *np.empty((3, 0)))]
    for system, passes in batches:
        track, begin_s, end_s = passes.in_sight
        first, after = (np.searchsorted(time_s, edge_s - observation.start_s - 2e-7) for edge_s in (begin_s, end_s))
        groups = np.cumsum(after - first) // _SIGHTINGS_AT_ONCE
        for group in np.unique(groups):
            chosen = groups == group
            moment = np.concatenate([np.arange(a, b) for a, b in zip(first[chosen], after[chosen], strict=True)])
            seen = passes.sightings(
                np.repeat(track[chosen], (after - first)[chosen]), observation.start_s + time_s[moment]
            )
            range_m, pointing = np.sqrt(seen.range2_m2), observation.pointings[0]
            direction = observation.held(seen.position_m, seen.time_s) / range_m[:, None]
            pfd = system.source.scale * system.source.pfd_w_m2(seen)
            epfd = direct.terms(observation, system, seen, pfd, direction, pointing)
            pace = np.degrees(1.1 * np.linalg.norm(seen.velocity_m_s(), axis=1) / range_m)
            parts.append(_Terms(seen.satellite, moment, epfd, direct.off_axis_deg(direction, pointing), pace))
    return _Terms(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _contributors(
    system: Constellation, terms: _Terms, time_s: Floats, weight: Floats, mean: float
) -> list[Contributor]:
    elements = system.fleet.elements
    own = np.bincount(terms.satellite, terms.epfd_w_m2 * weight[terms.moment], len(elements))
    order = np.lexsort((terms.off_axis_deg, terms.satellite))
    satellites, first = np.unique(terms.satellite[order], return_index=True)
    return [
        Contributor(
            system.name,
            int(elements.number[satellite]),
            str(elements.name[satellite]),
            float(10 * np.log10(own[satellite])),
            float(100 * own[satellite] / mean),
            float(terms.off_axis_deg[closest]),
            float(time_s[terms.moment[closest]]),
        )
        for satellite, closest in zip(satellites, order[first], strict=True)
        if own[satellite] > 0
    ]
