"""From the epfd through one integration to the share of the time above each level, in a fixed number of points."""

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.simulation.records import CURVE_POINTS
from epfd.simulation.short_term.total import Segments

_DROPPED_BITS = 41  # a value's bin is its other bits, as a float: bins are 0.001 to 0.002 dB wide
_LEAST = 1e-25  # of the peak: a lower value that is not zero counts as this
_FIRST_TOLERANCE_DB = 0.004


def curve_of(epfd_w_m2: Segments, stepped: bool) -> Floats:
    """Falling levels in dB(W/m²), and the per cent of the time above each: (2, ``CURVE_POINTS``).

    The line through these points gives the level at any per cent within a tolerance, which is raised until so few
    points are enough. The last point is repeated to fill the rest.
    """
    peak = np.maximum(epfd_w_m2.first, epfd_w_m2.last).max()
    if peak <= 0:
        return np.repeat([[-np.inf], [0.0]], CURVE_POINTS, axis=1)
    if not np.isfinite(peak):
        return np.full((2, CURVE_POINTS), np.nan)
    ratio, ticks_above = _exceedance(epfd_w_m2, peak, stepped)
    level_db, percent = 10 * np.log10(ratio * peak), np.minimum(100 * ticks_above / epfd_w_m2.ticks.sum(), 100)
    tolerance_db = _FIRST_TOLERANCE_DB
    while len(kept := _corners(percent, level_db, tolerance_db)) > CURVE_POINTS:
        tolerance_db *= 1.3
    kept = kept[np.minimum(np.arange(CURVE_POINTS), len(kept) - 1)]
    return np.array([level_db[kept], percent[kept]])


@compiled
def _exceedance(segments: Segments, peak: float, stepped: bool) -> tuple[Floats, Floats]:
    """Both edges of every bin that the value visits, as falling shares of the peak, and the ticks above each."""
    first, last, least = np.minimum(segments.first / peak, 1.0), np.minimum(segments.last / peak, 1.0), 1.0
    for k in range(len(first)):
        if max(first[k], last[k]) > 0:
            first[k], last[k] = max(first[k], _LEAST), max(last[k], _LEAST)
            least = min(least, first[k], last[k])
    lowest = _bin(least) - 1
    ticks = np.zeros(_bin(1.0) - lowest + 2)
    for k in range(len(first)):
        if first[k] > 0:
            _spread(ticks, lowest, min(first[k], last[k]), max(first[k], last[k]), segments.ticks[k], stepped)

    ratio, above, count, total = np.empty(len(ticks)), np.empty(len(ticks)), 0, 0.0
    for place in range(len(ticks) - 2, -1, -1):
        if ticks[place] > 0 or ticks[place + 1] > 0:
            ratio[count], above[count] = min(max(_edge(lowest + place + 1), least), 1.0), total
            count += 1
        total += ticks[place]
    return ratio[:count], above[:count]


@inlined
def _spread(ticks: Floats, lowest: int, low: float, high: float, length: float, stepped: bool) -> None:
    """Add a segment's length to the bins that it passes through."""
    if _bin(low) == _bin(high):
        ticks[_bin(low) - lowest] += length
    elif stepped:
        for step in range(int(length)):
            ticks[_bin(low + (high - low) * step / max(length - 1, 1.0)) - lowest] += 1
    else:
        per_value = length / (high - low)
        for index in range(_bin(low), _bin(high) + 1):
            ticks[index - lowest] += (min(_edge(index + 1), high) - max(_edge(index), low)) * per_value


@inlined
def _bin(value: float) -> int:
    return int(np.float64(value).view(np.int64) >> _DROPPED_BITS)


@inlined
def _edge(index: int) -> float:
    """The least value in a bin."""
    return float(np.int64(index << _DROPPED_BITS).view(np.float64))


@compiled
def _corners(x: Floats, y: Floats, tolerance: float) -> Ints:
    """Some of the points, such that the line through them misses no other by more than the tolerance in y."""
    kept, count, corner = np.zeros(len(x) + 1, dtype=np.int64), 1, 0
    least, most = -np.inf, np.inf  # the slopes from the last corner that pass near every point since
    for k in range(1, len(x)):
        if not least <= (y[k] - y[corner]) / max(x[k] - x[corner], 1e-30) <= most:
            kept[count] = corner = k - 1
            count, least, most = count + 1, -np.inf, np.inf
        rise, run = y[k] - y[corner], max(x[k] - x[corner], 1e-30)
        least, most = max(least, (rise - tolerance) / run), min(most, (rise + tolerance) / run)
    kept[count] = len(x) - 1
    return kept[: count + 1]
