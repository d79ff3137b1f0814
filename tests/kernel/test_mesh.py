"""The mesh method against a plain sum, on tracks that are made here, and on whole studies."""

import numpy as np
import pytest

from epfd.kernel.arcs import NODES, through_nodes
from epfd.kernel.mesh.sixteen import in_lanes
from epfd.kernel.mesh.sums import far_part, mesh_sums, near_part, round_receiver
from studies import DENSE, assert_fast_matches_direct, assert_mesh_matches_direct, mesh_answers, shell

WIDTH = np.radians(0.02)


def gaussian(angle):
    return 1e7 * np.exp(-((angle / WIDTH) ** 2) / 2) + 1e-3


def stepped(angle):
    """A narrow beam, side lobes that fall as a power of the angle, and a step of 10 dB."""
    return gaussian(angle) + 0.03 / (angle + 0.004) ** 2.5 + np.where(angle > 1.2, 0.5, 0.05)


@pytest.fixture(scope="module")
def receiver():
    return round_receiver(stepped, [1.2], 2.4 * WIDTH, 0.0)


def both_parts(arcs, receiver, pointings):
    """The mesh's sums, even where it would decline."""
    arguments = arcs, in_lanes(arcs), receiver, pointings
    return far_part(*arguments)[0] + near_part(*arguments)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def above(random, count, least_z=0.0):
    z, azimuth = random.uniform(least_z, 1, count), random.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(azimuth), np.sqrt(1 - z * z) * np.sin(azimuth), z])


def great_circles(middle, along, arcs_each, samples):
    """Tracks of arcs 3° long, each of weight 1; and the same tracks as points with their weights."""
    count = samples or 600
    half = np.radians(1.5) * (1 - 1 / samples if samples else 1)
    centres = np.radians(3) * (np.arange(arcs_each) - (arcs_each - 1) / 2)

    def at(angles):
        return middle[:, None, None] * np.cos(angles)[..., None] + along[:, None, None] * np.sin(angles)[..., None]

    nodes = at(centres[:, None] + half * NODES).reshape(-1, len(NODES), 3)
    points = at(centres[:, None] + np.radians(3) * ((np.arange(count) + 0.5) / count - 0.5)).reshape(-1, 3)
    return through_nodes(nodes, np.ones(nodes.shape[:2]), np.full(len(nodes), samples)), points, 1 / count


def plain_sums(points, weight, pointings):
    return np.array([weight * stepped(np.arccos((points @ p).clip(max=1))).sum() for p in pointings])


def test_a_crossing_counts_once_wherever_it_falls_on_the_joint_of_two_arcs():
    """Along a line that misses by d, a Gaussian beam adds up to sqrt(2 pi) × its width × exp(-d² / 2 width²)."""
    random = np.random.default_rng(1)
    middle = above(random, 1, 0.6)
    along = unit(np.cross(middle, [1, 0.3, 0]))
    ahead = np.radians(random.choice([-3, 0, 3], 3000)) + random.normal(size=3000) * 10.0 ** random.uniform(
        -9, -2, 3000
    )
    miss = random.uniform(-3, 3, 3000) * WIDTH
    pointings = unit(middle * np.cos(ahead)[:, None] + along * np.sin(ahead)[:, None])
    pointings = unit(pointings + np.cross(middle, along) * miss[:, None])
    sums = both_parts(great_circles(middle, along, 8, 0)[0], round_receiver(gaussian, [], WIDTH, 0.0), pointings)
    expected = 1e7 * np.sqrt(2 * np.pi) * WIDTH * np.exp(-((miss / WIDTH) ** 2) / 2) / np.radians(3) + 8e-3
    np.testing.assert_allclose(sums, expected, rtol=2e-3)


@pytest.mark.parametrize("samples", [0, 1, 2, 3, 4, 9, 40])
def test_short_tracks_all_over_the_sky(receiver, samples):
    random = np.random.default_rng(samples)
    middle = above(random, 600, 0.15)
    arcs, points, weight = great_circles(middle, unit(np.cross(middle, random.normal(size=(600, 3)))), 4, samples)
    edges = [[0, 0, 1], [1, 0, 0], [-1, 0, 0], unit(np.array([1, -1e-9, 1]))]
    pointings = np.vstack([edges, above(random, 25), unit(points[:: len(points) // 6] + WIDTH / 2)])
    sums = both_parts(arcs, receiver, pointings)
    np.testing.assert_allclose(sums, plain_sums(points, weight, pointings), rtol=2.3e-3)


def test_one_track_along_a_step_of_the_pattern_is_declined(receiver):
    random = np.random.default_rng(0)
    arcs, points, weight = great_circles(unit(np.array([[1.0, 0, 1]])), np.array([[0.0, 1, 0]]), 2, 20)
    pointings = above(random, 2000)
    assert np.abs(both_parts(arcs, receiver, pointings) / plain_sums(points, weight, pointings) - 1).max() > 0.03
    assert mesh_sums(arcs, receiver, pointings, np.zeros(len(pointings))) is None


ARRAY = {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}
ARRAY |= {"model": "m2101", "rows": 8, "columns": 8, "row_spacing_m": 0.1, "column_spacing_m": 0.1}
CASES = {
    "dish": {},
    "long steps": {"simulation.time_step_s": 20},
    "bessel": {"station.antenna.inner": "bessel", "band.frequency_mhz": 43_000},
    "small dish": {"station.antenna.diameter_m": 12},
    "nulls": {"station.antenna": {"model": "s1528", "section": "1.4", "gmax_dbi": 30, "sidelobe_db": 20}}
    | {"station.antenna.radial_size_m": 2},
    "cone": {"systems.a.avoidance": {"inner_deg": 1}},
    "tracking": {"sky.frame": "equatorial"},
    "horizon": {"station.horizon_mask": [[0, 2], [90, 12], [120, 12], [120.5, 0], [300, 0]], "sky.rings": 10},
    "uneven": {"systems.a.emission": {"pfd_mask": [[0, -150], [5, -150], [25, -140], [90, -140]], "spread_db": 2}},
    "sector": {"station.antenna": {"model": "f1336-sector", "gmax_dbi": 17, "azimuth_beamwidth_deg": 65}},
    "array": {"station.antenna": ARRAY},
}


@pytest.mark.parametrize("case", CASES)
def test_dense_skies_use_the_mesh(case):
    assert_mesh_matches_direct(CASES[case])


def test_a_line_of_satellites_goes_to_the_tree():
    belt = {"systems.a.shells": [shell(35_786, 0, 1, 500)], "simulation.time_step_s": 100, "sky.rings": 20}
    with mesh_answers() as answers:
        assert_fast_matches_direct(DENSE, belt, trials=1)
    assert answers == [False]
