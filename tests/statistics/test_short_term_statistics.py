"""Levels, margins and verdicts, from distributions in time that are made up and so have closed forms."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

import epfd
import made_up
from epfd.errors import InputError
from epfd.running.finishing import finish
from epfd.simulation.records import CURVE_POINTS
from epfd.store.writer import Writer

STEP = np.linspace(0, 1, CURVE_POINTS)
NO_THRESHOLD = {"band.threshold_dbw_m2": None, "sky.directions": [[0, 45]], "simulation.window_days": 3000}


def ramp(low, high):
    """A trial whose level is spread evenly between these two."""
    return [high + (low - high) * STEP, 100 * STEP]


def crossing(peak, seconds):
    """A trial at -200 dB, but for one crossing whose level is spread evenly from there to the peak."""
    percent = np.r_[STEP[:-1] / STEP[-2] * seconds / 20, 100]
    return [np.r_[peak + (-200 - peak) * STEP[:-1] / STEP[-2], -200], percent]


SILENT, HIDDEN = [np.full(CURVE_POINTS, -np.inf), 0 * STEP], [np.nan * STEP] * 2


def result(folder, trials, limit=None, changes=None):
    """``trials`` is (trial, level or per cent, point), or that for each direction."""
    curves = np.array(trials, dtype=np.float32, ndmin=4).transpose(2, 1, 0, 3)
    means = np.where(np.isnan(curves[0, ..., 0]), np.nan, -150)
    table = {"short_term": {"limit": limit} if limit else {}}
    header = replace(
        made_up.header(means.shape[1], overrides=NO_THRESHOLD | table | (changes or {})), threshold_dbw_m2=math.inf
    )
    with closing(Writer(folder / "made-up.h5", header, len(means))) as writer:
        writer.append(replace(made_up.rows(means), short_term=curves))
        finish(writer, complete=True)
    return epfd.open_result(folder / "made-up.h5")


def judged(*arguments):
    return result(*arguments).summary()["short_term"]


def test_the_trials_are_pooled_and_only_observable_ones_count(tmp_path):
    made = result(tmp_path, [ramp(-200, -180), ramp(-190, -170), SILENT, HIDDEN])
    np.testing.assert_allclose(
        made.time_above([-250, -195, -185, -175, -160]), [np.divide([200, 175, 100, 25, 0], 3)], atol=1e-3
    )
    found = made.summary()["short_term"]
    levels = {each["percent"]: each["level_dbw_m2"] for each in found["directions"][0]["levels"]}
    assert [levels[50], levels[10], levels[1]] == pytest.approx([-190, -176, -170.6], abs=0.01)
    assert (found["verdict"], found["margin_db"], found["peak_epfd_dbw_m2"]) == (None, None, -170)
    assert found["peak_power_dbw"] == pytest.approx(-170 + 50 - 24.46, abs=0.01)  # λ²/4π is 0.00358 m²


def test_the_margin_can_lie_between_two_points_of_the_limit(tmp_path):
    """The limit is -190 + 10 log(100 / p), and the level -180 - 0.2 p. They are nearest at p = 50 / ln 10."""
    found, percent = judged(tmp_path, [ramp(-200, -180)] * 200, [[-190, 100], [-170, 1]]), 50 / math.log(10)
    assert found["margin_db"] == pytest.approx(-10 + 10 * math.log10(100 / percent) + 0.2 * percent, abs=0.01)
    assert found["margin_percent"] == pytest.approx(percent, rel=0.02)
    assert [point["margin_db"] for point in found["directions"][0]["points"]] == pytest.approx(
        [math.inf, 10.2], abs=0.01
    )
    assert found["verdict"] == "pass"


def test_the_interval_is_students_where_every_trial_contributes(tmp_path):
    middle = np.random.default_rng(0).normal(-190, 1, 400)
    found = judged(tmp_path, [ramp(each - 10, each + 10) for each in middle], [[-190, 50]])
    half_db = 1.966 * middle.std(ddof=1) / 20
    assert found["margin_interval_db"] == pytest.approx(-190 - middle.mean() + np.array([-half_db, half_db]), abs=0.015)
    assert found["verdict"] == "undecided"


def test_the_worst_direction_decides(tmp_path):
    directions = [[ramp(-200, -180)] * 40, [HIDDEN] * 40, [ramp(-200, -160)] * 40]
    found = judged(tmp_path, directions, [[-170, 10]])
    assert [each["verdict"] for each in found["directions"]] == ["pass", None, "fail"]
    assert (found["verdict"], found["worst_direction"], found["margin_db"]) == ("fail", 2, pytest.approx(-6, abs=0.01))


def crossings(count):
    return [crossing(peak, 2) for peak in np.random.default_rng(1).uniform(-190, -160, count)]


@pytest.mark.parametrize("trials", [1, 4, 40, 400])
def test_a_limit_that_the_simulated_time_cannot_resolve_never_passes(tmp_path, trials):
    """The limit is 60 dB above every value, but it allows less time than one crossing takes."""
    summary = result(tmp_path, crossings(trials), [[-100, 1], [-100, 1e-7]]).summary()
    last = summary["short_term"]["directions"][0]["points"][-1]
    assert (summary["verdict"], last["verdict"], last["margin_interval_db"][0]) == ("undecided", "undecided", -math.inf)
    assert summary["short_term"]["trials_needed"] > trials
    assert [f"about {last['trials_needed']} trials" in each for each in summary["warnings"]].count(True) == 1


def test_the_trials_that_it_asks_for_are_enough(tmp_path):
    needed = judged(tmp_path, crossings(20), [[-100, 0.0005]])["trials_needed"]
    assert 20 < needed < 1000
    assert judged(tmp_path, crossings(needed), [[-100, 0.0005]])["verdict"] == "pass"


def test_trials_that_overlap_in_a_short_window_add_no_time(tmp_path):
    trials, limit = crossings(300), [[-100, 0.0005]]
    assert judged(tmp_path, trials, limit)["verdict"] == "pass"
    summary = result(tmp_path, trials, limit, {"simulation.window_days": 0.1}).summary()
    assert summary["verdict"] == "undecided"
    assert any("window_days = " in each and "resolve" in each for each in summary["warnings"])


@pytest.mark.parametrize(
    ("never", "trials", "verdict"), [(-161, 200, "fail"), (-159, 200, "pass"), (-159, 2, "undecided")]
)
def test_never_is_compared_with_the_peak(tmp_path, never, trials, verdict):
    found = judged(tmp_path, [crossing(-160, 0.001), *[crossing(-190, 2)] * (trials - 1)], [[-185, 1], [never, 0]])
    assert (found["verdict"], found["margin_db"], found["margin_percent"]) == (verdict, never + 160, 0)


def test_silence_passes_only_a_limit_that_the_trials_can_resolve(tmp_path):
    assert judged(tmp_path, [SILENT] * 200, [[-170, 10]])["verdict"] == "pass"
    assert judged(tmp_path, [SILENT] * 200, [[-170, 0.1]])["verdict"] == "undecided"


def test_one_observation_has_a_margin_and_no_verdict(tmp_path):
    found = judged(tmp_path, [ramp(-200, -180)] * 50, [[-170, 10]], {"simulation.window_days": 0})
    point = found["directions"][0]["points"][0]
    assert (found["verdict"], point["verdict"], point["margin_db"]) == (None, None, pytest.approx(12, abs=0.01))


def test_time_above_needs_the_table_and_numbers(tmp_path):
    with pytest.raises(InputError, match=r"\[short_term\]"):
        made_up.result(tmp_path / "a.h5", [[-190]]).time_above(-170)
    with pytest.raises(InputError, match="epfd_dbw_m2"):
        result(tmp_path, [SILENT]).time_above("high")
