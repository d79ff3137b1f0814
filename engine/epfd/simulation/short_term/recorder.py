"""The distribution in time of one trial, for every listed direction."""

from collections.abc import Callable, Iterator

import numpy as np

from epfd.arrays import Floats
from epfd.emission.draws import Draws
from epfd.errors import RunError
from epfd.simulation import direct
from epfd.simulation.observation import Observation
from epfd.simulation.records import CURVE_POINTS
from epfd.simulation.short_term.curve import curve_of
from epfd.simulation.short_term.lines import clock_of, lines_of
from epfd.simulation.short_term.pieces import Batch, batch_of
from epfd.simulation.short_term.total import Segments, total_of
from epfd.simulation.study import Constellation
from epfd.simulation.weighting import Weighted


class Recorder:
    """Keeps the stretches that the fast method computes for the mean, and uses them again."""

    def __init__(self, observation: Observation) -> None:
        self._observation = observation
        self._batches: list[Batch] = []

    def keeper(self, system: Constellation) -> Callable[[Weighted, Draws], None]:
        """The function to which the fast method gives this system's stretches."""
        return lambda stretches, draws: self._batches.append(batch_of(self._observation, system, stretches, draws))

    def curves(self) -> Floats:
        """``Trial.short_term``."""
        observation, study = self._observation, self._observation.study
        curves = np.full((2, len(study.header.cells), CURVE_POINTS), np.nan)
        totals = _sampled(observation) if study.settings.method == "direct" else self._totals()
        for cell, total in zip(np.flatnonzero(observation.observable), totals, strict=True):
            curves[:, cell] = curve_of(total, study.settings.time_step_s is not None)
            if np.isnan(curves[0, cell, 0]):  # in a result, NaN would pass for "not observable"
                raise RunError(f"trial {observation.index} gave an instantaneous epfd that is not finite")
        curves[0] -= study.header.gmax_dbi
        return curves

    def _totals(self) -> Iterator[Segments]:
        for pointing in self._observation.pointings:
            yield total_of(lines_of(self._observation, self._batches, pointing), clock_of(self._observation))


def _sampled(observation: Observation) -> Iterator[Segments]:
    """For ``method = "direct"``: the plain sum at the finest steps that any system needs."""
    systems = observation.study.constellations
    times_s = observation.start_s + max((direct.sample_times_s(observation.study, each) for each in systems), key=len)
    epfd = np.zeros((len(observation.pointings), len(times_s)))
    for system in systems:
        for seen in direct.sightings(observation, system, times_s):
            pfd, step = system.source.scale * system.source.pfd_w_m2(seen), np.searchsorted(times_s, seen.time_s)
            direction = observation.held(seen.position_m, seen.time_s) / np.sqrt(seen.range2_m2)[:, None]
            for total, pointing in zip(epfd, observation.pointings, strict=True):
                np.add.at(total, step, direct.terms(observation, system, seen, pfd, direction, pointing))
    return (Segments(np.ones(len(times_s)), total, total) for total in epfd)
