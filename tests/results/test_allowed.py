"""The largest allowed emission, for every way of stating one, and for a study that states none."""

import csv
import json
import math

import pytest
from typer.testing import CliRunner

import epfd
import small_runs
from epfd.cli.app import app

EMISSION = "systems.polar.emission"
DISH = {"model": "ra1631", "diameter_m": 10}
BEAMS = {"count": 2, "dwell_s": 500}
CARRIER = {"frequency_mhz": 1450, "bandwidth_mhz": 20}
FORMS = {
    "eirp": {"eirp_dbw": -50},
    "eirp in 4 kHz": {"eirp_dbw": -90, "reference_bandwidth_khz": 4, "duty_cycle": 0.5, "spread_db": 3},
    "density": {"eirp_density_dbw_hz": -140},
    "field": {"field_strength_dbuv_m": 30, "field_distance_m": 3},
    "flux density": {"flux_density_jy": 10, "range_km": 1000, "line_width_khz": 12, "active_share": 0.8},
    "power": {"power_dbw": -40, "antenna": DISH},
    "pfd mask": {"pfd_mask": [[0, -190], [90, -170]], "reference_bandwidth_khz": 1000},
    "eirp mask": {"eirp_mask": [[0, -50], [70, -60]]},
    "beams": {"power_dbw": -50, "antenna": DISH, "beams": BEAMS},
    "ground pfd": {"antenna": DISH, "beams": BEAMS | {"ground_pfd_dbw_m2": -130}},
    "carrier": {"carrier": CARRIER | {"power_dbw": -10}, "antenna": {"model": "isotropic"}},
    "carrier with a mask": {
        "carrier": CARRIER | {"power_dbw": 10, "mask_dbc": [[10, -60], [60, -90]]},
        "antenna": {"model": "isotropic"},
    },
    "carrier far away": {
        "carrier": {"power_dbw": 20, "frequency_mhz": 2000, "bandwidth_mhz": 20},
        "antenna": {"model": "isotropic"},
    },
    "carrier pfd": {"carrier": CARRIER | {"ground_pfd_dbw_m2": -90}, "antenna": DISH, "beams": BEAMS},
}


def run(scenario, overrides=None):
    return epfd.run(epfd.load_scenario(scenario, overrides), workers=1).summary()


@pytest.fixture
def unstated(tmp_path):
    return epfd.load_scenario(small_runs.scenario(tmp_path, trials=4), {EMISSION: None})


@pytest.mark.parametrize("emission", FORMS.values(), ids=FORMS)
def test_a_run_at_the_largest_emission_has_no_margin(unstated, emission):
    scenario = epfd.load_scenario(unstated, {EMISSION: emission})
    first = run(scenario)
    allowed = first["systems"]["polar"]["max_emission"]
    assert abs(first["margin_db"]) > 0.5
    assert run(scenario, {f"{EMISSION}.{allowed['key']}": allowed["value"]})["margin_db"] == pytest.approx(0, abs=0.02)
    if "carrier" in emission:
        filtered = run(scenario, {f"{EMISSION}.carrier.filter_db": allowed["filter_db"]})
        assert (first["margin_db"] < 0, filtered["margin_db"]) == (True, pytest.approx(0, abs=0.02))


def test_a_study_with_no_emission_gives_the_largest_one_and_no_verdict(unstated, tmp_path):
    path = epfd.run(epfd.load_scenario(unstated, {"simulation.trials": 40}), tmp_path / "result.h5", workers=1).path

    def shown(*arguments):
        return CliRunner().invoke(app, ["summary", str(path), *map(str, arguments)], catch_exceptions=False).stdout

    summary = json.loads(shown("--json", "--cells", tmp_path / "cells.csv"))
    system = summary["systems"]["polar"]
    for figures in (summary, system):
        assert [figures[key] for key in ("verdict", "data_loss_percent", "margin_db")] == [None] * 3
    eirp_dbw, (low, high) = system["max_emission"]["value"], system["max_emission"]["interval"]
    at_largest = run(unstated, {"simulation.trials": 40, EMISSION: {"eirp_dbw": eirp_dbw}})
    assert at_largest["margin_db"] == pytest.approx(0, abs=0.02)
    assert at_largest["margin_interval_db"] == pytest.approx([low - eirp_dbw, high - eirp_dbw], abs=0.02)

    text = " ".join(shown().split())
    field_dbuv_m = 20 * math.log10(math.sqrt(30 * 10 ** (eirp_dbw / 10) * 0.12 / 27) / 10 * 1e6)
    assert text.startswith(f"ALLOWED Each satellite may have an isotropic EIRP of {round(eirp_dbw, 2):g} dBW in 27 MHz")
    assert f"{eirp_dbw - 10 * math.log10(27e6):.2f} dB(W/Hz)" in text
    assert f"{field_dbuv_m:.2f} dB(µV/m) at 10 m in 120 kHz" in text
    assert not any(word in text for word in ("FAIL", "PASS", "loss", "Margin"))
    rows = list(csv.DictReader((tmp_path / "cells.csv").read_text(encoding="utf-8").splitlines()))
    assert {row[key] for row in rows for key in ("data_loss_percent", "data_loss_high_percent", "margin_db")} == {""}
    assert min(float(row["max_eirp_dbw"]) for row in rows) < eirp_dbw < max(float(row["max_eirp_dbw"]) for row in rows)
