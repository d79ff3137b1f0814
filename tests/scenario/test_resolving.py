import gzip
import pickle
from datetime import UTC, date, datetime

import pytest
from skyfield.api import load as skyfield

from epfd import InputError, load_scenario
from epfd.scenario.compare import differences
from epfd.scenario.load import restore_scenario
from scenario_files import SCENARIO, load, refusal, write_omm

ROWS = [("ONE-1", 1, 10), ("ONE-2", 2, 12), ("ONE-2", 2, 1), ("ONE-3", 3, 20), ("JUNK", 4, 28)]


@pytest.fixture
def files(tmp_path):
    """Overrides that name one file of every kind."""
    (tmp_path / "hills.csv").write_text("Azimuth;Elevation\n180;7,5\n-90;3\n0;2\n360;2\n")
    (tmp_path / "pfd.csv").write_text("90,-150\n0,-160\n")
    (tmp_path / "levels.csv").write_text("satellite,offset_db\n00002,3\none-*,-1.5\n77,0\nTWO*,0\n")
    (tmp_path / "gain.csv").write_text("angle_deg,gain_dbi\n0,30\n10,0\n180,-10\n")
    return {
        "station.horizon_mask": tmp_path / "hills.csv",
        "station.antenna": {"model": "table", "file": str(tmp_path / "gain.csv")},
        "systems.a": {"elements": write_omm(tmp_path / "sets.csv", ROWS), "exclude": "JUNK"},
        "systems.a.emission": {"pfd_mask": tmp_path / "pfd.csv", "levels": tmp_path / "levels.csv"},
    }


def test_defaults_for_shells(tmp_path):
    scenario = load(tmp_path)
    simulation = scenario.simulation
    assert (simulation.trials, simulation.seed, simulation.window_days, simulation.time_step_s) == (100, 0, 30, None)
    assert simulation.start == datetime(2026, 1, 1, tzinfo=UTC)
    assert simulation.dut1_s == skyfield.timescale().utc(2026, 1, 1).dut1
    assert scenario.systems["a"].propagator == "keplerian"


def test_element_files_set_the_start_and_are_counted(tmp_path, files):
    scenario = load(tmp_path, files)
    assert (scenario.simulation.start, scenario.simulation.window_days) == (datetime(2026, 4, 12, tzinfo=UTC), 1)
    assert scenario.systems["a"].propagator == "sgp4"
    assert scenario.element_sets["a"].number.tolist() == [1, 2, 3]
    assert scenario.element_counts["a"] == (5, 1, 1)
    assert "1 duplicate" in scenario.warnings[0]


def test_of_duplicates_the_set_nearest_the_start_is_kept(tmp_path, files):
    sets = load(tmp_path, files | {"simulation.start": date(2026, 4, 2)}).element_sets["a"]
    assert sets.epoch_us[1] == datetime(2026, 4, 1, tzinfo=UTC).timestamp() * 1e6


def test_small_files_are_inlined(tmp_path, files):
    scenario = load(tmp_path, files)
    emission = scenario.systems["a"].emission
    assert scenario.station.horizon_mask == ((0, 2), (180, 7.5), (270, 3))
    assert emission.pfd_mask == ((0, -160), (90, -150))
    assert emission.levels == ((2, 3), ("one-*", -1.5), (77, 0), ("TWO*", 0))
    assert scenario.warnings[1] == "systems.a.emission.levels: no satellite matches 77, 'TWO*'"


def test_levels_name_the_satellites_of_shells(tmp_path):
    levels = [["shell0-2-*", 1], [12, 1], [13, 1], ["shell1-*", 1]]
    assert load(tmp_path, {"systems.a.emission.levels": levels}).warnings[0].endswith("matches 13, 'shell1-*'")


def test_a_name_may_be_in_any_script(tmp_path):
    name = "天眼\u3000👩\u200d🔬"
    assert load(tmp_path, {"name": name}).name == name


def test_a_bad_row_is_named_by_its_line(tmp_path, files):
    (tmp_path / "hills.csv").write_text("azimuth,elevation\n0,2\n\n10,120\n")
    assert "hills.csv, line 4: elevation_deg is 120.0; write a number from -90 to 90" in refusal(tmp_path, files)


def test_a_scenario_is_restored_without_its_files(tmp_path, files):
    scenario = load(tmp_path, files | {"systems.a.include": ["ONE*", "JUNK"]})
    for path in tmp_path.iterdir():
        path.unlink()
    assert tmp_path.name not in scenario.to_json()
    for copy in (restore_scenario(scenario.to_json(), scenario.element_sets), pickle.loads(pickle.dumps(scenario))):
        assert (copy.to_json(), copy.warnings) == (scenario.to_json(), scenario.warnings)
        assert differences(scenario, copy) == {}
    reseeded = restore_scenario(scenario.to_json(), scenario.element_sets, {"simulation.seed": 5})
    assert differences(scenario, reseeded) == {"simulation.seed": "0 -> 5"}


def test_a_stored_table_antenna_can_be_given_another_file(tmp_path, files):
    scenario = load(tmp_path, files)
    (tmp_path / "other.csv").write_text("angle_deg,gain_dbi\n0,20\n10,0\n180,-10\n")
    change = {"station.antenna.file": tmp_path / "other.csv"}
    assert restore_scenario(scenario.to_json(), scenario.element_sets, change).station_pattern().gmax_dbi == 20


@pytest.mark.parametrize("text", ["", "[]", '{"element_counts": 3}', "{}"])
def test_a_damaged_stored_scenario_is_refused(text):
    with pytest.raises(InputError, match="the stored scenario"):
        restore_scenario(text, {})


def test_differences_name_list_items(tmp_path):
    changed = load(tmp_path, {"systems.a.shells.0.planes": 4, "simulation.time_step_s": 1})
    expected = {"systems.a.shells.0.planes": "3 -> 4", "simulation.time_step_s": "not set -> 1.0"}
    assert differences(load(tmp_path), changed) == expected


def test_elements_differ_by_content_and_not_by_name(tmp_path, files):
    first = load(tmp_path, files)
    assert differences(first, load(tmp_path, files | {"systems.a.elements": write_omm(tmp_path / "b", ROWS)})) == {}
    write_omm(tmp_path / "sets.csv", [("ONE-1", 1, 9), *ROWS[1:], ROWS[-1]])
    assert list(differences(first, load(tmp_path, files))) == ["systems.a.elements"]


def test_an_unchanged_file_is_read_once(tmp_path, files):
    assert load(tmp_path, files).element_sets["a"] is load(tmp_path, files | {"sky.rings": 3}).element_sets["a"]


@pytest.mark.parametrize("start", ["2026-03-01", "2026-03-01T00:00:00", "2026-03-01T02:00:00+02:00", '"2026-03-01"'])
def test_times_are_utc(tmp_path, start):
    scenario = load(tmp_path, text=f"{SCENARIO}[simulation]\nstart = {start}\n")
    assert scenario.simulation.start.isoformat() == "2026-03-01T00:00:00+00:00"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_scenario_saved_in_notepad(tmp_path, encoding, pack):
    saved = tmp_path / "study.toml.txt"
    saved.write_bytes(pack(SCENARIO.replace("\n", " \r\n").replace(" = ", "\u00a0= ").encode(encoding)))
    assert load_scenario(saved).to_json() == load(tmp_path).to_json()


def test_an_exclude_pattern_that_matches_nothing_gets_a_warning(tmp_path):
    path = write_omm(tmp_path / "sets.csv", [("ONE [DTC]", 1, 20), ("TWO", 2, 20)])
    scenario = load(tmp_path, {"systems.a.elements": str(path), "systems.a.exclude": ["DTC", "TWO"]})
    assert scenario.warnings[0].startswith("systems.a.exclude: no satellite matches 'DTC';")


def test_a_line_in_a_continuums_bandwidth_gets_a_warning(tmp_path):
    assert "RA.769 has 0.02 MHz" in load(tmp_path, {"band.observation": "line"}).warnings[0]


def test_a_mask_that_gives_more_than_the_carrier_has_gets_a_warning(tmp_path):
    """The spurious limit is -43 dBW in each 4 kHz, which is -4.7 dBW in 27 MHz."""
    carrier = {"power_dbw": -20, "frequency_mhz": 2000, "bandwidth_mhz": 10}
    emission = {"systems.a.emission": {"carrier": carrier, "antenna": {"model": "isotropic"}}}
    assert "15.3 dB more than the carrier has" in load(tmp_path, emission).warnings[0]
