"""Files of format version 1, as they were first written, open whole. A failure here means mending the reader."""

import csv
import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import epfd
from epfd.baselines.file import read_baseline
from epfd.results.sweeps.folder import open_sweep
from epfd.scenario.compare import differences
from epfd.workflows.check import BUNDLED
from small_runs import contents

FIXTURES = Path(__file__).parents[1] / "fixtures" / "version-1"
EIRP = "systems.polar.emission.eirp_dbw"
GROUPS = {None: "", "polar": "systems/polar/", "listed": "systems/listed/"}


@pytest.fixture
def folder(tmp_path):
    """A copy, without the inputs: the files must not need them."""
    return shutil.copytree(FIXTURES, tmp_path / "copy", ignore=shutil.ignore_patterns("scenario.toml", "elements.csv"))


def sky_level(stored, group, percent):
    """By numpy, from the bare datasets. The lowest ring is hidden, and the other cells are whole."""
    return np.percentile(stored[f"{group}epfd_0dbi"][:, stored["cells/weight"] > 0], percent, method="inverted_cdf")


def test_the_result_opens_whole(folder):
    result, stored = epfd.open_result(folder / "result.h5"), contents(folder / "result.h5")
    assert (stored["format_version"], result.trials, len(result.cells), result.complete) == (1, 10, 23, True)
    assert differences(result.scenario, epfd.load_scenario(FIXTURES / "scenario.toml")).keys() <= {"simulation.dut1_s"}
    np.testing.assert_array_equal(result.start_s(), stored["trials/start_s"])
    np.testing.assert_array_equal(result.pointings_deg(), [stored[f"trials/{x}_deg"] for x in ("azimuth", "elevation")])
    np.testing.assert_array_equal(result.cell_cdf().level_dbw_m2, stored["cdf/epfd_0dbi"])
    np.testing.assert_allclose(result.cell_losses().percent, stored["cdf/data_loss_percent"])
    summary = result.summary()
    for system, group in GROUPS.items():
        np.testing.assert_array_equal(result.epfd_0dbi(system), stored[f"{group}epfd_0dbi"])
        figures, percent = (summary["systems"][system], 98) if system else (summary, 95)
        assert figures["margin_db"] == pytest.approx(-180 - sky_level(stored, group, percent))
    silenced_s, visible_s = (stored[f"systems/polar/{name}_s"].sum() for name in ("silenced", "visible"))
    assert summary["systems"]["polar"]["silenced_percent"] == pytest.approx(100 * silenced_s / visible_s)


def test_the_result_can_be_extended(folder):
    old = epfd.open_result(FIXTURES / "result.h5")
    overrides = {"simulation.trials": 12, "simulation.dut1_s": old.scenario.simulation.dut1_s}
    new = epfd.run(epfd.load_scenario(FIXTURES / "scenario.toml", overrides), folder / "result.h5", resume=True)
    assert new.trials == 12
    np.testing.assert_array_equal(new.epfd_0dbi()[:10], old.epfd_0dbi())


def test_the_baseline_opens_whole(folder):
    baseline, stored = read_baseline(folder / "baseline.h5"), contents(folder / "result.h5")
    assert contents(folder / "baseline.h5")["format_version"] == 1
    assert baseline.scenario.element_sets["listed"].number.tolist() == [90001, 90002, 90003]
    for system, group in GROUPS.items():
        assert baseline.levels[system].sky_cdf[98] == pytest.approx(sky_level(stored, group, 98), abs=1 / 1024)
    outcome = epfd.check(folder / "baseline.h5", folder / "result.h5")
    assert (outcome.passed, outcome.method, outcome.largest_shift_db, outcome.inputs) == (True, "quantiles", 0, {})
    outcome = epfd.check(folder / "baseline.h5", folder / "sweep" / "eirp_dbw=-58.h5")
    assert (outcome.passed, outcome.largest_shift_db) == (False, pytest.approx(10, abs=1 / 1024))


def test_the_baseline_can_be_run_again(folder):
    assert epfd.check(folder / "baseline.h5", workers=1).passed
    assert epfd.check(folder / "baseline.h5", overrides={"simulation.seed": 1}, workers=1).method == "statistical"


def test_the_sweep_opens_whole(folder):
    sweep = open_sweep(folder / "sweep")
    assert json.loads((folder / "sweep" / "sweep.json").read_text())["format_version"] == 1
    assert [(point.values, point.status) for point in sweep.points] == [({EIRP: -58}, "done"), ({EIRP: -48}, "done")]
    table = csv.DictReader((folder / "sweep" / "sweep.csv").read_text().splitlines())
    for point, row, written in zip(sweep.points, sweep.rows(), table, strict=True):
        margin_db = -180 - sky_level(contents(point.path), "", 95)
        assert written.keys() <= row.keys()
        assert [row["margin_db"], float(written["margin_db"])] == pytest.approx([margin_db] * 2, abs=1e-6)
        assert epfd.open_result(point.path).summary()["margin_db"] == pytest.approx(margin_db)


def test_no_stored_file_holds_a_path():
    for path in (*FIXTURES.rglob("*.h5"), *BUNDLED.glob("*.h5"), *(FIXTURES / "sweep").glob("sweep.*")):
        texts = [str(each) for each in contents(path).values()] if h5py.is_hdf5(path) else [path.read_text()]
        assert not re.findall(r"(?<![\w)])/\w+/|\b[A-Z]:\\", " ".join(texts)), path
