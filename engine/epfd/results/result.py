"""A result as users see it."""

import copy
import os
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats, Ints, Singles
from epfd.errors import InputError
from epfd.results.display import summary_html
from epfd.results.export import cell_columns
from epfd.results.figures import cell_levels
from epfd.results.frames import dataset, extra
from epfd.results.saving import save_copy
from epfd.results.short_term.summary import time_above, time_curve_of
from epfd.results.summary import summarise
from epfd.scenario.schema import Scenario
from epfd.sky.cells import Cells
from epfd.statistics.cellwise import Losses, cell_losses
from epfd.statistics.checkpoints import checkpoints
from epfd.statistics.claims import assess
from epfd.statistics.distribution import Distribution
from epfd.statistics.short_term_curve import TimeCurve
from epfd.statistics.subjects import Systems, blocks, power_sum, stored_parts
from epfd.store.layout import CDF_PERCENT
from epfd.store.rows import epfd_path, pointing_paths
from epfd.store.stored import Stored, read_stored

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

# Every half per cent, then ten points a decade into the tail.
_SKY_PERCENT = np.union1d(np.arange(0, 100.5, 0.5), np.round(100 - np.logspace(0, -4, 41), 6))
_ALL = slice(None)


class Cdf(NamedTuple):
    """``percent`` of the values are at or below ``level_dbw_m2``."""

    percent: Floats  # (point)
    level_dbw_m2: Floats  # (point) for the sky, (cell, point) for the cells


class Convergence(NamedTuple):
    """The margin and its 95 % interval as they stood after each number of trials."""

    trials: Ints
    margin_db: Floats
    low_db: Floats
    high_db: Floats


class Result:
    """The trials that a result file contained when it was opened. It reads on demand, and needs no closing.

    ``system`` is the name of a system or of an operator, a tuple of an operator's systems, or None for all together.
    Levels are values of the epfd at 0 dBi, in dB(W/m²).
    """

    def __init__(self, stored: Stored) -> None:
        self._stored = stored
        self.path: Path = stored.path
        self.scenario: Scenario = stored.header.scenario
        self.cells: Cells = stored.header.cells
        self.trials: int = stored.trials
        self.complete: bool = stored.complete
        self.gmax_dbi: float = stored.header.gmax_dbi
        self.threshold_dbw_m2: float = stored.header.threshold_dbw_m2
        self.versions: dict[str, str] = stored.versions

    def __repr__(self) -> str:
        state = "" if self.complete else ", partial"
        return f"<Result {self.path}: {self.trials} trials of {len(self.cells)} cells{state}>"

    def _repr_html_(self) -> str:
        return summary_html(self._summary, str(self.path))

    def summary(self) -> dict[str, Any]:
        """What ``epfd summary --json`` prints, except that an infinite value stays a float."""
        return copy.deepcopy(self._summary)

    def epfd_0dbi(self, system: Systems = None, trials: slice = _ALL) -> Singles:
        """(trial, cell): -inf where nothing was visible, NaN where the pointing was not observable."""
        names = stored_parts(self.scenario, self._known(system))
        return power_sum([self._rows(epfd_path(name), trials) for name in names])

    def start_s(self, trials: slice = _ALL) -> Floats:
        """(trial): seconds after ``simulation.start``."""
        return self._rows("trials/start_s", trials).astype(float, copy=False)

    def pointings_deg(self, trials: slice = _ALL) -> tuple[Floats, Floats]:
        """Azimuth and elevation, or right ascension and declination: (trial, cell) each."""
        longitude, latitude = (self._rows(path, trials) for path in pointing_paths(self._stored.header))
        return longitude, latitude

    def cell_losses(self, system: Systems = None) -> Losses:
        """Each cell's data loss, with its 95 % binomial interval."""
        return cell_losses(self._stored, self._known(system))

    def cell_cdf(self, system: Systems = None, percent: ArrayLike | None = None) -> Cdf:
        """Each cell's CDF (S.1586 Figure 2), by default at the percentages that the file stores."""
        points = _percentages(CDF_PERCENT if percent is None else percent)
        return Cdf(points, cell_levels(self._stored, self._known(system), points))

    def sky_cdf(self, system: Systems = None, percent: ArrayLike | None = None) -> Cdf:
        """The weighted CDF of all values, by default with points out to 99.9999 %."""
        points = _percentages(_SKY_PERCENT if percent is None else percent)
        distribution = Distribution(partial(blocks, self._stored, self._known(system)), self.cells.weight)
        return Cdf(points, distribution.levels((100 - points) / 100))

    def convergence(self, system: Systems = None) -> Convergence:
        """The margin against the number of trials (S.1586 Annex 3 section 2), ending with that of the summary."""
        counts = list(checkpoints(2, self.trials))
        steps = [assess(replace(self._stored, trials=count), self._known(system)) for count in counts]
        return Convergence(np.array(counts), *np.transpose([(s.margin_db, *s.margin_interval_db) for s in steps]))

    def time_above(self, epfd_dbw_m2: ArrayLike) -> Floats:
        """(direction, level): the per cent of the time in which the epfd is above each level. Needs ``short_term``."""
        return time_above(self._stored, epfd_dbw_m2)

    def time_curve(self, cell: int) -> TimeCurve | None:
        """One direction's whole distribution in time. None if it was never observable. Needs ``short_term``."""
        return time_curve_of(self._stored, cell)

    def to_pandas(self) -> "pd.DataFrame":
        """One row for each sky cell, with the columns of ``epfd summary --cells``."""
        table: pd.DataFrame = extra("pandas").DataFrame(cell_columns(self._stored))
        return table

    def to_xarray(self) -> "xr.Dataset":
        """``epfd_0dbi`` (trial, cell), with the cells' directions and the trials' UTC times as coordinates."""
        values: xr.Dataset = dataset(self._stored)
        return values

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> Path:
        """Copy the result's file to ``path``, and return that path. Only ``force`` replaces another file."""
        return save_copy(self._stored, path, force=force)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return summarise(self._stored)

    def _known(self, system: Systems) -> Systems:
        """A system's name wins over an operator's that is the same."""
        groups = self.scenario.operators | {name: (name,) for name in self.scenario.systems}
        if isinstance(system, str) and system in groups:
            return groups[system]
        if system is not None and system not in groups.values():
            raise InputError(f"{self.path}: has no system {system!r}; give one of {', '.join(groups)}")
        return system

    def _rows(self, dataset: str, trials: slice) -> np.ndarray[Any, Any]:
        if not isinstance(trials, slice) or (trials.step or 1) < 0:
            raise InputError(f"trials is {trials!r}; give a rising slice, such as slice(0, 10)")
        return self._stored.read(dataset, slice(*trials.indices(self.trials)))


def open_result(path: str | os.PathLike[str]) -> Result:
    """Open a result, be its run finished, still going, interrupted or killed."""
    return Result(read_stored(Path(path).expanduser()))


def _percentages(percent: ArrayLike) -> Floats:
    points = np.array(percent, dtype=float).ravel()
    if not ((points >= 0) & (points <= 100)).all():
        raise InputError(f"percent is {points.tolist()}; give numbers from 0 to 100")
    return points
