"""Geostationary and sun-synchronous orbits."""

import numpy as np
import pytest
from sgp4.propagation import gstime
from skyfield.api import load, wgs84

import epfd
from epfd.baselines.file import read_baseline
from epfd.scenario.load import restore_scenario
from epfd.workflows.check import BUNDLED
from studies import scenario, shell, study

DRIFTING = {
    "station": {
        "latitude_deg": 50.5,
        "longitude_deg": 6.9,
        "height_m": 370,
        "antenna": {"model": "ra1631", "diameter_m": 100},
    },
    "band": {"frequency_mhz": 10650, "bandwidth_mhz": 1, "threshold_dbw_m2": -180},
    "sky": {"directions": [[179.4309, 32.1718]]},
    "simulation": {"trials": 6},
    "systems": {
        "a": {
            "orbits": [{"altitude_km": 35786, "inclination_deg": 0, "mean_anomaly_deg": 108}],
            "emission": {"eirp_dbw": -60},
        }
    },
}


def seen_by_skyfield(longitude_deg):
    """Elevation, azimuth and distance of a point of the arc."""
    line = wgs84.latlon(0, longitude_deg, 42_164_170 - 6_378_137) - wgs84.latlon(50.5, 6.9, 370)
    return line.at(load.timescale(builtin=True).utc(2026)).altaz()


@pytest.mark.parametrize("longitude_deg", [-40, 6.9, 19.2, 330])
def test_directions_toward_the_arc(longitude_deg):
    elevation, azimuth, _ = seen_by_skyfield(longitude_deg)
    loaded = epfd.load_scenario(DRIFTING, {"sky.geostationary_longitudes_deg": [longitude_deg]})
    assert loaded.directions == (pytest.approx((azimuth.degrees, elevation.degrees), abs=1e-7),)


@pytest.mark.parametrize("method", ["fast", "direct"])
@pytest.mark.parametrize("propagator", ["keplerian", "sgp4"])
def test_a_geostationary_satellite_stays_in_the_beam_for_a_year(tmp_path, propagator, method):
    overrides = {
        "systems.a": {"propagator": propagator, "shells": [shell(inclination_deg=0, planes=1, per_plane=2)]},
        "systems.a.orbits.0.geostationary_longitude_deg": 19.2,
        "sky.geostationary_longitudes_deg": [19.2],
        "simulation": {"window_days": 365, "method": method, "integration_s": 100},
    }
    loaded = epfd.load_scenario(DRIFTING, overrides)
    epfd.run(epfd.load_scenario(loaded, {"simulation.trials": 2}), tmp_path / "result.h5", workers=1)
    result = epfd.run(loaded, tmp_path / "result.h5", workers=1, resume=True)
    gain_dbi = 20 * np.log10(np.pi * 100 * 10650e6 / 299_792_458)
    expected = -60 - 10 * np.log10(4 * np.pi * seen_by_skyfield(19.2)[2].m ** 2) + gain_dbi
    assert result.epfd_0dbi() == pytest.approx(np.full((6, 1), expected), abs=0.01)
    assert epfd.trace(result, 5, 0).mean_0dbi == pytest.approx(expected, abs=0.01)
    assert result.summary()["data_loss_percent"] == 100
    assert not any("drifts" in warning for warning in result.summary()["warnings"])


def test_the_elements_of_a_geostationary_satellite_are_at_its_longitude():
    changes = {"systems.a.orbits": [{"geostationary_longitude_deg": -75}], "simulation.dut1_s": 0}
    elements = study(changes).header.systems[0].elements
    assert elements.mean_anomaly_deg[-1] == pytest.approx((np.degrees(gstime(2_461_041.5)) - 75) % 360, abs=1e-6)
    assert elements.mean_motion_rev_day[-1] == pytest.approx(1.0027379, abs=1e-6)


@pytest.mark.parametrize(("altitude_km", "warned"), [(35786, True), (35788.12, False), (20_000, False)])
def test_a_drifting_satellite_gets_a_warning(altitude_km, warned):
    loaded = epfd.load_scenario(DRIFTING, {"systems.a.orbits.0.altitude_km": altitude_km})
    warnings = epfd.run(loaded, workers=1).summary()["warnings"]
    assert any("geostationary_longitude_deg" in warning for warning in warnings) == warned


def test_a_sun_synchronous_inclination_follows_the_altitude():
    first = scenario({"systems.a.shells": [shell(705, "sun-synchronous")]})
    assert first.systems["a"].shells[0].inclination_deg == pytest.approx(98.2, abs=0.02)  # Landsat 8
    higher = restore_scenario(first.to_json(), {}, {"systems.a.shells.0.altitude_km": 786})
    assert higher.systems["a"].shells[0].inclination_deg == pytest.approx(98.55, abs=0.02)  # Envisat


def test_sgp4_turns_a_sun_synchronous_plane_once_a_year():
    changes = {"systems.a": {"propagator": "sgp4", "shells": [shell(1500, "sun-synchronous", eccentricity=0.1)]}}
    fleet = study(changes).constellations[0].fleet
    normal = np.cross(*fleet.propagator.states(np.array([0]), np.array([0, 365.2422 * 86400 / 4])))[0]
    assert np.diff(np.degrees(np.unwrap(np.arctan2(normal[:, 1], normal[:, 0])))) == pytest.approx(90, abs=0.5)


def test_the_published_margin_of_20000_data_centres():
    """The calculator behind Indermuehle et al. 2026 gives -48.70 dB.

    The test of the bundled baselines runs these same trials, and requires their margin to be the stored one.
    """
    stored = read_baseline(BUNDLED / "data-centres.h5")
    assert stored.trials == epfd.load_scenario("data-centres").simulation.trials
    assert stored.margin_db == pytest.approx(-48.70, abs=0.5)
