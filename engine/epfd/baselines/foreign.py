"""Another tool's whole-sky CDF, as a table of level and per cent."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats
from epfd.baselines.comparison import Comparison, distance_db, quantile_move
from epfd.errors import InputError
from epfd.inputs.numbers import to_number
from epfd.inputs.tables import Table, read_table
from epfd.statistics.distribution import Distribution
from epfd.store.stored import Stored

_LEVEL, _PERCENT = "level_dbw_m2", "percent"
_COLUMNS = {
    _LEVEL: ("level", "level_db", "level dB(W/m²)", "epfd", "epfd_db", "epfd_dbw_m2", "epfd dB(W/m²)", "epfd_0dbi"),
    _PERCENT: ("percentage", "percentile", "cdf", "cdf_percent", "cumulative_percent", "percent_exceeded"),
}
_NEAR_GMAX_DB = 3.0


class ForeignCdf(NamedTuple):
    """``percent`` of the values are at or below ``level_dbw_m2``; it rises, and is never 0 or 100."""

    level_dbw_m2: Floats
    percent: Floats


def read_foreign_cdf(path: Path) -> ForeignCdf:
    """Percentages that fall as the level rises are those above the level. The rows may be in any order."""
    table = _with_power(read_table(path, _COLUMNS))
    bare = [text.removesuffix("%").rstrip() for text in table.texts(_PERCENT)]  # a spreadsheet saves the sign too
    level, percent = table.numbers(_LEVEL), replace(table, cells={**table.cells, _PERCENT: bare}).numbers(_PERCENT)
    if (outside := (percent < 0) | (percent > 100)).any():
        row = int(outside.argmax())
        raise table.error(row, f"percent is {percent[row]:g}; write 0 to 100, with the level in the first column")
    if len(level) and percent[level.argmax()] < percent[level.argmin()]:
        percent = 100 - percent
    order = np.lexsort((percent, level))
    if (falls := np.diff(percent[order]) < 0).any():
        row = int(order[falls.argmax() + 1])
        raise table.error(row, "the percentages turn back here; in a CDF they only rise, or only fall, with the level")
    if 0 < percent.max(initial=0) <= 1:
        raise InputError(f"{path}: no percentage is above 1; write per cent, such as 98, and not shares, such as 0.98")
    kept = order[(percent[order] > 0) & (percent[order] < 100)]  # a sample's extremes say nothing of another's
    if not len(kept):
        raise InputError(f"{path}: has no level at a percentage between 0 and 100; give at least one, such as at 98")
    return ForeignCdf(level[kept], percent[kept])


def compare_foreign(path: Path, cdf: ForeignCdf, stored: Stored, tolerance_db: float) -> Comparison:
    """Tools differ in where between two neighbouring values they put a quantile, so anywhere between them is right."""
    distribution = Distribution(partial(stored.blocks, None), stored.header.cells.weight)
    above, one_value = (100 - cdf.percent) / 100, 1 / max(distribution.trial_weight.sum(), 1)
    low, high = distribution.levels(np.clip([above + one_value, above - one_value], 0, 1).ravel()).reshape(2, -1)
    ours = np.clip(cdf.level_dbw_m2, low, high)
    apart_db = distance_db(cdf.level_dbw_m2, ours)
    moved = np.column_stack([cdf.percent, cdf.level_dbw_m2, ours])[apart_db > tolerance_db]
    outcome = Comparison(path, "csv", tolerance_db, not len(moved), (None, stored.trials))
    outcome.sky.extend({"system": None, **quantile_move(*row)} for row in moved)
    gmax_dbi = stored.header.gmax_dbi
    if len(moved) and abs(np.median(ours - cdf.level_dbw_m2) - gmax_dbi) < _NEAR_GMAX_DB < gmax_dbi / 2:
        outcome.warnings.append(
            f"the levels are about the antenna's gain of {gmax_dbi:.1f} dBi too low, as those of S.1586 equation (1) "
            "would be; add the gain, to give them at 0 dBi"
        )
    return replace(outcome, largest_shift_db=float(apart_db.max()))


def _with_power(table: Table) -> Table:
    """Without the rows at -inf, which stand for an empty sky."""
    rows = [row for row, text in enumerate(table.texts(_LEVEL)) if to_number(text) != -np.inf]
    cells = {name: [column[row] for row in rows] for name, column in table.cells.items()}
    return replace(table, cells=cells, lines=[table.lines[row] for row in rows])
