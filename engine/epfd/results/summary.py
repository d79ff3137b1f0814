"""The summary of a result, as ``epfd summary --json`` prints it."""

from typing import Any

import numpy as np

from epfd.emission.earth_cells.service import service_figures
from epfd.results.allowed import largest_emission, largest_together, reduction_db
from epfd.results.earlier import upgrade_warnings
from epfd.results.figures import Document, figures_of, observation, worst_cell
from epfd.results.phrases import reason
from epfd.results.short_term.summary import short_term_summary, short_term_warnings
from epfd.statistics.cellwise import cell_losses
from epfd.statistics.evidence import evidence, window_room
from epfd.statistics.subjects import Subject
from epfd.statistics.verdict import Judgement, judge, least
from epfd.statistics.warnings import ran_out, trial_warnings
from epfd.store.stored import Stored


def summarise(stored: Stored) -> Document:
    """Plain Python values. A level or margin may be infinite; a figure that does not exist is None."""
    header, scenario, judgement = stored.header, stored.header.scenario, judge(stored)
    losses = {systems: cell_losses(stored, systems) for systems in {each.systems for each in judgement.assessed}}
    figures = {each: figures_of(stored, judgement, each, losses[each.systems]) for each in judgement.assessed}
    everything, total_losses = next(iter(figures)), losses[tuple(scenario.systems)]
    least_percent = min(each.criterion_percent for each in figures)
    summary = {
        "name": scenario.name,
        "trials": stored.trials,
        "cells": len(header.cells),
        "complete": stored.complete,
        "pointing": scenario.sky.pointing,
        "frame": header.cells.frame,
        "gmax_dbi": header.gmax_dbi,
        "threshold_dbw_m2": header.threshold_dbw_m2 if scenario.band.has_threshold else None,
        **figures[everything],
        "verdict": judgement.verdict,
        "worst_cell": worst_cell(stored, total_losses, everything.criterion_percent),
        "unobservable_values": int(np.sum(stored.trials - total_losses.trials[header.cells.weight > 0])),
        "systems": {
            each.name: _system(stored, judgement, each, own) for each, own in figures.items() if each.kind == "system"
        },
        "operators": {
            each.name: _operator(stored, judgement, each, own)
            for each, own in figures.items()
            if each.kind == "operator"
        },
        "frequency_mhz": float(scenario.band.frequency_mhz),
        "bandwidth_mhz": float(scenario.band.bandwidth_mhz),
        "separate_integrations": int(window_room(header)),
        "short_window": evidence(header, stored.trials).too_short_for(least_percent / 100),
        "no_verdict": judgement.no_verdict,
        "deciding": _deciding(judgement),
    }
    if len(header.systems) > 1:
        summary["aggregate_verdict"] = figures[everything]["verdict"]
        summary["max_emission_reduction_db"] = reduction_db(stored, judgement)
        _heed_each_operator(summary, [figures[each] for each in judgement.deciding])
    if judgement.no_verdict == "one-observation" and scenario.sky.pointing == "list":
        summary["observation"] = observation(stored, everything.criterion_percent)
    if scenario.simulation.trials == "auto":
        summary["stopping"] = _stopping(stored, judgement)
    summary["warnings"] = [
        *header.warnings,
        *upgrade_warnings(stored),
        *trial_warnings(stored, judgement, total_losses),
    ]
    if judgement.time:
        summary["short_term"] = short_term_summary(stored, judgement.time) | {"verdict": judgement.time_verdict}
        summary["warnings"] += short_term_warnings(stored, judgement.time)
    summary = _without_nan(summary)
    return {**summary, "reason": reason(summary)}


def _system(stored: Stored, judgement: Judgement, subject: Subject, figures: Document) -> Document:
    scenario, name = stored.header.scenario, subject.name
    document = {
        **_counts(stored, subject),
        **figures,
        **largest_emission(judgement, subject),
        "operator": None if subject.decides else scenario.systems[name].operator or name,
        "operator_name": scenario.systems[name].operator,
    }
    if scenario.systems[name].avoidance is not None:
        document["silenced_percent"] = _silenced_percent(stored, subject)
    if stored.header.has_service(name):
        document["service"] = service_figures(stored.service(name))
    return document


def _operator(stored: Stored, judgement: Judgement, subject: Subject, figures: Document) -> Document:
    document = {**_counts(stored, subject), **figures, "systems": list(subject.systems)}
    document |= {"max_emission": None, "max_emissions": largest_together(judgement, subject)}
    if any(stored.header.scenario.systems[name].avoidance for name in subject.systems):
        document["silenced_percent"] = _silenced_percent(stored, subject)
    return document


def _counts(stored: Stored, subject: Subject) -> Document:
    systems = [each for each in stored.header.systems if each.name in subject.systems]
    return {"satellites": sum(len(each.elements) for each in systems), "dropped": sum(each.dropped for each in systems)}


def _silenced_percent(stored: Stored, subject: Subject) -> float:
    visible_s, silenced_s = (
        np.array([stored.read(f"systems/{name}/{what}", np.s_[: stored.trials]) for name in subject.systems])
        for what in ("visible_s", "silenced_s")
    )
    counted = ~np.isnan(silenced_s) & (visible_s > 0)
    return 100 * float(silenced_s[counted].sum() / visible_s[counted].sum()) if counted.any() else 0.0


def _deciding(judgement: Judgement) -> Document | None:
    """The least margin of all that is judged. All emissions may rise together by this much."""
    if not (margins := judgement.margins) or judgement.no_verdict == "no-emission":
        return None
    margin_db, *interval_db = least(margins.values())
    return {"subject": min(margins, key=margins.__getitem__), "margin_db": margin_db, "margin_interval_db": interval_db}


def _heed_each_operator(summary: Document, deciding: list[Document]) -> None:
    """Like the verdict, a ring's conclusion at the top level is the worst of all that are judged."""
    for figures in deciding:
        for ring, own in zip(summary.get("rings", []), figures.get("rings", []), strict=True):
            if own["conclusion"] != "met":
                ring["conclusion"] = own["conclusion"]


def _stopping(stored: Stored, judgement: Judgement) -> Document:
    simulation = stored.header.scenario.simulation
    window = judgement.sampling_half_width_db <= simulation.tolerance_db < judgement.half_width_db
    why = "max_trials" if ran_out(stored, judgement) else "window" if window else "tolerance"
    return {
        "reason": why if stored.complete else None,
        "half_width_db": judgement.half_width_db,
        "tolerance_db": simulation.tolerance_db,
        "max_trials": simulation.max_trials,
    }


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and np.isnan(value) else value
