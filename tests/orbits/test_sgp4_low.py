"""The vector form of SGP4 against python-sgp4."""

import numpy as np

from epfd.orbits.elements import Elements
from epfd.orbits.sgp4_low import low_positions, terms_of
from epfd.orbits.sgp4_model import Sgp4

START_US = 1_777_000_000_123_456
TIMES_S = np.array([0.0, 777.7, 86_400.0, 9 * 86_400.0])


def random_elements(count, fastest_rev_day, most_eccentric, most_drag):
    random = np.random.default_rng(0)
    return Elements(
        np.arange(count),
        np.full(count, "x"),
        START_US + random.integers(-(10**12), 10**12, count),
        random.uniform(6.5, fastest_rev_day, count),
        random.choice([0, 1e-3, 0.05, 1], count) * random.uniform(0, most_eccentric, count),
        random.choice([0, 90, *random.uniform(0, 170, 20)], count),
        *random.uniform(0, 360, (3, count)),
        random.choice([0, 1], count) * random.uniform(-most_drag, most_drag, count),
    )


def test_low_round_orbits_are_served_and_agree_within_millimetres():
    elements, everyone = random_elements(3000, 15.5, 0.02, 1e-3), np.arange(3000)
    age_minutes = (START_US - elements.epoch_us) / 60e6
    position, others = low_positions(terms_of(elements, age_minutes), everyone, TIMES_S, np.full(3000, 1e9))
    assert len(others) == 0
    assert np.abs(position - Sgp4(elements, START_US).states(everyone, TIMES_S)[0]).max() < 0.005


def test_any_orbit_agrees_and_fails_in_the_same_places():
    elements, some = random_elements(4000, 16.6, 0.3, 0.05), np.arange(1, 4000, 2)
    model = Sgp4(elements, START_US)
    expected = model.states(some, TIMES_S)[0]
    assert 0.01 < np.isnan(expected).mean() < 0.5
    np.testing.assert_allclose(model.quick_positions(some, TIMES_S), expected, rtol=0, atol=0.005)
