"""Elements for Walker shells and single orbits, and the sizes that follow from elements."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Protocol

import numpy as np

from epfd.arrays import Floats
from epfd.constants import DAY_S, EARTH_J2, EARTH_MU_M3_S2, EARTH_RADIUS_M, EARTH_RATE_RAD_S
from epfd.orbits.elements import Elements

_TROPICAL_YEAR_S = 365.2422 * DAY_S


class Ellipse(Protocol):
    """The shape and orientation of an orbit."""

    @property
    def eccentricity(self) -> float: ...

    @property
    def inclination_deg(self) -> float: ...

    @property
    def raan_deg(self) -> float: ...

    @property
    def perigee_deg(self) -> float: ...

    @property
    def semi_major_axis_m(self) -> float: ...


def walker(
    ellipse: Ellipse, name: str, epoch_us: int, *, planes: int, per_plane: int, phasing: float, raan_spread_deg: float
) -> Elements:
    """A Walker shell, plane by plane. Its satellites are named ``name-plane-slot``."""
    plane, slot = np.divmod(np.arange(planes * per_plane), per_plane)
    names = [f"{name}-{p}-{s}" for p in range(planes) for s in range(per_plane)]
    anomaly_deg = 360 * (slot / per_plane + phasing * plane / (planes * per_plane))
    return _on_ellipse(ellipse, names, epoch_us, raan_spread_deg * plane / planes, anomaly_deg)


def single(ellipse: Ellipse, name: str, epoch_us: int, *, mean_anomaly_deg: float) -> Elements:
    """One satellite."""
    return _on_ellipse(ellipse, [name], epoch_us, np.zeros(1), np.array([mean_anomaly_deg], dtype=float))


def joined(parts: Sequence[Elements]) -> Elements:
    """All parts in one, numbered from 1."""
    columns = {field.name: np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Elements)}
    columns["number"] = np.arange(1, len(columns["number"]) + 1)
    return Elements(**columns)


def sun_synchronous_deg(axis_m: float, eccentricity: float) -> float | None:
    """The inclination at which J2 turns the plane once a year. None for an orbit that is too high to have one."""
    mean_motion = np.sqrt(EARTH_MU_M3_S2 / axis_m**3)
    fastest_rad_s = 1.5 * EARTH_J2 * (EARTH_RADIUS_M / (axis_m * (1 - eccentricity**2))) ** 2 * mean_motion
    cosine = -2 * np.pi / _TROPICAL_YEAR_S / fastest_rad_s
    return float(np.degrees(np.arccos(cosine))) if cosine >= -1 else None


def semi_major_axis_m(elements: Elements) -> Floats:
    """By Kepler's third law."""
    return np.cbrt(EARTH_MU_M3_S2 / (elements.mean_motion_rev_day * 2 * np.pi / DAY_S) ** 2)


def least_altitude_m(elements: Elements) -> float:
    """The lowest perigee."""
    return float(np.min(semi_major_axis_m(elements) * (1 - elements.eccentricity))) - EARTH_RADIUS_M


def top_latitude_deg(elements: Elements) -> Floats:
    """Where each satellite's track turns: the inclination, or its supplement for a retrograde orbit."""
    return 90 - np.abs(90 - elements.inclination_deg)


def latitude_reach_deg(elements: Elements) -> float:
    """The highest latitude from which any of the satellites can be seen. 2° and 1 % cover the perturbations."""
    apogee_m = semi_major_axis_m(elements) * (1 + elements.eccentricity)
    cap_deg = np.degrees(np.arccos(np.minimum(0.99 * EARTH_RADIUS_M / apogee_m, 1)))
    return float(np.max(top_latitude_deg(elements) + cap_deg)) + 2


def fastest_rate_deg_s(elements: Elements) -> float:
    """About the highest speed across the sky: overhead at perigee, with the ground moving beneath."""
    perigee_m = semi_major_axis_m(elements) * (1 - elements.eccentricity)
    speed, ground = np.sqrt(EARTH_MU_M3_S2 * (1 + elements.eccentricity) / perigee_m), EARTH_RATE_RAD_S * perigee_m
    inclination = np.radians(elements.inclination_deg)
    relative = np.hypot(speed * np.cos(inclination) - ground, speed * np.sin(inclination))
    return float(np.degrees(np.max(relative / np.maximum(perigee_m - EARTH_RADIUS_M, 100e3)))) + 1e-9


def _on_ellipse(ellipse: Ellipse, names: list[str], epoch_us: int, node_deg: Floats, anomaly_deg: Floats) -> Elements:
    ones = np.ones(len(names))
    return Elements(
        number=np.arange(1, len(names) + 1),
        name=np.array(names),
        epoch_us=np.full(len(names), epoch_us),
        mean_motion_rev_day=ones * np.sqrt(EARTH_MU_M3_S2 / ellipse.semi_major_axis_m**3) * DAY_S / (2 * np.pi),
        eccentricity=ones * ellipse.eccentricity,
        inclination_deg=ones * ellipse.inclination_deg,
        raan_deg=(ellipse.raan_deg + node_deg) % 360,
        perigee_deg=ones * (ellipse.perigee_deg % 360),
        mean_anomaly_deg=anomaly_deg % 360,
        bstar=ones * 0,
    )
