"""Steps and implausible values in masks, offsets of satellites, and other tools' CDFs."""

import numpy as np
import pytest

import epfd
import made_up
from epfd import InputError
from epfd.baselines.foreign import read_foreign_cdf
from epfd.scenario.load import restore_scenario
from scenario_files import load, refusal

EMISSION = "systems.a.emission"
CARRIER = {"power_dbw": 0, "frequency_mhz": 1450, "bandwidth_mhz": 10}


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return tmp_path / "file.csv"

    return file


WALL = ((0, 5), (100, 5), (100, 20), (150, 20), (150, 5))


@pytest.mark.parametrize(
    ("rows", "pairs"),
    [
        (WALL[::-1], WALL),
        (WALL[2:] + WALL[:2], WALL),
        ([(-180, 9), (-90, 2), (0, 2), (180, 3)], ((0, 2), (180, 3), (180, 9), (270, 2))),
        ([(350, 1), (360, 2), (0, 7), (10, 1)], ((0, 2), (0, 7), (10, 1), (350, 1))),
        ([(0, 0), (0, 5), (90, 5), (360, 8), (360, 0)], ((0, 8), (0, 5), (90, 5))),
        ([(0, 1), (360, 2)], ((0, 2), (0, 1))),
        ([(90, 3), (0, 1), (360, 1), (90, 3), (45, 2)], ((0, 1), (45, 2), (90, 3))),
    ],
)
def test_a_step_of_the_horizon_follows_the_order_of_the_rows(tmp_path, rows, pairs):
    scenario = load(tmp_path, {"station.horizon_mask": [list(row) for row in rows]})
    assert scenario.station.horizon_mask == restore_scenario(scenario.to_json(), {}).station.horizon_mask == pairs


@pytest.mark.parametrize("order", [1, -1])
def test_a_step_of_an_emission_mask(tmp_path, order):
    rows = [[0, -170], [0, -160], [25, -160], [25, -150], [90, -150]][::order]
    mask = load(tmp_path, {f"{EMISSION}.pfd_mask": rows}).systems["a"].emission.pfd_mask
    assert np.interp([0, 0.001, 24.999, 25.001], *zip(*mask, strict=True)).tolist() == [-170, -160, -160, -150]


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("station.horizon_mask", "0,1\n200,3\n90,4\n200,9\n10,2\n", "line 4: azimuth_deg 200 already has 3"),
        (f"{EMISSION}.pfd_mask", "0,-150\n90,-140\n0,-155\n", "line 3: elevation_deg 0 already has -150"),
        (f"{EMISSION}.pfd_mask", "el,lat,pfd\n0,0,-150\n0,9,-151\n90,0,-140\n90,9,-141\n", "several curves"),
        (f"{EMISSION}.pfd_mask", "0,-150\n1.5708,-140\n", "radians.*elevation_rad"),
        (f"{EMISSION}.pfd_mask", "el,spfd\n0,-150\n90,-140\n", "a density but not its bandwidth"),
        (f"{EMISSION}.levels", "satellite,offset (dBW)\n1,3\n", "dBW"),
        (f"{EMISSION}.levels", 'satellite,offset\n"44,713",3\n', "plain digits"),
    ],
)
def test_files_with_two_readings_are_refused(tmp_path, file, key, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, {key: file(text)})


@pytest.mark.parametrize(
    ("key", "pairs", "looks_like"),
    [
        ("station.horizon_mask", [[0, 0.1], [3.1, 0.2], [6.2, 0.1]], "radians"),
        ("station.horizon_mask", [[0, 85], [180, 78]], "from the zenith"),
        (f"{EMISSION}.pfd_mask", [[0, 150], [90, 140]], "minus sign"),
        (f"{EMISSION}.pfd_mask", [[0, 1e-15], [90, 1e-14]], "like W/m²"),
        (f"{EMISSION}.eirp_mask", [[0, 1e-7], [90, 1e-8]], "watts"),
        (f"{EMISSION}.levels", [[1, -70], [2, -75]], "whole emissions"),
        (f"{EMISSION}.levels", [[1, 3], [1, 6]], "the first, 3 dB, is used"),
    ],
)
def test_implausible_values_get_a_warning_that_stays_with_the_scenario(tmp_path, key, pairs, looks_like):
    scenario = load(tmp_path, {key: pairs})
    assert any(looks_like in warning for warning in scenario.warnings)
    assert restore_scenario(scenario.to_json(), {}).warnings == scenario.warnings


def test_the_key_settles_an_unclear_bandwidth(tmp_path, file):
    mask = {f"{EMISSION}.pfd_mask": file("# scaled from 4 kHz to 40 kHz\n0,-150\n90,-140\n")}
    assert "or give it as reference_bandwidth_khz" in refusal(tmp_path, mask)
    emission = load(tmp_path, mask | {f"{EMISSION}.reference_bandwidth_khz": 40}).systems["a"].emission
    assert (emission.pfd_mask, emission.reference_bandwidth_khz) == (((0, -150), (90, -140)), 40)


def test_a_spectrum_keeps_its_unit_and_bandwidth(tmp_path, file):
    def carrier(key, heading):
        mask = file(f"offset (kHz),{heading}\n0,30\n99000,60\n")
        keys = {"carrier": CARRIER | {key: mask}, "antenna": {"model": "isotropic"}}
        return load(tmp_path, {EMISSION: keys}).systems["a"].emission.carrier

    in_dbc = carrier("mask_dbc", "attenuation (dBc/MHz)")
    assert (in_dbc.mask_dbc, in_dbc.mask_bandwidth_khz) == (((0, 30), (99, 60)), 1000)
    for key, heading, other in (("mask_dbsd", "dBc", "mask_dbc"), ("mask_dbc", "level_dbsd", "mask_dbsd")):
        with pytest.raises(InputError, match=f"give it as {other}"):
            carrier(key, heading)


def test_satellites_as_files_write_them(tmp_path, file):
    text = "satellite,offset_db\n2.0,1\n00003U,2 # bright\nSAT #4,3\n"
    levels = load(tmp_path, {f"{EMISSION}.levels": file(text)}).systems["a"].emission.levels
    assert levels == ((2, 1), (3, 2), ("SAT #4", 3))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("% of time exceeded", "2"),
        ("Exceeded (%)", "2"),
        ("CCDF", "2%"),
        ("fraction_above", "0.02"),
        ("Not exceeded [%]", "98"),
        ("cumulative_probability", "0.98"),
    ],
)
def test_a_cdf_by_its_header(file, heading, cell):
    cdf = read_foreign_cdf(file(f"# epfd,{heading}\n-180,{cell}\n"))
    assert (cdf.percent.tolist(), cdf.warnings) == ([98], ())


def test_a_cdf_that_contradicts_its_header_or_has_no_direction(file):
    for text in ("level,percent_exceeded\n-190,50\n-180,98\n", "level,cdf\n-190,50\n-180,2\n"):
        with pytest.raises(InputError, match="under the header"):
            read_foreign_cdf(file(text))
    assert "percent_exceeded" in read_foreign_cdf(file("-180,2\n")).warnings[0]


def test_a_cdf_in_another_unit_and_bandwidth(tmp_path, file):
    result = made_up.result(tmp_path / "flat.h5", np.full((10, 20), -190.0))
    per_hertz_dbm = -190 + 30 - 10 * np.log10(result.scenario.band.bandwidth_mhz * 1e6)
    outcome = epfd.check(file(f"epfd (dBm/m2/Hz),percent\n{per_hertz_dbm},98\n"), result)
    assert outcome.passed
    assert "levels are in 1 Hz" in outcome.warnings[0]
