"""What the engine relies on in any pattern."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from pydantic import TypeAdapter

from epfd import InputError
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.antennas.registry import MODELS, Antenna
from pattern_cases import ROUND, SHAPED, build, toward

ALL = ROUND | SHAPED


def test_every_model_has_a_case():
    assert {model for model, _ in ALL.values()} == set(MODELS)


@pytest.mark.parametrize("name", ALL)
def test_finite_and_at_most_gmax(name):
    antenna = build(name)
    azimuths = np.concatenate([np.arange(-180, 181), getattr(antenna, "breaks_deg", ())])
    with np.errstate(all="raise", under="ignore"):
        gains = gain_toward_dbi(antenna, azimuths, np.arange(-90, 91)[:, None])
    assert gains.dtype == np.float64
    assert np.isfinite(gains).all()
    assert gains.max() <= antenna.gmax_dbi + 1e-9


@pytest.mark.parametrize("name", ALL)
def test_survives_pickle_and_json(name):
    model, parameters = ALL[name]
    antenna, adapter = build(name), TypeAdapter(Antenna)
    copy = pickle.loads(pickle.dumps(antenna))
    assert gain_toward_dbi(copy, 12, 3) == gain_toward_dbi(antenna, 12, 3)
    keys = {key: value for key, value in parameters.items() if key != "frequency_mhz"}
    described = adapter.validate_python({"model": model, **keys})
    assert adapter.validate_json(described.model_dump_json()) == described


@pytest.mark.parametrize("name", ROUND)
def test_every_break_is_a_jump_of_value_or_slope(name):
    """A second difference is of the order of the step at a corner, and of its square where the curve is smooth."""
    antenna = build(name)
    breaks = np.array(antenna.breaks_deg)
    assert np.all(np.diff([0, *breaks, 180]) > 0)
    low, middle, high = (antenna.gain_dbi(breaks * factor) for factor in (1 - 1e-8, 1, 1 + 1e-8))
    assert np.all(np.abs(low - 2 * middle + high) > 1e-9)


@pytest.mark.parametrize("name", ROUND)
def test_smooth_between_breaks(name):
    """A fourth difference is tiny on a smooth curve, and not so at an unlisted jump or corner."""
    antenna = build(name)
    edges = [1e-4, *antenna.breaks_deg, 180]
    for start, end in pairwise(edges):
        angles = np.geomspace(start * (1 + 1e-12), end * (1 - 1e-12), 50_000)
        gains = 10 ** (antenna.gain_dbi(angles) / 10)
        size = gains[2:-2] + np.abs(np.diff(gains, 2))[1:-1] * 1e4  # the second term holds up the scale in a null
        assert np.all(np.abs(np.diff(gains, 4)) < 1e-6 * size), f"between {start}° and {end}°"


@pytest.mark.parametrize("name", [name for name in ROUND if not name.startswith(("isotropic", "s1844"))])
def test_round_beamwidth(name):
    antenna = build(name)
    gains = antenna.gain_dbi(np.linspace(0, antenna.beamwidth_deg / 2, 100))
    assert gains[-1] == pytest.approx(antenna.gmax_dbi - 3, abs=1e-6)
    assert np.all(gains[:-1] > gains[-1])


@pytest.mark.parametrize("name", [name for name in SHAPED if name != "table msi"])
def test_shaped_beamwidth(name):
    antenna = build(name)
    parameters = SHAPED[name][1]
    tilt = parameters.get("electrical_tilt_deg", 0) + parameters.get("mechanical_tilt_deg", 0)
    offsets = np.linspace(-1, 1, 20_001) * min(antenna.beamwidth_deg, 75)
    cuts = antenna.gain_dbi(offsets, -tilt), antenna.gain_dbi(0, offsets - tilt)
    widths = [np.ptp(offsets[cut >= antenna.gmax_dbi - 3]) for cut in cuts]
    assert min(widths) == pytest.approx(antenna.beamwidth_deg, rel=0.001)


@pytest.mark.parametrize("name", SHAPED)
def test_compiled_gain_equals_the_formula(name):
    antenna = build(name)
    azimuths, elevations = np.random.default_rng(0).uniform(-1, 1, (2, 3, 30_000))
    azimuths, elevations = (azimuths * [[180], [20], [1]]).ravel(), (elevations * [[90], [20], [1]]).ravel()
    azimuths = np.append(azimuths, [0, 180, -180, 89.9, -90.1, 0, 0, 0, 45])
    elevations = np.append(elevations, [0, 0, 0, 0, 0, 89.999, -89.999, -11, 0])
    exact = antenna.gain_dbi(azimuths, elevations)
    error = np.abs(10 * np.log10(antenna.gain(toward(azimuths, elevations))) - exact)
    assert error[exact > antenna.gmax_dbi - 120].max() < 0.001


@pytest.mark.parametrize("name", SHAPED)
def test_compiled_gain_on_the_axes_and_with_no_directions(name):
    antenna = build(name)
    gains = antenna.gain(np.vstack([np.eye(3), -np.eye(3), np.eye(3) * (1 + 1e-15)]))
    assert np.all((gains > 0) & (gains <= 1.001 * 10 ** (antenna.gmax_dbi / 10)))
    assert antenna.gain(np.empty((0, 3))).shape == (0,)
    with pytest.raises(InputError, match=r"\(n, 3\)"):
        antenna.gain(np.ones((4, 2)))


def test_angles_wrap_and_keep_their_shape():
    dish, sector = build("ra1631"), build("table msi")
    assert dish.gain_dbi([[-20], [340]]) == pytest.approx(np.full((2, 1), dish.gain_dbi(20)))
    assert sector.gain_dbi([-20, 340], 5) == pytest.approx(sector.gain_dbi([700, -380], 5))
    with pytest.raises(InputError, match="from -90 to 90, not 91"):
        sector.gain_dbi(0, [0, 91])
