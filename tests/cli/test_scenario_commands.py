import json
import sys

import pytest

from epfd import load_scenario
from epfd.cli.app import main
from epfd.scenario import bundled
from scenario_files import SCENARIO, write_omm


@pytest.fixture
def epfd(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder: its exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["epfd", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_list(epfd):
    listed = json.loads(epfd("list", "--json")[1])
    for kind, folder in bundled.FOLDERS.items():
        assert set(listed[kind]) == {path.stem for path in folder.glob("*.toml")} != set()
    text = epfd("list")[1]
    assert all(f"  {name} " in text for names in listed.values() for name in names)


@pytest.mark.parametrize("name", bundled.files("scenarios"))
def test_a_copied_scenario_is_valid_where_it_lands(epfd, name):
    assert epfd("init", name, "-o", "copy.toml")[0] == 0
    assert load_scenario("copy.toml").to_json() == load_scenario(name).to_json()
    status, text, _ = epfd("validate", "copy.toml")
    assert (status, text.splitlines()[-1]) == (0, "The scenario is valid.")


def test_init_overwrites_only_when_forced(epfd, tmp_path):
    own = tmp_path / "quickstart.toml"
    own.write_text("mine")
    status, _, error = epfd("init", "quickstart")
    assert (status, own.read_text(), "--force" in error) == (2, "mine", True)
    assert epfd("init", "quickstart", "--force")[0] == 0
    assert "[station]" in own.read_text(encoding="utf-8")


@pytest.mark.parametrize("arguments", [["quikstart"], ["vsat", "-o", "absent/x.toml"], ["vsat", "-o", ".", "--force"]])
def test_init_refuses_bad_input(epfd, tmp_path, arguments):
    assert epfd("init", *arguments)[0] == 2
    assert list(tmp_path.iterdir()) == []


def test_a_copied_preset_can_be_used(epfd):
    epfd("init", "parkes")
    assert load_scenario("quickstart", {"station.preset": "parkes.toml"}).station.name == "Parkes"


def test_validate_shows_what_will_be_used(epfd, tmp_path):
    (tmp_path / "study.toml").write_text(SCENARIO, encoding="utf-8")
    write_omm(tmp_path / "sets.csv", [("A", 1, 10), ("B", 2, 12), ("B", 2, 1), ("C", 3, 13), ("JUNK", 4, 28)])
    arguments = ["validate", "study.toml", "--set", "systems.a.elements=sets.csv", "--set", "systems.a.exclude=J*"]
    status, document, warnings = epfd(*arguments, "--json")
    facts = json.loads(document)
    system = facts["systems"]["a"]
    assert (status, facts["cells"], facts["threshold_dbw_m2"]) == (0, 2334, -180)
    assert [system[key] for key in ("read", "filtered", "duplicates", "satellites", "dropped")] == [5, 1, 1, 3, 0]
    assert system["age_days"] == {"min": -1, "median": 0, "max": 2}
    assert "duplicate" in warnings
    text = epfd(*arguments)[1]
    # RA.1631 with D/lambda = 471.5: 20 log(pi D/lambda), and 2 sqrt(3 / 0.0025) lambda/D
    for shown in ("5 sets read, 1 filtered out", "gain 63.4 dBi", "beamwidth 0.147°", "Given in the scenario"):
        assert shown in text


def test_validate_names_what_is_dropped(epfd, tmp_path):
    path = write_omm(tmp_path / "sets.csv", [("SOUND", 1, 10), ("FALLING", 2, 10)])
    path.write_text(path.read_text().removesuffix("15.05,0.001,53,10,20,30,0\n") + "16.2,0.001,53,10,20,30,0.002\n")
    arguments = [
        "validate",
        "quickstart",
        "--set=systems.starlink.elements=sets.csv",
        "--set=simulation.window_days=30",
    ]
    system = json.loads(epfd(*arguments, "--json")[1])["systems"]["starlink"]
    (dropped,) = system["dropped_satellites"]
    assert (system["dropped"], dropped["number"], dropped["from_days"]) == (1, 2, 0)
    assert 0 < dropped["until_days"] < 30
    assert "FALLING (2) counts from day 0.0 to " in epfd(*arguments)[1]


def test_validate_stays_short_however_many_are_dropped(epfd, tmp_path):
    path = write_omm(tmp_path / "sets.csv", [(f"FALLING-{number}", number, 10) for number in range(1, 61)])
    path.write_text(path.read_text().replace("15.05,0.001,53,10,20,30,0\n", "16.2,0.001,53,10,20,30,0.002\n"))
    arguments = ["--set=systems.starlink.elements=sets.csv", "--set=simulation.window_days=30"]
    text = epfd("validate", "quickstart", *arguments)[1]
    assert "60 dropped" in text
    assert len(text.splitlines()) < 30


def test_validate_shows_the_bandwidth_that_a_mask_file_states(epfd, tmp_path):
    (tmp_path / "mask.csv").write_text("# elevation_deg,pfd dBW/m2/4kHz\n0,-160\n90,-150\n")
    text = epfd("validate", "quickstart", "--set=systems.starlink.emission.pfd_mask=mask.csv")[1]
    assert "-150 dB(W/m²) in 4 kHz (-111.71 dB(W/m²) in 27 MHz" in text
    assert "-180.0 dB(W/m²) in 27 MHz at 0 dBi" in text


def test_validate_refuses_with_status_2(epfd):
    status, text, error = epfd("validate", "quickstart", "--set", "simulation.trails=3")
    assert (status, text) == (2, "")
    assert "simulation.trails (from an override): unknown key; did you mean trials?" in error
