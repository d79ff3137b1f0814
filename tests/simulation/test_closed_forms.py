"""Whole trials against closed forms and published figures."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

import epfd
from epfd.simulation.trial import run_trial
from studies import GEOSTATIONARY, db, errors_db, linear, shell, study

RE = 6_378_137.0
ISOTROPIC = {"station.antenna": {"model": "isotropic"}, "sky.directions": [[0, 45]]}
TIMINGS = pytest.mark.parametrize("step_s", [1, "continuous"])
METHODS = pytest.mark.parametrize("method", ["fast", "direct"])
SEEDED = settings(max_examples=10, deadline=None, derandomize=True, database=None)

# The Greenwich sidereal angle at 2026-01-01T00:00:00 UT1, from the 1982 formula: 6 h 42 min 38.6 s.
OVERHEAD = {
    "station.latitude_deg": 0,
    "station.longitude_deg": 0,
    "systems.a.shells": [],
    "systems.a.orbits": [GEOSTATIONARY | {"raan_deg": 100.6609}],
    "sky.directions": [[0, 90]],
    "simulation.window_days": 0,
    "simulation.dut1_s": 0,
    "simulation.integration_s": 100,
}
OVERHEAD_SPREADING_DB = db(4 * np.pi * (42_164_170 - RE) ** 2)


@TIMINGS
@METHODS
def test_a_geostationary_satellite_on_the_axis(step_s, method):
    changes = {"simulation.time_step_s": step_s, "simulation.method": method, "systems.a.emission.eirp_dbw": -20}
    gmax_dbi = 20 * np.log10(np.pi * 100 * 1413.5e6 / 299_792_458)
    assert db(linear(study(OVERHEAD, changes))).item() == pytest.approx(
        -20 + gmax_dbi - OVERHEAD_SPREADING_DB, abs=1e-3
    )


@pytest.mark.parametrize(
    ("emission", "eirp_dbw"),
    [
        ({"eirp_density_dbw_hz": -100}, -100 + db(27e6)),
        ({"field_strength_dbuv_m": 30}, 30 - 114.77 + db(27e6 / 120e3)),
        ({"eirp_dbw": 0, "duty_cycle": 0.25}, db(0.25)),
        ({"eirp_dbw": 0, "levels": [["orbit?", -7], [1, 3]]}, -7),
        ({"eirp_mask": [[0, 12], [10, 0]]}, 12),
        ({"pfd_mask": [[0, -170], [90, -150]]}, -150 + OVERHEAD_SPREADING_DB),
        ({"power_dbw": -5, "antenna": {"model": "ra1631", "gmax_dbi": 40}}, 35),
    ],
)
def test_every_form_of_emission_at_nadir(emission, eirp_dbw):
    value = linear(study(OVERHEAD, ISOTROPIC, {"systems.a.emission": emission}))
    assert db(value).item() == pytest.approx(eirp_dbw - OVERHEAD_SPREADING_DB, abs=0.005)


@pytest.mark.parametrize(
    ("emission", "eirp_dbw"),
    [
        ({"eirp_mask": [[0, 0], [10, -20]]}, lambda angle_deg: -2 * angle_deg),
        (
            {"power_dbw": 0, "antenna": {"model": "ra1631", "gmax_dbi": 55}},
            lambda angle_deg: 29 - 25 * np.log10(angle_deg),
        ),
    ],
)
def test_emission_away_from_nadir(emission, eirp_dbw):
    away_m = np.array([42_164_170 - RE * np.cos(np.radians(40)), RE * np.sin(np.radians(40))])
    expected = eirp_dbw(np.degrees(np.arctan2(away_m[1], away_m[0]))) - db(4 * np.pi * np.sum(away_m**2))
    value = linear(study(OVERHEAD, ISOTROPIC, {"station.longitude_deg": 40, "systems.a.emission": emission}))
    assert db(value).item() == pytest.approx(expected, abs=0.005)


def test_a_fan_on_a_satellite_lies_along_the_track():
    """From a geostationary satellite, a station to the east is in the azimuth plane, and one to the north across it."""
    sector = {"model": "f1336-sector", "gmax_dbi": 16, "azimuth_beamwidth_deg": 90, "elevation_beamwidth_deg": 10}
    changes = OVERHEAD | ISOTROPIC | {"systems.a.emission": {"power_dbw": 0, "antenna": sector}}
    east, north = (db(linear(study(changes, {f"station.{key}_deg": 30}))).item() for key in ("longitude", "latitude"))
    off_nadir_deg = np.degrees(np.arctan2(RE / 2, 42_164_170 - RE * np.cos(np.radians(30))))
    assert east - north == pytest.approx(12 * off_nadir_deg**2 * (1 / 10**2 - 1 / 90**2), abs=0.05)


@pytest.mark.parametrize("emission", [{"eirp_dbw": 0, "spread_db": 3}, None], ids=["spread", "sa1811 tolerance"])
def test_random_offsets_are_normal_about_the_level(emission):
    dish = {"model": "sa1811", "diameter_m": 34}
    base = OVERHEAD | {"sky.directions": [[0, 80]], "station.antenna": dish}
    changes = {"systems.a.emission": emission} if emission else {"station.antenna": dish | {"tolerance": True}}
    offsets_db, sigma_db = db(linear(study(base, changes), 400) / linear(study(base))), 3 if emission else 1
    assert np.median(offsets_db) == pytest.approx(0, abs=0.2 * sigma_db)
    assert np.std(offsets_db) == pytest.approx(sigma_db, rel=0.1)


def shell_mean(term, satellites, radius_m, inclination):
    """N times the integral over the visible cap of term(d²) / (2 pi² sqrt(sin² i - sin² L)), at the equator."""

    def integrand(azimuth, angle):
        sin_l = np.sin(angle) * np.cos(azimuth)
        range2 = radius_m**2 + RE**2 - 2 * radius_m * RE * np.cos(angle)
        return term(range2) * np.sin(angle) / (2 * np.pi**2 * np.sqrt(np.sin(inclination) ** 2 - sin_l**2))

    return satellites * integrate.dblquad(integrand, 0, np.arccos(RE / radius_m), 0, 2 * np.pi)[0]


@TIMINGS
@pytest.mark.parametrize(
    ("emission", "term"),
    [
        ({"eirp_dbw": 0}, lambda range2: 1 / (4 * np.pi * range2)),
        ({"pfd_mask": [[0, -150], [90, -150]]}, lambda _: 1e-15),
    ],
    ids=["isotropic", "a constant pfd times the mean number in sight"],
)
def test_the_mean_over_a_circular_shell(step_s, emission, term):
    changes = {"systems.a.shells": [shell(800, 70, 31, 29)], "station.latitude_deg": 0, "systems.a.emission": emission}
    values = linear(study(ISOTROPIC, changes, {"simulation.time_step_s": step_s}), 40)
    assert db(values.mean() / shell_mean(term, 31 * 29, RE + 800e3, np.radians(70))) == pytest.approx(0, abs=0.02)


def test_a_constant_pfd_counts_the_satellites_in_sight():
    prepared = study(ISOTROPIC, {"systems.a.emission": {"pfd_mask": [[0, -150], [90, -150]]}})
    trial, fleet = run_trial(prepared, 0), prepared.constellations[0].fleet
    in_sight = np.sum(fleet.states(np.arange(len(fleet)), trial.start_s + np.arange(2000.0))[0][..., 2] > 0)
    assert trial.epfd_w_m2.item() == pytest.approx(1e-15 * in_sight / 2000, rel=1e-5, abs=0)
    assert trial.visible_s.item() == pytest.approx(in_sight)


def test_the_horizon_mask_hides_satellites_and_pointings():
    north = OVERHEAD | {"station.latitude_deg": 60, "sky.directions": [[0, 30], [180, 5]]}  # the satellite is at 21.9°
    for mask_deg, visible in ((21, True), (23, False)):
        ahead, behind_the_mask = linear(study(north, {"station.horizon_mask": [[90, 0], [180, mask_deg], [270, 0]]}))[
            0, 0
        ]
        assert (ahead > 0) == visible
        assert np.isnan(behind_the_mask)


@pytest.mark.parametrize(
    ("emission", "needed"),
    [
        ({"pfd_mask": [[5, -150], [90, -140]]}, "elevations from 0° to 90°"),
        ({"eirp_mask": [[0, 0], [60, -3]]}, "off-nadir angles from 0° to 66.8°"),
    ],
)
def test_a_mask_must_cover_the_angles_that_occur(emission, needed):
    with pytest.raises(epfd.InputError, match=f"systems.a.emission.{next(iter(emission))}.*{needed}"):
        study({"systems.a.emission": emission})


@SEEDED
@given(offset_db=st.floats(-150, 50), seed=st.integers(0, 2**32))
def test_power_scales_linearly(offset_db, seed):
    base, changed = (linear(study({"simulation.seed": seed, "systems.a.emission.eirp_dbw": x})) for x in (0, offset_db))
    np.testing.assert_allclose(db(changed / base), offset_db, atol=1e-9)


@SEEDED
@given(altitude_km=st.floats(400, 20_000), inclination_deg=st.floats(45, 120), seed=st.integers(0, 2**32))
def test_two_systems_add(altitude_km, inclination_deg, seed):
    other, common = shell(altitude_km, inclination_deg), {"simulation.seed": seed}
    apart = linear(study(common, {"systems.b": {"shells": [other], "emission": {"eirp_dbw": 0}}}))
    np.testing.assert_array_equal(apart[:, :1], linear(study(common)))
    together = linear(study(common, {"systems.a.shells": [shell(), other]}))
    assert errors_db(apart.sum(axis=1), together[:, 0]).max() < 0.02  # each is within 0.01 dB of the truth


@pytest.mark.parametrize(("overlap", "expected_dbuv_m"), [("main-lobe", 4.3), ("side-lobe", 4.53)])
def test_the_published_cross_check(tmp_path, overlap, expected_dbuv_m):
    """Indermuehle et al. 2026 give 4.3 ± 0.2; a separate brute-force run gave 4.53 with the side-lobe reading."""
    scenario = epfd.load_scenario("cross-check", {"station.antenna.overlap": overlap})
    summary = epfd.run(scenario, tmp_path / "result.h5", workers=1).summary()
    assert summary["systems"]["walker"]["max_field_strength_dbuv_m"] == pytest.approx(expected_dbuv_m, abs=0.3)


def test_a_tle_file_and_its_omm_twin_give_the_same_margin(tmp_path, real_data):
    margins = []
    for name in ("oneweb.tle", "oneweb_omm.json"):
        changes = {"systems.starlink.elements": str(real_data / name), "simulation.trials": 20}
        margins.append(
            epfd.run(epfd.load_scenario("quickstart", changes), tmp_path / f"{name}.h5").summary()["margin_db"]
        )
    assert margins[0] == pytest.approx(margins[1], abs=0.05)
