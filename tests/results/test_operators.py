"""Systems that are judged together, and the emission that they are allowed together."""

import math

import numpy as np
import pytest
from scipy import stats

import epfd
import made_up
from epfd.sky.cells import grid, listed

CELLS = grid(4)
NAMES = ("a", "b", "c")


def exceeding(percent):
    """(system, trial, cell). Each system is above the threshold in this share of the values, but never two at once."""
    values = np.full((3, 200 * len(CELLS)), -220.0)
    for system, places in enumerate(np.random.default_rng(0).permutation(values.shape[1])[:8100].reshape(3, -1)):
        values[system, places[: round(percent / 100 * values.shape[1])]] = -170
    return (values + np.random.default_rng(1).normal(0, 0.1, values.shape)).reshape(3, 200, -1)


@pytest.fixture
def result(tmp_path):
    def made(values, cells=CELLS, **keys):
        overrides = {f"systems.{key.replace('__', '.')}": value for key, value in keys.items()}
        return made_up.result(tmp_path / "result.h5", values, cells, NAMES[: len(values)], overrides)

    return made


def test_one_operator_in_three_systems_is_judged_as_one():
    shells = {"s590": (590, 33, 28), "s610": (610, 42, 36), "s630": (630, 51.9, 34)}
    systems = {
        name: {
            "shells": [
                {
                    "altitude_km": km,
                    "inclination_deg": deg,
                    "planes": count,
                    "satellites_per_plane": count,
                    "phasing": 1,
                }
            ],
            "emission": {"eirp_dbw": -59},
            "operator": "one",
        }
        for name, (km, deg, count) in shells.items()
    }
    scenario = {"station": {"preset": "ska-mid"}, "band": {"preset": "10650-continuum"}, "systems": systems}
    summary = epfd.run(scenario | {"sky": {"rings": 10}, "simulation": {"trials": 30}}, workers=1).summary()
    assert (summary["verdict"], summary["criterion_percent"]) == ("fail", 2)
    assert summary["operators"]["one"]["data_loss_percent"] == pytest.approx(3, abs=0.1)
    assert summary["operators"]["one"]["satellites"] == 28**2 + 36**2 + 34**2


def test_a_pass_that_rests_on_unnamed_operators_has_a_warning(result):
    summary = result(exceeding(1)).summary()
    assert (summary["verdict"], "systems.NAME.operator" in summary["warnings"][-1]) == ("pass", True)
    named = result(exceeding(1), a__operator="x", b__operator="y", c__operator="z").summary()
    assert (named["verdict"], named["warnings"], named["operators"]) == ("pass", ["a warning"], {})


def test_an_operator_fails_although_each_system_and_the_aggregate_pass(result):
    values = exceeding(1.5)
    found = result(values, a__operator="x", b__operator="x")
    summary = found.summary()
    assert [summary["aggregate_verdict"], *(each["verdict"] for each in summary["systems"].values())] == ["pass"] * 4
    assert (summary["criterion_percent"], summary["data_loss_percent"]) == (5, pytest.approx(4.5))
    assert (summary["verdict"], summary["operators"]["x"]["data_loss_percent"]) == ("fail", pytest.approx(3))
    assert summary["reason"].startswith("Operator x: 3.00 % data loss against 2 %")
    assert (summary["deciding"]["subject"], summary["deciding"]["margin_db"]) == (
        "operator x",
        pytest.approx(-10, abs=0.1),
    )
    summed = 10 * np.log10(10 ** (values[0] / 10) + 10 ** (values[1] / 10))
    np.testing.assert_allclose(found.epfd_0dbi("x"), summed, atol=1e-4)
    np.testing.assert_allclose(found.cell_cdf(("a", "b"), 100).level_dbw_m2[:, 0], summed.max(axis=0), atol=1e-4)


@pytest.mark.parametrize(("percent", "verdict"), [(0.5, "fail"), (3, "pass")])
def test_a_system_can_have_its_own_criterion(result, percent, verdict):
    summary = result(exceeding(1), b__max_data_loss_percent=percent).summary()
    assert [each["criterion_percent"] for each in summary["systems"].values()] == [2, percent, 2]
    assert summary["verdict"] == verdict
    assert result(exceeding(1)[:1], a__max_data_loss_percent=percent).summary()["verdict"] == verdict


def test_worst_case_pointings_judge_the_operator(tmp_path):
    values = np.full((3, 1000, 1), -220.0)
    values[0, :11], values[1, 11:22] = -170, -170
    overrides = {"sky.pointing": "worst-case", "systems.a.operator": "x", "systems.b.operator": "x"}
    summary = made_up.result(tmp_path / "result.h5", values, listed([[0, 45]]), NAMES, overrides).summary()
    assert [each["verdict"] for each in summary["systems"].values()] == ["pass"] * 3
    assert (summary["aggregate_verdict"], summary["rings"][0]["conclusion"]) == ("pass", "needs the full sky")


def test_the_largest_emissions_must_fall_when_they_are_used_together(result):
    """Two systems that rise and fall together add 3 dB. The aggregate's 5 % gives back 0.41 deviations of 1 dB."""
    normal = np.random.default_rng(0).permutation(stats.norm.ppf((np.arange(8200) + 0.5) / 8200)).reshape(200, -1)
    summary = result([normal - 190, normal - 200]).summary()
    expected = 10 * math.log10(2) - (stats.norm.isf(0.02) - stats.norm.isf(0.05))
    assert summary["max_emission_reduction_db"] == pytest.approx(expected, abs=0.01)
    one = result([normal - 190, normal - 200], a__operator="x", b__operator="x").summary()
    assert one["max_emission_reduction_db"] == pytest.approx(10 * math.log10(2), abs=0.001)


def test_two_systems_under_their_largest_eirp_fail_together():
    def system(km, deg, count, eirp_dbw):
        shell = {"altitude_km": km, "inclination_deg": deg, "planes": count, "satellites_per_plane": count}
        return {"shells": [shell | {"phasing": 1}], "emission": {"eirp_dbw": eirp_dbw}}

    scenario = {
        "station": {"latitude_deg": 50.5, "longitude_deg": 6.9, "antenna": {"model": "ra1631", "diameter_m": 25}},
        "band": {"preset": "151-continuum"},
        "sky": {"rings": 8},
        "systems": {"a": system(550, 53, 18, -83.75), "b": system(1200, 55, 12, -78.15)},
    }
    summary = epfd.run(scenario, workers=1).summary()
    assert (summary["verdict"], summary["data_loss_percent"]) == ("fail", pytest.approx(10, abs=0.5))
    lowered = {
        f"systems.{name}.emission.eirp_dbw": each["max_eirp_dbw"] - summary["max_emission_reduction_db"]
        for name, each in summary["systems"].items()
    }
    again = epfd.run(epfd.load_scenario(scenario, lowered), workers=1).summary()
    assert again["margin_db"] == pytest.approx(0, abs=0.02)
