"""The short-term statistics in a baseline, and how those of two results are compared."""

from typing import Any

import numpy as np

from epfd.arrays import Floats, Singles
from epfd.statistics.short_term_curve import time_curve
from epfd.store.stored import Stored

Document = dict[str, Any]

# Both are part of the baseline format. Each is a per cent of the time, and 0 is the peak.
POOLED_PERCENT = np.array([90, 50, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0])
TRIAL_PERCENT = np.array([50, 1, 0.0])

_FALSE_ALARMS = 0.001  # of the statistical test, for all directions and per cents together
_STEPS_PER_DB = 256


def time_levels(stored: Stored) -> Singles | None:
    """For each direction, the levels of ``POOLED_PERCENT``, and then those of ``TRIAL_PERCENT`` in each trial."""
    if not stored.header.has_short_term:
        return None
    rows = []
    for cell in range(len(stored.header.cells)):
        curve = time_curve(stored, cell)
        row = [curve.levels(POOLED_PERCENT)[0] if curve else np.full(len(POOLED_PERCENT), np.nan)]
        row += [_of_trial(*trial) for block in stored.curves(cell) for trial in zip(*block, strict=True)]
        rows.append(np.concatenate(row))
    return (np.rint(np.multiply(rows, _STEPS_PER_DB)) / _STEPS_PER_DB).astype(np.float32)


def time_moves(old: Singles | None, new: Singles | None, same_trials: bool, tolerance_db: float) -> list[Document]:
    """The levels that moved. Both results must have the same directions.

    With the same trials, each pooled level must be within the tolerance. Otherwise the trials' own levels are compared
    by a rank test, and a move is that of their median.
    """
    if old is None or new is None:
        return []
    count, moves = len(POOLED_PERCENT), []
    for direction, (before, after) in enumerate(zip(old.astype(float), new.astype(float), strict=True)):
        if same_trials:
            suspects = list(zip(POOLED_PERCENT.tolist(), before[:count].tolist(), after[:count].tolist(), strict=True))
        else:
            suspects = _significant(before[count:], after[count:], _FALSE_ALARMS / len(old) / len(TRIAL_PERCENT))
        for percent, then, now in suspects:
            if not np.isclose(then, now, rtol=0, atol=tolerance_db, equal_nan=True):
                levels = {"baseline_dbw_m2": then, "result_dbw_m2": now, "shift_db": now - then}
                moves.append({"direction": direction, "percent": percent, **levels})
    return moves


def _of_trial(levels: Singles, percent: Singles) -> Floats:
    if not np.isfinite(levels[0]):
        return np.full(len(TRIAL_PERCENT), levels[0], dtype=float)
    return np.asarray(np.interp(TRIAL_PERCENT, percent, levels, right=-np.inf))


def _significant(before: Floats, after: Floats, chance: float) -> list[tuple[float, float, float]]:
    """Each per cent at which the trials differ by more than chance, with the old and the new median."""
    from scipy.stats import mannwhitneyu  # here, because it is slow to import

    found = []
    for index, percent in enumerate(TRIAL_PERCENT.tolist()):
        columns = (each[index :: len(TRIAL_PERCENT)] for each in (before, after))
        then, now = (np.sort(column[~np.isnan(column)]) for column in columns)
        if len(then) and len(now) and mannwhitneyu(then, now).pvalue <= chance:
            found.append((percent, float(then[len(then) // 2]), float(now[len(now) // 2])))
    return found
