"""``solve`` on real trials. A fresh run at the value found is the outside check."""

import gc
import json
import shlex
import tomllib

import pytest

import epfd
from epfd.cli.app import main
from epfd.running import batches
from small_runs import SCENARIO

EIRP = "systems.polar.emission.eirp_dbw"
SMALL = tomllib.loads(SCENARIO)
OTHER = {"systems.other": {"preset": "galileo", "emission": {"eirp_dbw": -70}}}


@pytest.fixture
def simulated(monkeypatch):
    calls, run_trial = [], batches.run_trial
    monkeypatch.setattr(batches, "run_trial", lambda study, index: calls.append(index) or run_trial(study, index))
    return calls


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.toml").write_text(SCENARIO)

    def command(arguments):
        monkeypatch.setattr("sys.argv", ["epfd", *shlex.split(arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return command


def summary_at(overrides):
    return epfd.run(epfd.load_scenario(SMALL, overrides), workers=1).summary()


def test_a_power_needs_one_simulation_and_gives_the_largest_eirp(simulated):
    solution = epfd.solve(SMALL, EIRP, -40, -80, workers=1)
    assert simulated == list(range(20))
    system = summary_at({})["systems"]["polar"]
    assert solution.value == pytest.approx(-56 + system["margin_db"], abs=1e-3)
    assert solution.interval == pytest.approx([-56 + end for end in system["margin_interval_db"]], abs=1e-3)
    folder = solution.sweep.folder
    assert epfd.open_result(solution.sweep.points[0].path).trials == 20
    del solution
    gc.collect()
    assert not folder.exists()


@pytest.mark.parametrize("operator", [{}, {"systems.polar.operator": "one", "systems.other.operator": "one"}])
def test_the_margin_that_decides_the_verdict_is_solved_for(operator):
    """The other system is faint. So the aggregate's 5 % are still far off when the first reaches its own 2 %."""
    solution = epfd.solve(SMALL, EIRP, -80, -40, overrides=OTHER | operator, workers=1)
    summary = summary_at(OTHER | operator | {EIRP: solution.value})
    judged = summary["operators"]["one"] if operator else summary["systems"]["polar"]
    assert (judged["criterion_percent"], judged["margin_db"]) == (2, pytest.approx(0, abs=0.02))
    assert operator or summary["margin_db"] > 1


def test_a_short_term_limit_is_solved_for():
    limit = {"sky": {"directions": [[0, 45]]}, "sky.rings": None, "short_term.limit": [[-250, 100], [-240, 5]]}
    solution = epfd.solve(SMALL, EIRP, -120, -30, overrides=limit, workers=1)
    summary = summary_at(limit | {EIRP: solution.value})
    assert summary["short_term"]["margin_db"] == pytest.approx(0, abs=0.02)
    assert summary["margin_db"] > 1


def test_a_whole_number_is_the_last_that_passes():
    key, fixed = "systems.polar.shells.0.satellites_per_plane", {EIRP: -52, "band.max_data_loss_percent": 20}
    value = epfd.solve(SMALL, key, 1, 24, overrides=fixed, workers=1).value
    assert summary_at(fixed | {key: value})["margin_db"] >= 0 > summary_at(fixed | {key: value + 1})["margin_db"]


def test_the_command_resumes_and_its_folder_is_a_sweep(command, simulated, tmp_path):
    arguments = "solve small.toml --for systems.polar.avoidance.inner_deg=0:20 --workers 1"
    status, text, _ = command(f"{arguments} --json")
    found = json.loads(text)
    assert (status, found["key"]) == (0, "systems.polar.avoidance.inner_deg")
    assert (found["interval"][0] or 0) < found["value"] < found["interval"][1]
    simulated.clear()
    next((tmp_path / "small-solve").glob("inner_deg=20*.h5")).unlink()
    status, text, _ = command(arguments)
    assert (status, simulated) == (0, list(range(20)))
    assert float(text.removeprefix("The margin is 0 dB at inner_deg = ").split()[0]) == pytest.approx(
        found["value"], 0.01
    )
    assert command("summary small-solve")[1] == text
    assert max(map(len, text.splitlines())) <= 80
    assert command("report small-solve")[0] == 0
    assert text.partition(" (")[0] in (tmp_path / "small-solve" / "sweep.html").read_text(encoding="utf-8")


def test_the_command_says_that_there_is_no_crossing(command):
    status, text, _ = command(f"solve small.toml --for {EIRP}=-120:-100 --workers 1 --json")
    found = json.loads(text)
    assert (status, found["value"], found["interval"]) == (0, None, None)
    assert "no crossing" in found["message"]


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        (EIRP, "KEY=LOW:HIGH"),
        (f"{EIRP}=1:2:3", "KEY=LOW:HIGH"),
        (f"{EIRP}=5:5", "two different numbers"),
        (f"{EIRP}=0:inf", "finite"),
        (f"{EIRP}=0:1 --set {EIRP}=3", "both set and varied"),
        (f"{EIRP}=0:1 --for sky.rings=1:3", "more than once"),
        ("sky.ring=1:3", "did you mean rings"),
        ("sky.rings=1.5:3", "sky.rings"),
        ("station.name=1:3", "station.name"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, wanted, message):
    status, _, errors = command(f"solve small.toml --workers 1 --for {wanted}")
    assert (status, [path.name for path in tmp_path.iterdir()]) == (2, ["small.toml"])
    assert message in errors


def test_a_scenario_without_an_emission_has_no_margin():
    with pytest.raises(epfd.InputError, match="gives no emission"):
        epfd.solve(SMALL, "station.latitude_deg", 0, 80, overrides={"systems.polar.emission": None})
