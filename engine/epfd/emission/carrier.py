"""The power that a carrier leaves in another band: its mask, integrated over that band (S.1586 Annex 1).

Offsets are in MHz from the carrier's centre, and a span is a (low, high) pair of them.
"""

from collections.abc import Sequence
from math import log

import numpy as np

Span = tuple[float, float]

SPURIOUS_BANDWIDTH_MHZ = 0.004
OUT_OF_BAND_PERCENT = 200.0  # of the necessary bandwidth, from the edge of the assigned band


def split_span(span: Span, assigned_mhz: float) -> tuple[Span, tuple[Span, Span]]:
    """The part of a span inside the assigned band, and the parts below and above it. Any of them may be empty."""
    low, high = span
    start, stop = (min(max(edge, low), high) for edge in (-assigned_mhz / 2, assigned_mhz / 2))
    return (start, stop), ((low, start), (stop, high))


def spurious_dbc(power_dbw: float) -> float:
    """The attenuation of spurious emissions in 4 kHz for space services: 43 + 10 log P, or 60 dB if that is less."""
    return min(43 + power_dbw, 60.0)


def sm1541_share(span: Span, power_dbw: float, necessary_mhz: float, assigned_mhz: float) -> float:
    """The share of the carrier's power in a span that lies to one side of the assigned band.

    SM.1541 puts the density 40 log(F/50 + 1) dB below the peak, F being the offset from the band's edge in per cent of
    the necessary bandwidth. The peak is that of a flat carrier. The spurious limit applies beyond F = 200, and the
    curve levels off at that limit if it reaches it sooner. So the density never rises with the offset.
    """
    near, far = sorted(100 * max(abs(offset) - assigned_mhz / 2, 0) / necessary_mhz for offset in span)
    spurious = 10 ** (-spurious_dbc(power_dbw) / 10) * necessary_mhz / SPURIOUS_BANDWIDTH_MHZ  # over the peak density
    flat_from = min(max(50 * (spurious**-0.25 - 1), 0), OUT_OF_BAND_PERCENT)
    near_out, far_out = min(near, flat_from), min(far, flat_from)
    out_of_band = ((near_out / 50 + 1) ** -3 - (far_out / 50 + 1) ** -3) / 6
    return float(out_of_band + spurious * ((far - far_out) - (near - near_out)) / 100)


def both_sides(mask: Sequence[tuple[float, float]], span: Span) -> list[tuple[float, float]]:
    """The mask as it applies to a span: one with no negative offset is the same below the carrier as above."""
    if mask[0][0] < 0 or span[0] >= 0:
        return list(mask)
    return [(-offset, level) for offset, level in reversed(mask) if offset > 0] + list(mask)


def covers(mask: Sequence[tuple[float, float]], span: Span) -> bool:
    """Whether the mask has a value at every offset of the span."""
    low, high = span
    if mask[0][0] >= 0:
        low, high = max(low, -high, 0), max(high, -low)
    slack = 1e-9 * max(abs(low), abs(high), 1)
    return mask[0][0] - slack <= low and high <= mask[-1][0] + slack


def mask_width_mhz(mask: Sequence[tuple[float, float]], span: Span) -> float:
    """The integral over the span of 10^(-attenuation/10), the attenuation being linear between the mask's points."""
    offset, attenuation = np.array(both_sides(mask, span)).T
    knots = np.concatenate([span[:1], offset[(span[0] < offset) & (offset < span[1])], span[1:]])
    nepers = -np.interp(knots, offset, attenuation) * log(10) / 10
    rise = np.diff(nepers)
    mean = np.divide(np.expm1(rise), rise, out=np.ones_like(rise), where=rise != 0)
    return float(np.sum(np.diff(knots) * np.exp(nepers[:-1]) * mean))
