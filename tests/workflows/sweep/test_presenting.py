"""A sweep as users see it: its columns, its table, its warnings, and the sweeps of the first release."""

import csv
import json
import math
import shutil
import tomllib
from dataclasses import replace
from html import escape
from pathlib import Path

import h5py
import pytest

import epfd
import report_cases as cases
from epfd.cli.text.sweep import print_sweep
from epfd.results.sweeps.warnings import merged_warnings
from epfd.running import batches
from small_runs import SCENARIO

RELEASED = Path(__file__).parents[2] / "fixtures" / "version-1"
EIRP = "systems.polar.emission.eirp_dbw"


@pytest.fixture(scope="module")
def bands(tmp_path_factory):
    scenario = tomllib.loads(SCENARIO) | {"band": {"preset": "1413-continuum"}, "name": cases.MARKUP}
    del scenario["systems"]["polar"]["emission"]
    return epfd.sweep(scenario, tmp_path_factory.mktemp("bands"), {"band.preset": "1413-*,2695-c*"}, workers=1)


def header(folder):
    return next(csv.reader((folder / "sweep.csv").read_text(encoding="utf-8").splitlines()))


def test_a_sweep_over_bands_gives_the_allowed_emission(bands):
    rows = bands.rows()
    assert [(row["frequency_mhz"], row["bandwidth_mhz"]) for row in rows] == [(1413.5, 27), (2695, 10)]
    for row in rows:
        assert row["max_eirp_low_dbw"] < row["max_eirp_dbw"] == row["max_emission"] < row["max_eirp_high_dbw"]
        per_hertz = row["max_eirp_dbw"] - 10 * math.log10(row["bandwidth_mhz"] * 1e6)
        assert (row["max_eirp_density_dbw_hz"], row["verdict"]) == (pytest.approx(per_hertz), None)
    axes = epfd.plot(bands, "sweep").axes[0]
    assert axes.lines[-1].get_xydata().tolist() == [[row["frequency_mhz"], row["max_eirp_dbw"]] for row in rows]
    assert (axes.get_xlabel(), "EIRP" in axes.get_ylabel()) == ("Frequency (MHz)", True)


def test_every_numeric_column_can_be_drawn(bands):
    rows = bands.rows()
    for column in (name for name, value in rows[0].items() if isinstance(value, int | float)):
        axes = epfd.plot(bands, "sweep", x=column, y=column, caption="").axes[0]
        assert sorted(axes.lines[-1].get_xydata().tolist()) == sorted([row[column]] * 2 for row in rows)
        assert "_" not in axes.get_xlabel()
    with pytest.raises(epfd.InputError, match="`y` is 'status', which is no column of numbers"):
        epfd.plot(bands, "sweep", y="status")


def test_the_data_frame_is_the_file(bands):
    pandas = pytest.importorskip("pandas")
    pandas.testing.assert_frame_equal(bands.to_pandas(), pandas.read_csv(bands.folder / "sweep.csv"), atol=1e-6)


def test_a_name_stays_text_in_a_notebook(bands):
    shown = bands._repr_html_()
    assert "<img" not in shown
    assert escape(cases.MARKUP.partition("$")[0]) in shown
    assert f"<td>{bands.rows()[0]['max_eirp_dbw']:.2f}</td>" in shown


@pytest.mark.parametrize("names", [("a",), ("a" * 30, "b")])
@pytest.mark.parametrize("keys", [1, 3])
def test_the_table_fits_80_columns_and_cuts_no_number(tmp_path, capsys, monkeypatch, names, keys):
    monkeypatch.setenv("COLUMNS", "80")
    vary = {"station.name": ["x" * 70], "systems.a.emission.eirp_density_dbw_hz": [-130.5], "station.height_m": [1]}
    folder = cases.sweep(tmp_path / "s", dict(list(vary.items())[:keys]), lambda *_: -160, names=names)
    sweep = epfd.open_sweep(folder)
    print_sweep(sweep, Path("s"), json=False)
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert f"{sweep.rows()[0]['deciding_margin_db']:+.2f}" in text
    assert text.count("x") == 70


def test_warnings_that_differ_only_in_their_numbers_are_merged(bands):
    texts = ["systems.gen1: 5 satellites fly low", "systems.gen2: fails"], ["systems.gen1: 12.5 satellites fly low"]
    points = [replace(point, summary={"warnings": own}) for point, own in zip(bands.points, texts, strict=True)]
    assert list(merged_warnings(replace(bands, points=tuple(points)))) == [
        "systems.gen1: 5 satellites fly low (at every point; the numbers are for band.preset = 1413-continuum)",
        "systems.gen2: fails (at band.preset = 1413-continuum)",
    ]


@pytest.fixture
def released(tmp_path):
    """A sweep of the first release, whose manifest claims a pass at each point, and a way to run it again."""
    folder = shutil.copytree(RELEASED / "sweep", tmp_path / "sweep")
    manifest = json.loads((folder / "sweep.json").read_text(encoding="utf-8"))
    for point in manifest["points"]:
        point["summary"]["verdict"], point["modified_ns"] = "pass", (folder / point["path"]).stat().st_mtime_ns
    (folder / "sweep.json").write_text(json.dumps(manifest), encoding="utf-8")
    fixed = {"simulation.dut1_s": epfd.open_result(folder / "eirp_dbw=-48.h5").scenario.simulation.dut1_s}
    return folder, lambda: epfd.sweep(
        RELEASED / "scenario.toml", folder, {EIRP: [-58, -48]}, overrides=fixed, workers=1
    )


def test_a_released_sweep_is_judged_again_and_keeps_its_files_and_columns(released, monkeypatch):
    folder, run_again = released
    stored = {path: path.read_bytes() for path in folder.glob("*.h5")}
    for sweep in epfd.open_sweep(folder), run_again():
        assert [point.summary for point in sweep.points] == [epfd.open_result(p.path).summary() for p in sweep.points]
        assert sweep.points[1].summary["verdict"] == "undecided"  # as in the released sweep.csv
    assert {path: path.read_bytes() for path in stored} == stored
    old = header(RELEASED / "sweep")
    assert header(folder)[: len(old) + 2] == [*old, "frequency_mhz", "bandwidth_mhz"]
    monkeypatch.setattr(batches, "run_trial", pytest.fail)
    assert run_again() == sweep


def test_released_values_that_have_been_corrected_give_no_verdict(released):
    folder, run_again = released
    with h5py.File(folder / "eirp_dbw=-48.h5", "r+") as file:
        file["systems/polar/epfd_0dbi"][4] -= 30
    first, second = run_again().points
    assert (first.status, second.status, second.summary) == ("done", "failed", None)
    assert "corrected" in second.error
