"""The words for short-term statistics that the terminal and the report both use."""

import math
from typing import Any

import numpy as np

Document = dict[str, Any]

_AXES = {"azimuth_deg": "azimuth", "elevation_deg": "elevation", "ra_deg": "RA", "dec_deg": "Dec"}


def short_term_reason(summary: Document) -> str:
    """The sentence that follows the verdict, without a full stop."""
    found = summary["short_term"]
    if found["worst_direction"] is None:
        return "No direction was observable"
    if found["peak_epfd_dbw_m2"] == -math.inf and found["verdict"] != "undecided":
        return "No power arrived from any satellite"
    if found["margin_db"] is None:
        return f"The peak epfd is {found['peak_epfd_dbw_m2']:.2f} dB(W/m²)"
    margin, percent = f"margin {decibels(found['margin_db'])}", found["margin_percent"]
    where = "" if percent is None else f" at {per_cent(percent)} of the time" if percent else " at the peak"
    if found["verdict"] == "pass":
        return f"The short-term limit is met, {margin}{where}"
    if found["verdict"] == "fail":
        return f"The short-term limit is exceeded, {margin}{where}"
    advice = ""
    if found["verdict"] == "undecided" and found["trials_needed"]:
        advice = f"; about {found['trials_needed']} trials are needed to resolve the limit"
    elif found["verdict"] == "undecided":
        advice = "; more simulated time is needed to decide"
    return f"Short-term {margin}{where}{advice}"


def per_cent(percent: float) -> str:
    """With three figures, and without an exponent."""
    digits = 3 if percent < 99 else 6
    return f"{np.format_float_positional(percent, digits, fractional=False, trim='-')} %"


def decibels(margin_db: float) -> str:
    """A margin, with its sign."""
    return f"{margin_db:+.2f} dB" if math.isfinite(margin_db) else "unlimited"


def place(direction: Document) -> str:
    """Where a direction of the summary points."""
    return ", ".join(f"{label} {direction[key]:.4g}°" for key, label in _AXES.items() if key in direction)
