"""The search on margins that are given by a formula, so that every zero is known."""

import math

import numpy as np
import pytest

from epfd.results.sweeps.crossings import Axis
from epfd.results.sweeps.folder import Point, Sweep
from epfd.results.sweeps.solution import samples_of, solution_of
from epfd.workflows.solve.search import next_values


def solved(margin_of, low, high, half_width_db=0.1, whole=False, allowed=lambda value: True):
    axis, points = Axis(*((low, high) if whole else (float(low), float(high))), whole), []
    while values := next_values(samples_of(points), [point.values["k"] for point in points], axis, allowed):
        for value in values:
            margin_db = margin_of(value)
            interval = [margin_db - half_width_db, margin_db + half_width_db]
            points.append(
                Point(
                    {"k": value},
                    None,
                    {"systems": {}, "deciding": {"margin_db": margin_db, "margin_interval_db": interval}},
                )
            )
    return solution_of(Sweep(None, "", ("k",), tuple(points), solved=True))


@pytest.mark.parametrize(
    ("margin_of", "inverse", "low", "high"),
    [
        (lambda x: -83.217 - x, lambda m: -83.217 - m, -120, -40),
        (lambda x: 10 * math.log10(0.037 / x), lambda m: 0.037 / 10 ** (m / 10), 0.001, 1),
        (lambda x: 10 * math.log10(0.37 / x), lambda m: 0.37 / 10 ** (m / 10), 0.05, 1),
        (lambda x: 6 * math.log10((x + 0.006) / 0.6), lambda m: 0.6 * 10 ** (m / 6) - 0.006, 0, 4),
        (lambda x: 6 * math.log10((x + 0.006) / 0.6), lambda m: 0.6 * 10 ** (m / 6) - 0.006, 0, 10),
        (lambda x: (x / 100) ** 2 - 7, lambda m: 100 * math.sqrt(m + 7), 0, 600),
    ],
)
def test_a_smooth_margin_takes_at_most_ten_points(margin_of, inverse, low, high):
    solution = solved(margin_of, low, high)
    assert len(solution.sweep.points) <= 10
    assert margin_of(solution.value) == pytest.approx(0, abs=0.01)
    ends = sorted([inverse(-0.1), inverse(0.1)])
    assert solution.interval == pytest.approx(ends, abs=0.1 * (ends[1] - ends[0]))
    assert solution.crossings[0].passes == ("above" if margin_of(high) > 0 else "below")


def test_noise_near_zero_is_one_crossing_whose_interval_has_the_true_value():
    for seed in range(200):
        random = np.random.default_rng(seed)
        solution = solved(lambda x, random=random: (x - 270) / 45 + random.uniform(-0.2, 0.2), 0, 600, 0.4)
        assert len(solution.sweep.points) <= 10
        assert solution.interval[0] < 270 < solution.interval[1] < solution.interval[0] + 150


@pytest.mark.parametrize("above", [3.0, math.inf])
def test_a_jump_is_enclosed(above):
    solution = solved(lambda x: -5.0 if x < 7.3 else above, 0, 20)
    assert solution.interval[0] < 7.3 <= solution.interval[1] < solution.interval[0] + 0.05


@pytest.mark.parametrize(("zero", "high", "value"), [(37.4, 200, 37), (1.5, 3, 1), (812.9, 5000, 812)])
def test_whole_numbers_give_the_last_that_passes(zero, high, value):
    solution = solved(lambda n: 10 * math.log10(zero / n), 1, high, whole=True)
    assert (solution.value, type(solution.value)) == (value, int)
    assert solution.interval[0] <= zero / 1.0233 < zero * 1.0233 <= solution.interval[1] + 1
    assert f"The largest k with a margin of 0 dB or more is {value} " in solution.message


def test_numbers_that_the_key_does_not_take_are_not_tried():
    solution = solved(lambda n: n - 4.5, 1, 7, whole=True, allowed=(1, 3, 4, 7).__contains__)
    assert (solution.value, {point.values["k"] for point in solution.sweep.points}) == (7, {1, 3, 4, 7})


@pytest.mark.parametrize(
    ("margin_of", "words"),
    [(lambda x: x + 1, "positive at all 9 points, and nearest to 0 at 0"), (lambda x: -2.0, "does not change it")],
)
def test_no_crossing(margin_of, words):
    solution = solved(margin_of, 0, 8)
    assert (solution.value, solution.interval, solution.crossings) == (None, None, ())
    assert "no crossing" in solution.message
    assert words in solution.message


@pytest.mark.parametrize("zeros", [(2.5, 5.5), (2.7, 3.4), (1, 2.5, 7), (1.3, 2.5, 3.4)])
def test_several_crossings(zeros):
    solution = solved(lambda x: 5 * math.prod(x - zero for zero in zeros), 0, 8)
    assert (solution.value, "more than one" in solution.message) == (None, True)
    assert [each.value for each in solution.crossings] == pytest.approx(zeros, abs=0.02)


def test_an_interval_that_leaves_the_range_is_open():
    solution = solved(lambda x: x - 0.3, 0, 8, half_width_db=0.5)
    assert solution.interval == (-math.inf, pytest.approx(0.8))
    assert "give a wider range" in solution.message
