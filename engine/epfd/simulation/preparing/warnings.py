"""Warnings that need the orbits."""

from collections.abc import Iterator

import numpy as np

from epfd.antennas.base import Pattern
from epfd.arrays import Bools
from epfd.constants import DAY_S, EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S
from epfd.orbits.elements import to_epoch_us
from epfd.orbits.fleet import Fleet
from epfd.orbits.shells import fastest_rate_deg_s, least_altitude_m
from epfd.scenario.schema import Scenario

_STALE_DAYS = 14.0
_SIDEREAL_DAY_S = 2 * np.pi / EARTH_RATE_RAD_S
_NEAR_ARC_DEG, _NEAR_PERIOD = 15.0, 0.01  # the inclination, and the period's relative error, of an orbit near the arc
_NAMED = 8  # how many satellites a warning names


def orbit_warnings(scenario: Scenario, pattern: Pattern, name: str, fleet: Fleet, dropped: Bools) -> Iterator[str]:
    """About one system."""
    settings, elements = scenario.simulation, fleet.elements
    if dropped.any():
        names = [f"{elements.name[k]} ({elements.number[k]})".strip() for k in np.flatnonzero(dropped)[:_NAMED]]
        more = f" and {dropped.sum() - _NAMED} more" if dropped.sum() > _NAMED else ""
        yield (
            f"systems.{name}: {dropped.sum()} of {len(elements)} satellites decay or fail in SGP4, and are left out "
            f"from their first failure on: {', '.join(names)}{more}"
        )

    epoch_days = (elements.epoch_us - to_epoch_us(settings.start)) / (DAY_S * 1e6)
    age_days = np.maximum(np.abs(epoch_days), np.abs(settings.window_days - epoch_days))
    if scenario.systems[name].elements and (stale := age_days > _STALE_DAYS).any():
        yield (
            f"systems.{name}: the window reaches more than {_STALE_DAYS:g} days from the epochs of {stale.sum()} of "
            f"{len(elements)} element sets (median {np.median(age_days):.0f} days, at most {age_days.max():.0f}); "
            "SGP4 knows nothing of manoeuvres, so use elements from nearer simulation.start, or a shorter window"
        )

    drift_deg = 0.0 if scenario.systems[name].elements else _drift_deg(fleet, settings.window_days * DAY_S)
    if drift_deg > min(pattern.beamwidth_deg / 10, 0.5):
        yield (
            f"systems.{name}: an orbit is nearly geostationary, but its satellite drifts by {drift_deg:.2g}° across "
            "the sky during the window, which can take it out of the beam; for a satellite that is kept in place, "
            "write orbits = [{ geostationary_longitude_deg = ... }]"
        )

    if pattern.diameter_m:
        far_field_m = 2 * pattern.diameter_m**2 * scenario.band.frequency_mhz * 1e6 / SPEED_OF_LIGHT_M_S
        if least_altitude_m(elements) < far_field_m:
            yield (
                f"systems.{name}: some satellites fly lower than the antenna's far field, which begins at "
                f"{far_field_m / 1e3:.0f} km; the far-field pattern is used all the same (S.1586 Annex 1, note 1)"
            )

    crossing_s = pattern.beamwidth_deg / fastest_rate_deg_s(elements)
    if settings.time_step_s and crossing_s < settings.time_step_s:
        yield (
            f"systems.{name}: a satellite can cross the beam in {crossing_s:.2g} s, less than the time step of "
            f"{settings.time_step_s:g} s, which can misread the margin by several dB; leave out "
            "simulation.time_step_s for the exact integral"
        )


def _drift_deg(fleet: Fleet, window_s: float) -> float:
    """How far any nearly geostationary satellite moves in the window, apart from its daily loop."""
    turns = fleet.elements.mean_motion_rev_day * _SIDEREAL_DAY_S / DAY_S
    near = np.flatnonzero((np.abs(turns - 1) < _NEAR_PERIOD) & (fleet.elements.inclination_deg <= _NEAR_ARC_DEG))
    if not len(near) or not window_s:
        return 0.0
    times_s = _SIDEREAL_DAY_S * np.ceil(np.linspace(0, window_s / _SIDEREAL_DAY_S, 9))
    position = fleet.states(near, times_s)[0]
    start = position[:, :1]
    angle = np.arctan2(np.linalg.norm(np.cross(start, position), axis=-1), np.sum(start * position, axis=-1))
    return float(np.degrees(np.nan_to_num(angle).max()) * window_s / times_s[-1])
