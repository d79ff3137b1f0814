"""The time integral against brute force and a closed form, and the trace of one integration."""

import json

import numpy as np
import pytest
from scipy.special import erf
from typer.testing import CliRunner

import epfd
from crossings import aimed_at_passes, continuous_and_brute_force
from epfd.cli.app import app
from studies import db, errors_db, linear, scenario, shell, study

BRIEF = {"simulation.integration_s": 20, "systems.a.shells": [shell(planes=9, per_plane=9)], "simulation.seed": 3}


@pytest.mark.parametrize("inner", ["envelope", "bessel"])
@pytest.mark.parametrize("frequency_mhz", [1413.5, 10_650, 43_000])
def test_against_steps_of_a_millisecond(frequency_mhz, inner):
    changes = BRIEF | {"band.frequency_mhz": frequency_mhz, "station.antenna.inner": inner}
    continuous, brute = continuous_and_brute_force(changes, 100)
    errors = errors_db(continuous, brute)
    assert np.ptp(db(brute)) > 30, "the cases should range from direct hits to wide misses"
    assert np.mean(errors <= 0.05) >= 0.99
    assert errors.max() <= 0.2


@pytest.mark.parametrize("frequency_mhz", [1413.5, 10_650, 43_000, 270_000])
def test_one_straight_crossing(frequency_mhz):
    """An equatorial satellite crosses the zenith: the integral of RA.1631 along a line, over the angular rate."""
    radius_m, duration_s = 6_378_137 + 550e3, 4.0
    motion = np.sqrt(3.986004418e14 / radius_m**3) * (1 + 3 * 1.08263e-3 * (6_378_137 / radius_m) ** 2)  # with J2
    ground_rate = motion - 7.292115855e-5
    rate_deg_s = np.degrees(ground_rate * radius_m / 550e3)
    orbit = {"altitude_km": 550, "inclination_deg": 0, "raan_deg": 100.6609 - np.degrees(ground_rate * duration_s / 2)}
    changes = {
        "station.latitude_deg": 0,
        "station.longitude_deg": 0,
        "systems.a.shells": [],
        "systems.a.orbits": [orbit],
        "band.frequency_mhz": frequency_mhz,
        "sky.directions": [[0, 90]],
        "simulation": {"window_days": 0, "dut1_s": 0, "integration_s": duration_s, "time_step_s": "continuous"},
    }
    d = 100 * frequency_mhz * 1e6 / 299_792_458
    gmax, g1 = 20 * np.log10(np.pi * d), -1 + 15 * np.log10(d)
    phi_m, phi_r, k = 20 / d * np.sqrt(gmax - g1), 15.85 * d**-0.6, 2.5e-4 * np.log(10) * d**2
    main_lobe = 10 ** (gmax / 10) * np.sqrt(np.pi / k) / 2 * erf(np.sqrt(k) * phi_m)
    side_lobes = (
        10 ** (g1 / 10) * (phi_r - phi_m) + 10**2.9 * (phi_r**-1.5 - (rate_deg_s * duration_s / 2) ** -1.5) / 1.5
    )
    expected = 2 * (main_lobe + side_lobes) / rate_deg_s / duration_s / (4 * np.pi * 550e3**2)
    assert db(linear(study(changes)).item() / expected) == pytest.approx(0, abs=0.003)


def test_a_step_longer_than_a_beam_crossing_gets_a_warning():
    def warned(changes):
        return any("time step" in warning for warning in study(changes).header.warnings)

    assert warned({})
    assert not warned({"simulation.time_step_s": 0.1})
    assert not warned({"simulation.time_step_s": "continuous"})
    assert not warned({"band.frequency_mhz": 150})


def test_satellites_in_the_near_field_get_a_warning():
    assert any("710 km" in warning for warning in study({"band.frequency_mhz": 10_650}).header.warnings)
    assert not any("far field" in warning for warning in study().header.warnings)


TRACED = {
    "stepped": {},
    "continuous": {"simulation.time_step_s": "continuous", "band.frequency_mhz": 43_000},
    "two systems with beams": {
        "simulation.time_step_s": "continuous",
        "systems.b": {
            "shells": [shell(1200, 88)],
            "emission": {"power_dbw": 0, "antenna": {"model": "ra1631", "gmax_dbi": 30}, "beams": {"count": 4}},
            "avoidance": {"inner_deg": 5},
        },
    },
}


@pytest.mark.parametrize("case", TRACED)
def test_a_trace_adds_up_to_the_stored_value(tmp_path, case):
    changes = TRACED[case] | {"simulation.trials": 1}
    result = epfd.run(scenario(changes, aimed_at_passes(changes, 5)), tmp_path / "result.h5", workers=1)
    for cell in range(5):
        trace = epfd.trace(tmp_path / "result.h5", 0, cell)
        assert trace.mean_0dbi == pytest.approx(result.epfd_0dbi()[0, cell], abs=0.02)
        assert sum(each.share_percent for each in trace.satellites) == pytest.approx(100)
        np.testing.assert_allclose(trace.epfd, trace.epfd_0dbi - result.gmax_dbi)
    hit = epfd.trace(result, 0, 0)
    assert min(each.closest_deg for each in hit.satellites) < (0.4 if case == "stepped" else 0.02)


def test_the_trace_command(tmp_path):
    path = tmp_path / "result.h5"
    epfd.run(scenario({"simulation.trials": 2, "station.min_elevation_deg": 20, "sky.frame": "equatorial"}), path)
    observable = int(np.flatnonzero(np.isfinite(epfd.open_result(path).epfd_0dbi()[1]))[0])
    words = ["trace", str(path), "--trial", "1", "--cell", str(observable)]
    assert "shell0-" in CliRunner().invoke(app, [*words, "--csv", str(tmp_path / "trace.csv")]).stdout
    assert len((tmp_path / "trace.csv").read_text().splitlines()) == 2001
    document = json.loads(CliRunner().invoke(app, [*words, "--json", "--top", "3"]).stdout)
    assert (len(document["satellites"]), len(document["epfd"])) == (3, 2000)
    assert document["mean_0dbi"] == pytest.approx(document["stored_0dbi"], abs=0.01)
    for trial, cell, message in ((2, 0, "from 0 to 1"), (0, -1, "no cell -1"), (0, 0, "below the station's limit")):
        with pytest.raises(epfd.InputError, match=message):
            epfd.trace(path, trial, cell)


def test_a_trace_takes_the_highest_trial_by_default(tmp_path):
    result = epfd.run(scenario({"simulation.trials": 6}), tmp_path / "result.h5", workers=1)
    for cell in (0, 3):
        document = json.loads(CliRunner().invoke(app, ["trace", str(result.path), f"--cell={cell}", "--json"]).stdout)
        values = result.epfd_0dbi()[:, cell]
        assert (document["trial"], document["stored_0dbi"]) == (values.argmax(), pytest.approx(values.max()))
