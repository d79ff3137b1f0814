"""RA.1631, S.1428, SA.1811 and S.1844 against values worked out from the texts. Diameters are in wavelengths."""

import numpy as np
import pytest

from pattern_cases import METRE_WAVE_MHZ, check_round, make

FAR = [(10, 4, 4), (34.1, -11.983, -12), (80, -12, -7), (120, -7, -12)]
WAVE_3_CM_MHZ = METRE_WAVE_MHZ / 0.03


def sphere_average(antenna):
    edges = np.append(0, np.geomspace(1e-5, 180, 200_000))
    gains = 10 ** (antenna.gain_dbi((edges[1:] + edges[:-1]) / 2) / 10)
    return gains @ -np.diff(np.cos(np.radians(edges))) / 2


def test_isotropic():
    check_round(make("isotropic"), 0, [], 0)
    assert make("isotropic").beamwidth_deg == 360


def test_ra1631_envelope():
    antenna = make("ra1631", diameter_m=1000)
    check_round(antenna, 69.943, [(0.1018685, 44, 44), (0.2512056, 44, 43.999), *FAR], -12)
    assert antenna.gain_dbi([34.1, 80, 120]).tolist() == [-12, -7, -12]  # each range includes its lower end
    assert antenna.beamwidth_deg == pytest.approx(2 * (3 / 2.5e-3) ** 0.5 / 1000)


@pytest.mark.parametrize(
    ("overlap", "edge"), [("main-lobe", (6.436865, 15.506, 8.783)), ("side-lobe", (3.465827, 27.183, 15.505))]
)
def test_ra1631_where_the_ranges_overlap(overlap, edge):
    check_round(make("ra1631", diameter_m=12.6, overlap=overlap), 31.950, [edge, *FAR], -12)


@pytest.mark.parametrize("model", ["ra1631", "s1428"])
def test_the_example_of_s1586_annex_2(model):
    antenna = make(model, WAVE_3_CM_MHZ, diameter_m=100, inner="bessel")
    assert antenna.gmax_dbi == pytest.approx(80.4, abs=0.005)
    assert antenna.gain_dbi(0) == pytest.approx(antenna.gmax_dbi)
    angles = np.linspace(0, 0.025, 25_001)
    assert angles[antenna.gain_dbi(angles).argmin()] == pytest.approx(0.0209, abs=1e-4)
    assert antenna.beamwidth_deg == pytest.approx(np.degrees(1.029 * 0.03 / 100), rel=0.002)  # the Airy pattern's


def test_bessel_side_lobes():
    """With B written out, equation (4) is 32 - 20 log phi + 20 log |cos(pi² d phi / 180 - 3 pi / 4 + 0.0953)|."""
    antenna = make("ra1631", diameter_m=1000, inner="bessel")
    angles = np.append(0.0698801, np.linspace(0.1, 1, 500))
    cosines = np.cos(np.pi**2 * 1000 * angles / 180 - 3 * np.pi / 4 + 0.0953)
    assert antenna.gain_dbi(angles) == pytest.approx(32 + 20 * np.log10(np.abs(cosines) / angles), abs=1e-6)
    assert antenna.gain_dbi(1.000001) == pytest.approx(29, abs=1e-4)
    assert antenna.gain_dbi(0.069879) < 0
    assert antenna.gain_dbi(180 / (np.pi**2 * 1000)) == pytest.approx(
        69.943 + 20 * np.log10(2 * 0.4400506), abs=1e-3
    )  # J1(1)
    assert antenna.breaks_deg == pytest.approx([0.06988, 1, 10, 34.1, 80, 120])


@pytest.mark.parametrize(
    ("frequency_mhz", "gmax_dbi"),
    [
        *[(150.05, 44), (325, 51), (410, 53), (611, 56), (1413.5, 63), (1612, 64), (1665, 65), (2695, 69), (4995, 74)],
        *[(10_650, 81), (14_490, 84), (15_375, 84), (22_355, 87), (23_800, 88), (31_500, 90), (43_000, 93)],
    ],
)
def test_typical_gains(frequency_mhz, gmax_dbi):
    antenna = make("ra1631", frequency_mhz)
    assert antenna.gmax_dbi == gmax_dbi
    assert 90 < antenna.diameter_m < 115  # the table is that of a 100 m dish, rounded


def test_efficiency_lowers_the_gain_or_widens_the_dish():
    assert make("ra1631", diameter_m=1000, efficiency=0.5).gmax_dbi == pytest.approx(69.943 - 3.010, abs=0.001)
    assert make("ra1631", gmax_dbi=69.943 - 3.010, efficiency=0.5).diameter_m == pytest.approx(1000, abs=0.1)


def test_s1428_large():
    check_round(make("s1428", diameter_m=1000), 68.4, [(0.09879271, 44, 44), (0.2512056, 44, 43.999), *FAR], -12)


def test_s1428_up_to_25_wavelengths():
    rows = [(4.208509, 13.117, 13.117), (4.318182, 13.117, 13.117), (33.1, -8.996, -9), (80, -9, -5)]
    check_round(make("s1428", diameter_m=22), 34.548, rows, -5)


def test_s1428_up_to_100_wavelengths():
    rows = [(1.462583, 24.011, 24.011), (1.583333, 24.011, 24.011), (33.1, -8.996, -9), (80, -9, -4), (120, -4, -9)]
    check_round(make("s1428", diameter_m=60), 43.263, rows, -9)


@pytest.mark.parametrize(
    ("variant", "theta_1", "shelf", "g3"), [("ja", 0.02474406, 59.671, -13), ("jp", 0.0228129, 62.671, -10)]
)
def test_sa1811(variant, theta_1, shelf, g3):
    antenna = make("sa1811", diameter_m=3600, surface_rms_mm=25, variant=variant)
    rows = [
        (theta_1, shelf, shelf),
        (0.03947787, shelf, shelf),
        (38.96196, g3, g3),
        (80, g3, g3 + 5),
        (120, g3 + 5, g3),
    ]
    check_round(antenna, 79.671, rows, g3)
    assert antenna.gain_dbi([80, 120]).tolist() == [g3, g3 + 5]  # each range includes its upper end
    assert antenna.beamwidth_deg == pytest.approx(2 * 34.5 / 3600)


def test_sa1811_rough_surface_takes_the_larger_gain():
    """A tenth of a wavelength counts as 1/15."""
    antenna = make("sa1811", diameter_m=3600, surface_rms_mm=100, variant="jp")
    near = [(0.0228129, 60.052, 60.052), (0.05053062, 60.052, 60.052)]
    check_round(antenna, 77.052, [*near, (90.04789, -5, -5), (120, -5, -7.495), (160.0829, -10, -10)], -10)


def test_sa1811_slope_can_reach_the_back():
    antenna = make("sa1811", diameter_m=3600, surface_rms_mm=100, variant="jp", efficiency=0.5)
    check_round(antenna, 75.011, [(0.0228129, 58.011, 58.011), (0.05979943, 58.011, 58.011)], -4.496)


def test_sa1811_smooth_surface_counts_as_a_sixtieth():
    assert make("sa1811", diameter_m=3600, surface_rms_mm=0).gmax_dbi == pytest.approx(79.909, abs=0.001)


def test_sa1811_tolerance():
    antenna = make("sa1811", diameter_m=3600, tolerance=True)
    assert (antenna.tolerance_db, antenna.tolerance_from_deg) == pytest.approx((1, 0.02474406))
    assert make("sa1811", diameter_m=3600).tolerance_db == 0


@pytest.mark.parametrize(
    ("model", "parameters", "average"),
    [
        ("sa1811", {"variant": "jp", "surface_rms_mm": 1000 / 37.5}, 2.26),
        ("sa1811", {"variant": "ja", "surface_rms_mm": 1000 / 37.5}, 1.59),
        ("ra1631", {"efficiency": 0.7}, 1.84),
    ],
)
def test_sphere_averages_of_sa1811_figure_1(model, parameters, average):
    assert sphere_average(make(model, diameter_m=3626.7, **parameters)) == pytest.approx(average, abs=0.005)


def test_s1844():
    antenna = make("s1844", diameter_m=50, efficiency=0.65)
    near = [(0.219, 17.052, 22.052), (1.7888, 22.052, 22.053), (2.100589, 14.474, 16.553)]
    check_round(antenna, 17.052, [*near, (7, 6.098, 6.087), (26.3, -3.513, -3.499), (48, -10.031, -10)], -10)
    assert antenna.gmax_dbi == pytest.approx(42.052, abs=0.001)  # co-polar
    assert antenna.beamwidth_deg == pytest.approx(69.282 / 50, rel=1e-5)
