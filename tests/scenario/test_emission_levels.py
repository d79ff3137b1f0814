from math import log, log10

import numpy as np
import pytest

from scenario_files import load, refusal

KEY = "systems.a.emission"


def overrides(low_mhz, high_mhz, **carrier):
    """A station's band between two offsets from a 100 MHz carrier of 100 W."""
    return {
        "band": {"frequency_mhz": 10_000 + (low_mhz + high_mhz) / 2, "bandwidth_mhz": high_mhz - low_mhz},
        f"{KEY}.carrier": {"power_dbw": 20, "frequency_mhz": 10_000, "bandwidth_mhz": 100, **carrier},
        f"{KEY}.antenna.model": "isotropic",
    }


def level(folder, changes):
    scenario = load(folder, changes)
    return scenario.systems["a"].emission.level_db(scenario.band)


def in_band(folder, *span, **carrier):
    return level(folder, overrides(*span, **carrier))


def test_the_three_isotropic_forms(tmp_path):
    assert level(tmp_path, {}) == -90
    assert level(tmp_path, {f"{KEY}.eirp_density_dbw_hz": -150}) == pytest.approx(-150 + 74.314, abs=1e-3)
    field = {f"{KEY}.field_strength_dbuv_m": 30}
    assert level(tmp_path, field) == pytest.approx(30 - 114.77 + 10 * log10(27 / 0.12), abs=0.005)
    further = field | {f"{KEY}.field_distance_m": 100, f"{KEY}.field_bandwidth_khz": 27_000}
    assert level(tmp_path, further) == pytest.approx(30 - 94.77, abs=0.005)


def test_a_masks_level_is_its_highest_and_that_of_beams_their_pfd(tmp_path):
    assert level(tmp_path, {f"{KEY}.pfd_mask": [[0, -160], [40, -150], [90, -155]]}) == -150
    beams = {"antenna": {"model": "isotropic"}, "beams": {"count": 2, "ground_pfd_dbw_m2": -140}}
    assert level(tmp_path, {KEY: beams}) == -140


@pytest.mark.parametrize("span", [(50, 250), (-250, -50)])
def test_the_whole_out_of_band_domain(tmp_path, span):
    # (F/50 + 1)^-4 falls to the spurious limit, which is 0.025 of the peak density, and stays there up to F = 200.
    falling, flat = (1 - 0.025**0.75) / 6, 0.025 * (200 - 50 * (0.025**-0.25 - 1)) / 100
    assert in_band(tmp_path, *span) == pytest.approx(20 + 10 * log10(falling + flat))


@pytest.mark.parametrize(("power_dbw", "in_4_khz_dbw"), [(0, -43), (10, -43), (17, -43), (30, -30)])
def test_the_spurious_limit_is_constant_below_50_w(tmp_path, power_dbw, in_4_khz_dbw):
    assert in_band(tmp_path, 400, 404, power_dbw=power_dbw) == pytest.approx(in_4_khz_dbw + 30)


@pytest.mark.parametrize("span", [(-20, 20), (30, 90), (-400, 300), (200, 320), (-75, -70)])
def test_sm1541_against_a_plain_sum(tmp_path, span):
    edges = np.linspace(*span, 700_001)
    percent = np.abs(edges[1:] + edges[:-1]) / 2 - 50
    out_of_band_w_mhz = 10 ** (-40 * np.log10(np.maximum(percent, 0) / 50 + 1) / 10)
    density_w_mhz = np.maximum(out_of_band_w_mhz, 100 * 1e-6 / 0.004) * np.where(percent > 0, 0.1, 1)
    expected_dbw = 10 * log10(density_w_mhz.mean() * (span[1] - span[0]))
    assert in_band(tmp_path, *span, filter_db=10) == pytest.approx(expected_dbw, abs=1e-4)


def test_a_wider_assigned_band_moves_the_mask_out(tmp_path):
    assert in_band(tmp_path, 80, 90, assigned_bandwidth_mhz=140) == pytest.approx(in_band(tmp_path, 60, 70))


@pytest.mark.parametrize("span", [(100, 200), (-200, -100)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_sloping_dbsd_mask(tmp_path, span, sign):
    # From 20 to 40 dB down over 100 MHz: (0.01 - 0.0001) / ln(100) of the peak density of 1 W/MHz, on average.
    mask = [[50, 10 * sign], [250, 50 * sign]]
    assert in_band(tmp_path, *span, mask_dbsd=mask) == pytest.approx(10 * log10(100 * 0.0099 / log(100)))


def test_a_dbc_mask_counts_in_its_reference_bandwidth(tmp_path):
    mask = [[-300, 70], [-60, 70], [60, 50], [300, 50]]
    assert in_band(tmp_path, 100, 140, mask_dbc=mask) == pytest.approx(20 - 50 + 40)
    assert in_band(tmp_path, -140, -130, mask_dbc=mask, mask_bandwidth_khz=1000) == pytest.approx(20 - 70 + 10)


def test_a_one_sided_mask_across_the_carrier(tmp_path):
    assert in_band(tmp_path, -30, 20, mask_dbsd=[[0, 0], [50, 0]]) == pytest.approx(10 * log10(50))


@pytest.mark.parametrize("span", [(200, 300), (-60, 60), (-300, -200)])
def test_a_mask_must_cover_the_band(tmp_path, span):
    message = refusal(tmp_path, overrides(*span, mask_dbsd=[[50, 10], [250, 50]]))
    assert "carrier.mask_dbsd" in message
    assert f"{span[0]} to {span[1]} MHz" in message
