from math import log10

import pytest

from epfd.scenario.tables import ra769
from scenario_files import load, refusal


def threshold(folder, integration_s=2000, **band):
    return load(folder, {"band": band, "simulation.integration_s": integration_s}).threshold


@pytest.mark.parametrize("row", ra769.CONTINUUM + ra769.LINE, ids=lambda row: f"{row[0]}-{row[1]}")
def test_the_tables_round_the_formula(row):
    temperature_k = row.antenna_temperature_k + row.receiver_temperature_k
    formula = ra769.radiometer_dbw_m2(row.frequency_mhz, row.bandwidth_mhz, temperature_k, 2000)
    assert formula == pytest.approx(row.threshold_dbw_m2, abs=1)  # the tables round their intermediate columns too


def test_the_formula_by_the_steps_of_ra769(tmp_path):
    # dT = 22 K / sqrt(27 MHz x 2000 s) = 0.09467 mK; 0.1 k dT B = -204.52 dBW; pfd = that + 20 log f - 158.5
    found = threshold(tmp_path, observation="continuum", antenna_temperature_k=12, receiver_temperature_k=10)
    assert found.dbw_m2 == pytest.approx(-204.52 + 20 * log10(1413.5e6) - 158.5, abs=0.06)
    assert "22 K" in found.origin


def test_one_own_temperature_joins_the_tables_other(tmp_path):
    cold, warm = (threshold(tmp_path, observation="continuum", receiver_temperature_k=k).dbw_m2 for k in (10, 32))
    assert warm - cold == pytest.approx(10 * log10(2))


@pytest.mark.parametrize(("bandwidth_mhz", "time_s", "level"), [(27, 2000, -180), (0.27, 2000, -190), (27, 20, -170)])
def test_a_tabulated_value_moves_with_bandwidth_and_time(tmp_path, bandwidth_mhz, time_s, level):
    found = threshold(tmp_path, time_s, observation="continuum", bandwidth_mhz=bandwidth_mhz)
    assert found.dbw_m2 == pytest.approx(level)
    assert ("moved" in found.origin) == (level != -180)


@pytest.mark.parametrize(("frequency_mhz", "level"), [(1420.406, -196), (1612.231, -194), (1667.359, -194)])
def test_a_line_takes_its_bands_row_and_channel(tmp_path, frequency_mhz, level):
    band = {"observation": "line", "frequency_mhz": frequency_mhz, "bandwidth_mhz": None}
    scenario = load(tmp_path, {"band": band})
    assert (scenario.threshold.dbw_m2, scenario.band.bandwidth_mhz) == (level, 0.02)


@pytest.mark.parametrize("time_s", [10, 2000])
def test_vlbi_agrees_with_ra769_whatever_the_time(tmp_path, time_s):
    found = threshold(tmp_path, time_s, observation="vlbi", frequency_mhz=43000, bandwidth_mhz=0.5)
    assert found.dbw_m2 - 10 * log10(0.5e6) == pytest.approx(-175, abs=0.5)  # RA.769-2 Table 3


def test_minus_137_at_0_dbi_is_an_epfd_limit_of_minus_230(tmp_path):
    ra769_case = load(tmp_path, {"band.preset": "43000-continuum"})
    assert ra769_case.threshold.dbw_m2 - ra769_case.station_pattern().gmax_dbi == pytest.approx(-230, abs=0.1)
    limit = load(tmp_path, {"band.preset": "43000-epfd-continuum", "station.atmosphere.zenith_attenuation_db": 0.5})
    assert (limit.threshold.dbw_m2, limit.warnings) == (-137, ())


def test_another_gain_than_the_limits_own_is_a_warning(tmp_path):
    scenario = load(tmp_path, {"band.preset": "43000-epfd-line", "station.antenna.diameter_m": 20})
    assert scenario.threshold.dbw_m2 == -153
    assert "93 dBi" in scenario.warnings[0]


def test_a_limit_without_a_reference_gain_takes_the_antennas(tmp_path):
    scenario = load(tmp_path, {"band.epfd_limit_dbw_m2": -240, "station.antenna.gmax_dbi": 60})
    assert scenario.threshold.dbw_m2 == pytest.approx(-180)


def test_a_frequency_in_no_table_needs_temperatures(tmp_path):
    band = {"observation": "continuum", "frequency_mhz": 2000}
    assert "antenna_temperature_k and receiver_temperature_k" in refusal(tmp_path, {"band": band})
    own = threshold(tmp_path, **band, antenna_temperature_k=12, receiver_temperature_k=10)
    assert own.dbw_m2 == pytest.approx(-180.06 + 20 * log10(2000 / 1413.5), abs=0.02)


@pytest.mark.parametrize(("threshold", "warning"), [(-255, "not per hertz"), (180, "minus sign"), (-196, None)])
def test_a_threshold_that_looks_like_a_slip_is_a_warning(tmp_path, threshold, warning):
    warnings = load(tmp_path, {"band.threshold_dbw_m2": threshold}).warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("frequency_mhz", "expected_dbw_m2", "bandwidth_mhz"),
    [(48_000, -152, 0.5), (48_940, -152, 0.5), (48_990, -152, 0.5), (209_000, -139, 1), (230_538, -139, 1)],
)
def test_a_line_row_applies_in_the_allocated_band(tmp_path, frequency_mhz, expected_dbw_m2, bandwidth_mhz):
    scenario = load(tmp_path, {"band": {"observation": "line", "frequency_mhz": frequency_mhz, "bandwidth_mhz": None}})
    assert (scenario.threshold.dbw_m2, scenario.band.bandwidth_mhz) == (expected_dbw_m2, bandwidth_mhz)


@pytest.mark.parametrize(("frequency_mhz", "expected_dbw_m2_hz"), [(3300, -244.854), (8599, -240.12)])
def test_an_interpolated_threshold_is_the_published_one(tmp_path, frequency_mhz, expected_dbw_m2_hz):
    band = {"observation": "continuum", "interpolate": True, "frequency_mhz": frequency_mhz, "bandwidth_mhz": 100}
    scenario = load(tmp_path, {"band": band})
    assert scenario.threshold.dbw_m2 == pytest.approx(expected_dbw_m2_hz + 80, abs=0.005)
    assert "no ITU threshold" in scenario.threshold.origin
    longer = load(tmp_path, {"band": band, "simulation.integration_s": 200_000})
    assert longer.threshold.dbw_m2 == pytest.approx(expected_dbw_m2_hz + 70, abs=0.005)


def test_a_tabulated_band_is_not_interpolated(tmp_path):
    scenario = load(tmp_path, {"band": {"observation": "continuum", "interpolate": True}})
    assert (scenario.threshold.dbw_m2, scenario.warnings) == (-180, ())
