"""Optional cross-checks, where pycraf is a sound reference."""

import numpy as np
import pytest

from pattern_cases import ARRAY, make, toward

peer = pytest.importorskip("pycraf.antenna")
cnv = pytest.importorskip("pycraf.conversions")
u = pytest.importorskip("astropy.units")

AZIMUTH, ELEVATION = np.random.default_rng(2).uniform(-1, 1, (2, 2000)) * [[180], [90]]


@pytest.mark.parametrize("d", [12.6, 60, 471, 14_000])
def test_ra1631(d):
    angles = np.geomspace(1e-4, 180, 2000)
    expected = peer.ras_pattern(angles * u.deg, d * u.cm, 1 * u.cm, 70 * u.percent).value
    antenna = make("ra1631", 29_979.2458, diameter_m=d / 100, efficiency=0.7, overlap="side-lobe")
    assert antenna.gain_dbi(angles) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("mechanical", "electrical"), [(0, 0), (7, 0), (0, 4), (7, 4)])
@pytest.mark.parametrize(("improved", "k_h", "k_v"), [(False, 0.8, 0.7), (True, 0.7, 0.3)])
def test_average_sector(improved, k_h, k_v, mechanical, electrical):
    expected = peer.imt_advanced_sectoral_avg_sidelobe_pattern_400_to_6000_mhz(
        *(AZIMUTH * u.deg, ELEVATION * u.deg, 18 * cnv.dBi, 65 * u.deg, 8 * u.deg),
        *(0.7 * cnv.dimless, k_h * cnv.dimless, k_v * cnv.dimless, mechanical * u.deg, electrical * u.deg),
    ).value
    widths = {"azimuth_beamwidth_deg": 65, "elevation_beamwidth_deg": 8}
    tilts = {"mechanical_tilt_deg": mechanical, "electrical_tilt_deg": electrical}
    antenna = make("f1336-sector", 2000, gmax_dbi=18, improved=improved, **widths, **tilts)
    assert antenna.gain_dbi(AZIMUTH, ELEVATION) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("rho", [1, 0.7])
def test_m2101(rho):
    expected = peer.imt2020_composite_pattern(
        *(AZIMUTH * u.deg, ELEVATION * u.deg, 25 * u.deg, -15 * u.deg),
        *(5 * cnv.dBi, 30 * cnv.dB, 30 * cnv.dB, 65 * u.deg, 65 * u.deg),
        *(0.5 * cnv.dimless, 0.7 * cnv.dimless, 16, 8, rho * cnv.dimless),
    ).value
    gains = make("m2101", **ARRAY, correlation=rho).steered_gain(toward(AZIMUTH, ELEVATION), toward(25, -15))
    assert 10 * np.log10(gains) == pytest.approx(expected, abs=1e-3)
