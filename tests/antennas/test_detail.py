"""Where ``Detail`` reports nothing hidden, the five nodes tell the truth about the whole stretch."""

import numpy as np
import pytest
from numpy.polynomial import polynomial

import brute_force as brute
from epfd.antennas.detail.kinds import Graticule, Rings
from epfd.kernel.arcs import NODES, misfit
from epfd.simulation.weighting import SUSPICIOUS_MISFIT

X = np.linspace(-1, 1, 401)


def stretches_near(random, azimuth_deg, elevation_deg, width_deg, count=1500):
    """Azimuth and elevation (stretch, x) of great circles that pass near a direction, at the nodes and then at X."""
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    aim = np.array([np.cos(elevation) * np.cos(azimuth), -np.cos(elevation) * np.sin(azimuth), np.sin(elevation)])
    near = brute.unit(aim + np.radians(width_deg) * random.normal(size=(count, 3)))
    ahead = brute.unit(np.cross(near, random.normal(size=(count, 3))))
    half = np.radians(np.minimum(width_deg * 10 ** random.uniform(-1.5, 1.5, (count, 1)), 1.5))
    turn = (half * (np.concatenate([NODES, X]) + random.uniform(-1.2, 1.2, (count, 1))))[..., None]
    return np.cos(turn) * near[:, None] + np.sin(turn) * ahead[:, None]


def assert_nothing_hides(gain_db, hidden):
    """Both outcomes must occur, and some feature must be one that the nodes alone would not show."""
    gain = 10 ** (gain_db / 10)
    at_nodes = np.ascontiguousarray(gain[:, :5])
    quartic = polynomial.polyval(X, polynomial.polyfit(NODES, at_nodes.T, 4))
    wrong = np.abs(quartic - gain[:, 5:]).max(axis=1) > 0.03 * gain.mean(axis=1)
    smooth, marked = misfit(at_nodes) < SUSPICIOUS_MISFIT, hidden[:, 0] > 2e-3 * at_nodes.min(axis=1)
    assert not np.any(wrong & smooth & ~marked)
    assert np.any(wrong & smooth)
    assert np.any(smooth & ~marked)


@pytest.mark.parametrize("height_db", [60, 1, -0.5, -40])
@pytest.mark.parametrize("row", [0, 1, 700, 3599, 3600])
def test_one_row_of_a_dense_sloping_table(row, height_db):
    angle_deg = np.linspace(0, 180, 3601)
    table_db = 10 * np.cos(np.radians(angle_deg)) - 0.2 * angle_deg + height_db * (np.arange(3601) == row)
    direction = stretches_near(np.random.default_rng(row), angle_deg[row], 0, 0.05)
    off_axis_deg = brute.between_deg(direction, np.array([1.0, 0, 0]))
    hidden = Rings.of_table(angle_deg, table_db).hidden((2 * np.sin(np.radians(off_axis_deg[:, :5]) / 2)) ** 2)
    assert_nothing_hides(np.interp(off_axis_deg, angle_deg, table_db), hidden)


@pytest.mark.parametrize("first_deg", [-180, 0])
@pytest.mark.parametrize(("column", "row"), [(0, 180), (0, 359), (360, 200), (100, 360), (100, 0), (719, 30)])
def test_one_point_of_a_grid_also_on_its_seam_and_poles(first_deg, column, row):
    azimuth_deg, elevation_deg = first_deg + np.linspace(0, 360, 721), np.linspace(-90, 90, 361)
    table_db = np.zeros((721, 361))
    table_db[slice(None) if row in (0, 360) else column, row] = 40
    table_db[-1] = table_db[0]
    direction = stretches_near(np.random.default_rng(row), azimuth_deg[column], elevation_deg[row], 0.4, 600)
    angles = brute.angles_deg(direction.reshape(-1, 3), *np.diag([1.0, -1, 1]))
    data = {"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg, "gain_dbi": table_db}
    hidden = Graticule(azimuth_deg, elevation_deg, table_db).hidden(direction[:, :5].reshape(-1, 3))
    assert_nothing_hides(brute.gain_dbi({"model": "table", "data": data}, *angles).reshape(600, -1), hidden)
