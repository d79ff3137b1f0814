"""Comparisons of element sets, for the tests of the readers."""

import math

import numpy as np
from sgp4.api import WGS72, Satrec

from epfd.orbits.readers import parse_elements

DAY_US = 86_400_000_000


def parse(text):
    return parse_elements(text, "sets.txt")


def columns(elements):
    """The elements in a form that == compares."""
    return {field: values.tolist() for field, values in vars(elements).items()}


def position_m(satellite, epoch_us):
    """Where python-sgp4 puts a satellite at a time."""
    days, rest_us = divmod(int(epoch_us), DAY_US)
    code, position_km, _ = satellite.sgp4(2440587.5 + days, rest_us / DAY_US)
    assert code == 0
    return 1e3 * np.array(position_km)


def to_satrec(elements, index):
    """One of our sets in python-sgp4, whose epochs count days from 1949-12-31."""
    satellite = Satrec()
    satellite.sgp4init(
        *(WGS72, "i", 1, elements.epoch_us[index] / DAY_US + 7306, elements.bstar[index], 0, 0),
        elements.eccentricity[index],
        math.radians(elements.perigee_deg[index]),
        math.radians(elements.inclination_deg[index]),
        math.radians(elements.mean_anomaly_deg[index]),
        elements.mean_motion_rev_day[index] * math.tau / 1440,
        math.radians(elements.raan_deg[index]),
    )
    return satellite


def distances_after_a_day_m(elements, satellites):
    """How far each of our sets is from its counterpart in python-sgp4."""
    times_us = elements.epoch_us + DAY_US
    return np.array(
        [
            np.linalg.norm(position_m(to_satrec(elements, index), time_us) - position_m(satellite, time_us))
            for index, (satellite, time_us) in enumerate(zip(satellites, times_us, strict=True))
        ]
    )


def assert_as_twoline2rv(elements, line_pairs):
    """Every field equals what python-sgp4 reads from the same lines."""
    theirs = [Satrec.twoline2rv(*pair) for pair in line_pairs]
    assert elements.number.tolist() == [satellite.satnum for satellite in theirs]
    for name, ours in {
        "no_kozai": elements.mean_motion_rev_day * math.tau / 1440,
        "ecco": elements.eccentricity,
        "inclo": np.radians(elements.inclination_deg),
        "nodeo": np.radians(elements.raan_deg),
        "argpo": np.radians(elements.perigee_deg),
        "mo": np.radians(elements.mean_anomaly_deg),
        "bstar": elements.bstar,
    }.items():
        np.testing.assert_allclose(ours, [getattr(satellite, name) for satellite in theirs], rtol=1e-14, err_msg=name)
    epochs_us = [round(one.jdsatepoch - 2440587.5) * DAY_US + round(one.jdsatepochF * DAY_US) for one in theirs]
    assert elements.epoch_us.tolist() == epochs_us
