"""Short-term statistics by brute force. The expected values use nothing from the engine but each trial's start."""

import numpy as np

import brute_force
from studies import study

FREQUENCY_MHZ = 11_000
PERCENT = np.geomspace(50, 0.001, 48)
PLACE = {"latitude_deg": 48.0, "longitude_deg": 11.0, "height_m": 0.0}
EARTH_CELLS = [[48.0, 11.1], [48.9, 11.0], [47.0, 13.0]]
DWELL_S, LOWEST_DEG = 15.0, 25.0
SPOT = {"model": "table", "data": {"angle_deg": [0, 1, 2, 4, 20, 180], "gain_dbi": [38, 35, 26, 12, -5, -10]}}
EMISSIONS = {"isotropic": {"eirp_dbw": 0}, "spot beams": {"power_dbw": -30, "antenna": SPOT}}
# Every satellite serves every Earth cell that sees it high enough as a dwell begins.
BEAMS = {"count": 3, "cells": EARTH_CELLS, "satellites_per_cell": 1000, "dwell_s": DWELL_S}

_STEP_S, _NEAR_DEG, _FINER = 0.02, 0.5, 100  # steps are 0.2 ms while a satellite is near the pointing


def s1428_dbi(diameter_m, angle_deg):
    """S.1428-1, for 20 to 25 wavelengths and for more than 100."""
    size, phi = diameter_m * FREQUENCY_MHZ / 299.792458, np.maximum(angle_deg, 1e-9)
    side_lobes = 29 - 25 * np.log10(phi)
    if size <= 25:
        gmax, g1, first_deg = 20 * np.log10(size) + 7.7, 29 - 25 * np.log10(95 / size), 95 / size
        outside = np.select([phi < 33.1, phi <= 80], [side_lobes, -9], -5)
    else:
        gmax, g1, first_deg = 20 * np.log10(size) + 8.4, -1 + 15 * np.log10(size), 15.85 * size**-0.6
        outside = np.select(
            [phi < 10, phi < 34.1, phi < 80, phi < 120], [side_lobes, 34 - 30 * np.log10(phi), -12, -7], -12
        )
    return np.where(phi < first_deg, np.maximum(gmax - 2.5e-3 * (size * phi) ** 2, g1), outside)


def prepared(diameter_m, emission, shell, directions, *changes):
    """The engine's study of a case."""
    given = EMISSIONS[emission] | (
        {"beams": BEAMS | {"min_elevation_deg": LOWEST_DEG}} if emission == "spot beams" else {}
    )
    case = {f"station.{key}": value for key, value in PLACE.items()} | {
        "station.antenna": {"model": "s1428", "diameter_m": diameter_m},
        "band.frequency_mhz": FREQUENCY_MHZ,
        "systems.a.shells": [shell],
        "systems.a.emission": given,
        "sky.directions": directions,
        "simulation.time_step_s": "continuous",
        "short_term": {},
    }
    return study(case, brute_force.CLOCK, *changes)


def samples(diameter_m, emission, shell, pointing_deg, start_s, duration_s):
    """Equation (1) in W/m² at the middle of each step of one trial, and the length of each step."""
    station = PLACE | {"antenna": lambda angle_deg: s1428_dbi(diameter_m, angle_deg)}
    steps, seconds = round(duration_s / _STEP_S), np.arange(int(duration_s) + 2)
    second_of_step, near, passes = ((np.arange(steps) + 0.5) * _STEP_S).astype(int), np.zeros(steps, dtype=bool), []
    for orbit in brute_force.walker(**shell):
        view = brute_force.View(station, orbit, start_s + seconds)
        if (up := view.elevation_deg > -1).any():
            passes.append((orbit, up))
            close = np.flatnonzero(
                (brute_force.off_axis_deg(*view.receive_angles_deg(pointing_deg)) < 2)[second_of_step]
            )
            view = brute_force.View(station, orbit, start_s + (close + 0.5) * _STEP_S)
            near[close] |= brute_force.off_axis_deg(*view.receive_angles_deg(pointing_deg)) < _NEAR_DEG
    length_s = np.repeat(np.where(near, _STEP_S / _FINER, _STEP_S), np.where(near, _FINER, 1))
    time_s, epfd = np.cumsum(length_s) - length_s / 2, np.zeros(len(length_s))
    for orbit, up in passes:
        during = np.flatnonzero(up[time_s.astype(int)])
        epfd[during] += _term(station, orbit, emission, pointing_deg, start_s + time_s[during])
    return epfd / 10 ** (s1428_dbi(diameter_m, 0.0) / 10), length_s


def _term(station, orbit, emission, pointing_deg, time_s):
    view = brute_force.View(station, orbit, time_s)
    received = view.epfd_0dbi_w_m2(EMISSIONS["isotropic"], pointing_deg)
    if emission == "isotropic":
        return received
    eirp_w, (dwells, dwell) = np.zeros(len(time_s)), np.unique(time_s // DWELL_S, return_inverse=True)
    for latitude_deg, longitude_deg in EARTH_CELLS:
        cell = PLACE | {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}
        on = (brute_force.View(cell, orbit, dwells * DWELL_S).elevation_deg > LOWEST_DEG)[dwell]
        off_deg = brute_force.between_deg(view.path[on], view.position[on] - brute_force.place(**cell)[0])
        eirp_w[on] += 10 ** ((EMISSIONS[emission]["power_dbw"] + np.interp(off_deg, *SPOT["data"].values())) / 10)
    return received * eirp_w


def levels_of_samples(epfd_w_m2, length_s, percent=PERCENT):
    """The level in dB that weighted samples exceed for each per cent of the time."""
    order = np.argsort(-epfd_w_m2)
    above = 100 * np.cumsum(length_s[order]) / length_s.sum()
    with np.errstate(divide="ignore"):
        return 10 * np.log10(epfd_w_m2[order][np.searchsorted(above, percent)])


def levels_of_trial(trial, cell=0, percent=PERCENT):
    """The same from a trial's record."""
    levels, above = trial.short_term[:, cell]
    return np.interp(percent, above, levels, right=-np.inf)


def mean_of_trial_db(trial, cell=0):
    """The mean of the recorded distribution: the integral of the share above a power, over all powers."""
    levels, above = trial.short_term[:, cell, ::-1]
    grid = np.linspace(levels[0], levels[-1], 100_001)
    power = 10 ** (grid / 10)
    return 10 * np.log10((above[0] * power[0] + np.trapezoid(np.interp(grid, levels, above), power)) / 100)
