"""Catalogue numbers that do not tell satellites apart: one number for several of them, or two numbers for one."""

from collections.abc import Sequence

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.inputs.numbers import RowError
from epfd.inputs.warnings import warn
from epfd.orbits.elements import Elements

_DAY_US = 86_400e6
_SAME_PLACE_DEG = 1.0
_SAME_MOTION_REV_DAY = 0.05
_SAME_EPOCH_DAYS = 0.01
_DRIFT_DEG_DAY = 20.0  # more than J2 and drag add to the mean motion
_COMPARABLE_DAYS = 2.0


def refuse_shared_numbers(elements: Elements, error: RowError) -> None:
    """Planned constellations often come with one placeholder number, and would shrink to one satellite."""
    order = np.lexsort((elements.epoch_us, elements.number))
    tied = (np.diff(elements.number[order]) == 0) & (np.diff(elements.epoch_us[order]) <= _SAME_EPOCH_DAYS * _DAY_US)
    rows = order[1:][tied]
    one, other = elements.take(order[:-1][tied]), elements.take(rows)
    for pair in np.flatnonzero(~_together(one, other))[:1]:
        names = dict.fromkeys((one.name[pair], other.name[pair]))
        who = " and ".join(names) if len(names) == 2 else "this set and another"
        raise error(
            int(rows[pair]),
            f"{who} are in different places at the same time but have the same catalogue number, {one.number[pair]}, "
            "so only one would count; give each satellite its own number",
        )


def warn_of_second_numbers(elements: Elements, designators: Sequence[str], source: str) -> None:
    """A new satellite has a temporary number at first, so a joined file can contain it under two."""
    pairs = np.concatenate([_with_equal_orbits(elements), _with_one_designator(elements, designators)], axis=1)
    numbers = np.unique(np.sort(elements.number[pairs], axis=0), axis=1)
    if count := numbers.shape[1]:
        one, other = pairs[:, 0]
        warn(
            f"{source}: {count} satellite(s) seem to have two catalogue numbers, and so count twice, such as "
            f"{elements.name[one]} ({elements.number[one]}) and {elements.name[other]} ({elements.number[other]}). "
            "If they are one object, remove one of the sets"
        )


def _with_equal_orbits(elements: Elements) -> Ints:
    """Pairs (2, n) of sets that have two numbers and one orbit, to the digits of a TLE."""
    angles = (elements.inclination_deg, elements.raan_deg, elements.perigee_deg, elements.mean_anomaly_deg)
    keys = np.round([elements.epoch_us / 1e10, elements.mean_motion_rev_day, elements.eccentricity, *angles], 4)
    order = np.lexsort(keys)
    equal = (np.diff(keys[:, order]) == 0).all(axis=0) & (np.diff(elements.number[order]) != 0)
    return np.stack([order[:-1][equal], order[1:][equal]])


def _with_one_designator(elements: Elements, designators: Sequence[str]) -> Ints:
    """Pairs of sets in one place, whose designator has just two numbers. With more numbers it is a placeholder."""
    texts, group = np.unique(np.array(designators, dtype="U12"), return_inverse=True)
    order = np.lexsort((elements.number, group))
    changes = (np.diff(group[order]) == 0) & (np.diff(elements.number[order]) != 0)
    pairs = np.stack([order[:-1][changes], order[1:][changes]])
    usable = (np.bincount(group[pairs[0]], minlength=len(texts)) == 1) & (texts >= "0") & (texts < ":")
    pairs = pairs[:, usable[group[pairs[0]]]]
    one, other = elements.take(pairs[0]), elements.take(pairs[1])
    return pairs[:, _together(one, other) & (np.abs(other.epoch_us - one.epoch_us) < _COMPARABLE_DAYS * _DAY_US)]


def _together(one: Elements, other: Elements) -> Bools:
    """Whether two sets could be of one satellite, when the first is carried on to the epoch of the second."""
    days = (other.epoch_us - one.epoch_us) / _DAY_US
    node_deg, tilt = _wrapped(other.raan_deg - one.raan_deg), np.radians(one.inclination_deg)
    along_deg = other.perigee_deg + other.mean_anomaly_deg - one.perigee_deg - one.mean_anomaly_deg
    along_deg = _wrapped(along_deg + node_deg * np.cos(tilt) - 360 * one.mean_motion_rev_day * days)
    apart_deg = np.abs([along_deg, node_deg * np.sin(tilt), other.inclination_deg - one.inclination_deg]).max(axis=0)
    same_size = np.abs(other.mean_motion_rev_day - one.mean_motion_rev_day) <= _SAME_MOTION_REV_DAY
    return np.asarray(same_size & (apart_deg <= _SAME_PLACE_DEG + _DRIFT_DEG_DAY * np.abs(days)))


def _wrapped(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180
