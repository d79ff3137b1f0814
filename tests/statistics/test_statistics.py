"""Quantiles and intervals against numpy, scipy and closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from epfd.statistics.assessment import Assessment, assess_distribution
from epfd.statistics.checkpoints import checkpoints
from epfd.statistics.distribution import Distribution
from epfd.statistics.intervals import binomial_interval, effective_sizes


def distribution(values, weight=None):
    values = np.asarray(values, dtype=np.float32)
    blocks = np.array_split(values, min(len(values), 20))
    return Distribution(lambda: blocks, np.ones(values.shape[1]) if weight is None else weight)


def assessed(values, threshold=-180.0, seed=0):
    return assess_distribution(distribution(values), Assessment(2.0, threshold), seed)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 60), st.sampled_from([0.0, 1e-3, 3.0, 400.0]), st.floats(0, 0.99))
def test_levels_are_the_weighted_inverse_cdf(seed, trials, spread_db, silent):
    random = np.random.default_rng(seed)
    values = random.normal(-180, spread_db, (trials, 30)).astype(np.float32)
    values[random.random(values.shape) < silent] = -np.inf
    values[:, 1:][random.random((trials, 29)) < 0.2] = np.nan
    weight = np.append(1, random.choice([0, 0.37, 1], 29))
    shares = np.append([0, 1], random.random(5))
    counted = ~np.isnan(values) & (weight > 0)
    weights = np.broadcast_to(weight, values.shape)[counted]
    expected = np.quantile(values[counted], 1 - shares, weights=weights, method="inverted_cdf")
    np.testing.assert_array_equal(distribution(values, weight).levels(shares), expected)


def test_a_loss_of_exactly_the_criterion_has_no_negative_margin():
    found = assessed(np.arange(-277.5, -178).reshape(10, 10))
    assert (found.data_loss_percent, found.margin_db) == (2, 0.5)


@pytest.mark.parametrize(("count", "size"), [(0, 1), (0, 100), (3, 50), (50, 50)])
def test_binomial_interval_is_clopper_pearson(count, size):
    np.testing.assert_allclose(binomial_interval(count, size), stats.binomtest(count, size).proportion_ci(), atol=1e-9)


def test_no_exceedance_has_the_binomial_bound_of_the_trials():
    found = assessed(np.random.default_rng(0).normal(-220, 1, (100, 500)))
    assert found.data_loss_interval_percent == pytest.approx((0, 100 * (1 - 0.025 ** (1 / 100))))
    assert found.verdict == "pass"


def test_one_cell_has_the_order_statistic_interval():
    values = np.random.default_rng(1).normal(-190, 3, (1000, 1)).astype(np.float32)
    expected = stats.quantile_test(values[:, 0], p=0.98).confidence_interval()
    assert assessed(values).level_interval_dbw_m2 == tuple(expected)


def test_the_bootstrap_gives_the_variance_of_a_mean():
    above = np.random.default_rng(2).gamma(2, 10, (1, 400))
    share = above.mean() / 1000
    variance = (above / 1000).var(ddof=1) / 400
    assert effective_sizes(above, np.full(400, 1000.0), 0)[0] == pytest.approx(share * (1 - share) / variance, rel=0.1)


def test_copies_of_a_cell_do_not_narrow_the_intervals():
    values = np.random.default_rng(3).normal(-184, 3, (500, 1))
    one, copies = assessed(values), assessed(np.tile(values, 200))
    assert copies.data_loss_interval_percent == pytest.approx(one.data_loss_interval_percent, rel=0.03)
    assert copies.half_width_db == pytest.approx(one.half_width_db, rel=0.3)


def coverage(trials, cells, shared_db, seeds):
    """Normal values of 3 dB, of which ``shared_db`` is common to a trial's cells; 2 % exceed the threshold."""
    level = stats.norm.isf(0.02, -190, 3)
    hits = []
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        own = random.normal(0, np.sqrt(9 - shared_db**2), (trials, cells))
        found = assessed(random.normal(-190, shared_db, (trials, 1)) + own, level, seed)
        (loss_low, loss_high), (low, high) = found.data_loss_interval_percent, found.margin_interval_db
        hits.append([loss_low <= 2 <= loss_high, low <= 0 <= high])
    return np.mean(hits, axis=0)


@pytest.mark.parametrize("shared_db", [0, 1.5])
def test_intervals_hold_the_true_values(shared_db):
    assert all(0.90 <= share <= 0.99 for share in coverage(50, 100, shared_db, 300))


@pytest.mark.parametrize(("trials", "cells", "shared_db"), [(2, 500, 1), (3, 500, 1), (5, 1, 0), (30, 1, 0)])
def test_few_trials_are_not_falsely_sure(trials, cells, shared_db):
    assert coverage(trials, cells, shared_db, 200).min() >= 0.90


def test_one_trial_decides_nothing_and_a_few_decide_a_clear_case():
    values = np.random.default_rng(4).normal(-180, 3, (4, 500))
    verdicts = [assessed(values[:trials] + shift).verdict for trials in (1, 4) for shift in (-30, 30)]
    assert verdicts == ["undecided", "undecided", "pass", "fail"]


def test_looks_are_fixed_and_end_at_the_last():
    assert list(checkpoints(30, 130)) == [30, 40, 50, 60, 80, 100, 120, 130]
    assert list(checkpoints(30, 10)) == [10]
    assert list(checkpoints(2, 12)) == [2, 3, 4, 5, 6, 8, 10, 12]
