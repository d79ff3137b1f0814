"""The fast method against the plain sum."""

import pytest

from studies import GEOSTATIONARY, MOLNIYA, assert_fast_matches_direct, shell

SHELLS = "systems.a.shells"
EMISSION = "systems.a.emission"
SHORT = {"simulation.integration_s": 300, SHELLS: [shell(planes=12, per_plane=12)]}
CONTINUOUS = {"simulation.time_step_s": "continuous", "simulation.integration_s": 60, "sky.rings": 5}
TIMINGS = pytest.mark.parametrize("timing", [{}, CONTINUOUS], ids=["stepped", "continuous"])

SKIES = {
    "one satellite": {
        SHELLS: [shell(8000, 55, 1, 1)],
        "simulation.integration_s": 20_000,
        "simulation.time_step_s": 10,
    },
    "sparse": {SHELLS: [shell(780, 86.4, 6, 11)], "sky.rings": 12},
    "dense": {SHELLS: [shell(550, 53, 72, 22), shell(1200, 88, 18, 40)], "simulation.integration_s": 400},
    "low": {SHELLS: [shell(250, 97, 10, 20)]},
    "medium": {SHELLS: [shell(23_222, 56, 3, 8)]},
    "eccentric": {SHELLS: [MOLNIYA, shell(3000, 116.6, 4, 4, eccentricity=0.28, perigee_deg=90)]},
    "geostationary": {"systems.a.orbits": [GEOSTATIONARY | {"raan_deg": 100}], SHELLS: [], "sky.rings": 30},
    "one ring, so that errors cannot cancel": {
        SHELLS: [shell(1500, 0, 1, 600)],
        "station.latitude_deg": 10,
        "simulation.integration_s": 200,
        "sky.rings": 10,
    },
    "geostationary belt": {SHELLS: [shell(35_786, 0, 1, 500)], "simulation.time_step_s": 100, "sky.rings": 20},
    "crowded ring": {
        SHELLS: [shell(1200, 0, 1, 3000)],
        "station.latitude_deg": 20,
        "simulation.time_step_s": 50,
        "sky.rings": 15,
    },
    "north pole": {SHELLS: [shell(780, 86.4, 6, 11)], "station.latitude_deg": 90},
    "south pole": {SHELLS: [shell(780, 86.4, 6, 11)], "station.latitude_deg": -90},
    "equator": {SHELLS: [shell(600, 10, 6, 11)], "station.latitude_deg": 0},
}


@pytest.mark.parametrize("sky", SKIES)
@pytest.mark.parametrize(("frequency_mhz", "propagator"), [(150, "keplerian"), (1413.5, "sgp4"), (43_000, "sgp4")])
def test_skies_and_frequencies(sky, frequency_mhz, propagator):
    assert_fast_matches_direct(SKIES[sky], {"band.frequency_mhz": frequency_mhz, "systems.a.propagator": propagator})


@pytest.mark.parametrize("step_s", [0.1, 20, 300])
def test_other_steps(step_s):
    assert_fast_matches_direct(SHORT, {"simulation.time_step_s": step_s})


TAYLOR = {"model": "s1528", "section": "1.4", "gmax_dbi": 30, "sidelobe_db": 20}
ELEMENT = {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}
RECEIVERS = {
    "isotropic": {"model": "isotropic"},
    "ra1631 small": {"model": "ra1631", "diameter_m": 2.5, "overlap": "side-lobe"},
    "ra1631 bessel": {"model": "ra1631", "diameter_m": 100, "inner": "bessel"},
    "s1428": {"model": "s1428", "diameter_m": 10},
    "sa1811": {"model": "sa1811", "diameter_m": 34, "variant": "jp"},
    "sa1811 tolerance": {"model": "sa1811", "diameter_m": 34, "tolerance": True},
    "s1844": {"model": "s1844", "diameter_m": 8, "efficiency": 0.65},
    "omni": {"model": "f1336-omni", "gmax_dbi": 10, "electrical_tilt_deg": 3},
    "omni statistical": {"model": "f1336-omni", "gmax_dbi": 12, "sidelobes": "statistical"},
    "sector": {"model": "f1336-sector", "gmax_dbi": 17, "azimuth_beamwidth_deg": 65, "mechanical_tilt_deg": 6},
    "low gain": {"model": "f1336-low-gain", "gmax_dbi": 15},
    "s1528 1.2": {"model": "s1528", "section": "1.2", "gmax_dbi": 35, "beamwidth_deg": 3.2, "sidelobe_db": -20},
    "s1528 1.3": {"model": "s1528", "section": "1.3", "gmax_dbi": 35, "beamwidth_deg": 3.2, "orbit": "leo"},
    "s1528 1.4 round": TAYLOR | {"radial_size_m": 3},
    "s1528 1.4": TAYLOR | {"radial_size_m": 4, "transverse_size_m": 2},
    "m2101": ELEMENT | {"model": "m2101", "rows": 8, "columns": 16, "row_spacing_m": 0.1, "column_spacing_m": 0.1},
}


@TIMINGS
@pytest.mark.parametrize("antenna", RECEIVERS)
def test_receive_patterns(antenna, timing):
    assert_fast_matches_direct(SHORT, timing, {"station.antenna": RECEIVERS[antenna]})


@TIMINGS
@pytest.mark.parametrize("antenna", RECEIVERS)
def test_transmit_patterns(antenna, timing):
    assert_fast_matches_direct(SHORT, timing, {EMISSION: {"power_dbw": 0, "antenna": RECEIVERS[antenna]}}, trials=1)


@TIMINGS
@pytest.mark.parametrize("end", ["station.antenna", f"{EMISSION}.antenna"])
@pytest.mark.parametrize("two_angles", [False, True])
def test_measured_tables(tmp_path, end, two_angles, timing):
    if two_angles:
        rows = [
            f"{az},{el},{20 - abs(az) / 5 - abs(el - 10) / 3}"
            for az in range(-180, 181, 10)
            for el in range(-90, 91, 10)
        ]
        text = "\n".join(["azimuth_deg,elevation_deg,gain_dbi", *rows])
    else:
        text = "angle_deg,gain_dbi\n0,40\n1,25\n2,30\n10,5\n45,-20\n50,0\n180,-10"
    (tmp_path / "gain.csv").write_text(text)
    powered = {EMISSION: {"power_dbw": 0, "antenna": {"model": "isotropic"}}}
    assert_fast_matches_direct(SHORT, timing, powered, {end: {"model": "table", "file": str(tmp_path / "gain.csv")}})


BEAMS = {"power_dbw": 0, "antenna": RECEIVERS["s1528 1.3"], "beams": {"count": 4, "dwell_s": 11}}
ON_THE_GROUND = {"count": 3, "ground_pfd_dbw_m2": -120, "gso_avoidance_deg": 18, "exclusion_radius_km": 200}
CONES = {"inner_deg": 3, "outer_deg": 15, "outer_exclusion_radius_km": 700}
MASK = {"station.horizon_mask": [[0, 2], [90, 25], [120, 25], [120.5, 0], [300, -1]]}
FEATURES = {
    "pfd mask": {EMISSION: {"pfd_mask": [[0, -150], [5, -150], [25, -140], [40, -140], [40.01, -160], [90, -140]]}},
    "narrow peak": {EMISSION: {"pfd_mask": [[0, -150], [20, -150], [20.2, -120], [20.4, -150], [90, -150]]}},
    "eirp mask": {EMISSION: {"eirp_mask": [[0, -10], [40, 5], [55, 0], [70, -25]]}},
    "spread and levels": {EMISSION: {"eirp_dbw": 0, "spread_db": 6, "duty_cycle": 0.3, "levels": [["shell0-1*", 20]]}},
    "horizon mask": MASK,
    "beams": {EMISSION: BEAMS},
    "long dwell": {EMISSION: BEAMS | {"beams": {"count": 2, "dwell_s": 200}}},
    "constant pfd": {EMISSION: {"antenna": RECEIVERS["s1528 1.2"], "beams": ON_THE_GROUND}},
    "turned antenna": {EMISSION: BEAMS | {"antenna": RECEIVERS["s1528 1.4"]}},
    "steered array": {EMISSION: {"antenna": RECEIVERS["m2101"], "beams": ON_THE_GROUND}},
    "inner cone": {"systems.a.avoidance": {"inner_deg": 4}},
    "both cones": {EMISSION: BEAMS, "systems.a.avoidance": CONES},
    "cones on an array": {EMISSION: BEAMS, "systems.a.avoidance": CONES, "station.antenna": RECEIVERS["m2101"]},
    "equatorial": {"sky.frame": "equatorial", "station.min_elevation_deg": 10} | MASK,
    "equatorial array": {"sky.frame": "equatorial", "station.antenna": RECEIVERS["m2101"]},
}


@TIMINGS
@pytest.mark.parametrize("feature", FEATURES)
def test_emission_avoidance_and_tracking(feature, timing):
    assert_fast_matches_direct(SHORT, timing, FEATURES[feature])
