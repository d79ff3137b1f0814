"""The ``short_term`` table: its limits as levels of the epfd, and what it refuses."""

import json

import pytest

import epfd
from epfd.errors import InputError
from epfd.scenario.load import restore_scenario

BASE = {
    "station": {"latitude_deg": 48, "longitude_deg": 11, "antenna": {"model": "s1428", "diameter_m": 1.2}},
    "band": {"frequency_mhz": 11_000, "bandwidth_mhz": 0.04},
    "systems": {"a": {"preset": "iridium", "emission": {"eirp_dbw": 0}}},
    "sky": {"directions": [[180, 35]]},
}
PRESET = {"preset": "article-22-1.2m"}


def load(table, changes=None):
    return epfd.load_scenario(BASE | {"short_term": table}, changes)


def pairs(table, changes=None, gmax_dbi=40.0):
    scenario = load(table, changes)
    return scenario.short_term.limit_for(scenario.station, scenario.band, gmax_dbi).pairs


def test_a_preset_is_converted_to_the_bandwidth():
    assert pairs(PRESET)[:2] == ((-181.9, 100), (-178.4, 0.5))
    assert pairs(PRESET, {"band.bandwidth_mhz": 4})[1] == pytest.approx((-158.4, 0.5))
    assert pairs({"limit": [[-170, 1]], "reference_bandwidth_khz": 4})[0] == pytest.approx((-160, 1))


@pytest.mark.parametrize(
    ("dish", "latitude_deg", "never"),
    [("1.2m", 57.5, -160), ("3m", -61.5, -163.4), ("10m", 70, -165.3), ("0.6m", 70, -160)],
)
def test_the_level_never_to_be_exceeded_falls_with_latitude(dish, latitude_deg, never):
    found = pairs({"preset": f"article-22-{dish}"}, {"station.latitude_deg": latitude_deg})
    assert found[-1] == pytest.approx((never, 0))


def test_i_over_n_becomes_an_epfd():
    """kTB is -157.955 dBW for 290 K in 40 kHz, and an isotropic antenna has -42.284 dB(m²) at 11 GHz."""
    found = pairs({"i_over_n": [[-10, 20]], "noise_temperature_k": 290})
    assert found[0] == pytest.approx((-10 - 157.955 + 42.284 - 40, 20), abs=0.002)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"band.frequency_mhz": 19_000}, "10.7-12.75 GHz"),
        ({"band.frequency_mhz": 12_000}, "by ITU Region"),
        ({"station.antenna.diameter_m": 3}, "1.2 m dish"),
        ({"station.antenna": {"model": "isotropic"}}, "S.1428"),
    ],
)
def test_a_preset_warns_of_another_frequency_or_dish(changes, words):
    assert not [each for each in load(PRESET).warnings if "short_term" in each]
    assert [words in each for each in load(PRESET, changes).warnings if "short_term" in each] == [True]


@pytest.mark.parametrize(
    "text",
    [
        "-170,10\n-165,0.1\n-160,0\n",
        "percent,epfd_dbw_m2\n10,-170\n0.1,-165\n0,-160\n",
        "epfd,percent not exceeded\n-170,90\n-165,99.9\n-160,100\n",
        "epfd (dB(W/m²/4 kHz)),percent\n-180,10\n-175,0.1\n-170,0\n",
    ],
)
def test_a_file_is_read_as_its_header_says_and_is_stored(tmp_path, text):
    (tmp_path / "limit.csv").write_text(text, encoding="utf-8")
    stored = json.loads(load({"limit": str(tmp_path / "limit.csv")}).to_json())["short_term"]
    assert [list(pair) for pair in pairs(stored)] == [
        pytest.approx(each) for each in ([-170, 10], [-165, 0.1], [-160, 0])
    ]


def test_one_form_takes_the_place_of_another_and_an_empty_table_survives():
    changed = load({"i_over_n": [[-10, 20]], "noise_temperature_k": 290}, {"short_term.limit": [[-170, 1]]})
    assert changed.short_term.model_dump(exclude_none=True) == {"limit": ((-170, 1),)}
    assert restore_scenario(load({}).to_json(), {}).short_term is not None


@pytest.mark.parametrize(
    ("table", "changes", "words"),
    [
        ({"limit": [[-160, 10], [-170, 1]]}, {}, r"short_term\.limit.*pair 1.*out of order"),
        ({"limit": [[-170, 1], [-160, 10]]}, {}, r"short_term\.limit.*pair 1.*out of order"),
        ({"i_over_n": [[0, 1], [-6, 0.1]], "noise_temperature_k": 99}, {}, r"short_term\.i_over_n.*out of order"),
        ({"limit": [[1, -170]]}, {}, r"short_term\.limit.*per cent"),
        ({"limit": [[-170, 100]]}, {}, r"short_term\.limit.*allows any epfd"),
        ({"limit": [-170, 1]}, {}, r"short_term\.limit.*not two numbers"),
        ({"limit": []}, {}, r"short_term\.limit.*0 pairs"),
        ({"limit": "missing.csv"}, {}, r"short_term\.limit.*missing\.csv"),
        ({"i_over_n": [[-6, 1]]}, {}, r"short_term\.noise_temperature_k"),
        (PRESET | {"noise_temperature_k": 99}, {}, r"short_term\.noise_temperature_k.*only with i_over_n"),
        (PRESET | {"limit": [[-170, 1]]}, {}, r"short_term.*preset and limit"),
        ({"preset": "article-22-2m"}, {}, r"short_term\.preset.*article-22-1\.2m"),
        ({}, {"sky.pointing": "cells"}, r"short_term.*listed directions"),
        ({}, {"sky.directions": [[azimuth, 40] for azimuth in range(101)]}, r"at most 100 directions.*sky\.directions"),
    ],
)
def test_a_wrong_table_is_refused_by_name(table, changes, words):
    with pytest.raises(InputError, match=words):
        load(table, changes)
