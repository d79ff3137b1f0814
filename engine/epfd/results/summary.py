"""The summary of a result, as ``epfd summary --json`` prints it."""

from typing import Any

import numpy as np

from epfd.arrays import Floats
from epfd.simulation.records import SystemHeader
from epfd.statistics.assessment import Assessment, assess_all, worst_of
from epfd.statistics.cellwise import Losses, cell_losses, cell_quantiles
from epfd.statistics.warnings import trial_warnings
from epfd.store.layout import CDF_PERCENT
from epfd.store.stored import Stored

Document = dict[str, Any]


def summarise(stored: Stored) -> Document:
    """Plain Python values. A level or margin may be infinite; a figure that does not exist is None."""
    header, assessed, losses = stored.header, assess_all(stored), cell_losses(stored, None)
    total, in_sky = assessed[None], header.cells.weight > 0
    summary = {
        "name": header.scenario.name,
        "trials": stored.trials,
        "cells": len(header.cells),
        "complete": stored.complete,
        "pointing": header.scenario.sky.pointing,
        "frame": header.cells.frame,
        "gmax_dbi": header.gmax_dbi,
        "threshold_dbw_m2": header.threshold_dbw_m2,
        **_figures(stored, total),
        "verdict": worst_of(each.verdict for each in assessed.values()),
        "worst_cell": _worst_cell(stored, losses, total.criterion_percent),
        "unobservable_values": int(np.sum(stored.trials - losses.trials[in_sky])),
        "systems": {system.name: _system(stored, system, assessed[system.name]) for system in header.systems},
    }
    if len(header.systems) > 1:
        summary["aggregate_verdict"] = total.verdict
        _heed_each_system(summary)
    if header.scenario.simulation.trials == "auto":
        summary["stopping"] = _stopping(stored, max(each.half_width_db for each in assessed.values()))
    summary["warnings"] = [*header.warnings, *trial_warnings(stored, assessed, losses.trials, summary.get("stopping"))]
    return dict(_without_nan(summary))


def cell_levels(stored: Stored, system: str | None, percent: Floats) -> Floats:
    """Each cell's CDF at these percentages, (cell, percent), from the file's own CDFs where it has them."""
    if stored.complete and (system is None or len(stored.header.systems) == 1) and np.isin(percent, CDF_PERCENT).all():
        return stored.read("cdf/epfd_0dbi")[:, np.searchsorted(CDF_PERCENT, percent)].astype(float)
    return cell_quantiles(stored, system, percent).astype(float)


def _figures(stored: Stored, assessment: Assessment) -> Document:
    exists = not np.isnan(assessment.data_loss_percent)
    figures: Document = {
        "criterion_percent": assessment.criterion_percent,
        "data_loss_percent": assessment.data_loss_percent,
        "data_loss_interval_percent": list(assessment.data_loss_interval_percent) if exists else None,
        "level_dbw_m2": assessment.level_dbw_m2,
        "margin_db": assessment.margin_db,
        "margin_interval_db": list(assessment.margin_interval_db),
        "verdict": assessment.verdict,
    }
    if assessment.rings is not None:
        figures["rings"] = [_ring(stored, ring, worst) for ring, worst in sorted(assessment.rings.items())]
    return figures


def _ring(stored: Stored, ring: int, worst: Assessment) -> Document:
    cells = stored.header.cells
    figures = _figures(stored, worst)
    del figures["criterion_percent"], figures["verdict"]
    return {
        "ring": ring,
        "elevation_deg": float(cells.latitude_deg[cells.ring == ring][0]),
        "azimuths_deg": np.unique(cells.longitude_deg[cells.ring == ring]).tolist(),
        **figures,
        "conclusion": "met" if worst.verdict == "pass" else "needs the full sky",
    }


def _heed_each_system(summary: Document) -> None:
    """Like the verdict, a ring's conclusion at the top level is the worst of the aggregate's and every system's."""
    for system in summary["systems"].values():
        for ring, own in zip(summary.get("rings", []), system.get("rings", []), strict=True):
            if own["conclusion"] != "met":
                ring["conclusion"] = own["conclusion"]


def _system(stored: Stored, system: SystemHeader, assessment: Assessment) -> Document:
    scenario = stored.header.scenario
    given = scenario.systems[system.name]
    figures = {"satellites": len(system.elements), "dropped": system.dropped, **_figures(stored, assessment)}
    if given.emission.isotropic:
        figures["max_eirp_dbw"] = eirp_dbw = float(given.emission.level_db(scenario.band)) + assessment.margin_db
        figures["max_field_strength_dbuv_m"] = float(given.emission.field_strength_of(eirp_dbw, scenario.band))
    if given.avoidance is not None:
        visible_s, silenced_s = (
            stored.read(f"systems/{system.name}/{name}", np.s_[: stored.trials]) for name in ("visible_s", "silenced_s")
        )
        counted = ~np.isnan(silenced_s) & (visible_s > 0)
        share = silenced_s[counted].sum() / visible_s[counted].sum() if counted.any() else 0.0
        figures["silenced_percent"] = 100 * float(share)
    return figures


def _worst_cell(stored: Stored, losses: Losses, criterion_percent: float) -> Document | None:
    """The highest loss; among equals the highest level."""
    cells = stored.header.cells
    seen = np.flatnonzero((losses.trials > 0) & (cells.weight > 0))
    if not len(seen):
        return None
    level = cell_levels(stored, None, np.array([100 - criterion_percent]))[:, 0]
    index = int(seen[np.lexsort((-level[seen], -losses.percent[seen]))[0]])
    longitude, latitude = cells.axis_names
    return {
        "index": index,
        f"{longitude}_deg": float(cells.longitude_deg[index]),
        f"{latitude}_deg": float(cells.latitude_deg[index]),
        "trials": int(losses.trials[index]),
        "data_loss_percent": float(losses.percent[index]),
        "data_loss_interval_percent": [float(losses.low_percent[index]), float(losses.high_percent[index])],
        "level_dbw_m2": float(level[index]),
    }


def _stopping(stored: Stored, half_width_db: float) -> Document:
    simulation = stored.header.scenario.simulation
    reason = "tolerance" if half_width_db <= simulation.tolerance_db else "max_trials"
    return {
        "reason": reason if stored.complete else None,
        "half_width_db": half_width_db,
        "tolerance_db": simulation.tolerance_db,
        "max_trials": simulation.max_trials,
    }


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and np.isnan(value) else value
