from datetime import UTC, datetime

import numpy as np
import pytest

from epfd import InputError, load_scenario
from epfd.scenario.reading.overrides import parse_assignments, parse_value
from scenario_files import SCENARIO, load, refusal

PRESETS = """
station = { preset = "effelsberg", antenna = { gmax_dbi = 60 }, min_elevation_deg = 20 }
band = { preset = "43000-epfd-line", threshold_dbw_m2 = -150 }
systems.a = { preset = "oneweb", emission = { eirp_dbw = -90 } }
"""


def test_keys_beside_a_preset_win_and_remove_their_alternatives(tmp_path):
    scenario = load(tmp_path, text=PRESETS)
    station, band = scenario.station, scenario.band
    assert (station.latitude_deg, station.min_elevation_deg) == (50.5248, 20)
    assert (station.antenna.model, station.antenna.gmax_dbi, station.antenna.diameter_m) == ("ra1631", 60, None)
    assert (band.threshold_dbw_m2, band.epfd_limit_dbw_m2, band.reference_gmax_dbi) == (-150, None, None)


def test_an_override_reaches_into_a_presets_list(tmp_path):
    shell = load(tmp_path, {"systems.a.shells.0.altitude_km": 1000}, PRESETS).systems["a"].shells[0]
    assert (shell.altitude_km, shell.planes) == (1000, 18)
    assert "1 item(s), numbered from 0" in refusal(tmp_path, {"systems.a.shells.5.planes": 2}, PRESETS)


def test_overriding_a_preset_keeps_the_keys_beside_it(tmp_path):
    station = load(tmp_path, {"station.preset": "parkes"}, PRESETS).station
    assert (station.latitude_deg, station.min_elevation_deg) == (-32.9984, 20)


def test_a_preset_that_is_set_wins_over_a_table_spelt_out(tmp_path):
    scenario = load(tmp_path, {"station.height_m": 1, "station.preset": "parkes", "systems.a.preset": "iridium"})
    assert (scenario.station.latitude_deg, scenario.station.height_m) == (-32.9984, 1)
    assert scenario.systems["a"].designed_satellites == 66


def test_an_override_can_add_a_system_but_not_misspell_one(tmp_path):
    added = load(tmp_path, {"systems.5g": {"preset": "galileo", "emission": {"eirp_dbw": 0}}})
    assert list(added.systems) == ["a", "5g"]
    with pytest.raises(InputError, match="did you mean starlink"):
        load_scenario("quickstart", {"systems.starlnk.emission.eirp_dbw": 0})


def test_a_changed_model_keeps_only_the_keys_that_it_has(tmp_path):
    assert load_scenario("deep-space", {"station.antenna.model": "ra1631"}).station.antenna.diameter_m == 34
    assert load(tmp_path, {"station.antenna.model": "isotropic"}).station_pattern().gmax_dbi == 0
    both = {"station.antenna.efficiency": 0.5, "station.antenna.model": "isotropic"}
    assert "station.antenna.efficiency" in refusal(tmp_path, both)


def test_emission_forms_replace_each_other():
    key = "systems.spot.emission"
    fixed = load_scenario("exclusion-radius", {f"{key}.power_dbw": -30}).systems["spot"].emission
    assert (fixed.power_dbw, fixed.beams.ground_pfd_dbw_m2, fixed.beams.count) == (-30, None, 8)
    isotropic = load_scenario("exclusion-radius", {f"{key}.eirp_dbw": -30}).systems["spot"].emission
    assert (isotropic.isotropic, isotropic.antenna, isotropic.beams) == (True, None, None)


def test_pointing_and_directions_replace_each_other(tmp_path):
    assert load(tmp_path, {"sky.directions": [[0, 45]]}).sky.pointing == "list"
    whole_sky = load_scenario("vsat", {"sky.pointing": "cells"})
    assert (whole_sky.sky.directions, whole_sky.short_term) == ((), None)
    assert any("short_term: it is left out" in warning for warning in whole_sky.warnings)


def test_files_are_relative_to_what_names_them(tmp_path, monkeypatch):
    for folder, elevation in ((tmp_path / "site", 1), (tmp_path, 2), (tmp_path / "here", 3)):
        folder.mkdir(exist_ok=True)
        (folder / "hills.csv").write_text(f"azimuth,elevation\n0,{elevation}\n")
    (tmp_path / "site" / "own.toml").write_text('[station]\npreset = "onsala"\nhorizon_mask = "hills.csv"\n')
    monkeypatch.chdir(tmp_path / "here")
    text = PRESETS.replace('"effelsberg"', "'site\\own.toml'")
    station = load(tmp_path, text=text).station
    assert (station.latitude_deg, station.horizon_mask) == (57.3958, ((0, 1),))
    beside = text.replace("min_elevation_deg = 20", 'horizon_mask = "hills.csv"')
    assert load(tmp_path, text=beside).station.horizon_mask == ((0, 2),)
    assert load(tmp_path, {"station.horizon_mask": "hills.csv"}, beside).station.horizon_mask == ((0, 3),)


def test_a_fault_in_a_preset_names_the_preset(tmp_path):
    text = PRESETS.replace('"effelsberg"', '"own.toml"')
    (tmp_path / "own.toml").write_text('preset = "onsala"\nlatitude_deg = 95\n')
    assert "station.latitude_deg (from preset own.toml)" in refusal(tmp_path, text=text)
    (tmp_path / "own.toml").write_text('preset = "own.toml"\n')
    assert "leads back to itself" in refusal(tmp_path, text=text)


def test_python_values_as_overrides(tmp_path):
    changes = {
        "simulation.trials": np.int64(7),
        "sky.rings": 1e1,
        "sky.directions": np.array([[0.0, 45]]),
        "name": None,
    }
    scenario = load(tmp_path, changes)
    assert (scenario.simulation.trials, scenario.sky.rings, scenario.sky.directions) == (7, 10, ((0, 45),))
    assert scenario.name == "a"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-90", -90),
        (".5", 0.5),
        ("true", True),
        ("auto", "auto"),
        ('"1.2"', "1.2"),
        ("1413-continuum", "1413-continuum"),
        (r"C:\data\new.tle", r"C:\data\new.tle"),
        ("[[0, 1]]", [[0, 1]]),
        ("2026-03-01T12:00:00Z", datetime(2026, 3, 1, 12, tzinfo=UTC)),
    ],
)
def test_values(text, value):
    assert parse_value(text) == value


def test_assignments(tmp_path):
    assert parse_assignments(["a.b = 1", "c=x=y", "a.b=2"]) == {"a.b": 2, "c": "x=y"}
    quoted = parse_assignments(['systems."=x".emission.eirp_dbw=3'])
    assert load(tmp_path, quoted, SCENARIO.replace("systems.a", 'systems."=x"')).systems["=x"].emission.eirp_dbw == 3
    for bad in ("simulation.trials", "=3", "a=", "sky.directions=[[0, 1]"):
        with pytest.raises(InputError, match="--set"):
            parse_assignments([bad])


def test_a_sweep_table_is_kept_flat_and_out_of_the_json(tmp_path):
    scenario = load(tmp_path, text=SCENARIO + '[sweep]\nsky.rings = [1, 2]\n"band.preset" = ["327-line"]\n')
    assert scenario.sweep == {"sky.rings": [1, 2], "band.preset": ["327-line"]}
    assert scenario.to_json() == load(tmp_path).to_json()


def test_keys_that_outlive_a_change_of_preset_are_named(tmp_path):
    text = SCENARIO.replace("longitude_deg = 6.9", "longitude_deg = 6.9\nhorizon_mask = [[0, 5], [180, 9]]")
    (warning,) = load(tmp_path, {"station.preset": "yebes"}, text).warnings
    assert "own horizon_mask;" in warning
    assert "own antenna.gmax_dbi, min_elevation_deg" in load(tmp_path, {"station.preset": "yebes"}, PRESETS).warnings[0]
    assert not any("preset" in each for each in load(tmp_path, {"station.preset": "effelsberg"}, PRESETS).warnings)
    assert load(tmp_path, {"station.preset": "yebes", "band.preset": "1420-line"}).warnings == ()
