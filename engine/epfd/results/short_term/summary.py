"""The short-term statistics of a result, as users see them: the summary's part, its warnings, and the time above."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.scenario.tables.short_term import effective_area_db_m2
from epfd.simulation.records import Header
from epfd.statistics.assessment import UNBOUNDED
from epfd.statistics.evidence import Evidence, evidence, supported
from epfd.statistics.short_term import Direction, Margin, TimeAssessment
from epfd.statistics.short_term_curve import TimeCurve, percent_above, time_curve
from epfd.store.stored import Stored

Document = dict[str, Any]

LISTED_PERCENT = (50.0, 10.0, 1.0, 0.1, 0.01, 0.001)  # the summary gives the level of each


def short_term_summary(stored: Stored, assessment: TimeAssessment) -> Document:
    """``summary["short_term"]``, whose verdict ``judge`` has the last word on. A missing figure is None."""
    header, by_cell = stored.header, {each.cell: each for each in assessment.directions}
    directions = [_direction(stored, assessment, cell, by_cell.get(cell)) for cell in range(len(header.cells))]
    worst = min(by_cell.values(), key=lambda each: (each.margin or (), -each.curve.peak_dbw_m2), default=None)
    return {
        **_judged(header, assessment.margin, evidence(header, stored.trials)),
        **_peak(header, max((each.curve.peak_dbw_m2 for each in by_cell.values()), default=None)),
        "worst_direction": worst.cell if worst else None,
        "trials_needed": _most(directions),
        "limit_origin": assessment.limit.origin if assessment.limit else None,
        "directions": directions,
    }


def short_term_warnings(stored: Stored, assessment: TimeAssessment) -> Iterator[str]:
    """What the simulated time cannot show of the limit."""
    pairs = assessment.limit.pairs if assessment.limit else ()
    open_points = [
        (percent, each)
        for each in assessment.directions
        for _, percent in pairs
        if percent < 100 and not each.curve.resolves(percent)
    ]
    if not open_points or stored.header.scenario.simulation.window_days == 0:
        return
    separate = max(each.curve.trials_to_resolve(percent) for percent, each in open_points)
    trials = max(_trials_needed(stored, each, percent) or 0 for percent, each in open_points)
    advice = f"run about {trials} trials"
    if separate > (room := min(each.curve.seen.room for _, each in open_points)):
        days = stored.header.scenario.simulation.window_days * separate / room
        advice += f", with simulation.window_days = {_rounded_up(days)} or more"
    largest = max(percent for percent, _ in open_points)
    what = f"the limit at {largest:g} % of the time and below" if largest else "the level never to be exceeded"
    outcome = "the margin may be lower still" if assessment.verdict == "fail" else "the study cannot pass"
    yield f"short_term: the simulated time is too short to resolve {what}, so {outcome}; {advice}"


def time_above(stored: Stored, epfd_dbw_m2: ArrayLike) -> Floats:
    """(direction, level): the per cent of the time in which the epfd of all systems together is above each level."""
    _require(stored)
    try:
        levels = np.array(epfd_dbw_m2, dtype=float).ravel()
    except (TypeError, ValueError):
        levels = np.array([np.nan])
    if np.isnan(levels).any():
        raise InputError("epfd_dbw_m2 must be a level in dB(W/m²), or a list of levels, such as [-170, -160]")
    return np.array([percent_above(stored, cell, levels) for cell in range(len(stored.header.cells))])


def time_curve_of(stored: Stored, cell: int) -> TimeCurve | None:
    """One direction's whole curve, with its interval. None if the direction was never observable."""
    _require(stored)
    return time_curve(stored, cell)


def _require(stored: Stored) -> None:
    if not stored.header.has_short_term:
        raise InputError(f"{stored.path}: has no short-term statistics; add a [short_term] table and run it again")


def _direction(stored: Stored, assessment: TimeAssessment, cell: int, found: Direction | None) -> Document:
    cells = stored.header.cells
    points = _points(stored, assessment, found) if found else []
    return {
        "index": cell,
        f"{cells.axis_names[0]}_deg": float(cells.longitude_deg[cell]),
        f"{cells.axis_names[1]}_deg": float(cells.latitude_deg[cell]),
        "trials": found.curve.seen.trials if found else 0,
        **_judged(stored.header, found.margin if found else None, found.curve.seen if found else None),
        **_peak(stored.header, found.curve.peak_dbw_m2 if found else None),
        "trials_needed": _most(points),
        "points": points,
        "levels": [_level(found, percent) for percent in LISTED_PERCENT] if found else [],
    }


def _points(stored: Stored, assessment: TimeAssessment, found: Direction) -> list[Document]:
    points = []
    for (limit, percent), margin in zip(assessment.limit.pairs if assessment.limit else (), found.points, strict=True):
        above, *interval = found.curve.percents([limit])[:, 0].tolist()
        judged = _judged(stored.header, margin, found.curve.seen)
        del judged["margin_percent"]
        points.append(
            {
                "limit_dbw_m2": limit,
                **_as_i_over_n(stored.header, "limit_i_over_n_db", limit),
                **_level(found, percent),
                "time_above_percent": above,
                "time_above_interval_percent": interval,
                **judged,
                "trials_needed": _trials_needed(stored, found, percent),
            }
        )
    return points


def _level(found: Direction, percent: float) -> Document:
    level, *interval = found.curve.levels([percent])[:, 0].tolist() if percent < 100 else [-math.inf] * 3
    return {"percent": percent, "level_dbw_m2": level, "level_interval_dbw_m2": interval}


def _judged(header: Header, margin: Margin | None, seen: Evidence | None) -> Document:
    if margin is None or seen is None or not header.scenario.emission_stated:
        return dict.fromkeys(("verdict", "margin_db", "margin_interval_db", "margin_percent"))
    return {
        "verdict": supported(header, seen, margin.verdict),
        "margin_db": margin.db,
        "margin_interval_db": list(UNBOUNDED) if seen.one_observation else [margin.low_db, margin.high_db],
        "margin_percent": margin.percent if math.isfinite(margin.db) else None,
    }


def _peak(header: Header, peak_dbw_m2: float | None) -> Document:
    area_db_m2 = effective_area_db_m2(header.scenario.band, header.gmax_dbi)
    return {
        "peak_epfd_dbw_m2": peak_dbw_m2,
        "peak_power_dbw": None if peak_dbw_m2 is None else peak_dbw_m2 + area_db_m2,
        **_as_i_over_n(header, "peak_i_over_n_db", peak_dbw_m2),
    }


def _as_i_over_n(header: Header, name: str, level_dbw_m2: float | None) -> Document:
    """The field, if the scenario gives a noise temperature."""
    table, band = header.scenario.short_term, header.scenario.band
    if table is None or table.noise_temperature_k is None:
        return {}
    offset_db = effective_area_db_m2(band, header.gmax_dbi) - table.noise_dbw(band)
    return {name: None if level_dbw_m2 is None else level_dbw_m2 + offset_db}


def _trials_needed(stored: Stored, found: Direction, percent: float) -> int | None:
    """None if the per cent is resolved already. Trials in which the direction is not observable are allowed for."""
    if percent == 100 or found.curve.seen.one_observation or found.curve.resolves(percent):
        return None
    return _rounded_up(found.curve.trials_to_resolve(percent) * stored.trials / found.curve.seen.trials)


def _most(parts: list[Document]) -> int | None:
    return max(filter(None, (part["trials_needed"] for part in parts)), default=None)


def _rounded_up(value: float) -> int:
    """To a whole number of at most two figures, since it is only an estimate."""
    unit: int = 10 ** max(math.floor(math.log10(value)) - 1, 0)
    return math.ceil(value / unit) * unit
