"""Bad parameters give a message with what to write instead; doubtful ones give a warning."""

import contextlib
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epfd import InputError, pattern
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.antennas.registry import MODELS
from pattern_cases import ARRAY, ROUND, SECTOR, SHAPED, TAYLOR

SECTION_12 = ROUND["s1528 1.2"][1]
CASES = [case for case in (ROUND | SHAPED).values() if case[0] not in ("table", "isotropic")]


@pytest.mark.parametrize(
    ("model", "parameters", "message"),
    [
        ("ra1613", {}, "did you mean ra1631?"),
        ("ra1631", {"diameter": 25}, "did you mean diameter_m?"),
        ("ra1631", {"diameter_m": -1}, "diameter_m must be a number from 0.001 to 10000, not -1"),
        ("ra1631", {"diameter_m": 25, "efficiency": 70}, "from 0.05 to 1, not 70"),
        ("ra1631", {"diameter_m": 25, "gmax_dbi": 50}, "not both"),
        ("ra1631", {"diameter_m": 25, "inner": "airy"}, "'envelope' or 'bessel'"),
        ("ra1631", {"diameter_m": 0.1}, "diameter_m of 0.15 or more"),
        ("ra1631", {"diameter_m": 0.16, "efficiency": 0.05}, "efficiency must be 0.1 to 1"),
        ("ra1631", {}, "no typical gain at 2000 MHz"),
        ("s1428", {}, "diameter_m is missing"),
        ("s1428", {"diameter_m": 1}, "2.998 or more"),
        ("sa1811", {"diameter_m": 34, "tolerance": 1}, "tolerance must be a valid boolean"),
        ("f1336-omni", {"gmax_dbi": 8, "electrical_tilt_deg": 90}, "from -89 to 89"),
        ("f1336-sector", SECTOR | {"gmax_dbi": 2}, "gmax_dbi of 4.23 or more"),
        ("f1336-sector", SECTOR | {"sidelobes": "statistical"}, "'average' or 'peak'"),
        ("s1528", {"section": "1.3", "gmax_dbi": 30}, "needs beamwidth_deg and orbit"),
        ("s1528", SECTION_12 | {"lobes": 4}, "section 1.2 does not use lobes"),
        ("s1528", SECTION_12 | {"sidelobe_db": -18}, "-15, -20, -25 or -30"),
        ("s1528", SECTION_12 | {"sidelobe_db": -15, "axis_ratio": 6}, "under 5.18"),
        ("s1528", TAYLOR | {"sidelobe_db": 0}, "from 5 to 80"),
        ("s1528", TAYLOR | {"floor_dbi": 40}, "at most gmax_dbi"),
        ("m2101", ARRAY | {"rows": 2.5}, "a whole number from 1 to 1024"),
    ],
)
def test_bad_parameters(model, parameters, message):
    with pytest.raises(InputError, match=re.escape(message)):
        pattern(model, 2000, **parameters)


@pytest.mark.parametrize("bad", [math.nan, math.inf, True, "many"])
def test_only_finite_numbers_are_numbers(bad):
    with pytest.raises(InputError, match="frequency_mhz must be a number"):
        pattern("isotropic", bad)
    for model, parameters in CASES:
        for key in numeric_ranges(model):
            with pytest.raises(InputError, match=f"{key} must be a (whole )?number from"):
                pattern(model, **{"frequency_mhz": 2000, **parameters, key: bad})


def test_numpy_scalars_are_numbers():
    assert pattern("m2101", np.float32(300), **ARRAY | {"rows": np.int64(8)}).gmax_dbi == pytest.approx(
        26.072, abs=1e-3
    )


@pytest.mark.parametrize(
    ("model", "good_mhz", "parameters", "change", "message"),
    [
        ("ra1631", 150.05, {"diameter_m": 100}, {"frequency_mhz": 74}, "above 150 MHz"),
        ("sa1811", 32_000, {"diameter_m": 34}, {"frequency_mhz": 8400}, "31800 to 32300 and 37000 to 38000 MHz"),
        ("sa1811", 37_500, {"diameter_m": 34}, {"diameter_m": 0.5}, "over 100 wavelengths"),
        ("sa1811", 32_000, {"diameter_m": 34, "tolerance": True}, {"variant": "jp"}, "tolerance"),
        ("s1844", 12_000, {"diameter_m": 1.2, "efficiency": 0.65}, {"diameter_m": 3}, "under 100 wavelengths"),
        ("s1844", 12_000, {"diameter_m": 1.2, "efficiency": 0.65}, {"frequency_mhz": 1500}, "2000 to 31000"),
        ("f1336-omni", 400, {"gmax_dbi": 8}, {"frequency_mhz": 150}, "400 to 70000"),
        ("f1336-sector", 2000, SECTOR, {"elevation_beamwidth_deg": 25}, "Note 3"),
        ("f1336-sector", 26_000, SECTOR, {"azimuth_beamwidth_deg": 180}, "(3a)"),
        ("f1336-low-gain", 2000, {"gmax_dbi": 20}, {"gmax_dbi": 25}, "up to 20 dBi"),
        ("f1336-low-gain", 2000, {"gmax_dbi": 15}, {"frequency_mhz": 5000}, "1000 to 3000"),
    ],
)
def test_warnings(model, good_mhz, parameters, change, message):
    assert pattern(model, good_mhz, **parameters).warnings == ()
    (warning,) = pattern(model, **{"frequency_mhz": good_mhz} | parameters | change).warnings
    assert message in warning


@pytest.mark.parametrize("kind", MODELS.values())
def test_parameters_describe_themselves(kind):
    assert all(field.description for field in kind.model_fields.values())
    assert {key for group in kind.alternatives for key in group} <= set(kind.model_fields)


def numeric_ranges(model):
    schemas = {
        key: item.get("anyOf", [item])[0] for key, item in MODELS[model].model_json_schema()["properties"].items()
    }
    kinds = {"number": st.floats, "integer": st.integers}
    return {
        key: st.sampled_from([item["minimum"], item["maximum"]]) | kinds[item["type"]](item["minimum"], item["maximum"])
        for key, item in schemas.items()
        if item.get("type") in kinds
    }


@settings(derandomize=True, deadline=None, max_examples=250, database=None)
@given(st.sampled_from(CASES), st.sampled_from([1, 150, 2000, 32_000, 1e7]), st.data())
def test_any_numbers_within_bounds_give_a_finite_pattern_or_a_message(case, frequency_mhz, data):
    model, parameters = case
    ranges = {key: values for key, values in numeric_ranges(model).items() if model != "s1528" or key in parameters}
    changes = data.draw(st.fixed_dictionaries({}, optional=ranges))
    with contextlib.suppress(InputError):
        antenna = pattern(model, **parameters | changes | {"frequency_mhz": frequency_mhz})
        gains = gain_toward_dbi(antenna, np.arange(0, 181, 5), np.arange(-90, 91, 15)[:, None])
        assert np.isfinite(gains).all()
        assert 0 < antenna.beamwidth_deg <= 360
