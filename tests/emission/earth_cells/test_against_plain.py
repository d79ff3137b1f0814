"""The engine against a plain greedy assignment and a float64 sum."""

import numpy as np
import pytest

import element_files
import epfd
from cell_studies import EMISSION, TAYLOR, beams_at, model_of, places_of, scattered, with_cells
from epfd.simulation.observation import draw_observation
from epfd.simulation.service import service_of
from epfd.simulation.study import prepare
from plain_cells import PlainCells
from studies import MOLNIYA, assert_fast_matches_direct, errors_db, linear, scenario, shell, study

CELLS = scattered()
CONES = {"systems.a.avoidance": {"inner_deg": 3, "outer_deg": 40, "outer_exclusion_radius_km": 400}}
CASES = {
    "plenty of beams": with_cells(cells=CELLS),
    "full satellites": with_cells(TAYLOR, cells=CELLS, count=3, ground_pfd_dbw_m2=0),
    "two to a cell": with_cells(cells=CELLS, count=9, satellites_per_cell=2, exclusion_radius_km=120),
    "geostationary arc": with_cells(cells=CELLS[:40], count=8, gso_avoidance_deg=25),
    "both cones": with_cells(cells=CELLS, count=12, ground_pfd_dbw_m2=0) | CONES,
    "steps on the dwells": with_cells(cells=CELLS, dwell_s=6) | {"simulation.window_days": 0},
    "satellites that rise in a dwell": with_cells(cells=CELLS, dwell_s=400) | {"simulation.integration_s": 500},
    "high orbits": with_cells(cells=CELLS, count=20) | {"systems.a.shells": [MOLNIYA, shell(8000, 45, 3, 3)]},
    "SGP4": with_cells(cells=CELLS, count=5) | {"systems.a.propagator": "sgp4"},
}


def assert_agree(prepared, expected):
    values = linear(prepared)[0, 0]
    assert errors_db(values[~np.isnan(values)], expected).max() < 0.01


@pytest.mark.parametrize("case", CASES)
def test_stepped_values(case):
    fast = study(CASES[case])
    expected = PlainCells(fast, fast.header.scenario.systems["a"].emission.beams.cells).epfd_w_m2(0, 1.0)
    assert_agree(fast, expected)
    assert_agree(study(CASES[case], {"simulation.method": "direct"}), expected)


@pytest.mark.parametrize("case", ["full satellites", "two to a cell"])
def test_continuous_values(case):
    prepared = study(CASES[case], {"simulation.time_step_s": "continuous", "simulation.integration_s": 40})
    assert_agree(prepared, PlainCells(prepared, CELLS).epfd_w_m2(0, 1.0, step_s=0.02))


def test_a_narrow_ring_in_the_pattern_is_not_stepped_over():
    table = {"angle_deg": [0, 2, 19.97, 20, 20.03, 180], "gain_dbi": [20, -5, -5, 40, -5, -5]}
    changes = with_cells({"model": "table", "data": table}, cells=scattered(60), count=6)
    changes |= {"station.antenna": {"model": "isotropic"}, "sky.directions": [[0, 90]]}
    prepared = study(changes, {"simulation.time_step_s": 0.01, "simulation.integration_s": 45})
    expected = PlainCells(prepared, scattered(60)).epfd_w_m2(0, 1.0)
    assert_agree(prepared, expected)
    flat = {f"{EMISSION}.antenna.data.gain_dbi": [20, -5, -5, -5, -5, -5], "simulation.integration_s": 45}
    assert linear(study(changes, flat))[0, 0, 0] < 0.8 * expected[0], "the ring must matter in this case"


def test_the_hexagonal_grid_with_reuse():
    carrier = {"power_dbw": 0, "frequency_mhz": 1350, "bandwidth_mhz": 10, "channels": 5}
    prepared = study(with_cells(carrier=carrier | {"mask_dbsd": [[0, 0], [100, 50]]}, cell_spacing_km=500, reuse=3))
    offsets_mhz = np.linspace(1400.005, 1426.995, 2700)[:, None] - (1350 + 10 * np.arange(5))
    channels_w = np.mean(10 ** (-offsets_mhz / 20), axis=0) * 27 / 10
    colours = model_of(prepared).colours(draw_observation(prepared, 0).draws(prepared.constellations[0]))
    power_w = np.array([channels_w[colour::3].sum() for colour in colours])
    assert_agree(prepared, PlainCells(prepared, places_of(prepared)).epfd_w_m2(0, power_w))


@pytest.mark.parametrize(("count", "per_cell"), [(1000, 1), (4, 1), (1, 1), (7, 3)])
def test_the_beams_and_the_service_are_those_of_the_greedy_rule(count, per_cell):
    changes = with_cells(cells=scattered(400), count=count, satellites_per_cell=per_cell, exclusion_radius_km=100)
    prepared = study(changes, {"simulation.window_days": 0, "simulation.integration_s": 15})
    plain, cells = PlainCells(prepared, scattered(400)), model_of(prepared).cells
    in_sight = (plain.satellites_m([0])[:, 0] - plain.station_m) @ plain.axes[2] > 0
    taken = plain.greedy(0)
    satellite, cell, _ = beams_at(prepared, 0)
    seen = in_sight[satellite]
    expected = {pair for pair in taken if in_sight[pair[0]]}
    assert set(zip(satellite[seen].tolist(), cells.number[cell[seen]].tolist(), strict=True)) == expected

    reachable = (plain.elevations_deg(0)[in_sight] > 15).any(axis=0)
    assert any(reachable[cell] and not in_sight[satellite] for satellite, cell in taken), "taken from below the horizon"
    counted = set(cells.number[cells.counted].tolist())
    service = service_of(draw_observation(prepared, 0), prepared.constellations[0])
    assert service == (len(counted), len(counted), len(counted - {c for _, c in taken}), in_sight.sum(), len(expected))


def test_an_element_file(tmp_path):
    (tmp_path / "sets.csv").write_text(element_files.csv_text(element_files.fleet(300)))
    changes = with_cells(cells=CELLS, count=5)
    del changes["systems.a.shells"]
    document = scenario(changes).model_dump(exclude_none=True, exclude={"simulation"})
    document["systems"]["a"] = {"elements": tmp_path / "sets.csv", "emission": changes[EMISSION]}
    prepared = prepare(epfd.load_scenario(document | {"simulation": {"integration_s": 60, "time_step_s": 1}}))
    assert_agree(prepared, PlainCells(prepared, CELLS).epfd_w_m2(0, 1.0))


ARRAY = {"model": "m2101", "rows": 8, "columns": 8, "row_spacing_m": 0.1, "column_spacing_m": 0.1}
ARRAY |= {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}


@pytest.mark.parametrize(
    "antenna", [TAYLOR, TAYLOR | {"transverse_size_m": 2}, ARRAY], ids=["round", "turned", "array"]
)
def test_fast_matches_direct_with_random_numbers_and_tracking(antenna):
    changes = with_cells(antenna, cell_spacing_km=400, count=6, selection="random", activity=0.6, ground_pfd_dbw_m2=0)
    assert_fast_matches_direct(changes, CONES, {"sky.frame": "equatorial"})
