"""A Python function as an antenna. It is tabulated, so that a stored scenario needs no code."""

from collections.abc import Callable
from typing import Any

import numpy as np

from epfd.antennas.measured.data import LIMITS_DB
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.text import quote

TOLERANCE_DB = 0.005  # at the angles that were tried; twice this between them
_NULL_DEPTH = 1e-3  # in a null, an error counts against this share of the gain nearby
_FINEST_DEG = 1e-7  # a jump becomes a line of this width
_MAX_TRIED = 3_000_000
_MAX_POINTS = 200_000
# Steps of 0.01° everywhere, and finer ones toward both ends of the axis.
_NEAR_AXIS_DEG = np.geomspace(1e-6, 1, 1400)
_FIRST_DEG = np.unique(np.concatenate([np.arange(18_001) / 100, _NEAR_AXIS_DEG, 180 - _NEAR_AXIS_DEG[::10]]))


def tabulated(function: Callable[..., Any]) -> dict[str, Any]:
    """The keys of a ``table`` antenna that follows a gain in dBi against the off-axis angle in degrees."""
    gain_dbi = _checked(function)
    angles, gains = _refined(gain_dbi, _FIRST_DEG, gain_dbi(_FIRST_DEG))
    kept = _needed(angles, gains)
    if len(kept) > _MAX_POINTS:
        raise _too_detailed()
    return {"model": "table", "data": {"angle_deg": angles[kept].tolist(), "gain_dbi": gains[kept].tolist()}}


def _refined(gain_dbi: Callable[[Floats], Floats], angles: Floats, gains: Floats) -> tuple[Floats, Floats]:
    """Split each interval until the function at a point inside it lies on the straight line between its ends."""
    low, high, at_low, at_high = angles[:-1], angles[1:], gains[:-1], gains[1:]
    nearby = np.maximum(at_low, at_high)
    tried = [(angles, gains)]
    while len(low):
        share = 0.46  # not the middle, where an odd function and a regular ripple would lie on the line
        inside = low + share * (high - low)
        found = gain_dbi(inside)
        tried.append((inside, found))
        if sum(len(part) for part, _ in tried) > _MAX_TRIED:
            raise _too_detailed()
        highest = np.maximum(found, np.maximum(at_low, at_high))
        allowed_db = TOLERANCE_DB * np.maximum(1, _NULL_DEPTH * 10 ** ((nearby - highest) / 10))
        split = (np.abs(at_low + share * (at_high - at_low) - found) > allowed_db) & (high - low > _FINEST_DEG)
        low, high, at_low, at_high, nearby = (
            np.concatenate([left[split], right[split]])
            for left, right in ((low, inside), (inside, high), (at_low, found), (found, at_high), (nearby, nearby))
        )
    angles, gains = (np.concatenate(parts) for parts in zip(*tried, strict=True))
    order = np.argsort(angles)
    return angles[order], gains[order]


def _needed(angles: Floats, gains: Floats) -> list[int]:
    """The indices of few points whose lines pass all the others within the tolerance. The peak is among them."""
    x, y, peak = angles.tolist(), gains.tolist(), int(gains.argmax())
    kept, lowest, highest = [0], -np.inf, np.inf  # the slopes that a line from the last kept point may have
    for index in range(1, len(x)):
        slope = (y[index] - y[kept[-1]]) / (x[index] - x[kept[-1]])
        if index - 1 != kept[-1] and (index - 1 == peak or not lowest <= slope <= highest):
            kept.append(index - 1)
            slope, lowest, highest = (y[index] - y[index - 1]) / (x[index] - x[index - 1]), -np.inf, np.inf
        slack = TOLERANCE_DB / (x[index] - x[kept[-1]])
        lowest, highest = max(lowest, slope - slack), min(highest, slope + slack)
    return [*kept, len(x) - 1]


def _checked(function: Callable[..., Any]) -> Callable[[Floats], Floats]:
    """The function for arrays, with gains that a table can store. A null of -inf dBi becomes the lowest of those."""

    def gain_dbi(angles: Floats) -> Floats:
        with np.errstate(all="ignore"):
            gains = _for_array(function, angles)
            if gains is None:
                gains = np.array([_for_angle(function, angle) for angle in angles.tolist()])
        for index in np.flatnonzero(~(gains <= LIMITS_DB[1]))[:1]:
            cause = "a formula that divides by 0 there needs its limit" if np.isnan(gains[index]) else "not a ratio"
            found = f"the antenna function gives {gains[index]:g} at {angles[index]:g}°"
            raise InputError(f"{found}; it must give a gain of at most {LIMITS_DB[1]} dBi: {cause}")
        return np.maximum(gains, LIMITS_DB[0])

    return gain_dbi


def _for_array(function: Callable[..., Any], angles: Floats) -> Floats | None:
    """None if the function does not give one real gain for each angle of an array."""
    try:
        gains = np.asarray(function(angles.copy()))
    except Exception:  # it may be written for one angle; if not, the call for one angle reports the error
        return None
    return gains.astype(float) if gains.shape == angles.shape and gains.dtype.kind in "fiu" else None


def _for_angle(function: Callable[..., Any], angle_deg: float) -> float:
    try:
        gain = function(angle_deg)
    except Exception as error:
        found = f"the antenna function raised {type(error).__name__} at {angle_deg:g}°: {quote(str(error))}"
        raise InputError(f"{found}; it must take one off-axis angle, from 0° to 180°") from error
    if not isinstance(gain, list | tuple) and (value := np.asarray(gain)).size == 1 and value.dtype.kind in "fiu":
        return float(value.item())
    raise InputError(f"the antenna function gives {quote(gain)} at {angle_deg:g}°; it must give one number, in dBi")


def _too_detailed() -> InputError:
    return InputError(
        f"the antenna function cannot be tabulated in {_MAX_POINTS} points: it is random, or it has too many lobes. "
        "Give its envelope or its mean over the lobes"
    )
