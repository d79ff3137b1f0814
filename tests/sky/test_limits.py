"""The limits of elevation and the horizon mask, as they cut sky cells and tracked sources."""

import numpy as np
import pytest
from scipy import stats

from epfd.sky.cells import grid, listed, observed_middle_deg
from epfd.sky.directions import from_horizontal
from epfd.sky.horizon import Horizon
from epfd.sky.pointings import draw_pointings
from epfd.sky.worst_case import Shell, worst_case_cells

POLE, SIDEREAL_DEG_S = np.array([0.0, 1.0, 0.0]), 360 / 86_164.1  # the pole of a station on the equator


def test_both_limits_cut_one_cell():
    cells, random = grid(3, "horizontal", 40, 50), np.random.default_rng(0)
    sin_40, sin_50, sin_60 = np.sin(np.radians([40, 50, 60]))
    assert cells.weight[[0, 12, 20]] == pytest.approx([0, (sin_50 - sin_40) / (sin_60 - 0.5), 0])
    elevation_deg = [draw_pointings(cells, random, 50)[1][13] for _ in range(1000)]
    assert stats.kstest(np.sin(np.radians(elevation_deg)), stats.uniform(sin_40, sin_50 - sin_40).cdf).pvalue > 0.01


def test_the_upper_limit_applies_to_listed_and_worst_case_directions():
    assert listed([[0, 50], [0, 51]], "horizontal", 0, 50).weight.tolist() == [1, 0]
    assert listed([[0, 80]], "equatorial", 0, 50).weight.tolist() == [1]
    cells = worst_case_cells([Shell(0.9, 53)], 20, 3, 0, 50)
    assert set(cells.latitude_deg[cells.weight > 0]) == {15, 40}


def test_the_middle_of_the_observed_part():
    cells = grid(30, "horizontal", 5, 88)
    azimuth_deg, elevation_deg = observed_middle_deg(cells, Horizon(5, None, 88))
    assert elevation_deg[[0, 120, 240, -1]].tolist() == [1.5, 5.5, 7.5, 87.5]
    assert azimuth_deg.tolist() == cells.longitude_deg.tolist()
    wall = [(0, 20), (1.5, 20), (1.5, 7), (360, 7)]  # leaves 1.5° to 3° in azimuth, above 7°
    assert np.array(observed_middle_deg(cells, Horizon(5, wall)))[:, 240].tolist() == [2.25, 8]


def test_a_tracked_source_must_stay_under_the_upper_limit():
    """On the equator, a source due east climbs straight up at the sidereal rate, and comes down in the west."""
    sources = from_horizontal(np.array([90.0, 90, 90, 270]), np.array([69.0, 71, 85, 79]))
    assert Horizon(0, None, 80).allows_tracking(sources, POLE, 10 / SIDEREAL_DEG_S).tolist() == [1, 0, 0, 1]
    assert Horizon(0, None, 89).allows_tracking(sources, POLE, 10 / SIDEREAL_DEG_S).tolist() == [1, 1, 0, 1]


@pytest.mark.parametrize("azimuth_deg", [0, 123.4567])
def test_a_tracked_source_cannot_pass_behind_a_thin_mast(azimuth_deg):
    """At the north pole, sources keep their elevation and move toward greater azimuths."""
    sides_deg = np.array([-1e-4, -1e-4, 1e-4, 1e-4]) + azimuth_deg
    mast = sorted(zip(sides_deg % 360, [0, 30, 30, 0], strict=True), key=lambda point: point[0])
    sources = from_horizontal(azimuth_deg + np.array([-1.01, -1.01, 1.01]), np.array([29.0, 31, 29]))
    assert Horizon(0, mast).allows_tracking(sources, np.array([0.0, 0, 1]), 2000).tolist() == [0, 1, 1]


def test_a_vertical_step_at_north():
    horizon = Horizon(0, [(0, 10), (180, 10), (180, 2), (360, 2)])
    assert horizon.mask_deg(np.array([0.001, 179.999, 180.001, 359.999])).tolist() == [10, 10, 2, 2]
    assert np.array(horizon.extent_deg(np.array([359.0, 1]), np.array([1.0, 20]))).tolist() == [[2, 10], [10, 10]]
