"""The attenuation against outside values, and its effect on every kind of emission against closed forms."""

import sys
from math import cos, exp, hypot, radians, sin

import numpy as np
import pytest
from scipy.integrate import quad

import epfd
from epfd.emission.atmosphere_paths import from_p676
from epfd.simulation.preparing.air import transmission_of
from studies import assert_fast_matches_direct, db, linear, scenario, shell, study

AIR = "station.atmosphere"
P676 = {AIR: {"water_vapour_g_m3": 7.5}}
ISOTROPIC = {"model": "isotropic"}
MHZ = (10_650, 22_355, 43_000, 89_000, 224_000)


def path_db(elevation_deg, *changes):
    transmission = transmission_of(scenario(*changes))
    return transmission.zenith_db - db(transmission(np.asarray(elevation_deg, dtype=float)))


def air_mass(elevation_deg):
    """Through an absorber with a scale height of 2.5 km, by quadrature along the ray."""
    across, up = cos(radians(elevation_deg)), sin(radians(elevation_deg))
    return quad(lambda km: exp(-(hypot(km * across, 6371 + km * up) - 6371) / 2.5), 0, 1000, points=[10, 100])[0] / 2.5


@pytest.mark.parametrize(
    ("height_m", "elevation_deg", "expected_db", "tolerance"),
    [
        (0, 90, (0.054, 0.525, 0.530, 0.790, 4.42), 0.03),  # itur's own slant path
        (0, 5, (0.585, 5.78, 5.76, 8.74, 49.4), 0.03),
        (5070, 30, (0.029, 0.169, 0.272, 0.211, 0.503), 0.1),  # pycraf
    ],
)
def test_p676_against_two_other_tools(height_m, elevation_deg, expected_db, tolerance):
    pytest.importorskip("itur")
    found_db = [path_db(elevation_deg, P676, {"band.frequency_mhz": f, "station.height_m": height_m}) for f in MHZ]
    assert found_db == pytest.approx(expected_db, rel=tolerance)


def test_a_zenith_figure_is_scaled_by_the_air_mass():
    elevations_deg = [0, 0.1, 0.9, 3.3, 17, 52, 90]
    found_db = path_db(elevations_deg, {AIR: {"zenith_attenuation_db": 2}})
    assert found_db == pytest.approx([2 * air_mass(each) for each in elevations_deg], rel=1e-3)


# From the equator, a geostationary satellite 70° to the east is at this elevation.
ELEVATION_DEG = np.degrees(np.arctan2(cos(radians(70)) - 6378.137 / 42_164.17, sin(radians(70))))
ONE_PATH = {
    "station": {"latitude_deg": 0, "longitude_deg": 0},
    "systems.a.shells": [],
    "systems.a.orbits": [{"geostationary_longitude_deg": 70}],
    "sky.geostationary_longitudes_deg": [70],
    "simulation.integration_s": 20,
}
ON_THE_STATION = {"count": 1, "min_elevation_deg": 5, "cells": [[0, 0]]}


@pytest.mark.parametrize("method", ["fast", "direct"])
@pytest.mark.parametrize(
    ("emission", "made_up_for"),
    [
        ({"eirp_dbw": 0}, False),
        ({"pfd_mask": [[0, -150], [90, -140]]}, False),
        ({"eirp_mask": [[0, 0], [90, -10]]}, False),
        ({"power_dbw": 0, "antenna": ISOTROPIC}, False),
        ({"power_dbw": 0, "antenna": ISOTROPIC, "beams": {"count": 2}}, False),
        ({"antenna": ISOTROPIC, "beams": ON_THE_STATION | {"ground_pfd_dbw_m2": -150}}, True),
    ],
)
def test_every_emission_is_attenuated_unless_power_control_makes_up_for_it(emission, made_up_for, method):
    changes = ONE_PATH | {"systems.a.emission": emission, "simulation.method": method}
    free, attenuated = linear(study(changes)), linear(study(changes, {AIR: {"zenith_attenuation_db": 1.5}}))
    assert db(free / attenuated).item() == pytest.approx(0 if made_up_for else 1.5 * air_mass(ELEVATION_DEG), abs=0.01)


def test_fast_follows_the_steep_attenuation_near_the_horizon():
    assert_fast_matches_direct({AIR: {"zenith_attenuation_db": 4.4}})


@pytest.mark.parametrize("frequency_mhz", [60_000, 557_000])
@pytest.mark.parametrize("step_s", [1, "continuous"])
def test_opaque_air_gives_no_nan_even_on_the_horizon(frequency_mhz, step_s):
    pytest.importorskip("itur")
    changes = {
        "band.frequency_mhz": frequency_mhz,
        "station.antenna.diameter_m": 1,
        "systems.a.shells": [shell(inclination_deg=30)],  # they never rise far
        "sky.directions": [[180, 0], [180, 2], [0, 90]],
        "simulation.time_step_s": step_s,
    }
    free, attenuated = linear(study(changes), 2), linear(study(changes, P676), 2)
    assert np.all((attenuated >= 0) & (attenuated < 1e-15 * free))


@pytest.mark.parametrize("step_s", [1, "continuous"])
def test_the_attenuation_stops_growing_200_db_above_that_of_the_zenith(step_s):
    changes = ONE_PATH | {"simulation.time_step_s": step_s}
    free, attenuated = linear(study(changes)), linear(study(changes, {AIR: {"zenith_attenuation_db": 150}}))
    assert db(free / attenuated).item() == pytest.approx(350, abs=0.1)


@pytest.fixture
def remove_itur(monkeypatch):
    def remove():
        from_p676.cache_clear()
        monkeypatch.setitem(sys.modules, "itur.models", None)

    yield remove
    from_p676.cache_clear()


SMALL = {
    "station": {"preset": "noema", "atmosphere": {"water_vapour_g_m3": 7.5}},
    "band": {"preset": "22355-continuum"},
    "systems": {"a": {"preset": "iridium", "emission": {"eirp_dbw": -30}}},
    "sky": {"directions": [[0, 12], [90, 60]]},
    "simulation": {"trials": 4},
}


def test_a_result_needs_the_extra_no_more(tmp_path, remove_itur):
    pytest.importorskip("itur")
    whole = epfd.run(SMALL, workers=1)
    path = epfd.run(epfd.load_scenario(SMALL, {"simulation.trials": 2}), tmp_path / "result.h5", workers=1).path
    remove_itur()
    assert epfd.open_result(path).scenario.attenuation == whole.scenario.attenuation
    resumed = epfd.run(SMALL, path, workers=1, resume=True)
    np.testing.assert_array_equal(resumed.epfd_0dbi(), whole.epfd_0dbi())
    trace = epfd.trace(resumed, 3, 0)
    assert trace.mean_0dbi == pytest.approx(trace.stored_0dbi, abs=0.05)
    assert epfd.check(epfd.save_baseline(resumed, tmp_path / "baseline.h5"), workers=1).passed


def test_without_the_extra_a_new_run_says_how_to_install_it(remove_itur):
    remove_itur()
    with pytest.raises(epfd.InputError, match=r"epfd-engine\[atmosphere\]"):
        epfd.run(SMALL, workers=1)


def test_a_stored_attenuation_is_worked_out_again_only_when_its_inputs_change(remove_itur):
    pytest.importorskip("itur")
    first = epfd.load_scenario(SMALL)
    assert epfd.load_scenario(first, {"station.height_m": 0}).attenuation[-1][1] == pytest.approx(0.525, rel=0.03)
    assert epfd.load_scenario(first, {AIR: None}).attenuation is None
    remove_itur()
    assert epfd.load_scenario(first, {"simulation.seed": 5}).attenuation == first.attenuation
    assert epfd.load_scenario(first, {"band.frequency_mhz": 22_300}).attenuation is None
