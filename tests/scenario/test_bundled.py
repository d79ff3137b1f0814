import json
import re

import numpy as np
import pytest

from epfd import load_scenario
from epfd.cli import list as list_command
from epfd.scenario import bundled
from epfd.scenario.load import restore_scenario
from epfd.scenario.tables import ra769
from scenario_files import load

ABOUT_THE_MODEL = re.compile(r"^band\.interpolate|^station\.atmosphere: none|carrier: has no mask")
SATELLITES = {
    "galileo": 24, "guowang": 12_992, "iridium": 66, "kuiper": 3236, "oneweb": 720,
    "starlink-gen1": 4408, "starlink-gen2": 29_988,
    "starlink-2026": 5045 + 3622 + 1331 + 710, "oneweb-2026": 648, "qianfan": 1296, "ast": 23 + 192 + 28,
}  # fmt: skip


@pytest.mark.parametrize("name", bundled.files("scenarios"))
def test_a_scenario_loads_and_says_that_it_is_illustrative(name):
    scenario = load_scenario(name)
    assert "illustrative" in scenario.description
    assert [warning for warning in scenario.warnings if not ABOUT_THE_MODEL.search(warning)] == []
    assert json.loads(restore_scenario(scenario.to_json(), {}).to_json()) == json.loads(scenario.to_json())


@pytest.mark.parametrize("name", bundled.files("stations"))
def test_a_station_is_as_large_as_its_title_says(tmp_path, name):
    station = load(tmp_path, {"station.preset": name}).station
    assert f" {station.antenna.diameter_m:g} m" in bundled.title(bundled.files("stations")[name])


@pytest.mark.parametrize(("name", "path"), bundled.files("bands").items())
def test_a_band_has_the_level_that_its_title_says(tmp_path, name, path):
    scenario = load(tmp_path, {"band.preset": name})
    level = scenario.threshold.dbw_m2 - (scenario.band.reference_gmax_dbi or 0)
    assert f": {level:g} dB(W/m²)" in bundled.title(path)


def test_every_row_of_ra769_is_a_preset():
    names = {f"{int(row.frequency_mhz)}-{kind}" for kind in ("continuum", "line") for row in ra769.TABLES[kind]}
    assert len(names) == 35
    assert names <= bundled.files("bands").keys()


def test_the_constellations_have_their_published_sizes(tmp_path):
    names = bundled.files("constellations")
    assert {n: load(tmp_path, {"systems.a.preset": n}).systems["a"].designed_satellites for n in names} == SATELLITES


def test_iridium_and_galileo_have_their_published_geometry(tmp_path):
    iridium, galileo = (load(tmp_path, {"systems.a.preset": n}).systems["a"].shells[0] for n in ("iridium", "galileo"))
    assert (iridium.raan_spread_deg / iridium.planes, iridium.phasing / iridium.planes) == pytest.approx((31.6, 0.5))
    assert galileo.semi_major_axis_m == pytest.approx(29_599_800)


def test_oneweb_and_qianfan_have_the_spacing_of_their_flying_planes(tmp_path):
    oneweb, qianfan = (
        load(tmp_path, {"systems.a.preset": n}).systems["a"].shells[0] for n in ("oneweb-2026", "qianfan")
    )
    assert (oneweb.planes, oneweb.raan_spread_deg / oneweb.planes) == pytest.approx((12, 15.2))
    assert 2 * qianfan.raan_spread_deg / qianfan.planes == pytest.approx(20.5)


def test_the_flying_starlink_shells_are_spread_evenly(tmp_path):
    for shell in load(tmp_path, {"systems.a.preset": "starlink-2026"}).systems["a"].shells:
        sets = shell.elements("shell", 0)
        counts = np.histogram2d(sets.raan_deg % 360, sets.mean_anomaly_deg % 360, 6, [[0, 360]] * 2)[0]
        assert np.abs(counts - len(sets) / 36).max() < np.sqrt(len(sets) / 36)  # one deviation of a random spread


def test_yebes_observes_from_5_degrees(tmp_path):
    assert load(tmp_path, {"station.preset": "yebes"}).station.min_elevation_deg == 5


def test_the_list_gives_each_preset_a_date_and_a_source_and_each_band_its_edges(capsys):
    list_command.command(details=True, as_json=True)
    listed = json.loads(capsys.readouterr().out)
    for kind in ("stations", "bands", "constellations"):
        assert all(about["source"] and about["date"][:4].isdecimal() for about in listed[kind].values())
    assert listed["bands"]["1612-line"]["edges_mhz"] == [1610.6, 1613.8]
    list_command.command()
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    assert ["1413-continuum", "2003", "1400-1427", "MHz"] in [line.split()[:4] for line in lines]
    assert ["starlink-2026", "2026-08-22"] in [line.split()[:2] for line in lines]
