"""The warnings about how much the trials can show."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from epfd.arrays import Ints
from epfd.constants import DAY_S
from epfd.scenario.warnings import first_few
from epfd.simulation.records import SystemHeader
from epfd.statistics.assessment import MIN_TRIALS, Assessment, criterion_percent, out_of_reach
from epfd.statistics.intervals import trials_to_rule_out
from epfd.store.stored import Stored

_PERIODS = 5  # S.1586 Annex 3 section 2 asks for "significantly more" than one


def trial_warnings(
    stored: Stored, assessed: Mapping[str | None, Assessment], seen: Ints, stopping: Mapping[str, Any] | None
) -> Iterator[str]:
    """Each says what is wrong and what to change. ``seen`` counts the trials in which each cell was observable."""
    if not stored.complete:
        yield f"the result is partial, with {stored.trials} trials; `epfd run --resume` goes on from there"
    if stopping and stopping["reason"] == "max_trials":
        known = stopping["half_width_db"]
        state = f"known to ±{known:.2g} dB" if math.isfinite(known) else "unbounded on one side"
        yield (
            f"the run reached max_trials = {stopping['max_trials']} with the margin {state}, short of tolerance_db = "
            f"{stopping['tolerance_db']:g}; raise simulation.max_trials and use --resume"
        )
    if math.isnan(assessed[None].level_dbw_m2):
        yield "no pointing was observable in any trial; check station.min_elevation_deg, the horizon mask and the sky"
        return
    yield from _of_pointings(stored, seen)
    for system in stored.header.systems:
        yield from _coverage(stored, system)
        if not assessed[system.name].visible:
            yield _nothing_seen(stored, system)
    if 1 < stored.trials < MIN_TRIALS and assessed[None].visible:  # one trial has no bounded interval
        yield (
            f"intervals from only {stored.trials} trials can be too narrow, and the verdict too sure; "
            f"run {MIN_TRIALS} trials or more before relying on them"
        )


def _of_pointings(stored: Stored, seen: Ints) -> Iterator[str]:
    scenario = stored.header.scenario
    never = ((seen == 0) & (stored.header.cells.weight > 0)).nonzero()[0].tolist()
    if scenario.sky.pointing == "list" and never:
        yield f"sky.directions: observable in no trial, and left out: item {first_few(never)}"
    needed = trials_to_rule_out(scenario.band.max_data_loss_percent / 100)
    if scenario.sky.pointing == "worst-case" and stored.trials < needed:
        yield f"each direction's bound is extrapolated from only {stored.trials} trials; run {needed} trials or more"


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
    if out_of_reach(stored.header, system.name):
        return f"systems.{system.name}: no satellite was visible, and none can rise at the station's latitude"
    needed = trials_to_rule_out(criterion_percent(stored.header, system.name) / 100)
    advice = f"run {needed} trials or more" if stored.trials < needed else "check the orbits and the station"
    return f"systems.{system.name}: no satellite was visible and transmitting in any trial; {advice}"
