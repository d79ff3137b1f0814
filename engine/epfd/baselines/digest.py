"""A result reduced to its CDFs and a few statistics of each trial."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats, Ints, Singles
from epfd.baselines.short_term import time_levels
from epfd.scenario.schema import Scenario
from epfd.sky.cells import Cells
from epfd.statistics.cellwise import cell_quantiles
from epfd.statistics.distribution import Distribution
from epfd.statistics.verdict import judge
from epfd.store.stored import Stored

# All of these are part of the baseline format, version 1.
SKY_PERCENT = np.array([*range(100), 99.5, 99.8, 99.9, 100.0])
CELL_PERCENT = np.array([0.0, 10, 25, 50, 75, 90, 95, 98, 100])
TRIAL_PERCENT = np.array([10, 50, 90, 98])
LEVELS = ("mean", *(f"p{percent}" for percent in TRIAL_PERCENT))  # in dB, of the cells that receive any power
STATISTICS = (*LEVELS, "silent", "unobservable")  # the last two in per cent of the cells
NO_VERDICT = "none"
_STEPS_PER_DB = 1024  # the low bits that this clears are what makes the file small


@dataclass(frozen=True, eq=False)
class Levels:
    """One system, or all together. -inf is no power; NaN is a figure that does not exist."""

    sky_cdf: Singles  # (SKY_PERCENT)
    cell_cdf: Singles  # (cell, CELL_PERCENT)
    statistics: Singles  # (STATISTICS, part, trial): the whole sky, then each ring
    visible_s: Singles  # (system, trial), of the systems that it covers


@dataclass(frozen=True, eq=False)
class Digest:
    """What a baseline contains."""

    scenario: Scenario
    cells: Cells
    trials: int
    margin_db: float
    versions: dict[str, str]
    levels: dict[str | None, Levels]  # all together under None, and each system if there are several
    verdict: str | None = None  # or ``NO_VERDICT``; None if the file does not say
    short_term: Singles | None = None  # see ``time_levels``


def digest(stored: Stored) -> Digest:
    """Reduce a result."""
    header, judgement = stored.header, judge(stored)
    margin_db, verdict = judgement.total.margin_db, judgement.verdict or NO_VERDICT
    levels = {system: _levels(stored, system) for system in sections(header.scenario)}
    return Digest(
        header.scenario, header.cells, stored.trials, margin_db, stored.versions, levels, verdict, time_levels(stored)
    )


def sections(scenario: Scenario) -> list[str | None]:
    """The keys of ``Digest.levels``."""
    return [None, *scenario.systems] if len(scenario.systems) > 1 else [None]


def parts(cells: Cells) -> list[Ints]:
    """The cells of the whole sky, then those of each ring from the lowest."""
    return [np.arange(len(cells)), *(np.flatnonzero(cells.ring == ring) for ring in np.unique(cells.ring))]


def _levels(stored: Stored, system: str | None) -> Levels:
    cells, names = stored.header.cells, [system] if system else stored.header.scenario.systems
    sky_cdf = Distribution(partial(stored.blocks, system), cells.weight).levels((100 - SKY_PERCENT) / 100)
    groups = parts(cells)
    blocks = [np.stack([_statistics(block[:, part]) for part in groups], axis=1) for block in stored.blocks(system)]
    visible_s = [np.rint(stored.read(f"systems/{name}/visible_s", np.s_[: stored.trials])) for name in names]
    cell_cdf = cell_quantiles(stored, system, CELL_PERCENT)
    return Levels(_rounded(sky_cdf), _rounded(cell_cdf), _rounded(np.dstack(blocks)), _rounded(visible_s))


def _statistics(values: Singles) -> Floats:
    """From (trial, cell) to (STATISTICS, trial)."""
    heard = np.isfinite(values)
    count, ordered = heard.sum(axis=1), np.sort(np.where(heard, values, np.nan), axis=1)
    mean = np.nansum(ordered, axis=1, dtype=float) / np.where(count, count, np.nan)
    quantiles = np.take_along_axis(ordered, np.maximum(count[:, None] * TRIAL_PERCENT - 1, 0) // 100, axis=1)
    return np.vstack([mean, quantiles.T, 100 * np.isneginf(values).mean(axis=1), 100 * np.isnan(values).mean(axis=1)])


def _rounded(values: ArrayLike) -> Singles:
    return (np.rint(np.multiply(values, _STEPS_PER_DB)) / _STEPS_PER_DB).astype(np.float32)
