"""A result against a baseline: by quantiles where the trials are the same, and else by a statistical test."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from epfd.arrays import Bools, Floats, Singles
from epfd.baselines.digest import CELL_PERCENT, LEVELS, SKY_PERCENT, Digest, parts
from epfd.baselines.permutation import FALSE_ALARMS, Finding, findings
from epfd.baselines.short_term import time_moves
from epfd.scenario.compare import differences
from epfd.sky.cells import Cells
from epfd.statistics.assessment import MIN_TRIALS
from epfd.statistics.subjects import judges_data_loss

Document = dict[str, Any]

TOLERANCE_DB = 0.05
_CRITERION_KEYS = (".operator", ".max_data_loss_percent")
_QUOTED = np.isin(SKY_PERCENT, (10, 50, 90, 95, 98))  # the quantiles that illustrate a statistical difference


@dataclass(frozen=True)
class Comparison:
    """The outcome of a check, which is true if it passed. In each pair the baseline comes first."""

    baseline: Path
    method: Literal["quantiles", "statistical", "csv"]
    tolerance_db: float
    passed: bool = True
    trials: tuple[int | None, int | None] = (None, None)
    margin_db: tuple[float | None, float | None] = (None, None)
    largest_shift_db: float | None = None  # of any quantile; not for the statistical test
    p_value: float | None = None  # of the statistical test
    inputs: dict[str, str] = field(default_factory=dict)  # each key that differs, with "old -> new"
    sky: list[Document] = field(default_factory=list)  # the whole-sky quantiles that moved
    rings: list[Document] = field(default_factory=list)  # what the statistical test found; ring None is the whole sky
    cells: list[Document] = field(default_factory=list)  # the cells that moved, the furthest first
    warnings: list[str] = field(default_factory=list)
    short_term: list[Document] = field(default_factory=list)  # the levels of the short-term statistics that moved
    verdict: tuple[str | None, str | None] | None = None  # None if the verdicts were not compared
    ran: str = ""  # what was simulated for this check
    not_checked: list[str] = field(default_factory=list)  # what the check did not look at

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        moved = f"{len(self.sky)} whole-sky quantiles, {len(self.rings)} rings and {len(self.cells)} cells moved"
        if self.verdict and self.verdict[0] != self.verdict[1]:
            moved = f"the verdict changed from {self.verdict[0]} to {self.verdict[1]}"
        elif self.short_term:
            moved = f"{len(self.short_term)} short-term levels, {moved}"
        return (
            f"<Comparison with {self.baseline} ({self.method}): {'passed' if self.passed else moved}; ran {self.ran}>"
        )


def compare(path: Path, old: Digest, new: Digest, tolerance_db: float) -> Comparison:
    """``old`` is the baseline at ``path``. Inputs that differ are listed, but only the values decide."""
    same_grid = _same_grid(old.cells, new.cells)
    same_trials = (
        same_grid and old.trials == new.trials and old.scenario.simulation.seed == new.scenario.simulation.seed
    )
    blank = Comparison(
        path,
        "quantiles" if same_trials else "statistical",
        tolerance_db,
        trials=(old.trials, new.trials),
        margin_db=(_margin_db(old), _margin_db(new)),
        inputs=differences(old.scenario, new.scenario),
        not_checked=list(_not_checked(old, new, same_trials)),
    )
    if not same_grid:
        reason = "the result has other cells or directions than the baseline, so the two cannot be compared"
        return replace(blank, passed=False, warnings=[reason])
    outcome = _by_quantiles(old, new, blank) if same_trials else _by_statistics(old, new, blank)
    if moves := time_moves(old.short_term, new.short_term, same_trials, tolerance_db):
        outcome = replace(outcome, passed=False, short_term=moves)
    changed = [
        f"{name} {then} -> {now}" for name, then in old.versions.items() if (now := new.versions.get(name)) != then
    ]
    if changed and not outcome.passed:
        outcome.warnings.append(f"the baseline was computed with other versions: {', '.join(changed)}")
    return outcome


def distance_db(old: Singles | Floats, new: Singles | Floats) -> Floats:
    """0 between two -inf or two NaN, and infinite between either and anything else."""
    with np.errstate(invalid="ignore"):
        apart = np.nan_to_num(np.abs(np.subtract(new, old, dtype=float)), nan=np.inf, posinf=np.inf)
    return np.where((old == new) | (np.isnan(old) & np.isnan(new)), 0.0, apart)


def quantile_move(percent: float, old_dbw_m2: float, new_dbw_m2: float) -> Document:
    """One quantile before and after."""
    old, new = float(old_dbw_m2), float(new_dbw_m2)
    return {"percent": float(percent), "baseline_dbw_m2": old, "result_dbw_m2": new, "shift_db": new - old}


def _margin_db(content: Digest) -> float | None:
    return content.margin_db if judges_data_loss(content.scenario) else None


def _not_checked(old: Digest, new: Digest, same_trials: bool) -> Iterator[str]:
    if not same_trials:
        yield "single sky cells, and a verdict that changes by chance; that needs the same seed and number of trials"
    if one_sided := [name for name in old.levels | new.levels if (name in old.levels) != (name in new.levels)]:
        yield f"{', '.join(map(str, one_sided))} alone, which the two sides do not both have beside other systems"
    if (old.short_term is None) != (new.short_term is None):
        yield "the short-term statistics, which only one side has"


def _same_grid(old: Cells, new: Cells) -> bool:
    if old.frame != new.frame or len(old) != len(new) or not np.array_equal(old.ring, new.ring):
        return False
    bounds = [column.name for column in fields(Cells) if column.name.endswith("_deg")]
    return all(np.allclose(getattr(old, name), getattr(new, name), rtol=0, atol=1e-6) for name in bounds)


def _by_quantiles(old: Digest, new: Digest, blank: Comparison) -> Comparison:
    sky, cells, largest = [], [], 0.0
    for system in (system for system in old.levels if system in new.levels):
        before, after = old.levels[system], new.levels[system]
        sky_db, cell_db = distance_db(before.sky_cdf, after.sky_cdf), distance_db(before.cell_cdf, after.cell_cdf)
        largest = max(largest, float(sky_db.max()), float(cell_db.max()))
        sky += _sky_moves(old, new, system, sky_db > blank.tolerance_db)
        worst_db, worst = cell_db.max(axis=1), cell_db.argmax(axis=1)
        for cell in np.argsort(-worst_db, kind="stable")[: np.sum(worst_db > blank.tolerance_db)].tolist():
            at = cell, worst[cell]
            move = quantile_move(CELL_PERCENT[worst[cell]], before.cell_cdf[at], after.cell_cdf[at])
            moved = CELL_PERCENT[cell_db[cell] > blank.tolerance_db].tolist()
            cells.append({"system": system, **_place(old.cells, cell), **move, "moved_percent": moved})
    outcome = replace(blank, passed=not sky and not cells, largest_shift_db=largest, sky=sky, cells=cells)
    margin_moved = distance_db(np.array(old.margin_db), np.array(new.margin_db)) > blank.tolerance_db
    if outcome.passed and margin_moved:
        meant = any(key.startswith("band.") or key.endswith(_CRITERION_KEYS) for key in blank.inputs)
        return replace(
            outcome,
            passed=meant,
            warnings=["the levels agree, but the threshold or the criterion has moved the margin"],
        )
    return outcome


def _by_statistics(old: Digest, new: Digest, blank: Comparison) -> Comparison:
    """A shift must be both significant and beyond the tolerance: enough trials make any rounding significant."""
    found = [each for each in findings(old.levels, new.levels) if not _within(each, blank.tolerance_db)]
    surest: dict[tuple[str | None, int], Finding] = {}
    for each in sorted(found, key=lambda each: (each.p_value, each.statistic != "level")):
        if each.p_value <= FALSE_ALARMS:
            surest.setdefault((each.system, each.part), each)
    rings = [_ring_move(old.cells, surest[key]) for key in sorted(surest, key=lambda key: (key[0] or "", key[1]))]
    apart = distance_db(old.levels[None].sky_cdf, new.levels[None].sky_cdf) > blank.tolerance_db
    return replace(
        blank,
        passed=not rings,
        p_value=min((each.p_value for each in found), default=1.0),
        sky=_sky_moves(old, new, None, apart & _QUOTED) if rings else [],
        rings=rings,
        warnings=list(_warnings(min(old.trials, new.trials))),
    )


def _within(finding: Finding, tolerance_db: float) -> bool:
    return finding.statistic in ("level", *LEVELS) and abs(finding.shift) <= tolerance_db


def _warnings(trials: int) -> Iterator[str]:
    if trials < MIN_TRIALS:
        yield (
            f"with {trials} trial(s) on one side, the statistical test can miss even a large change; "
            "use the baseline's seed and number of trials, or more trials"
        )


def _sky_moves(old: Digest, new: Digest, system: str | None, which: Bools) -> list[Document]:
    columns = SKY_PERCENT[which], old.levels[system].sky_cdf[which], new.levels[system].sky_cdf[which]
    return [{"system": system, **quantile_move(*row)} for row in zip(*columns, strict=True)]


def _place(cells: Cells, cell: int) -> Document:
    longitude, latitude = cells.axis_names
    return {
        "cell": cell,
        "ring": int(cells.ring[cell]),
        f"{longitude}_deg": float(cells.longitude_deg[cell]),
        f"{latitude}_deg": float(cells.latitude_deg[cell]),
    }


def _ring_move(cells: Cells, finding: Finding) -> Document:
    first, last = parts(cells)[finding.part][[0, -1]].tolist()
    return {
        "system": finding.system,
        "ring": int(cells.ring[first]) if finding.part else None,
        f"{cells.axis_names[1]}_deg": float(cells.latitude_deg[first]) if finding.part else None,
        "first_cell": first,
        "last_cell": last,
        "statistic": finding.statistic,
        "shift_db" if finding.statistic in ("level", *LEVELS) else "shift_percent": finding.shift,
        "p_value": finding.p_value,
    }
