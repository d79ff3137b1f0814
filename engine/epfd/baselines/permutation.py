"""Whether two sets of trials come from one distribution: a permutation test, with the trial as the unit.

If nothing but the seed has changed, any division of the pooled trials into the two sets is as likely as the real one.
Each statistic is turned into ranks, and its rank sum is set against the largest that any statistic reaches under random
divisions (Westfall and Young's max-T). So the rate of false alarms is the same for any distributions, however the cells
and statistics depend on each other, and however many there are.

Most of the scatter between trials comes from how the satellites happen to lie, which also shows in things that do not
depend on their power: how long they were visible, and how the cells differ from each other. The statistic "level" is
the mean in dB with what those predict taken out. It sees a change of power several times smaller than the mean does.
The prediction is fitted to the pooled trials, blind to the division, so the test stays exact.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.baselines.digest import LEVELS, STATISTICS, Levels

FALSE_ALARMS = 0.002  # at most; half for the whole sky, and half for the rings

_DIVISIONS = 9999
_BLOCK_VALUES = 1 << 20
_TRIALS_PER_PREDICTOR = 8
_MOST_BANDS = 6  # of rings, as predictors for the whole sky


class Finding(NamedTuple):
    """One statistic of one part of the sky."""

    system: str | None
    part: int  # 0 is the whole sky, and the rings follow
    statistic: str
    shift: float  # of its mean over the trials
    p_value: float  # allowing for all that were looked at


def findings(old: Mapping[str | None, Levels], new: Mapping[str | None, Levels]) -> list[Finding]:
    """For every statistic of the sections that both have. The two must be of the same cells."""
    count = old[None].statistics.shape[-1]
    labels, columns, shifts = [], [], []
    for system in (system for system in old if system in new):
        for part, statistic, values, shift in _columns(old[system], new[system]):
            labels.append((system, part, statistic))
            columns.append(values)
            shifts.append(shift)
    p_values = _p_values(_scores(np.array(columns)), count, np.array([part == 0 for _, part, _ in labels]))
    return [Finding(*label, shift, p) for label, shift, p in zip(labels, shifts, p_values.tolist(), strict=True)]


def _columns(old: Levels, new: Levels) -> Iterator[tuple[int, str, Floats, float]]:
    """The part, the statistic's name, its values in the pooled trials, and its shift."""
    pooled = np.dstack([old.statistics, new.statistics]).astype(float)
    is_new = np.arange(pooled.shape[-1]) >= old.statistics.shape[-1]
    visible_s = [each.visible_s for each in (old, new)]
    if len(old.visible_s) != len(new.visible_s):
        visible_s = [each.sum(axis=0, keepdims=True) for each in visible_s]
    visible = np.log1p(np.hstack(visible_s), dtype=float)
    bands = np.array_split(pooled[0, 1:], _MOST_BANDS)
    for part in range(pooled.shape[1]):
        for name, values in zip(STATISTICS, pooled[:, part], strict=True):
            yield part, name, values, float(_mean(values[is_new]) - _mean(values[~is_new]))
        mean, *others = pooled[: len(LEVELS), part]
        others += [_mean(band) for band in bands if part == 0 and len(band)]
        yield part, "level", *_adjusted(mean, np.vstack([visible, others - mean]), is_new)


def _adjusted(mean: Floats, predictors: Floats, is_new: Bools) -> tuple[Floats, float]:
    """What the predictors (predictor, trial) leave of the mean, and the shift once they are allowed for."""
    heard, left = ~np.isnan(mean), mean.copy()
    if not (heard & is_new).any() or not (heard & ~is_new).any():
        return left, np.nan
    used = predictors[: heard.sum() // _TRIALS_PER_PREDICTOR, heard].T
    design = np.column_stack([np.nan_to_num(used - _mean(used)), np.ones(len(used)), is_new[heard]])
    left[heard] -= design[:, :-1] @ np.linalg.lstsq(design[:, :-1], mean[heard])[0]
    return left, float(np.linalg.lstsq(design, mean[heard])[0][-1])


def _mean(values: Floats) -> Floats:
    """Along the first axis, of what is not NaN."""
    count = (~np.isnan(values)).sum(axis=0)
    return np.asarray(np.nansum(values, axis=0) / np.where(count, count, np.nan))


def _scores(columns: Floats) -> Floats:
    """Ranks (statistic, trial) about their mean, of unit length. A trial without the statistic scores 0."""
    from scipy.stats import rankdata

    ranks = rankdata(columns, axis=1, nan_policy="omit")
    scores = np.nan_to_num(ranks - _mean(ranks.T)[:, None])
    return np.asarray(scores / np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 0.5))


def _p_values(scores: Floats, count: int, of_sky: Bools) -> Floats:
    """``count`` trials come first and are the old ones. The sky and the rings each have half of the false alarms."""
    observed = np.abs(scores[:, :count].sum(axis=1)) - 1e-9
    generator, is_old = np.random.default_rng(0), (np.arange(scores.shape[1]) < count).astype(float)
    reached, step = np.ones(len(scores)), max(1, _BLOCK_VALUES // max(scores.shape))
    for first in range(0, _DIVISIONS, step):
        divisions = generator.permuted(np.tile(is_old, (min(step, _DIVISIONS - first), 1)), axis=1)
        sums = np.abs(divisions @ scores.T)
        for family in (of_sky, ~of_sky):
            reached[family] += (sums[:, family].max(axis=1, keepdims=True, initial=0) >= observed[family]).sum(axis=0)
    return np.minimum(2 * reached / (_DIVISIONS + 1), 1.0)
