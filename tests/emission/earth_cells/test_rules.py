"""Closed forms for Earth cells, and the limits that every assignment keeps."""

import numpy as np
import pytest
from matplotlib.colors import to_hex
from scipy import stats
from scipy.spatial import KDTree

import epfd
from cell_studies import EMISSION, ISOTROPIC, SPOT, TAYLOR, beams_at, model_of, places_of, scattered, with_cells
from epfd.report.figures.ground import ground_figure
from epfd.simulation.observation import draw_observation
from plain_cells import PlainCells
from studies import db, linear, scenario, shell, study

DENSE = {"systems.a.shells": [shell(1200, 60, 30, 30)], "station.antenna": ISOTROPIC, "sky.directions": [[0, 90]]}
ON_THE_STATION = {"cells": [[50.5, 6.9]], "ground_pfd_dbw_m2": -120}


@pytest.mark.parametrize("selection", ["highest", "random"])
@pytest.mark.parametrize("satellites", [1, 2])
@pytest.mark.parametrize("antenna", [SPOT, TAYLOR | {"transverse_size_m": 2}], ids=["round", "turned"])
def test_one_cell_on_the_station_gives_its_pfd_for_each_satellite(antenna, satellites, selection):
    changes = with_cells(antenna, satellites_per_cell=satellites, selection=selection, **ON_THE_STATION)
    values = linear(study(changes, DENSE, {"simulation.time_step_s": "continuous"}), 2)
    np.testing.assert_allclose(db(values), -120 + db(satellites), atol=0.002)


def test_power_control_makes_up_for_the_atmosphere():
    changes = with_cells(selection="random", **ON_THE_STATION) | {"station.atmosphere.zenith_attenuation_db": 3}
    np.testing.assert_allclose(db(linear(study(changes, DENSE))), -120, atol=0.002)


def test_activity_is_the_share_of_the_dwells_in_use():
    changes = with_cells(cells=[[50.5, 6.9, 0.5]], activity=0.6, dwell_s=1, ground_pfd_dbw_m2=0)
    values = linear(study(changes, DENSE, {"simulation.integration_s": 1000}))
    assert stats.binomtest(round(1000 * values.item()), 1000, 0.3).pvalue > 0.01


def test_the_station_gets_each_colour_in_turn():
    carrier = {"ground_pfd_dbw_m2": 0, "frequency_mhz": 1400, "bandwidth_mhz": 9, "channels": 4}
    carrier["mask_dbsd"] = [[0, 0], [4.5, 0], [4.500001, 200], [100, 200]]  # 0.5, 1, 1 and 0.5 of them are in the band
    changes = with_cells(carrier=carrier, cell_spacing_km=20_000, reuse=4) | {"simulation.integration_s": 5}
    values, counts = np.unique(linear(study(changes, DENSE), 40).round(3), return_counts=True)
    assert values.tolist() == [0.5, 1]
    assert counts.min() > 10


@pytest.mark.parametrize("seed", range(12))
def test_no_limit_is_exceeded_and_no_free_pair_is_left(seed):
    random = np.random.default_rng(seed)
    beams = {
        "count": int(random.choice([1, 3, 10, 100])),
        "satellites_per_cell": int(random.integers(1, 4)),
        "selection": ("highest", "random")[seed % 2],
        "activity": random.uniform(0.3, 1),
        "min_elevation_deg": random.uniform(0, 40),
        "exclusion_radius_km": random.uniform(50, 800),
        "gso_avoidance_deg": (0, 0, 20)[seed % 3],
        "dwell_s": 5000,  # any satellite may then rise, so the engine lists the cells of all
    }
    places = scattered(100, seed)
    prepared = study(with_cells(cells=places, **beams))
    plain, number = PlainCells(prepared, places), model_of(prepared).cells.number
    satellite, cell, assignment = beams_at(prepared, 5000 * seed)
    taken, in_use = np.zeros((400, 100), dtype=int), np.zeros(100, dtype=bool)
    np.add.at(taken, (satellite, number[cell]), 1)
    in_use[number] = assignment.in_use
    allowed = plain.elevations_deg(5000 * seed) >= beams["min_elevation_deg"]
    allowed &= in_use & (plain.distance_km >= beams["exclusion_radius_km"])
    position_m = plain.satellites_m([5000 * seed])[:, 0]
    for pair in zip(*np.nonzero(allowed & bool(beams["gso_avoidance_deg"])), strict=True):
        allowed[pair] = plain.from_arc_deg(position_m[pair[0]], pair[1]) >= 20
    assert taken.any()
    assert (taken <= allowed).all()
    satellite_room, cell_room = beams["count"] - taken.sum(axis=1), beams["satellites_per_cell"] - taken.sum(axis=0)
    assert min(satellite_room.min(), cell_room.min()) >= 0
    assert not (allowed & (taken == 0) & np.outer(satellite_room > 0, cell_room > 0)).any()


def test_a_random_satellite_is_any_of_those_high_enough():
    prepared = study(with_cells(cells=scattered(300), selection="random", dwell_s=5000))
    plain, number, ranks = PlainCells(prepared, scattered(300)), model_of(prepared).cells.number, []
    random = np.random.default_rng(0)
    for time_s in range(0, 40_000, 5000):
        (satellite, cell, _), elevation_deg = beams_at(prepared, time_s), plain.elevations_deg(time_s)
        columns = elevation_deg[:, number[cell]]
        higher = np.sum(columns > elevation_deg[satellite, number[cell]], axis=0)
        ranks += ((higher + random.random(len(cell))) / np.sum(columns >= 15, axis=0)).tolist()
    assert stats.kstest(ranks, "uniform").pvalue > 0.01


@pytest.mark.parametrize("latitude_deg", [0, -30.7, 90])
def test_the_grid_has_equal_areas_on_the_ellipsoid(latitude_deg):
    prepared = study(
        with_cells(cell_spacing_km=300), {"station.latitude_deg": latitude_deg, "station.longitude_deg": 179}
    )
    cells, places = model_of(prepared).cells, places_of(prepared)
    np.testing.assert_allclose(places[:, 2], 1000, atol=0.5)
    distance_m, neighbours = KDTree(cells.position_m).query(cells.position_m, 7)
    centre = cells.distance_m.argmin()
    assert cells.distance_m[centre] < 1
    np.testing.assert_allclose(distance_m[centre, 1:], 300e3, rtol=2e-3)
    inner = cells.distance_m < cells.distance_m.max() - 400e3
    sides = cells.position_m[neighbours[inner, 1:]] - cells.position_m[inner, None]
    spans = np.linalg.norm(np.cross(sides[:, :, None], sides[:, None]), axis=-1).reshape(-1, 36)
    areas = np.sort(spans)[:, 12:].mean(axis=1)  # any two sides that are not in line span one cell's area
    np.testing.assert_allclose(areas, np.sqrt(0.75) * 300e3**2, rtol=3e-3)


@pytest.mark.parametrize(("reuse", "spacings"), [(3, 3**0.5), (4, 2), (7, 7**0.5)])
def test_cells_of_one_colour_keep_the_reuse_distance(reuse, spacings):
    carrier = {"power_dbw": 0, "frequency_mhz": 1300, "bandwidth_mhz": 10, "channels": 7}
    prepared = study(with_cells(carrier=carrier, cell_spacing_km=100, reuse=reuse))
    model = model_of(prepared)
    colours = model.colours(draw_observation(prepared, 0).draws(prepared.constellations[0]))
    for colour in range(reuse):
        own = model.cells.position_m[(colours == colour) & (model.cells.distance_m < 1e6)]
        np.testing.assert_allclose(KDTree(own).query(own, 2)[0][:, 1], 1e5 * spacings, rtol=0.01)


def test_values_survive_workers_and_a_resume_and_the_trace_finds_them(tmp_path):
    changes = with_cells(cell_spacing_km=400, count=5, selection="random", activity=0.7, exclusion_radius_km=200)
    changes |= {"simulation.time_step_s": "continuous", "simulation.trials": 100, "simulation.integration_s": 30}
    whole = epfd.run(scenario(changes), tmp_path / "whole.h5", workers=1)
    epfd.run(scenario(changes, {"simulation.trials": 7}), tmp_path / "parts.h5", workers=1)
    parts = epfd.run(scenario(changes), tmp_path / "parts.h5", workers=2, resume=True)
    np.testing.assert_array_equal(parts.epfd_0dbi(), whole.epfd_0dbi())
    service = whole.summary()["systems"]["a"]["service"]
    assert service == parts.summary()["systems"]["a"]["service"]
    assert 0 < service["mean_beams"] <= 5
    assert 0 < service["unserved_percent"] < 100
    traced = epfd.trace(whole, 3, 5)
    assert traced.mean_0dbi == pytest.approx(traced.stored_0dbi, abs=0.05)


def test_the_ground_figure_shows_the_cells_and_the_zone(tmp_path):
    changes = with_cells(cell_spacing_km=300, exclusion_radius_km=400) | {"simulation.trials": 1}
    result = epfd.run(scenario(changes, DENSE, {f"{EMISSION}.beams.count": 500}), tmp_path / "one.h5", workers=1)
    whole = ground_figure(result).axes[0]
    hexagons = whole.collections[0]
    assert len(hexagons.get_paths()) == result.summary()["systems"]["a"]["service"]["cells"]
    distance_km = np.array([np.hypot(*path.vertices[:6].mean(axis=0)) for path in hexagons.get_paths()])
    unserved = np.array([to_hex(colour) == "#b2182b" for colour in hexagons.get_facecolor()])
    assert unserved[distance_km < 400].tolist() == [True] * 7
    assert not unserved[(distance_km > 400) & (distance_km < 1500)].any()
    assert whole.patches[0].radius == 400
