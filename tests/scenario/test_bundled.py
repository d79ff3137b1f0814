import json

import pytest

from epfd import load_scenario
from epfd.scenario import bundled
from epfd.scenario.load import restore_scenario
from epfd.scenario.tables import ra769
from scenario_files import load

SATELLITES = {
    "galileo": 24, "guowang": 12_992, "iridium": 66, "kuiper": 3236, "oneweb": 720,
    "starlink-gen1": 4408, "starlink-gen2": 29_988,
}  # fmt: skip


@pytest.mark.parametrize("name", bundled.files("scenarios"))
def test_a_scenario_loads_and_says_that_it_is_illustrative(name):
    scenario = load_scenario(name)
    assert "illustrative" in scenario.description
    assert scenario.warnings == ()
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
