"""Results with values of the test's own choosing, against their baselines and against CDFs as CSV."""

import math

import h5py
import numpy as np
import pytest
from scipy.stats import norm

import epfd
import made_up
from epfd.sky.cells import grid

CELLS = grid(4)
RING = np.flatnonzero(CELLS.ring == 2)


def values(seed=0, trials=200):
    """Each trial has an offset that all its cells share."""
    random = np.random.default_rng(seed)
    return random.normal(-190, 0.5, (trials, 1)) + random.normal(0, 1, (trials, len(CELLS)))


@pytest.fixture
def compare(tmp_path):
    def check(old, new, seed=0, cells=CELLS, names=("a",), **options):
        epfd.save_baseline(made_up.result(tmp_path / "old.h5", old, CELLS, names), tmp_path / "base", force=True)
        result = made_up.result(tmp_path / "new.h5", new, cells, names, {"simulation.seed": seed})
        return epfd.check(tmp_path / "base", result, **options)

    return check


@pytest.mark.parametrize(
    ("shift_db", "tolerance_db", "passed"), [(0, 0, True), (0.04, 0.05, True), (-0.06, 0.05, False), (0.2, 0.3, True)]
)
def test_the_same_trials_are_held_to_the_tolerance(compare, shift_db, tolerance_db, passed):
    outcome = compare(values(), values() + shift_db, tolerance_db=tolerance_db)
    assert (outcome.method, bool(outcome), len(outcome.cells)) == ("quantiles", passed, 0 if passed else len(CELLS))
    assert outcome.largest_shift_db == pytest.approx(abs(shift_db), abs=0.001)


def test_the_cells_of_one_ring_are_named(compare):
    outcome = compare(values(), values() + 0.2 * (CELLS.ring == 2))
    assert not outcome
    assert sorted(move["cell"] for move in outcome.cells) == RING.tolist()
    assert [move["shift_db"] for move in outcome.cells] == pytest.approx([0.2] * len(RING), abs=0.001)


def test_the_quantiles_of_one_tail_are_named(compare):
    changed = values()
    changed[np.argsort(changed[:, 7])[-6:], 7] += 1  # the top 3 %
    (move,) = compare(values(), changed).cells
    assert (move["cell"], move["moved_percent"]) == (7, [98, 100])


@pytest.mark.parametrize("old", [-np.inf, np.nan, -190.0])
@pytest.mark.parametrize("new", [-np.inf, np.nan, -190.0])
@pytest.mark.parametrize("seed", [0, 1])
def test_no_power_and_not_observable_equal_only_themselves(compare, old, new, seed):
    before, after = values(), values(seed)
    before[:, RING], after[:, RING] = old, new
    outcome = compare(before, after, seed)
    assert outcome.passed == (str(old) == str(new))
    assert outcome.passed or 2 in {move["ring"] for move in outcome.cells + outcome.rings}


@pytest.mark.parametrize("fill", [-np.inf, np.nan])
@pytest.mark.parametrize(("seed", "trials"), [(0, 3), (1, 1)])
def test_a_sky_with_nothing_in_it_passes(compare, fill, seed, trials):
    assert compare(np.full((3, len(CELLS)), fill), np.full((trials, len(CELLS)), fill), seed)


def test_another_seed_finds_one_ring_and_no_other(compare):
    outcome = compare(values(), values(1) + 0.5 * (CELLS.ring == 2), seed=1)
    (move,) = (move for move in outcome.rings if move["ring"] is not None)
    assert (outcome.method, move["ring"], move["first_cell"], move["last_cell"]) == ("statistical", 2, *RING[[0, -1]])
    assert move["shift_db"] == pytest.approx(0.5, abs=0.2)


def test_another_seed_finds_a_heavier_tail(compare):
    changed = values(1)
    changed[np.arange(200), changed.argmax(axis=1)] += 1
    assert not compare(values(), changed, seed=1)


def test_a_weak_system_is_not_hidden_by_a_strong_one(compare):
    outcome = compare([values(), values(1) - 40], [values(), values(1) - 39], names=("strong", "weak"))
    assert {move["system"] for move in outcome.cells + outcome.sky} == {"weak"}


def test_few_trials_are_tested_with_a_warning(compare):
    outcome = compare(values(), values(trials=5))
    assert (outcome.method, outcome.passed, "can miss" in outcome.warnings[0]) == ("statistical", True, True)


def test_another_grid_cannot_pass(compare):
    outcome = compare(values(), values(), cells=len(CELLS))
    assert (outcome.passed, "other cells" in outcome.warnings[0]) == (False, True)


def test_a_threshold_that_moves_by_itself_is_a_difference(compare, tmp_path):
    assert compare(values(), values())
    with h5py.File(tmp_path / "new.h5", "r+") as file:
        file.attrs["threshold_dbw_m2"] += 1
    assert not epfd.check(tmp_path / "base", tmp_path / "new.h5")


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("stored_verdict", [True, False])
@pytest.mark.parametrize(("percent", "verdict"), [(1, "fail"), (10, "pass")])
def test_a_criterion_that_changes_the_verdict_is_a_difference(tmp_path, seed, stored_verdict, percent, verdict):
    """3 % of the values are above the threshold. The baseline allows 5 %."""
    old, new = (np.random.default_rng(each).normal(-180 - norm.isf(0.03), 1, (200, len(CELLS))) for each in (0, seed))
    key = "systems.a.max_data_loss_percent"
    baseline = epfd.save_baseline(made_up.result(tmp_path / "old.h5", old, CELLS, overrides={key: 5}), tmp_path / "b")
    if not stored_verdict:
        with h5py.File(baseline, "r+") as file:
            del file.attrs["verdict"]
    result = made_up.result(tmp_path / "new.h5", new, CELLS, overrides={key: percent, "simulation.seed": seed})
    outcome = epfd.check(baseline, result)
    assert (outcome.verdict, outcome.passed, outcome.sky) == (("pass", verdict), verdict == "pass", [])


@pytest.fixture
def against_csv(tmp_path):
    """The result's values are normal, with a mean of -190 and a deviation of 2."""
    normal = norm.ppf((np.arange(20_000) + 0.5) / 20_000, -190, 2).reshape(200, 100)
    result = made_up.result(tmp_path / "normal.h5", normal)

    def check(text, **options):
        (tmp_path / "other.csv").write_text(text)
        return epfd.check(tmp_path / "other.csv", result, **options)

    return check


@pytest.mark.parametrize(
    "text",
    [
        "level_dbw_m2,percent\n-190,50\n-188,84.13\n-185.89,98\n",
        "Percent;Level\n98;-185,89\n50;-190\n",
        "level;percent\n-190;50%\n-188;84,13 %\n-185,89;98%\n",
        "-190,50\n-188,15.87\n-185.89,2\n",  # the share above the level
        "level,percent\n-inf,0\n-300,0\n-185.89,98\n-100,100\n",
    ],
)
def test_a_cdf_that_agrees(against_csv, text):
    outcome = against_csv(text)
    assert (outcome.method, outcome.passed, outcome.largest_shift_db < 0.01) == ("csv", True, True)


def test_a_cdf_that_differs(against_csv):
    text = "level,percent\n-190,50\n-186.09,98\n"
    (move,) = against_csv(text).sky
    assert (move["percent"], move["shift_db"]) == pytest.approx((98, 0.2), abs=0.01)
    assert against_csv(text, tolerance_db=0.3)
    assert "equation (1)" in against_csv("level,percent\n-240,50\n").warnings[0]
    with pytest.raises(epfd.InputError, match="tolerance"):
        against_csv(text, tolerance_db=math.nan)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("level,percent\n-190,0.5\n-186,0.98\n", "not shares"),
        ("level,percent\n-190,50\n-188,40\n-186,98\n", "line 3.*turn back"),
        ("50,-190\n98,-186\n", "line 1.*first column"),
        ("level,percent\n-300,0\n-100,100\n", "no level"),
        ("level,percent\n-inf,50\n", "no level"),
        ("level,percent\nhigh,50\n", "line 2"),
        ("a,b\n1,2\n", "expected a header"),
    ],
)
def test_a_bad_cdf_is_refused(against_csv, text, message):
    with pytest.raises(epfd.InputError, match=rf"other\.csv.*{message}"):
        against_csv(text)
