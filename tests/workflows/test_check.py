"""Baselines of real runs: the files, the commands, and how often the statistical test is right."""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import h5py
import pytest
from typer.testing import CliRunner

import epfd
from epfd.baselines.comparison import compare
from epfd.baselines.digest import digest
from epfd.baselines.file import read_baseline
from epfd.cli.app import app
from epfd.store.stored import read_stored
from small_runs import SCENARIO, scenario

EIRP = "systems.polar.emission.eirp_dbw"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds run.h5, of 200 trials, and its baseline base.h5."""
    path = tmp_path_factory.mktemp("baseline")
    epfd.save_baseline(epfd.run(scenario(path, trials=200), path / "run.h5", workers=1), path / "base.h5")
    return path


def command(folder, *arguments):
    """Standard output on one line, standard error, and the exit status."""
    with chdir(folder):
        shown = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert "--json" in arguments or max(map(len, shown.stdout.splitlines())) <= 80 or arguments[0] == "baseline"
    return " ".join(shown.stdout.split()), shown.stderr, shown.exit_code


def test_a_rerun_is_exact(folder):
    outcome = epfd.check(folder / "base.h5", workers=1)
    assert (outcome.passed, outcome.largest_shift_db, outcome.inputs) == (True, 0, {})


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
@pytest.mark.parametrize("shift_db", [0.5, -0.5])
def test_half_a_decibel_is_found_with_another_seed(folder, seed, shift_db):
    outcome = epfd.check(folder / "base.h5", overrides={EIRP: -56 + shift_db, "simulation.seed": seed}, workers=1)
    assert (outcome.method, outcome.passed, set(outcome.inputs)) == ("statistical", False, {EIRP, "simulation.seed"})
    assert outcome.rings[0]["shift_db"] == pytest.approx(shift_db, abs=0.25)


def test_a_seed_alone_fails_at_most_one_try_in_a_hundred(tmp_path):
    digests = []
    for seed in range(21):
        result = epfd.run(scenario(tmp_path, trials=40, seed=seed), tmp_path / f"{seed}.h5", workers=1)
        digests.append(digest(read_stored(result.path)))
    outcomes = [compare(tmp_path, old, new, 0.05) for place, old in enumerate(digests) for new in digests[:place]]
    assert sum(not outcome for outcome in outcomes) <= len(outcomes) / 100
    assert sum(outcome.p_value < 0.5 for outcome in outcomes) > len(outcomes) / 10  # it is not blind either


def test_auto_is_repeated_with_the_same_trials(tmp_path):
    result = epfd.run(scenario(tmp_path, trials="auto", tolerance_db=5), tmp_path / "auto.h5", workers=1)
    outcome = epfd.check(epfd.save_baseline(result, tmp_path / "base"), workers=1)
    assert (outcome.passed, outcome.trials, outcome.inputs) == (True, (result.trials, result.trials), {})


def test_the_commands(folder):
    assert command(folder, "baseline", "run.h5")[2] == 0
    text, _, status = command(folder, "check", "run.baseline.h5", "base.h5", "--result", "run.h5")
    assert (status, text.count("OK")) == (0, 2)
    text, _, status = command(folder, "check", "base.h5", f"--set={EIRP}=-55.8", "--workers=1")
    assert status == 1
    assert all(part in text for part in ("DIFFERS", f"{EIRP}: -56.0 -> -55.8", "98 %", "+0.20 dB", "41 cell(s)"))
    text, _, status = command(folder, "check", "base.h5", f"--set={EIRP}=-50", "--set=simulation.trials=50")
    assert (status, "whole sky: the trials' level moved by +" in text) == (1, True)
    text, _, status = command(folder, "check", "base.h5", "--set=station.min_elevation_deg=30", "--json")
    document = json.loads(text, parse_constant=pytest.fail)
    assert (status, document["passed"], document["checks"][0]["cells"][0]["result_dbw_m2"]) == (1, False, None)
    with pytest.raises(epfd.InputError, match=r"absent\.h5"):
        command(folder, "check", "base.h5", "absent.h5")


def test_the_check_says_that_it_ran_the_stored_copy_and_can_run_the_file(folder):
    """The file has 20 trials and another seed. The check must use the baseline's, so that the trials are the same."""
    (folder / "louder.toml").write_text(SCENARIO.replace("-56", "-55").replace("trials = 20", "trials = 20, seed = 9"))
    text, _, status = command(folder, "check", "base.h5", "--workers=1")
    assert (status, "stored in the baseline" in text, "--scenario FILE" in text) == (0, True, True)
    text, _, status = command(folder, "check", "base.h5", "--scenario=louder.toml", "--workers=1", "--json")
    (outcome,) = json.loads(text)["checks"]
    assert (status, outcome["method"], outcome["trials"], list(outcome["inputs"])) == (
        1,
        "quantiles",
        [200, 200],
        [EIRP],
    )
    assert (outcome["largest_shift_db"], outcome["not_checked"]) == (pytest.approx(1, abs=0.002), [])
    assert epfd.check(folder / "base.h5", scenario=folder / "small.toml", workers=1)
    with pytest.raises(epfd.InputError, match="`scenario` is for a new run, and `result`"):
        epfd.check(folder / "base.h5", folder / "run.h5", scenario=folder / "small.toml")


@pytest.mark.parametrize(("change_db", "status"), [(-30, 1), (1, 0)])
def test_a_baseline_of_the_release_fails_when_a_new_threshold_changes_its_verdict(tmp_path, change_db, status):
    old = Path(__file__).parents[1] / "fixtures" / "version-1" / "baseline.h5"
    content = read_baseline(old)
    assert content.verdict is None
    threshold = content.scenario.threshold.dbw_m2 + change_db * (1 if content.margin_db > 0 else -1)
    text, _, found = command(
        tmp_path, "check", Path(shutil.copy(old, tmp_path)).name, f"--set=band.threshold_dbw_m2={threshold}"
    )
    assert (found, "the verdict has changed" in text) == (status, bool(status))


def test_nothing_is_overwritten_unasked(folder):
    before = (folder / "base.h5").read_bytes()
    with pytest.raises(epfd.InputError, match="force=True"):
        epfd.save_baseline(folder / "run.h5", folder / "base.h5")
    with pytest.raises(epfd.InputError, match="the result itself"):
        epfd.save_baseline(folder / "run.h5", folder / "run.h5", force=True)
    assert epfd.save_baseline(folder / "run.h5", folder / "base.h5", force=True).read_bytes() == before


def test_a_partial_result_is_no_baseline_but_can_be_checked(folder, tmp_path):
    with h5py.File(shutil.copy(folder / "run.h5", tmp_path), "r+") as file:
        file.attrs.update(complete=0, trials_done=50)
    with pytest.raises(epfd.InputError, match="partial"):
        epfd.save_baseline(tmp_path / "run.h5", tmp_path / "base.h5")
    outcome = epfd.check(folder / "base.h5", tmp_path / "run.h5")
    assert (outcome.passed, outcome.trials, "partial" in outcome.warnings[0]) == (True, (200, 50), True)


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"format_version": 2}, "format version 2"),
        ({"format": "lofar-image"}, "its format is 'lofar-image'"),
        ({"format": "epfd-result"}, "is a result"),
        ({"trials": 7}, "damaged"),
    ],
)
def test_a_newer_or_foreign_file_is_refused_by_name(folder, tmp_path, attributes, message):
    with h5py.File(shutil.copy(folder / "base.h5", tmp_path), "r+") as file:
        file.attrs.update(attributes)
    with pytest.raises(epfd.InputError, match=rf"base\.h5: .*{message}"):
        epfd.check(tmp_path / "base.h5")


@pytest.mark.parametrize(("kept", "message"), [(0, "not an epfd baseline"), (8, "damaged"), (-100, "damaged")])
def test_a_file_cut_short_is_refused(folder, tmp_path, kept, message):
    (tmp_path / "base.h5").write_bytes((folder / "base.h5").read_bytes()[:kept])
    with pytest.raises(epfd.InputError, match=rf"base\.h5: .*{message}"):
        epfd.check(tmp_path / "base.h5")
