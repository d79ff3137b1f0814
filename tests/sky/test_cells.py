"""Cells, pointings and worst-case directions."""

import numpy as np
import pytest
from scipy import stats

from epfd.sky.cells import grid
from epfd.sky.pointings import draw_pointings
from epfd.sky.worst_case import Shell, worst_azimuths_deg
from studies import linear, shell, study

# S.1586 Table 1: the azimuth step, the solid angle of a cell in square degrees, and the running count of cells.
TABLE_1 = [
    (3, 9, 120), (3, 8.97, 240), (3, 8.92, 360), (3, 8.85, 480), (3, 8.75, 600), (3, 8.63, 720), (3, 8.48, 840),
    (3, 8.31, 960), (3, 8.12, 1080), (3, 7.91, 1200), (4, 10.23, 1290), (4, 9.89, 1380), (4, 9.52, 1470),
    (4, 9.12, 1560), (4, 8.70, 1650), (4, 8.26, 1740), (5, 9.74, 1812), (5, 9.13, 1884), (5, 8.50, 1956),
    (6, 9.40, 2016), (6, 8.59, 2076), (6, 7.75, 2136), (8, 9.18, 2181), (9, 9.01, 2221), (10, 8.52, 2257),
    (12, 8.40, 2287), (18, 9.84, 2307), (24, 9.40, 2322), (40, 9.41, 2331), (120, 9.42, 2334),
]  # fmt: skip


def square_degrees(cells):
    height = np.sin(np.radians(cells.latitude_high_deg)) - np.sin(np.radians(cells.latitude_low_deg))
    return np.degrees(height) * (cells.longitude_high_deg - cells.longitude_low_deg)


def test_thirty_rings_are_table_1():
    cells = grid(30)
    assert len(cells) == 2334
    assert square_degrees(cells).sum() == pytest.approx(20_626.48, abs=0.005)
    for ring, (step_deg, area, count) in enumerate(TABLE_1):
        own = cells.ring == ring
        assert np.flatnonzero(own)[-1] + 1 == count
        assert cells.latitude_low_deg[own] == pytest.approx(3 * ring)
        assert cells.longitude_low_deg[own] == pytest.approx(np.arange(0, 360, step_deg))
        assert square_degrees(cells)[own] == pytest.approx(area, abs=0.0051)


@pytest.mark.parametrize(("rings", "counts"), [(1, [3]), (3, [12, 8, 3])])
def test_other_ring_counts(rings, counts):
    assert np.bincount(grid(rings).ring).tolist() == counts
    assert np.bincount(grid(rings, "equatorial").ring).tolist() == counts[::-1] + counts
    assert square_degrees(grid(rings, "equatorial")).sum() == pytest.approx(41_252.96)


def test_a_cut_cell_keeps_its_upper_part_and_pointings_are_uniform_in_it():
    cells, random = grid(3, min_elevation_deg=40), np.random.default_rng(0)
    sin_40, sin_60 = np.sin(np.radians([40, 60]))
    assert cells.weight[[0, 12, 20]] == pytest.approx([0, (sin_60 - sin_40) / (sin_60 - 0.5), 1])
    azimuth_deg, elevation_deg = np.array([draw_pointings(cells, random) for _ in range(3000)]).transpose(1, 2, 0)
    assert np.isnan(elevation_deg[:12]).all()
    assert stats.kstest(azimuth_deg[13], stats.uniform(45, 45).cdf).pvalue > 0.01
    assert stats.kstest(np.sin(np.radians(elevation_deg[13])), stats.uniform(sin_40, sin_60 - sin_40).cdf).pvalue > 0.01
    assert stats.kstest(np.sin(np.radians(elevation_deg[21])), stats.uniform(sin_60, 1 - sin_60).cdf).pvalue > 0.01


@pytest.mark.parametrize(("latitude_deg", "inclination_deg"), [(50.5, 53), (-30, 43), (20, 25), (35, 70), (70, 53)])
def test_worst_case_azimuths_are_the_densest_cells_of_a_full_sky(latitude_deg, inclination_deg):
    orbits = {"systems.a.shells": [shell(900, inclination_deg, 23, 17)], "station.latitude_deg": latitude_deg}
    orbits |= {"station.antenna.diameter_m": 4, "simulation.time_step_s": "continuous", "sky.rings": 15}
    full, worst = study(orbits), study(orbits, {"sky.pointing": "worst-case"}).header.cells
    mean, cells = linear(full, 60).mean(axis=0)[0], full.header.cells
    for ring in (0, 1, 2):
        own, named_deg = cells.ring == ring, worst.longitude_deg[worst.ring == ring]
        assert worst.latitude_deg[worst.ring == ring] == pytest.approx(6 * ring + 3)
        apart_deg = np.abs((cells.longitude_deg[own, None] - named_deg + 180) % 360 - 180).min(axis=1)
        # The densest cells are those just inside the belt's edge; where it has no edge in sight the peak is broad.
        assert mean[own][apart_deg <= 12].max() >= 0.95 * mean[own].max()
        assert mean[own].min() < 0.9 * mean[own].max()


def test_worst_azimuths_look_at_the_latitude_of_the_inclination():
    """From the equator, the horizon at 60° of arc meets latitude ±30° where cos Az = ±sin 30° / sin 60°."""
    azimuth = np.degrees(np.arccos(1 / np.sqrt(3)))
    assert worst_azimuths_deg(Shell(0.5, 30), 0, 0) == pytest.approx(
        [azimuth, 180 - azimuth, 180 + azimuth, 360 - azimuth]
    )
    assert worst_azimuths_deg(Shell(0.5, 150), 0, 0) == pytest.approx(worst_azimuths_deg(Shell(0.5, 30), 0, 0))


@pytest.mark.parametrize(("latitude_deg", "azimuth_deg"), [(50, 180), (-50, 0)])
def test_a_belt_below_the_middle_of_its_ring_is_pointed_at(latitude_deg, azimuth_deg):
    """Equatorial satellites at 8062 km culminate at 14.75° from latitude 50°. The ring's middle is 15°."""
    orbits = {"systems.a.shells": [shell(8062, 0, 1, 20)], "station.latitude_deg": latitude_deg, "sky.rings": 3}
    orbits |= {"station.antenna.diameter_m": 10, "simulation.time_step_s": "continuous"}
    worst = study(orbits, {"sky.pointing": "worst-case"})
    cells = worst.header.cells
    assert cells.ring.tolist() == [0, 0, 1, 2]
    assert (cells.longitude_deg[1], cells.latitude_deg[1]) == pytest.approx((azimuth_deg, 14.75), abs=0.1)
    assert np.quantile(linear(worst, 20)[:, 0, 1], 0.98) > np.quantile(linear(study(orbits), 20), 0.98)
