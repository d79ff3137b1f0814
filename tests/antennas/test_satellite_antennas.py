"""S.1528 and M.2101 against values worked out from their formulas. Sizes are in wavelengths."""

import numpy as np
import pytest
from scipy.special import j1

from epfd.antennas.base import RoundPattern, ShapedPattern
from pattern_cases import ARRAY, TAYLOR, check_round, make, toward

J1_ZEROS = np.array([3.8317059702075, 7.0155866698156, 10.173468135063])
A, SIGMA = 0.95277, 1.1692  # the check values for SLR = 20 dB and l = 4


@pytest.mark.parametrize(
    ("l_n", "edge", "y", "back"),
    [
        (-15, (1.962425, 31.753, 31.021), 63.2, 11.505),
        (-20, (2.156994, 30.496, 26.021), 39.8765, 6.505),
        (-25, (2.335409, 29.293, 21.021), 25.16037, 1.505),
        (-30, (2.419688, 28.708, 16.021), 15.87512, 0),
    ],
)
def test_section_12(l_n, edge, y, back):
    antenna = make("s1528", section="1.2", gmax_dbi=40, beamwidth_deg=2, sidelobe_db=l_n, axis_ratio=2)
    rows = [edge, (3.16, 46.021 + l_n, 40 + l_n), (6.32, 40 + l_n, 40 + l_n), (y, 0, 0)]
    check_round(antenna, 40, [*rows, (90, 0, back)] if back else rows, back)
    assert antenna.beamwidth_deg == pytest.approx(2)


@pytest.mark.parametrize(("orbit", "y", "at_y", "z"), [("leo", 2.4, 28.25, 20.42731), ("meo", 3.2, 23, 16.79384)])
def test_section_13(orbit, y, at_y, z):
    antenna = make("s1528", section="1.3", gmax_dbi=35, beamwidth_deg=3.2, orbit=orbit, floor_dbi=5)
    check_round(antenna, 35, [(y, at_y, at_y), (z, 5, 5)], 5)


def test_section_13_check_value():
    antenna = make("s1528", section=1.3, gmax_dbi=35, beamwidth_deg=3.2, orbit="LEO", floor_dbi=5)
    assert antenna.gain_dbi(10) == pytest.approx(12.76, abs=0.005)


def taylor_dbi(u):
    nulls = np.pi**2 * SIGMA**2 * (A**2 + (np.arange(1, 4) - 0.5) ** 2)
    return 35 + 20 * np.log10(abs(2 * j1(u) / u * np.prod((1 - u**2 / nulls) / (1 - (u / J1_ZEROS) ** 2))))


def angle_of(u, size=20):
    return np.degrees(np.arcsin(u / (np.pi * size)))


def test_section_14():
    antenna = make("s1528", **TAYLOR)
    assert isinstance(antenna, RoundPattern)
    check_round(antenna, 35, [(90, taylor_dbi(20 * np.pi), -5)], -5)
    for u in 1, 2.5, 5, 8.5, 12, 30:
        assert antenna.gain_dbi(angle_of(u)) == pytest.approx(taylor_dbi(u), abs=0.005)
    assert antenna.gain_dbi(angle_of(np.linspace(4.1, 60, 5000))).max() < 35 - 20  # the design's side-lobe ratio


def test_section_14_takes_the_limit_at_the_zeros_of_j1():
    antenna = make("s1528", **TAYLOR)
    for u in J1_ZEROS:
        around = antenna.gain_dbi(angle_of(u + np.array([-1e-5, 1e-5])))
        assert antenna.gain_dbi(angle_of(u + np.array([-2e-7, 0, 5e-8]))) == pytest.approx(
            [around.mean()] * 3, abs=1e-4
        )


def test_section_14_has_the_radial_size_in_the_azimuth_plane():
    antenna = make("s1528", **TAYLOR, transverse_size_m=35)
    assert isinstance(antenna, ShapedPattern)
    gains = antenna.gain_dbi([0, angle_of(5), 0, 90.001, 180], [0, 0, angle_of(5, 35), 0, 0])
    assert gains == pytest.approx([35, taylor_dbi(5), taylor_dbi(5), -5, -5], abs=0.005)
    _, y, z = toward(1, 0.8)[0]
    assert antenna.gain_dbi(1, 0.8) == pytest.approx(taylor_dbi(np.pi * np.hypot(20 * y, 35 * z)), abs=0.005)


def summed_dbi(azimuth, elevation, scan, tilt, rho):
    """The composite pattern, element by element."""
    phi, theta, scan, tilt = np.radians([azimuth, 90 - elevation, scan, tilt])
    n, m = np.arange(8)[:, None], np.arange(16)
    cycles = n * 0.7 * (np.cos(theta) + np.sin(tilt)) + m * 0.5 * (
        np.sin(theta) * np.sin(phi) - np.cos(tilt) * np.sin(scan)
    )
    array = 1 + rho * (abs(np.exp(2j * np.pi * cycles).sum()) ** 2 / 128 - 1)
    element = 5 - min(30, min(12 * (azimuth / 65) ** 2, 30) + min(12 * (elevation / 65) ** 2, 30))
    return element + 10 * np.log10(array)


@pytest.mark.parametrize("rho", [1, 0.6, 0])
def test_m2101_equals_the_sum_over_its_elements(rho):
    antenna = make("m2101", **ARRAY, correlation=rho)
    azimuth, elevation, scan, tilt = np.random.default_rng(1).uniform(-1, 1, (4, 300)) * [[180], [90], [60], [60]]
    broadside = [summed_dbi(*direction, 0, 0, rho) for direction in zip(azimuth, elevation, strict=True)]
    assert antenna.gain_dbi(azimuth, elevation) == pytest.approx(broadside, abs=1e-3)
    steered = [summed_dbi(*case, rho) for case in zip(azimuth, elevation, scan, tilt, strict=True)]
    gains = antenna.steered_gain(toward(azimuth, elevation), toward(scan, -tilt))
    assert 10 * np.log10(gains) == pytest.approx(steered, abs=1e-3)
    assert antenna.gmax_dbi == pytest.approx(summed_dbi(0, 0, 0, 0, rho))
    assert antenna.electronic


def test_m2101_on_the_beam_and_behind():
    antenna = make("m2101", **ARRAY)
    beam = toward(32.5, 0)
    assert antenna.steered_gain(beam, beam) == pytest.approx([128 * 10**0.2], rel=1e-4)
    assert antenna.gain_dbi([0, 180], 0) == pytest.approx([26.072, -3.928], abs=0.001)
    assert antenna.beamwidth_deg == pytest.approx(np.degrees(0.886 / 8), rel=0.01)


def test_m2101_element_meets_its_floor():
    """12 (phi / 65)² = 30 at 102.774°."""
    element = make("m2101", **ARRAY | {"rows": 1, "columns": 1})
    assert element.gain_dbi([101.774, 102.774, 103.774], 0) == pytest.approx([-24.419, -25, -25], abs=0.001)
