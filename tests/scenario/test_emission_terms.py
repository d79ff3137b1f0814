"""Each way to state an emission: in words, and at its largest allowed value."""

import numpy as np
import pytest

import epfd
from epfd.scenario.emission_terms import describe_emission, max_emission
from studies import linear, scenario, shell, study

KEY = "systems.a.emission"
DISH = {"antenna": {"model": "s1528", "section": "1.3", "gmax_dbi": 25, "beamwidth_deg": 10, "orbit": "leo"}}
FAR = {"frequency_mhz": 1600, "bandwidth_mhz": 10}  # the band is in its spurious domain
NEAR = {"frequency_mhz": 1460, "bandwidth_mhz": 50}
FORMS = {
    "no stated emission": {"eirp_dbw": None},
    "-70 dBW in 4 kHz (-31.71 dBW in 27 MHz": {"eirp_dbw": -70, "reference_bandwidth_khz": 4},
    "-130 dB(W/Hz)": {"eirp_density_dbw_hz": -130},
    "40 dB(µV/m) at 10 m in 120 kHz": {"field_strength_dbuv_m": 40},
    "2786 Jy at 1460 km over 12 kHz": {"flux_density_jy": 2786, "range_km": 1460, "line_width_khz": 12},
    "-60 dBW in 27 MHz into an antenna": {"power_dbw": -60, **DISH},
    "-190 dB(W/m²) in 40 kHz": {"pfd_mask": [[0, -200], [90, -190]], "reference_bandwidth_khz": 40},
    "mask with a peak of -50 dBW in 27 MHz": {"eirp_mask": [[0, -50], [90, -60]]},
    "-160 dB(W/m²) in 27 MHz for each of up to 2": {"beams": {"count": 2, "ground_pfd_dbw_m2": -160}, **DISH},
    "30 dBW in a channel of 50 MHz": {"carrier": NEAR | {"power_dbw": 30, "filter_db": 75}, **DISH},
    "10 dBW in a channel of 10 MHz": {"carrier": FAR | {"power_dbw": 10}, **DISH},
    "-90 dB(W/m²) in each of 2 channels": {
        "carrier": NEAR | {"ground_pfd_dbw_m2": -90, "channels": 2, "filter_db": 80},
        "beams": {"count": 2},
        **DISH,
    },
}


def margin_db(loaded):
    figures = epfd.run(loaded, workers=1).summary()["systems"]["a"]
    return figures["margin_db"] if loaded.emission_stated else figures["max_eirp_dbw"]  # its margin over 0 dBW


@pytest.mark.parametrize(("words", "emission"), FORMS.items(), ids=range(len(FORMS)))
def test_a_run_at_the_largest_emission_has_no_margin_left(words, emission):
    given = scenario({KEY: emission, "sky.rings": 3, "simulation.trials": 3})
    table, margin = given.systems["a"].emission, margin_db(given)
    assert words in describe_emission(table, given.band)
    assert abs(margin) > 0.5
    most = max_emission(table, given.band, margin, (margin - 1, margin + 1))
    assert most["interval"][0] < most["value"] < most["interval"][1]
    assert margin_db(epfd.load_scenario(given, {f"{KEY}.{most['key']}": most["value"]})) == pytest.approx(0, abs=0.02)
    if table.carrier:
        filtered = epfd.load_scenario(given, {f"{KEY}.carrier.filter_db": most["filter_db"]})
        assert margin_db(filtered) == pytest.approx(0, abs=0.02)


def test_an_infinite_margin_has_no_largest_emission():
    given = scenario()
    most = max_emission(given.systems["a"].emission, given.band, np.inf, (3, np.inf))
    assert most == {"key": "eirp_dbw", "value": None, "interval": [3, None]}


def in_band_db(emission):
    given = scenario({KEY: emission})
    return given.systems["a"].emission.level_db(given.band)


@pytest.mark.parametrize(("line_width_khz", "hertz"), [(None, 27e6), (12, 12e3), (1e5, 27e6)])
def test_a_flux_density_fills_the_band_or_its_line(line_width_khz, hertz):
    measured = {"flux_density_jy": 2786, "range_km": 1460, "line_width_khz": line_width_khz}
    assert in_band_db(measured) == pytest.approx(-91.27 + 10 * np.log10(hertz), abs=0.005)


def test_a_reference_bandwidth_scales_a_flat_spectrum_either_way():
    assert in_band_db({"eirp_dbw": 0, "reference_bandwidth_khz": 2700}) == pytest.approx(10)
    assert in_band_db({"pfd_mask": [[0, -9], [90, -5]], "reference_bandwidth_khz": 270_000}) == pytest.approx(-15)


def test_a_reference_bandwidth_stays_with_its_own_emission():
    first = scenario({KEY: {"eirp_dbw": 0, "reference_bandwidth_khz": 4}})
    mask = {f"{KEY}.pfd_mask": [[0, -150], [90, -150]]}
    same, other, both = (
        epfd.load_scenario(first, overrides)
        for overrides in ({f"{KEY}.eirp_dbw": -3}, mask, {f"{KEY}.reference_bandwidth_khz": 40} | mask)
    )
    assert [each.systems["a"].emission.reference_bandwidth_khz for each in (same, other, both)] == [4, None, 40]
    assert [len(each.warnings) for each in (same, other, both)] == [0, 1, 0]


def test_an_active_share_has_the_mean_of_a_duty_cycle_and_a_longer_tail():
    changes = {
        "systems.a.shells": [shell(20_000, planes=3, per_plane=4)],
        "station.antenna": {"model": "isotropic"},
        "sky.directions": [[0, 90]],
        "simulation": {"time_step_s": 10, "integration_s": 10},
    }
    steady, bursts = (linear(study(changes, {f"{KEY}.{key}": 0.25}), 300) for key in ("duty_cycle", "active_share"))
    assert bursts.mean() == pytest.approx(steady.mean(), abs=3 * bursts.std() / 300**0.5)
    assert np.quantile(bursts, 0.98) > 1.8 * np.quantile(steady, 0.98)
