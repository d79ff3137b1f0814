"""Separate planes, elliptical beams, back lobes, and the warnings at the ends of the Recommendations' ranges."""

import math
import re

import numpy as np
import pytest

from epfd import InputError
from epfd.antennas.registry import MODELS
from pattern_cases import ARRAY, ELLIPTICAL, SECTOR, make


def test_m2101_has_a_beamwidth_and_a_floor_for_each_plane():
    keys = {"element_beamwidth_deg": 90, "element_elevation_beamwidth_deg": 65, "elevation_front_to_back_db": 20}
    element = make("m2101", **ARRAY | keys | {"correlation": 0})
    assert 5 - element.gain_dbi([45, 0, 0, 180, 45], [0, 32.5, 90, 0, 32.5]) == pytest.approx([3, 3, 20, 30, 6])


def test_s1528_section_1_2_with_an_elliptical_beam():
    along, across = make("s1528", **ELLIPTICAL), make("s1528", **ELLIPTICAL | {"major_axis": "elevation"})
    assert along.gain_dbi([3, 0], [0, 1.5]) == pytest.approx([32, 32])
    assert across.gain_dbi([1.5, 0], [0, 3]) == pytest.approx([32, 32])
    slope_dbi, back_dbi = 15 - 25 * math.log10(30 / (6.32 * 3)), 15 - 20 + 35 / 4 + 5 * math.log10(2)
    assert along.gain_dbi([8, 15, 30, 89, 91], 0) == pytest.approx(
        [15 + 20 * math.log10(2), 15, slope_dbi, 0, back_dbi]
    )
    psi = np.radians(1 / math.sqrt(0.5 / 3**2 + 0.5 / 1.5**2))  # the ellipse's radius at 45° between its axes
    azimuth, elevation = np.arctan(np.tan(psi) / math.sqrt(2)), np.arcsin(np.sin(psi) / math.sqrt(2))
    assert along.gain_dbi(*np.degrees([azimuth, elevation])) == pytest.approx(32)


@pytest.mark.parametrize(("sidelobes", "step_db"), [("peak", 12), ("average", 15)])
def test_f1336_back_lobe_from_the_front_to_back_ratio(sidelobes, step_db):
    keys = SECTOR | {"frequency_mhz": 26_000, "sidelobes": sidelobes, "elevation_beamwidth_deg": 8}
    known, default = make("f1336-sector", **keys, front_to_back_db=25), make("f1336-sector", **keys)
    assert known.gain_dbi(180, 0) == pytest.approx(18 - 25)
    assert known.gain_dbi([0, 60], [30, 5]) == pytest.approx(default.gain_dbi([0, 60], [30, 5]))
    behind = 180 / 10 ** ((25 - step_db) / 15)  # equation (47)
    theta_3m = (0.75 / behind**2 + 0.25 / 8**2) ** -0.5  # equation (51), at an elevation of 30°
    psi_alpha = (0.75 / behind**2 + 0.25 / theta_3m**2) ** -0.5  # equation (52)
    assert known.gain_dbi(180, 30) == pytest.approx(18 - step_db - 15 * math.log10(150 / psi_alpha))


LEO = {"section": "1.3", "gmax_dbi": 35, "orbit": "leo", "beamwidth_deg": 2}


@pytest.mark.parametrize(
    ("model", "quiet", "change", "warning"),
    [
        ("s1528", LEO | {"frequency_mhz": 30_000}, {"frequency_mhz": 30_001}, "below 30 GHz"),
        ("s1528", ELLIPTICAL, {"frequency_mhz": 40_000}, "below 30 GHz"),
        ("s1528", LEO, {"beamwidth_deg": 1.97}, "D/λ < 35"),
        ("f1336-sector", SECTOR | {"frequency_mhz": 26_000, "gmax_dbi": 10.3}, {"gmax_dbi": 10.2}, "Note 6"),
        (
            "f1336-sector",
            SECTOR | {"frequency_mhz": 6001, "front_to_back_db": 25},
            {"frequency_mhz": 6000},
            "no effect",
        ),
        ("f1336-omni", {"gmax_dbi": 10, "frequency_mhz": 2000}, {"sidelobes": "statistical"}, "Annex 4"),
    ],
)
def test_warnings(model, quiet, change, warning):
    assert make(model, **quiet).warnings == ()
    (found,) = make(model, **quiet | change).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        ("s1528", ELLIPTICAL | {"axis_ratio": None}, "major_axis needs axis_ratio"),
        ("f1336-sector", SECTOR | {"front_to_back_db": 15}, "15.93 or more"),
        ("f1336-sector", SECTOR | {"front_to_back_db": 25, "azimuth_beamwidth_deg": 160}, "under 156.25"),
    ],
)
def test_keys_that_cannot_apply(model, keys, message):
    with pytest.raises(InputError, match=message):
        make(model, 26_000, **keys)


@pytest.mark.parametrize("model", sorted(MODELS.keys() - {"isotropic", "table"}))
def test_each_model_names_its_recommendation_and_edition(model):
    assert re.search(r"ITU-R [A-Z]+\.\d+-\d", MODELS[model].model_fields["model"].description)
