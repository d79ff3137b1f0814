import pytest

from epfd import InputError, load_scenario
from scenario_files import SCENARIO, load, refusal

A, E = "systems.a", "systems.a.emission"
BEAMS = {E: {"power_dbw": 0, "antenna": {"model": "isotropic"}, "beams": {"count": 2, "exclusion_radius_km": 50}}}
WORST = {"sky.pointing": "worst-case"}
SECTOR = {"model": "f1336-sector", "gmax_dbi": 17, "azimuth_beamwidth_deg": 65}
CASES = [
    ({"station.lattitude_deg": 1}, "station.lattitude_deg", "did you mean latitude_deg?"),
    ({"station.antenna.diameter": 1}, "station.antenna.diameter", "did you mean diameter_m?"),
    ({"station.antenna.model": "ra1613"}, "station.antenna.model", "did you mean ra1631?"),
    ({"station.preset": "efelsberg"}, "station.preset", "did you mean effelsberg?"),
    ({"trials": 3}, "trials", "belongs in [simulation]"),
    ({"station.latitude_deg": 91}, "station.latitude_deg", "from -90 to 90"),
    ({"station.latitude_deg": None}, "station.latitude_deg", "add latitude_deg = a number from -90 to 90"),
    ({"station.latitude_deg": "50"}, "station.latitude_deg", "without quotes"),
    ({"station.antenna.diameter_m": 0}, "station.antenna.diameter_m", "from 0.001 to 10000"),
    ({f"{E}.eirp_dbw": float("nan")}, f"{E}.eirp_dbw", "finite"),
    ({f"{E}.eirp_dbw": float("-inf")}, f"{E}.eirp_dbw", "finite"),
    ({f"{E}.eirp_dbw": True}, f"{E}.eirp_dbw", "write a number"),
    ({"simulation.trials": True}, "simulation.trials", "whole number"),
    ({"simulation.trials": "many"}, "simulation.trials", '"auto"'),
    ({"simulation.trials": 0}, "simulation.trials", "1 or more"),
    ({"simulation.method": "quick"}, "simulation.method", '"fast" or "direct"'),
    ({"simulation.start": "yesterday"}, "simulation.start", "2026-01-01T00:00:00Z"),
    ({"simulation.time_step_s": 3}, "simulation.time_step_s", "does not divide"),
    ({"simulation.time_step_s": 5000}, "simulation.time_step_s", "such as 2000"),
    ({"sky.rings": 361}, "sky.rings", "to 360"),
    ({"sky.pointing": "list"}, "sky.directions", "missing"),
    ({"sky.directions": [[0, 95]]}, "sky.directions.0.1", "at most 90"),
    ({"sky.directions": [[0, 5]], "station.min_elevation_deg": 10}, "sky.directions", "below"),
    ({"band.threshold_dbw_m2": None}, "band", "needs one of"),
    ({"band.reference_gmax_dbi": 90}, "band.reference_gmax_dbi", "only with epfd_limit_dbw_m2"),
    ({"band.bandwidth_mhz": 27e3}, "band.bandwidth_mhz", "at most 2827"),
    ({f"{A}.shells.0.planes": 600_000}, "systems", "2 million"),
    ({f"{A}.shells.0.eccentricity": 0.07}, f"{A}.shells.0.eccentricity", "above 100 km"),
    ({f"{A}.orbits": [{"inclination_deg": 0}]}, f"{A}.orbits.0", "altitude_km, semi_major_axis_km"),
    ({f"{A}.shells": []}, A, "has no satellites"),
    ({f"{A}.include": "X*"}, f"{A}.include", "element file"),
    ({A: {"elements": "x.tle", "propagator": "keplerian"}}, f"{A}.propagator", "sgp4"),
    ({A: {"elements": "x.tle", "orbits": [{"inclination_deg": 0, "altitude_km": 500}]}}, f"{A}.elements", "combined"),
    ({f"{A}.elements": "absent.tle"}, f"{A}.elements", "no such file"),
    ({E: {"eirp_dbw": 1, "power_dbw": 1}}, E, "keep only one"),
    ({f"{E}.power_dbw": 0}, f"{E}.antenna", "needs a transmit antenna"),
    ({f"{E}.antenna.model": "isotropic"}, f"{E}.antenna", "no effect on eirp_dbw"),
    ({f"{E}.beams": {"count": 1, "ground_pfd_dbw_m2": -100}}, f"{E}.antenna", "beams need"),
    ({f"{E}.duty_cycle": 50}, f"{E}.duty_cycle", "above 0 and at most 1"),
    ({f"{E}.pfd_mask": [[0, -100]]}, f"{E}.pfd_mask", "at least two"),
    ({f"{E}.pfd_mask": [[0, -100], [0, -90]]}, f"{E}.pfd_mask", "already has -100"),
    ({f"{E}.eirp_mask": [[0, 1], [200, 1]]}, f"{E}.eirp_mask", "pair 1: off_nadir_deg is 200"),
    ({"station.horizon_mask": [[0, 1], [90, 3], [180, 3], [0, 2], [120, 3]]}, "station.horizon_mask", "already has 1"),
    ({f"{A}.avoidance": {"outer_deg": 5, "outer_exclusion_radius_km": 9}}, f"{A}.avoidance.outer_deg", "beams"),
    (BEAMS | {f"{A}.avoidance.outer_deg": 5}, f"{A}.avoidance.outer_exclusion_radius_km", "missing"),
    (
        BEAMS | {f"{A}.avoidance": {"outer_deg": 5, "outer_exclusion_radius_km": 9}},
        f"{A}.avoidance.outer_exclusion_radius_km",
        "at least 50",
    ),
    (
        BEAMS | {f"{A}.avoidance": {"inner_deg": 6, "outer_deg": 5, "outer_exclusion_radius_km": 90}},
        f"{A}.avoidance.inner_deg",
        "wider than outer_deg",
    ),
    ({"station.atmosphere.water_vapour_g_m3": 75}, "station.atmosphere.water_vapour_g_m3", "from 0 to 50"),
    ({"station.atmosphere.zenith_attenuation_db": -1}, "station.atmosphere.zenith_attenuation_db", "from 0 to 300"),
    ({"station.atmosphere": {}}, "station.atmosphere", "needs one of"),
    (
        {"station.atmosphere.water_vapour_g_m3": 1, "band.frequency_mhz": 2e6},
        "station.atmosphere.water_vapour_g_m3",
        "1 to 1000 GHz",
    ),
    ({"station": {"min_elevation_deg": 20, "max_elevation_deg": 10}}, "station.max_elevation_deg", "(20), up to 90"),
    ({"sky.directions": [[0, 89]], "station.max_elevation_deg": 85}, "sky.directions", "0° to 85°"),
    ({"sky.geostationary_longitudes_deg": [180]}, "sky.geostationary_longitudes_deg", "that it can see"),
    ({"sky": {"geostationary_longitudes_deg": [0], "frame": "equatorial"}}, "sky.frame", "horizontal"),
    ({"band.interpolate": True}, "band.interpolate", "only with observation"),
    ({"band": {"observation": "line", "interpolate": True, "frequency_mhz": 150}}, "band.interpolate", "327 to 265000"),
    (
        {f"{A}.shells.0": {"inclination_deg": "sun-synchronous", "altitude_km": 6000}},
        f"{A}.shells.0.inclination_deg",
        "5970",
    ),
    ({f"{A}.shells.0.inclination_deg": "sso"}, f"{A}.shells.0.inclination_deg", '"sun-synchronous"'),
    ({f"{A}.shells.0.inclination_deg": 181}, f"{A}.shells.0.inclination_deg", "from 0 to 180"),
    (
        {f"{A}.orbits": [{"geostationary_longitude_deg": 5, "raan_deg": 1}]},
        f"{A}.orbits.0.geostationary_longitude_deg",
        "remove raan_deg",
    ),
    ({f"{E}.flux_density_jy": 5}, f"{E}.range_km", "missing"),
    ({f"{E}.line_width_khz": 5}, f"{E}.line_width_khz", "only with flux_density_jy"),
    ({f"{E}.active_share": 30}, f"{E}.active_share", "above 0 and at most 1"),
    (
        {E: {"eirp_density_dbw_hz": -150, "reference_bandwidth_khz": 4}},
        f"{E}.reference_bandwidth_khz",
        "does not apply",
    ),
    ({E: {"eirp_dbw": None, "antenna": {"model": "isotropic"}}}, E, "needs one of"),
    (WORST | {"sky.frame": "equatorial"}, "sky.pointing", "horizontal"),
    (WORST | BEAMS, "sky.pointing", "steered beams"),
    (WORST | {f"{A}.elements": "x.tle"}, "sky.pointing", "an element file"),
    (WORST | {f"{A}.shells.0.eccentricity": 0.03}, "sky.pointing", "eccentricity"),
    (WORST | {E: {"power_dbw": 0, "antenna": SECTOR}}, "sky.pointing", "not round"),
    ({"station.antenna": SECTOR, "sky.frame": "equatorial"}, "sky.frame", "upright"),
]


@pytest.mark.parametrize(("overrides", "key", "advice"), CASES, ids=[key for _, key, _ in CASES])
def test_a_message_has_the_file_the_key_and_what_to_write(tmp_path, overrides, key, advice):
    message = refusal(tmp_path, overrides).replace(" (from an override)", "")
    assert f"study.toml: {key}: " in message
    assert advice in message


def test_every_problem_is_listed(tmp_path):
    text = SCENARIO.replace("50.5", "95").replace("= 27", "= -1").replace("planes", "plains")
    keys = [line.split(": ")[1] for line in refusal(tmp_path, text=text).splitlines()]
    assert keys == [f"{A}.shells.0.plains", "station.latitude_deg", "band.bandwidth_mhz", f"{A}.shells.0.planes"]


@pytest.mark.parametrize("name", ["a.b", "a/b", "", " a", "a\\n"])
def test_system_names_that_cannot_be_keys_or_groups(tmp_path, name):
    assert "cannot name a system" in refusal(tmp_path, text=SCENARIO.replace("systems.a", f'systems."{name}"'))


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ("6,9", "decimal point"),
        ("6.9 deg", "number alone"),
        ("east", "quotes"),
        ("\u22126.9", "hyphen"),
        ("\u201ceast\u201d", "straight quotes"),
        ('"C:\\Users"', "single quotes"),
        ("6.9\nlongitude_deg = 7", "only once"),
    ],
)
def test_toml_slips_get_their_line_and_cause(tmp_path, value, advice):
    message = refusal(tmp_path, text=SCENARIO.replace("6.9", value))
    assert f"line {5 + value.count(chr(10))}" in message
    assert advice in message


def test_an_unknown_scenario_suggests_a_bundled_one():
    with pytest.raises(InputError, match="did you mean quickstart"):
        load_scenario("quikstart")


def test_what_is_just_allowed(tmp_path):
    assert load(tmp_path, {"simulation.time_step_s": 0.1}).simulation.time_step_s == 0.1
    assert load(tmp_path, WORST | {f"{A}.shells.0.eccentricity": 0.001}).sky.pointing == "worst-case"
    assert load(tmp_path, {f"{A}.shells.0.planes": 500_000}).systems["a"].designed_satellites == 2_000_000
    low = load(tmp_path, {"sky.directions": [[0, 5], [0, 10]], "station.min_elevation_deg": 10})
    assert low.warnings[0].endswith("item 0")
