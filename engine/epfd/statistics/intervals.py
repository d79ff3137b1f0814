"""95 % intervals with the trial as the unit.

The cells of one trial see the same satellites, so the values are worth fewer independent ones than there are. A
bootstrap over trials measures how many. The exact binomial intervals for that number then serve for a share and, by way
of the CDF, for a level. Unlike the bootstrap's own percentiles they stay honest with few trials or few exceedances.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrik, betaincinv, ndtri, stdtrit

from epfd.arrays import Floats

TAIL = 0.025  # on each side
_RESAMPLES = 2000
_BLOCK_DRAWS = 1 << 17


def binomial_interval(count: ArrayLike, size: ArrayLike) -> tuple[Floats, Floats]:
    """The Clopper-Pearson interval of the share count / size. Neither need be whole."""
    hits, misses = np.asarray(count, dtype=float), np.subtract(size, count, dtype=float)
    low = np.where(hits > 0, betaincinv(hits, misses + 1, TAIL), 0.0)
    high = np.where(misses > 0, betaincinv(hits + 1, misses, 1 - TAIL), 1.0)
    return np.where(np.isnan(misses), np.nan, low), np.where(np.isnan(misses), np.nan, high)


def effective_sizes(above: Floats, weight: Floats, seed: int) -> Floats:
    """How many independent values would give each share as precisely as these trials do.

    ``above`` is (share, trial) and ``weight`` (trial), all of it positive. The number is p (1 - p) / variance, with
    Student's allowance for a variance from few trials, and at least one for each trial: that is also what it is when
    nothing or everything exceeds.
    """
    trials, total = len(weight), weight.sum()
    if trials < 2:
        return np.ones(len(above))
    share = above.sum(axis=1) / total
    variance = _bootstrap_shares(above, weight, seed).var(axis=0) * trials / (trials - 1)
    # Trials that happen to agree do not show that the next would: allow for half an exceedance more or less.
    variance = np.maximum(variance, (0.5 / total) ** 2)
    variance *= _student_ratio(_degrees_of_freedom(above - share[:, None] * weight)) ** 2
    return np.asarray(np.maximum(share * (1 - share) / variance, trials))


@lru_cache(maxsize=256)
def bounding_shares(share: float, size: float) -> tuple[float, float]:
    """The shares of ``size`` independent values that lie above the upper and the lower bound of the true level.

    These are the order statistics of the distribution-free interval of a quantile. The first is negative where the
    upper bound lies beyond the highest value, and the second is over 1 where the lower one lies below the lowest.
    """
    fewest = -1.0 if (1 - share) ** size > TAIL else bdtrik(TAIL, size, share)
    most = size + 1 if share**size > TAIL else size - bdtrik(TAIL, size, 1 - share)
    return float(fewest / size), float(most / size) * (1 - 1e-9)


def trials_to_rule_out(share: float) -> int:
    """After so many trials with no exceedance, the binomial bound of the loss is within ``share``: 183 for 2 %."""
    return math.ceil(math.log(TAIL) / math.log1p(-share))


def beyond_highest(highest: float, median: float, share: float, size: float, trials: int) -> float:
    """An upper bound of the level that ``share`` exceeds, where there are too few values for one of them to be it.

    At most the binomial bound of no exceedance lies above the highest value. From there the tail is taken to go on
    falling as it does from the median, by equal factors for equal steps in dB.
    """
    if trials < 2 or share <= 0:
        return math.inf
    unseen = 1 - TAIL ** (1 / size)
    fall = max(math.log(0.5 / unseen), 1 / float(_student_ratio(trials - 1)))
    return highest + (highest - median) * math.log(unseen / share) / fall


def _degrees_of_freedom(residuals: Floats) -> Floats:
    """Satterthwaite's, for each row's variance: one less than the trials, and about 2 if one trial makes all of it."""
    trials, squares = residuals.shape[1], residuals**2
    unevenness = squares.var(axis=1) / np.maximum(squares.mean(axis=1) ** 2, 1e-200)
    return np.asarray(np.minimum(trials - 1, 2 * trials / np.maximum(unevenness, 1)))


def _student_ratio(degrees_of_freedom: ArrayLike) -> Floats:
    return np.asarray(stdtrit(degrees_of_freedom, TAIL) / ndtri(TAIL))


def _bootstrap_shares(above: Floats, weight: Floats, seed: int) -> Floats:
    """The shares in each resample of the trials: (resample, share)."""
    generator, trials = np.random.default_rng([seed, len(weight)]), len(weight)
    step = max(1, _BLOCK_DRAWS // trials)
    shares = []
    for first in range(0, _RESAMPLES, step):
        drawn = generator.integers(trials, size=(min(step, _RESAMPLES - first), trials))
        shares.append(np.transpose([row[drawn].sum(axis=1) for row in above] / weight[drawn].sum(axis=1)))
    return np.concatenate(shares)
