"""Scenarios that are built, changed and shown in Python."""

import copy
import tomllib

import numpy as np
import pytest

from epfd import InputError, load_scenario
from epfd.scenario.load import restore_scenario
from scenario_files import SCENARIO, load, write_omm

TABLES = tomllib.loads(SCENARIO)


def test_a_mapping_is_the_same_as_its_file_and_is_left_alone(tmp_path):
    tables = copy.deepcopy(TABLES) | {"description": None}
    tables["band"] = {"preset": "1413-continuum"}
    before = copy.deepcopy(tables)
    assert load_scenario(tables).to_json() == load(tmp_path, {"band.preset": "1413-continuum"}).to_json()
    assert tables == before


def test_numpy_arrays_serve_for_lists():
    arrays = {"sky.directions": np.array([[0, 45.0]]), "simulation.trials": np.int32(7)}
    loaded = load_scenario(TABLES | {"sky": {"rings": np.float64(4)}}, arrays)
    assert (loaded.directions, loaded.simulation.trials, loaded.sky.rings) == (((0, 45),), 7, 4)


def test_a_loaded_scenario_can_be_changed_after_its_files_are_gone(tmp_path):
    path = write_omm(tmp_path / "sets.csv", [("A", 1, 10), ("B", 2, 12)])
    first = load_scenario(TABLES, {"systems.a.elements": path, "sweep": {"simulation.seed": [1, 2]}})
    path.unlink()
    second = load_scenario(first, {"systems.a.exclude": "B"})
    assert (len(first.element_sets["a"]), len(second.element_sets["a"])) == (2, 1)
    assert second.sweep == {"simulation.seed": [1, 2]}


def test_a_default_name_follows_the_station():
    first = load_scenario("quickstart", {"name": None})
    assert load_scenario(first, {"station.preset": "parkes"}).name == "starlink at Parkes"


def test_none_removes_a_preset_or_an_item_and_creates_no_table():
    own = {"frequency_mhz": 1000, "bandwidth_mhz": 1, "threshold_dbw_m2": -170}
    removed = {"band.preset": None, "station.atmosphere.water_vapour_g_m3": None, "systems.starlink.shells.0": None}
    loaded = load_scenario("quickstart", removed | {"band": own})
    assert (loaded.band.observation, loaded.station.atmosphere) == (None, None)
    assert loaded.systems["starlink"].designed_satellites == 4408 - 72 * 22
    with pytest.raises(InputError, match=r"band\.frequency_mhz: missing"):
        load_scenario("quickstart", removed)


def test_a_function_serves_as_an_antenna_at_either_end():
    def gain_dbi(angle_deg):
        return np.maximum(30 - 12 * (angle_deg / 5) ** 2, -5)

    overrides = {"station.antenna": gain_dbi, "systems.starlink.emission": {"power_dbw": 0, "antenna": gain_dbi}}
    stored = restore_scenario(load_scenario("quickstart", overrides).to_json(), {})
    angles_deg = np.array([0, 1.3, 7, 100])
    for antenna in (stored.station.antenna, stored.systems["starlink"].emission.antenna):
        assert antenna.build(1413.5).gain_dbi(angles_deg) == pytest.approx(gain_dbi(angles_deg), abs=0.02)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((5,), "of type int"),
        ((None,), "of type NoneType"),
        (("quickstart", ["simulation.trials=3"]), "overrides is of type list"),
        (({"station": 3},), "station: is 3"),
        (("quickstart", {"station.antenna": lambda angle: 1 / 0}), "station.antenna"),
        (("quickstart", {"station.height_m": object()}), "write a number"),
    ],
)
def test_an_error_shows_nothing_of_pydantic(arguments, words):
    with pytest.raises(InputError, match=words) as caught:
        load_scenario(*arguments)
    assert (caught.value.__cause__, caught.value.__context__) == (None, None)
    assert "pydantic" not in str(caught.value)


def test_the_display_is_short_and_keeps_names_as_text():
    loaded = load_scenario("data-centres", {"name": "<script>", "systems.data-centres.operator": "<b>A&B"})
    assert "-102 dB(W/Hz)" in repr(loaded)
    assert len(repr(loaded).splitlines()) < 30
    page = loaded._repr_html_()
    assert ("<script>" in page, "<b>" in page, "&lt;b&gt;A&amp;B" in page) == (False, False, True)


def two_systems(first, second):
    system = TABLES["systems"]["a"]
    return TABLES | {"systems": {"a": system | first, "b": system | second}}


def test_the_systems_of_an_operator_have_one_criterion():
    loaded = load_scenario(two_systems({}, {"operator": "a", "max_data_loss_percent": 1}))
    assert (loaded.operators, loaded.criterion_percent("a")) == ({"a": ("a", "b")}, 1)
    with pytest.raises(InputError, match=r"systems\.b\.max_data_loss_percent"):
        load_scenario(loaded, {"systems.a.max_data_loss_percent": 3})


def test_two_spellings_of_an_operator_get_a_warning():
    (warning,) = load_scenario(two_systems({"operator": "One Web"}, {"operator": "oneweb"})).warnings
    assert "two operators" in warning


def test_only_a_single_system_may_leave_its_emission_out():
    alone = load_scenario(TABLES, {"systems.a.emission": None})
    assert not restore_scenario(alone.to_json(), {}).emission_stated
    with pytest.raises(InputError, match=r"systems\.b\.emission: missing"):
        load_scenario(two_systems({}, {"emission": None}))
