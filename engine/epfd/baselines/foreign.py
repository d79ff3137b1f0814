"""Another tool's whole-sky CDF, as a table of level and per cent."""

import re
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats
from epfd.baselines.comparison import Comparison, distance_db, quantile_move
from epfd.errors import InputError
from epfd.inputs.numbers import to_number
from epfd.inputs.tables import Table, read_table
from epfd.inputs.text import quote
from epfd.inputs.units import hertz_text
from epfd.inputs.warnings import collected_warnings, warn
from epfd.statistics.distribution import Distribution
from epfd.store.stored import Stored

_LEVEL, _PERCENT = "level_dbw_m2", "percent"
_AMOUNTS = ("", "percent", "percentage", "pct", "probability", "fraction", "share")
_SIDES = ("", "exceeded", "exceeding", "exceedance", "above", "not exceeded", "non-exceedance", "below")
_COLUMNS = {
    _LEVEL: ("level", "epfd", "epfd_0dbi", "level_db", "epfd_db", "epfd_dbw_m2", "epfd at 0 dBi", "epfd level"),
    _PERCENT: (
        *(
            "percent_exceeded",
            "percentile",
            "cdf",
            "ccdf",
            "cdf_percent",
            "cumulative_percent",
            "cumulative_probability",
        ),
        *filter(str.strip, map(" ".join, product(_AMOUNTS, ("", "time", "of time", "of the time", "of data"), _SIDES))),
        *map(" ".join, product(_SIDES[1:], _AMOUNTS)),
    ),
}
_SAYS_BELOW = re.compile(r"no[nt].?exceed|below|(?<!c)cdf|cumul|percentile", re.I)
_SAYS_ABOVE = re.compile(r"exceed|above|ccdf", re.I)
_SAYS_FRACTION = re.compile(r"probability|fraction|share", re.I)
_NEAR_GMAX_DB = 3.0


class ForeignCdf(NamedTuple):
    """``percent`` of the values are at or below ``level_dbw_m2``; it rises, and is never 0 or 100."""

    level_dbw_m2: Floats
    percent: Floats
    bandwidth_khz: float | None = None  # of the levels, if the file states it
    warnings: tuple[str, ...] = ()


def read_foreign_cdf(path: Path) -> ForeignCdf:
    """The percentages may be those above the level, or those at or below it. The rows may be in any order."""
    with collected_warnings() as warnings:
        table = _with_power(read_table(path, _COLUMNS, bandwidth=True))
        level, (percent, may_be_fractions) = table.numbers(_LEVEL), _percentages(table)
        above = _counts_above(table, level, percent)
    if may_be_fractions:
        found = f"{path}: no percentage is above 1"
        if not above:
            raise InputError(f"{found}; write per cent, such as 98, and not shares, such as 0.98")
        warnings.append(f"{found}, so they look like fractions; they are taken as per cent, so 0.02 is 0.02 %, not 2 %")
    percent = 100 - percent if above else percent
    order = np.lexsort((percent, level))
    if (falls := np.diff(percent[order]) < 0).any():
        row = int(order[falls.argmax() + 1])
        raise table.error(row, "the percentages turn back here; in a CDF they only rise, or only fall, with the level")
    kept = order[(percent[order] > 0) & (percent[order] < 100)]  # a sample's extremes say nothing of another's
    if not len(kept):
        raise InputError(f"{path}: has no level at a percentage between 0 and 100; give at least one, such as at 98")
    return ForeignCdf(level[kept], percent[kept], table.bandwidth_khz, tuple(warnings))


def _percentages(table: Table) -> tuple[Floats, bool]:
    """The column in per cent, and whether it could be fractions instead."""
    texts = table.texts(_PERCENT)
    bare = [text.removesuffix("%").rstrip() for text in texts]  # a spreadsheet saves the sign too
    values = replace(table, cells={**table.cells, _PERCENT: bare}).numbers(_PERCENT)
    if (outside := (values < 0) | (values > 100)).any():
        row = int(outside.argmax())
        raise table.error(row, f"percent is {values[row]:g}; write 0 to 100, with the level in the first column")
    small = bool(0 < values.max(initial=0) <= 1 and bare == texts)
    if small and _SAYS_FRACTION.search(table.heading(_PERCENT)) and _PERCENT not in table.stated.units:
        return 100 * values, False
    return values, small


def _counts_above(table: Table, level: Floats, percent: Floats) -> bool:
    """Whether the percentages are those above the level. The header decides; if it does not say, their trend does."""
    heading = table.heading(_PERCENT)
    trend = percent[level.argmax()] - percent[level.argmin()] if len(level) else 0
    if not (_SAYS_BELOW.search(heading) or _SAYS_ABOVE.search(heading)):
        if trend == 0 and 0 < percent.max(initial=0) < 50:
            warn(
                f"{table.source}: {percent.max():g} % is taken as the part of the values below the level; if it is the "
                "part above, name the column percent_exceeded"
            )
        return bool(trend < 0)
    above = not _SAYS_BELOW.search(heading)
    if trend and above != (trend < 0):
        found = f"under the header {quote(heading)} the percentages must {'fall' if above else 'rise'} with the level"
        raise InputError(f"{table.source}: {found}, but they do not; correct the header or the values")
    return above


def compare_foreign(path: Path, cdf: ForeignCdf, stored: Stored, tolerance_db: float) -> Comparison:
    """Tools differ in where between two neighbouring values they put a quantile, so anywhere between them is right."""
    cdf = _in_band(cdf, stored.header.scenario.band.bandwidth_mhz * 1e3)
    distribution = Distribution(partial(stored.blocks, None), stored.header.cells.weight)
    above, one_value = (100 - cdf.percent) / 100, 1 / max(distribution.trial_weight.sum(), 1)
    low, high = distribution.levels(np.clip([above + one_value, above - one_value], 0, 1).ravel()).reshape(2, -1)
    ours = np.clip(cdf.level_dbw_m2, low, high)
    apart_db = distance_db(cdf.level_dbw_m2, ours)
    moved = np.column_stack([cdf.percent, cdf.level_dbw_m2, ours])[apart_db > tolerance_db]
    outcome = Comparison(path, "csv", tolerance_db, not len(moved), (None, stored.trials))
    outcome.warnings.extend(cdf.warnings)
    outcome.sky.extend({"system": None, **quantile_move(*row)} for row in moved)
    gmax_dbi = stored.header.gmax_dbi
    if len(moved) and abs(np.median(ours - cdf.level_dbw_m2) - gmax_dbi) < _NEAR_GMAX_DB < gmax_dbi / 2:
        outcome.warnings.append(
            f"the levels are about the antenna's gain of {gmax_dbi:.1f} dBi too low, as the epfd of S.1586 "
            "equation (1) would be; add the gain, to give the epfd at 0 dBi"
        )
    return replace(outcome, largest_shift_db=float(apart_db.max()))


def _in_band(cdf: ForeignCdf, bandwidth_khz: float) -> ForeignCdf:
    """With the levels in the result's bandwidth."""
    if cdf.bandwidth_khz is None or np.isclose(cdf.bandwidth_khz, bandwidth_khz, atol=0):
        return cdf
    change_db = 10 * np.log10(bandwidth_khz / cdf.bandwidth_khz)
    warning = (
        f"the file's levels are in {hertz_text(cdf.bandwidth_khz)}; they are moved by {change_db:+.2f} dB to the "
        f"result's {hertz_text(bandwidth_khz)}, as for a flat spectrum"
    )
    return ForeignCdf(cdf.level_dbw_m2 + change_db, cdf.percent, bandwidth_khz, (*cdf.warnings, warning))


def _with_power(table: Table) -> Table:
    """Without the rows at -inf, which stand for an empty sky."""
    rows = [row for row, text in enumerate(table.texts(_LEVEL)) if to_number(text) != -np.inf]
    cells = {name: [column[row] for row in rows] for name, column in table.cells.items()}
    return replace(table, cells=cells, lines=[table.lines[row] for row in rows])
