"""Channels, a carrier that is stated as a pfd on the ground, and the default mask."""

from math import log10, pi

import numpy as np
import pytest

import epfd
from studies import db, linear, scenario, study

EMISSION = "systems.a.emission"
SPOT = {"model": "s1528", "section": "1.3", "gmax_dbi": 35, "beamwidth_deg": 3.2, "orbit": "leo"}


def changes(**carrier):
    carrier = {"frequency_mhz": 1340, "bandwidth_mhz": 10} | carrier
    return {EMISSION: {"carrier": carrier, "antenna": SPOT, "beams": {"count": 2}}}


def loaded(**carrier):
    whole = scenario(changes(**carrier))
    return whole.systems["a"].emission.carrier, whole.band


def in_band_db(**carrier):
    table, band = loaded(**carrier)
    return table.in_band_dbw(band)


@pytest.mark.parametrize("power_dbw", [-20, 10, 30])
def test_channels_add_as_their_masks_integrate(power_dbw):
    offset_mhz = np.abs(1400 + 27 * (np.arange(270_000)[:, None] + 0.5) / 270_000 - (1340 + 10 * np.arange(7)))
    percent = np.maximum(offset_mhz - 5, 0) * 10
    spurious_w_mhz = 10 ** ((power_dbw - min(43 + power_dbw, 60)) / 10) / 0.004
    peak_w_mhz = 10 ** (power_dbw / 10) / 10
    falling_w_mhz = np.where(percent <= 200, peak_w_mhz / (percent / 50 + 1) ** 4, 0)
    density_w_mhz = np.where(percent > 0, np.maximum(falling_w_mhz, spurious_w_mhz) / 10**0.3, peak_w_mhz)
    expected_dbw = db(27 * density_w_mhz.sum(axis=1).mean())
    assert in_band_db(power_dbw=power_dbw, channels=7, filter_db=3) == pytest.approx(expected_dbw, abs=1e-3)


@pytest.mark.parametrize("power_dbw", [-10, 5, 20, 45])
def test_a_carrier_that_moves_away_never_leaves_more_in_the_band(power_dbw):
    levels = []
    for frequency_mhz in range(10_825, 11_600, 50):
        key = "systems.oneweb.emission.carrier"
        whole = epfd.load_scenario(
            "ku-downlink", {f"{key}.frequency_mhz": frequency_mhz, f"{key}.power_dbw": power_dbw}
        )
        levels.append(whole.systems["oneweb"].emission.level_db(whole.band))
    assert np.diff(levels).max() < 1e-9
    assert levels[-1] == pytest.approx(power_dbw - min(43 + power_dbw, 60) + 10 * log10(100 / 0.004) - 53)


def test_the_default_mask_is_warned_of():
    def warned(**carrier):
        return any("far above real spectra" in each for each in scenario(changes(power_dbw=0, **carrier)).warnings)

    assert warned()
    assert not warned(mask_dbsd=[[0, 0], [100, 50]])
    assert not warned(frequency_mhz=1410), "the carrier itself is in the band"


def test_a_pfd_on_the_ground_takes_the_spurious_limit_from_a_beam_at_nadir():
    nadir_dbw = -90 + 10 * log10(4 * pi * 550e3**2) - 35
    expected_db = -90 - (43 + nadir_dbw) + 10 * log10(27 / 0.004)
    assert in_band_db(ground_pfd_dbw_m2=-90) == pytest.approx(expected_db)
    as_beams = {EMISSION: {"antenna": SPOT, "beams": {"count": 2, "ground_pfd_dbw_m2": expected_db}}}
    np.testing.assert_allclose(linear(study(changes(ground_pfd_dbw_m2=-90))), linear(study(as_beams)), rtol=1e-9)


def test_a_mask_must_reach_the_band_from_every_channel():
    with pytest.raises(epfd.InputError, match=r"mask_dbsd.*20 to 87 MHz from the centres"):
        loaded(power_dbw=0, channels=5, mask_dbsd=[[30, 0], [100, 50]])


@pytest.mark.parametrize("change_db", [-6, 4])
def test_the_power_and_the_filter_that_move_the_emission(change_db):
    keys = {"power_dbw": 25, "frequency_mhz": 1390, "filter_db": 10}
    (carrier, band), goal_db = loaded(**keys), pytest.approx(in_band_db(**keys) + change_db)
    assert in_band_db(**keys | {"power_dbw": carrier.stated_for(band, change_db)}) == goal_db
    assert in_band_db(**keys | {"filter_db": carrier.filter_for(band, change_db)}) == goal_db


def test_no_power_gets_below_the_spurious_limit_and_no_filter_acts_on_the_carrier_itself():
    carrier, band = loaded(power_dbw=10)
    assert carrier.stated_for(band, -1) is None
    assert carrier.stated_for(band, 3) == pytest.approx(20)
    carrier, band = loaded(power_dbw=10, frequency_mhz=1410)
    assert carrier.filter_for(band, -10) is None
