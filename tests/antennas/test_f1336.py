"""F.1336-5 against values worked out from the text."""

import pytest

from pattern_cases import check_boundaries, check_round, make

SECTOR = {"gmax_dbi": 18, "azimuth_beamwidth_deg": 60, "elevation_beamwidth_deg": 10}


@pytest.mark.parametrize(
    ("sidelobes", "improved", "rows", "at_30", "at_90"),
    [
        ("peak", False, [(9.671793, 0.304, 0.304), (10.76, 0.304, 0.304)], -2.387, -3.300),
        ("peak", True, [(10.76, -2, -2)], -8.680, -15.836),
        ("average", False, [(10.76, -2, -2.696), (11.06743, -2.696, -2.803)], -5.387, -6.300),
        ("average", True, [(10.76, -2, -5), (12.03005, -5, -5.727)], -11.680, -18.836),
        ("statistical", False, [(9.671793, 0.304, -0.908), (10.76, -2.292, -2.292)], -10.039, -5.408),
        ("statistical", True, [(10.76, -2, -4.596)], -16.332, -17.944),
    ],
)
def test_omni(sidelobes, improved, rows, at_30, at_90):
    antenna = make("f1336-omni", 2000, gmax_dbi=10, sidelobes=sidelobes, improved=improved)
    check_boundaries(lambda theta: antenna.gain_dbi(0, theta), rows)
    check_boundaries(lambda theta: antenna.gain_dbi(180, -theta), rows)
    assert antenna.gain_dbi(77, [0, 5.38, 30, 90, -90]) == pytest.approx([10, 7, at_30, at_90, at_90], abs=0.001)
    assert antenna.upright
    assert antenna.beamwidth_deg == pytest.approx(10.76)


def test_omni_has_k_0_above_3_ghz():
    gains = [make("f1336-omni", frequency, gmax_dbi=10).gain_dbi(0, 90) for frequency in (3000, 3001)]
    assert gains == pytest.approx([-6.300, -18.836], abs=0.001)


def test_electrical_tilt_keeps_the_poles():
    """By equation (1e), a tilt of 9° moves 30° to 24°, and -30° to -36°."""
    antenna = make("f1336-omni", 2000, gmax_dbi=10, electrical_tilt_deg=9)
    assert antenna.gain_dbi(0, [-9, 24, -36, 90, -90]) == pytest.approx([10, -5.387, -5.387, -6.3, -6.3], abs=0.001)


@pytest.mark.parametrize(
    ("sidelobes", "improved", "floor_from", "floor", "at_x_k", "at_4", "elsewhere"),
    [
        ("peak", False, 110.0796, -4.634, (8.648699, 9.024, 8.885), 5.165, [4.539, 0.265, -0.233]),
        ("peak", True, 103.9199, -4.634, (9.444575, 7.296, 7.429), 2.284, [3.835, -1.175, -1.346]),
        ("average", False, 121.0444, -7.634, (10.48332, 4.812, 5.126), 2.165, [4.539, -2.735, -2.477]),
        ("average", True, 113.5737, -7.634, (11.09504, 3.228, 3.628), -0.716, [3.835, -4.175, -3.703]),
    ],
)
def test_sector_up_to_6_ghz(sidelobes, improved, floor_from, floor, at_x_k, at_4, elsewhere):
    antenna = make("f1336-sector", 6000, sidelobes=sidelobes, improved=improved, **SECTOR)
    check_boundaries(lambda phi: antenna.gain_dbi(phi, 0), [(30, 15, 15), (floor_from, floor, floor)])
    check_boundaries(lambda theta: antenna.gain_dbi(0, theta), [at_x_k, (40, at_4, at_4)])
    assert antenna.gain_dbi([0, 180, 0, 0, 0], [0, 0, 89.9999, 90, -90]) == pytest.approx([18, *[floor] * 4], abs=0.001)
    assert antenna.gain_dbi([75, 0, -75], [0, 60, -20]) == pytest.approx(elsewhere, abs=0.001)
    assert antenna.gain_dbi(floor_from - 1, 0) > floor + 0.1


@pytest.mark.parametrize(
    ("azimuth", "elevation", "peak", "average"),
    [
        (0, 0, 18, 18),
        (20, 3, 15.544, 15.544),
        (30, 20, 1.028, -1.972),
        (80, 0, 0.193, -0.833),  # equation (50) narrows the beam here, where (2d3) as printed would not
        (80, 10, -0.682, -2.339),
        (89.999, 30, -5.141, -7.730),
        (90.001, 30, -5.142, -7.730),
        (140, 25, -10.180, -13.053),
        (180, 0, -12.829, -15.829),
        (180, 40, -11.192, -14.192),
        (0, 90, -8.314, -11.314),
    ],
)
def test_sector_above_6_ghz(azimuth, elevation, peak, average):
    for sidelobes, expected in ("peak", peak), ("average", average):
        antenna = make("f1336-sector", 6001, sidelobes=sidelobes, **SECTOR)
        assert antenna.gain_dbi([azimuth, -azimuth], [elevation, -elevation]) == pytest.approx(
            [expected] * 2, abs=0.001
        )


@pytest.mark.parametrize(("sidelobes", "x", "below", "above"), [("peak", 1, 6, 6), ("average", 1.152, 2.075, 2.078)])
def test_sector_above_6_ghz_at_the_edge_of_its_main_lobe(sidelobes, x, below, above):
    antenna = make("f1336-sector", 26_000, sidelobes=sidelobes, **SECTOR)
    check_boundaries(lambda phi: antenna.gain_dbi(phi, 0), [(60 * x, below, above)])
    check_boundaries(lambda theta: antenna.gain_dbi(0, theta), [(10 * x, below, above)])


def test_equation_3a():
    assert make("f1336-sector", 2000, gmax_dbi=20, azimuth_beamwidth_deg=62).beamwidth_deg == pytest.approx(5)


@pytest.mark.parametrize("frequency_mhz", [2000, 26_000])
def test_sector_tilts(frequency_mhz):
    def tilted(**tilts):
        return make("f1336-sector", frequency_mhz, **SECTOR, **tilts).gain_dbi

    level = tilted()
    # A mechanical tilt lowers the front, raises the back, and leaves the axis that it turns about.
    turned = tilted(mechanical_tilt_deg=9)([0, 0, 180, 90], [-9, 21, 49, 0])
    assert turned == pytest.approx(level([0, 0, 180, 90], [0, 30, 40, 0]))
    # An electrical tilt lowers every azimuth.
    assert tilted(electrical_tilt_deg=9)([0, 50, 170], [-9, 24, -36]) == pytest.approx(
        level([0, 50, 170], [0, 30, -30])
    )
    assert tilted(electrical_tilt_deg=4, mechanical_tilt_deg=7)(0, -11) == pytest.approx(18)


def test_low_gain_peak():
    rows = [(31.55772, 1.003, 1), (55.51821, 1, 1), (106.0927, -8, -8)]
    check_round(make("f1336-low-gain", gmax_dbi=15, sidelobes="peak"), 15, rows, -8)


def test_low_gain_average_is_f1245():
    check_round(make("f1336-low-gain", gmax_dbi=15), 15, [(23.67463, 7.475, 2.818), (48, -4.856, -4.825)], -4.825)
    rows = [(0.2102907, 41.225, 41.225), (0.3242683, 41.225, 41.227), (48, -13.031, -13)]
    check_round(make("f1336-low-gain", gmax_dbi=60), 60, rows, -13)
