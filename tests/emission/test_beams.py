"""Steered beams, boresight avoidance and tracking, against closed forms."""

import numpy as np
import pytest
from scipy import stats
from skyfield.api import load, wgs84
from skyfield.framelib import true_equator_and_equinox_of_date
from skyfield.functions import from_spherical

import epfd
from epfd.simulation.observation import draw_observation
from epfd.simulation.passes import find_passes
from epfd.simulation.trial import run_trial
from epfd.sky.directions import to_horizontal
from studies import GEOSTATIONARY, db, errors_db, linear, scenario, shell, study

SPOT = {"model": "s1528", "section": "1.3", "gmax_dbi": 35, "beamwidth_deg": 3.2, "orbit": "leo"}
ARRAY = {"model": "m2101", "rows": 8, "columns": 8, "row_spacing_m": 0.1, "column_spacing_m": 0.1}
ARRAY |= {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}
ELLIPSE = {"model": "s1528", "section": "1.4", "gmax_dbi": 30, "sidelobe_db": 20, "radial_size_m": 4}
ELLIPSE |= {"transverse_size_m": 2}


def with_beams(antenna=SPOT, **beams):
    power = {} if "ground_pfd_dbw_m2" in beams else {"power_dbw": 0}
    return {"systems.a.emission": {"antenna": antenna, "beams": {"count": 4} | beams} | power}


def beams_of(*changes):
    """The study, sightings at the start of a dwell, and each beam set's ground points for them."""
    prepared = study(*changes)
    system = prepared.constellations[0]
    passes, model = next(find_passes(draw_observation(prepared, 0), system)), system.source.model
    phase_s = passes.draws.uniform("dwell phase")[passes.tracks.satellite[passes.in_sight.track]] * model.dwell_s
    pairs = [
        (track, dwell * model.dwell_s - phase + 1e-6)
        for track, begin_s, end_s, phase in zip(*passes.in_sight, phase_s, strict=True)
        for dwell in range(int((begin_s + phase) // model.dwell_s) + 1, int((end_s + phase) // model.dwell_s))
    ]
    seen = passes.sightings(*map(np.array, zip(*pairs, strict=True)))
    return prepared, seen, [aims.ground_m.reshape(len(pairs), -1, 3) for aims in model.aims(seen)]


def angle_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1)))


def test_ground_points_are_uniform_in_area_above_the_minimum_elevation():
    prepared, seen, (points,) = beams_of(with_beams(count=16, min_elevation_deg=30))
    centre, satellite = prepared.site.centre_m, seen.position_m[:, None]
    assert 30 - 1e-4 < (90 - angle_deg(points - centre, satellite - points)).min() < 30.1
    ratio = prepared.site.radius_m / np.linalg.norm(satellite - centre, axis=-1)
    reach = np.arccos(ratio * np.cos(np.radians(30))) - np.radians(30)
    area = (1 - np.cos(np.radians(angle_deg(points - centre, satellite - centre)))) / (1 - np.cos(reach))
    assert stats.kstest(area.ravel(), "uniform").pvalue > 0.01


def test_no_beam_centre_falls_in_the_exclusion_zone():
    cones = {"systems.a.avoidance": {"outer_deg": 10, "outer_exclusion_radius_km": 1200}}
    prepared, _, sets = beams_of(with_beams(count=32, exclusion_radius_km=300), cones)
    centre = prepared.site.centre_m
    for points, radius_km in zip(sets, (300, 1200), strict=True):
        distance_km = np.radians(angle_deg(points - centre, -centre)) * prepared.site.radius_m / 1e3
        assert radius_km <= np.nanmin(distance_km) < radius_km + 10
    assert not np.isnan(sets[0]).any()
    assert np.isnan(sets[1]).any(), "a satellite overhead can reach no point that far away, so its beams are off"


@pytest.mark.parametrize("latitude_deg", [0, 35, -62])
def test_beams_avoid_the_geostationary_arc(latitude_deg):
    changes = {"station.latitude_deg": latitude_deg, "systems.a.shells": [shell(1200, 70, 4, 5)]}
    prepared, seen, (points,) = beams_of(changes, with_beams(gso_avoidance_deg=18, min_elevation_deg=5))
    centre, pole, turn = prepared.site.centre_m, prepared.site.pole, np.radians(np.arange(0, 360, 0.25))[:, None]
    arc = centre + 42_164_170 * (np.cos(turn) * [1, 0, 0] + np.sin(turn) * np.cross(pole, [1, 0, 0]))
    ground = points[:, :, None]
    apart_deg = angle_deg(arc - ground, seen.position_m[:, None, None] - ground)
    assert 18 - 0.01 < np.nanmin(apart_deg[angle_deg(arc - ground, ground - centre) < 90]) < 18.5


@pytest.mark.parametrize("antenna", [SPOT, ELLIPSE, ARRAY], ids=["round", "turned", "electronic"])
def test_one_beam_on_the_station_gives_its_ground_pfd(antenna, monkeypatch):
    prepared = study(with_beams(antenna, count=1, ground_pfd_dbw_m2=-120), {"station.antenna": {"model": "isotropic"}})
    station = -prepared.site.centre_m / prepared.site.radius_m
    monkeypatch.setattr(
        "epfd.emission.random_beams.draw_points", lambda *given: np.tile(station, (len(given[2]), 1, 1))
    )
    trial = run_trial(prepared, 0)
    np.testing.assert_allclose(db(trial.epfd_w_m2 / (trial.visible_s / 2000)), -120, atol=0.002)


def test_a_beam_held_under_a_geostationary_satellite_gives_its_ground_pfd():
    changes = {"station.latitude_deg": 0, "station.longitude_deg": 0, "station.antenna": {"model": "isotropic"}}
    changes |= {"systems.a.shells": [], "systems.a.orbits": [GEOSTATIONARY | {"raan_deg": 100.66}]}
    beams = with_beams(count=3, ground_pfd_dbw_m2=-120, min_elevation_deg=89.99)
    np.testing.assert_allclose(
        db(linear(study(changes, beams, {"simulation.window_days": 0}))), -120 + db(3), atol=0.002
    )


@pytest.mark.parametrize("step_s", [1, "continuous"])
def test_cones_that_change_nothing(step_s):
    base = with_beams(exclusion_radius_km=100) | {"simulation.time_step_s": step_s}
    plain = linear(study(base))
    none = {"inner_deg": 0, "outer_deg": 0, "outer_exclusion_radius_km": 900}
    np.testing.assert_array_equal(linear(study(base, {"systems.a.avoidance": none})), plain)
    same_beams = {"outer_deg": 20, "outer_exclusion_radius_km": 100}
    assert errors_db(linear(study(base, {"systems.a.avoidance": same_beams})), plain).max() < 0.01


@pytest.mark.parametrize(("method", "allowed_db"), [("direct", 1e-9), ("fast", 0.01)])
def test_a_wider_inner_cone_never_raises_a_value(method, allowed_db):
    cones = (0, 0.5, 2, 10, 60, 180)
    values = [linear(study({"simulation.method": method, "systems.a.avoidance.inner_deg": each})) for each in cones]
    assert np.diff(db(values[:-1]), axis=0).max() <= allowed_db
    assert np.diff(db(values[:-1]), axis=0).min() < -3
    assert not values[-1].any()


@pytest.mark.parametrize("method", ["fast", "direct"])
def test_the_silenced_share_of_a_cone_round_the_zenith(method):
    changes = {"sky.directions": [[0, 90]], "systems.a.avoidance.inner_deg": 60, "simulation.method": method}
    prepared = study(changes, {"systems.a.shells": [shell(planes=12, per_plane=12)]})
    trial, fleet = run_trial(prepared, 0), prepared.constellations[0].fleet
    elevation_deg = to_horizontal(fleet.states(np.arange(len(fleet)), trial.start_s + np.arange(2000.0))[0])[1]
    assert trial.silenced_s / trial.visible_s == pytest.approx(
        np.sum(elevation_deg > 30) / np.sum(elevation_deg > 0), rel=2e-3
    )


@pytest.mark.parametrize("step_s", [1, "continuous"])
def test_tracking_the_pole_of_date_matches_a_fixed_pointing(step_s):
    x, y, z = true_equator_and_equinox_of_date.rotation_at(load.timescale(builtin=True).utc(2026, 1, 1, 12))[2]
    pole = [np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arcsin(z))]
    base = {"simulation.window_days": 1, "simulation.time_step_s": step_s, "systems.a.shells": [shell(planes=20)]}
    tracked = linear(study(base, {"sky": {"frame": "equatorial", "directions": [pole]}}), 10)
    assert errors_db(tracked, linear(study(base, {"sky.directions": [[0, 50.5]]}), 10)).max() < 0.01


def test_a_tracked_source_is_where_skyfield_has_it_and_counts_only_while_it_is_up():
    changes = {"sky.frame": "equatorial", "station.min_elevation_deg": 15, "simulation.integration_s": 7200}
    observation = draw_observation(study(changes, {"simulation.window_days": 1}), 5)
    offsets_s = np.linspace(0, 7200, 49)
    times = load.timescale(builtin=True).utc(2026, 1, 1, 0, 0, observation.start_s + offsets_s)
    sources = from_spherical(1, np.radians(observation.latitude_deg), np.radians(observation.longitude_deg)).T
    local = np.einsum("ijt,nj->nti", wgs84.latlon(50.5, 6.9).rotation_at(times), sources)[..., [1, 0, 2]]
    np.testing.assert_array_equal(observation.observable, to_horizontal(local)[1].min(axis=1) >= 15)
    held = observation.held(local[observation.observable], observation.start_s + offsets_s)
    assert angle_deg(held, observation.pointings[:, None]).max() < 0.1 / 3600


def test_values_with_everything_on_survive_workers_and_a_resume(tmp_path):
    cones = {"inner_deg": 2, "outer_deg": 10, "outer_exclusion_radius_km": 500}
    changes = with_beams(gso_avoidance_deg=10) | {"systems.a.avoidance": cones, "sky.frame": "equatorial"}
    changes |= {"systems.a.emission.spread_db": 2, "simulation.time_step_s": "continuous", "simulation.trials": 300}
    whole = epfd.run(scenario(changes), tmp_path / "whole.h5", workers=1)
    epfd.run(scenario(changes, {"simulation.trials": 7}), tmp_path / "parts.h5", workers=1)
    parts = epfd.run(scenario(changes), tmp_path / "parts.h5", workers=2, resume=True)
    np.testing.assert_array_equal(parts.epfd_0dbi(), whole.epfd_0dbi())
