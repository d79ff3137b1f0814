"""The warnings about how much the trials and the window can show. Each says what is wrong and what to change."""

import math
from collections.abc import Iterator

from epfd.constants import DAY_S
from epfd.scenario.warnings import first_few
from epfd.simulation.records import Header, SystemHeader
from epfd.statistics.assessment import MIN_TRIALS, Assessment
from epfd.statistics.cellwise import Losses
from epfd.statistics.evidence import USUAL_TRIALS, evidence, may_miss_strong_satellite, spacing_s, window_room
from epfd.statistics.intervals import trials_to_rule_out
from epfd.statistics.unseen import out_of_reach
from epfd.statistics.verdict import Judgement, may_be_low
from epfd.store.stored import Stored

_PERIODS = 5  # S.1586 Annex 3 section 2 asks for "significantly more" than one
_NOTABLE_DB = 0.5  # a smaller doubt about a margin gets no warning, unless it could overturn a pass


def trial_warnings(stored: Stored, judgement: Judgement, losses: Losses) -> Iterator[str]:
    """``losses`` are those of all systems together."""
    header, total = stored.header, judgement.total
    if not stored.complete:
        yield f"the result is partial, with {stored.trials} trials; resume the run to go on from there"
    elif ran_out(stored, judgement):
        yield _out_of_trials(judgement)
    if not total.trials:
        when = "simulation.start, " if header.cells.frame == "equatorial" else ""
        keys = f"{when}station.min_elevation_deg, the horizon mask and the sky"
        yield f"no pointing was observable in any trial; check {keys}"
        return
    never = ((losses.trials == 0) & (header.cells.weight > 0)).nonzero()[0].tolist()
    if header.scenario.sky.pointing == "list" and never:
        yield f"sky.directions: observable in no trial, and left out: item {first_few(never)}"
    if header.scenario.simulation.window_days == 0:
        return
    by_name = {subject.name: each for subject, each in judgement.assessed.items() if subject.kind == "system"}
    for system in header.systems:
        yield from _coverage(stored, system)
        if not by_name[system.name].visible:
            yield _nothing_seen(stored, system)
    if total.visible:
        yield from _of_window(stored, judgement)
        yield from _of_trials(stored, judgement)
        yield from _of_short_term(stored, judgement)
    yield from _of_operators(judgement)
    over = (losses.low_percent > total.criterion_percent).nonzero()[0].tolist()
    if header.scenario.sky.pointing == "list" and judgement.verdict == "pass" and over:
        yield (
            f"sky.directions: the pass is for all directions together, but item {first_few(over)} alone loses more "
            f"than {total.criterion_percent:g} %; to judge one direction, list only that one"
        )


def ran_out(stored: Stored, judgement: Judgement) -> bool:
    """Whether ``trials = "auto"`` ended at ``max_trials`` with its work undone."""
    simulation = stored.header.scenario.simulation
    return simulation.trials == "auto" and stored.trials >= simulation.max_trials and not judgement.settled


def _out_of_trials(judgement: Judgement) -> str:
    simulation, known_db = judgement.scenario.simulation, judgement.sampling_half_width_db
    state = "before it could rule out a rare kind of trial"
    if known_db > simulation.tolerance_db:
        known = f"known to ±{known_db:.2g} dB" if math.isfinite(known_db) else "unbounded on one side"
        state = f"with the margin {known}, short of tolerance_db = {simulation.tolerance_db:g}"
    advice = "raise simulation.max_trials and resume the run"
    return f"the run reached max_trials = {simulation.max_trials} {state}; {advice}"


def _coverage(stored: Stored, system: SystemHeader) -> Iterator[str]:
    simulation = stored.header.scenario.simulation
    period = f"{system.period_s / 3600:.3g} h"
    periods = stored.trials * simulation.integration_s / system.period_s
    if periods < _PERIODS:
        yield (
            f"systems.{system.name}: {stored.trials} × {simulation.integration_s:g} s of trials cover {periods:.2g} "
            f"orbital periods of {period}, and S.1586 asks for many; set simulation.trials to "
            f"{math.ceil(_PERIODS * system.period_s / simulation.integration_s)} or more"
        )
    if simulation.window_days * DAY_S < 0.99 * system.period_s:
        yield (
            f"systems.{system.name}: the window of {simulation.window_days:g} days is shorter than the orbital period "
            f"of {period}, so the trials see only part of the motion; raise simulation.window_days"
        )


def _nothing_seen(stored: Stored, system: SystemHeader) -> str:
    if out_of_reach(stored.header, system):
        return f"systems.{system.name}: no satellite was visible, and none can rise at the station's latitude"
    needed = trials_to_rule_out(stored.header.scenario.criterion_percent(system.name) / 100)
    advice = f"run {needed} trials or more" if stored.trials < needed else "check the orbits and the station"
    if window_room(stored.header) < needed:
        advice = _longer_window(stored.header, needed)
    return f"systems.{system.name}: no satellite was visible and transmitting in any trial; {advice}"


def _of_window(stored: Stored, judgement: Judgement) -> Iterator[str]:
    """One warning for the whole study, if the window is what limits it."""
    header, needed = stored.header, 0
    if judgement.time and (seen := judgement.time_evidence).short_window:
        needed = math.ceil(USUAL_TRIALS * stored.trials / seen.trials)
    for each in judgement.deciding.values():
        if each.within_window is None:
            continue
        seen, share = evidence(header, stored.trials, each.trials), each.criterion_percent / 100
        wider = each.half_width_db > each.within_window.half_width_db + _NOTABLE_DB
        overturned = judgement.verdict_of(each) and (each.doubtful or each.verdict != each.within_window.verdict)
        if overturned or (seen.too_short_for(share) and (wider or header.scenario.sky.pointing != "cells")):
            separate = max(trials_to_rule_out(share), 4 * seen.room * (not seen.too_short_for(share)))
            needed = max(needed, math.ceil(separate * stored.trials / each.trials))
    if needed:
        days = header.scenario.simulation.window_days
        yield (
            f"the window of {days:g} day{'' if days == 1 else 's'} has room for only {int(window_room(header))} "
            "separate integrations, however many trials are drawn, so other days can give another margin and another "
            f"verdict; {_longer_window(header, needed)}"
        )


def _longer_window(header: Header, integrations: int) -> str:
    days = math.ceil(integrations * spacing_s(header) / DAY_S)
    return f"set simulation.window_days to {days} or more"


def _of_trials(stored: Stored, judgement: Judgement) -> Iterator[str]:
    """About a number of trials that is too small to have met every kind of trial."""
    total, worst_case = judgement.total, judgement.total.rings is not None
    needed = max(trials_to_rule_out(subject.criterion_percent / 100) for subject in judgement.assessed)
    if worst_case and stored.trials < needed:
        yield f"each direction's bound is extrapolated from only {stored.trials} trials; run {needed} trials or more"
    else:
        for subject, each in judgement.deciding.items():
            if doubt := _doubt(judgement, own := each.within_window or each):
                separate = max(own.trials_needed, min(needed, 2 * own.trials), own.trials + 1)
                advice = f'run {math.ceil(separate * stored.trials / own.trials)} trials or more, or trials = "auto"'
                yield f"{subject.label}: {doubt}; {advice}"
    if 1 < total.trials < MIN_TRIALS:  # one trial has no bounded interval
        yield (
            f"intervals from only {total.trials} trials can be too narrow, and the verdict too sure; "
            f"run {math.ceil(MIN_TRIALS * stored.trials / total.trials)} trials or more before relying on them"
        )


def _doubt(judgement: Judgement, own: Assessment) -> str | None:
    verdict = judgement.verdict_of(own)
    missed = f"{own.trials} trials can miss a rare kind of trial"
    if own.trials < 2 or not own.visible:
        return None
    if own.widened and own.half_width_db > _NOTABLE_DB and verdict in ("undecided", None):
        return f"some satellites are much stronger than the others, and {missed} in which one of them passes by"
    if verdict and own.doubtful:
        return f"the pass is not certain, because {missed} in which one satellite causes much data loss"
    if verdict is None and may_be_low(own, _NOTABLE_DB):
        return f"the largest allowed emission can be too high, because {missed} in which one satellite is very strong"
    return None


def _of_short_term(stored: Stored, judgement: Judgement) -> Iterator[str]:
    """A limit that seems to be met, on fewer trials than it takes to meet a rare kind."""
    seen, margin = judgement.time_evidence, judgement.time.margin if judgement.time else None
    if margin and margin.low_db > 0 and seen.trials < USUAL_TRIALS:
        unequal = may_miss_strong_satellite(stored.header, seen)
        why = (
            "some satellites are much stronger than the others, and" if unequal else "the pass is not certain, because"
        )
        needed = math.ceil(USUAL_TRIALS * stored.trials / seen.trials)
        yield f"short_term: {why} {seen.trials} trials can miss a rare kind of trial; run {needed} trials or more"


def _of_operators(judgement: Judgement) -> Iterator[str]:
    """A pass that depends on each system being another operator's, where the scenario does not say so."""
    systems, total = judgement.scenario.systems.values(), judgement.total
    unsaid = len(systems) > 1 and not any(system.operator for system in systems)
    own_percent = judgement.scenario.band.max_data_loss_percent
    if unsaid and judgement.verdict == "pass" and total.data_loss_percent > own_percent:
        yield (
            f"each system was judged as an operator of its own. Together they lose {total.data_loss_percent:.2f} %, "
            f"and one operator is allowed {own_percent:g} %; give each system its operator, in systems.NAME.operator"
        )
