"""A Python function as an antenna."""

import math

import numpy as np
import pytest
from scipy.special import j1

from epfd import InputError, pattern
from epfd.antennas.measured.function import tabulated

ANYWHERE_DEG = np.concatenate([np.random.default_rng(0).uniform(0, 180, 50_000), np.geomspace(1e-5, 1, 5000)])


def antenna(function):
    return pattern("table", 1000, data=tabulated(function)["data"])


@pytest.mark.parametrize(
    "function",
    [
        lambda angle: np.maximum(90 - 12 * (angle / 0.002) ** 2, -10),
        lambda angle: np.clip(32 - 25 * np.log10(angle), -10, 50),
        lambda angle: np.maximum(40 - 12 * ((angle - 37.123) / 0.01) ** 2, -10),
    ],
)
def test_narrow_beams_are_kept_in_few_points(function):
    table, angles = antenna(function), np.append(ANYWHERE_DEG, 37.123 + np.linspace(-0.03, 0.03, 999))
    assert np.abs(table.gain_dbi(angles) - function(angles)).max() < 0.02
    assert len(table.angles_deg) < 300


def test_a_function_of_one_angle_with_jumps():
    table = antenna(lambda angle: 30 if angle < math.pi else -7 if angle <= 80 else -math.inf)
    assert table.gain_dbi([math.pi - 1e-6, math.pi + 1e-6, 80, 80.000001]).tolist() == [30, -7, -7, -400]
    assert len(table.angles_deg) < 9


def test_the_lobes_of_an_aperture_keep_their_power():
    def airy_dbi(angle):
        u = np.maximum(100 * np.pi * np.sin(np.radians(np.minimum(angle, 90))), 1e-9)
        return 50 + 20 * np.log10(np.abs(2 * j1(u) / u))

    angles = np.linspace(0, 60, 600_000)
    ours, exact = (10 ** (gain(angles).reshape(60, -1) / 10) for gain in (antenna(airy_dbi).gain_dbi, airy_dbi))
    assert np.abs(10 * np.log10(ours.sum(axis=1) / exact.sum(axis=1))).max() < 0.01


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda angle: 32 - 25 * math.log10(angle), "raised ValueError at 0°"),
        (lambda angle: np.sin(angle) / angle, "gives nan at 0°"),
        (lambda angle: 1e5 + 0 * angle, "gives 100000 at 0°.*not a ratio"),
        (lambda angle: None, "gives None at 0°"),
        (lambda azimuth, elevation: 0, "one off-axis angle"),
        (lambda angle: np.random.default_rng(len(angle)).normal(size=len(angle)), "random"),
    ],
)
def test_a_bad_function_is_explained(function, message):
    with pytest.raises(InputError, match=message):
        tabulated(function)
