"""How much a result has seen: its trials, and the separate integrations for which its window has room."""

from dataclasses import dataclass

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import DAY_S
from epfd.simulation.records import Header
from epfd.statistics.assessment import Verdict
from epfd.statistics.intervals import trials_to_rule_out
from epfd.statistics.unseen import unseen_of

USUAL_TRIALS = trials_to_rule_out(0.02)  # 183: they rule out a kind of trial that is as common as RA.1513's criterion
_PASS_S = 600.0  # about the time for which a low satellite stays in view


@dataclass(frozen=True)
class Evidence:
    """Trials that start close together overlap, so more trials than ``room`` show nothing new about other days."""

    trials: int  # in which a pointing was observable
    room: float  # how many separate integrations fit into the part of the window that was observable
    one_observation: bool  # whether all trials start at the same moment

    @property
    def separate(self) -> float:
        """How many of the trials count as independent, when they must stand for times outside the window."""
        return min(self.trials, self.room)

    def too_short_for(self, share: float) -> bool:
        """Whether no number of trials in this window could rule out something that happens in this share of them."""
        return self.room < trials_to_rule_out(share)

    @property
    def short_window(self) -> bool:
        """Whether the window is too short for the usual criterion of 2 %."""
        return self.room < USUAL_TRIALS


def evidence(header: Header, trials: int, counted: int | None = None) -> Evidence:
    """``counted`` of the ``trials`` had a pointing that was observable; by default all had."""
    counted = trials if counted is None else counted
    room = max(1.0, window_room(header) * counted / trials)
    return Evidence(counted, room, header.scenario.simulation.window_days == 0)


def supported(header: Header, seen: Evidence, verdict: Verdict) -> Verdict | None:
    """A verdict on a short-term limit, as far as the result can support it. None if the study has no verdict."""
    if seen.one_observation or not header.scenario.emission_stated:
        return None
    return "undecided" if verdict == "pass" and may_miss_strong_satellite(header, seen) else verdict


def may_miss_strong_satellite(header: Header, seen: Evidence) -> bool:
    """Whether the satellites are unequal, and the trials too few to have met a strong one that is seldom in view."""
    if seen.separate >= USUAL_TRIALS:
        return False
    unseen = unseen_of(header, tuple(header.scenario.systems), 1.0)
    return unseen is not None and unseen.unequal


def window_room(header: Header) -> float:
    """How many separate integrations fit into the window. One always does."""
    return max(1.0, header.scenario.simulation.window_days * DAY_S / spacing_s(header))


def spacing_s(header: Header) -> float:
    """How far apart two integrations must start to be separate: they neither overlap nor see the same passes."""
    return max(float(header.scenario.simulation.integration_s), _PASS_S)


def stretches(header: Header, start_s: Floats) -> Ints:
    """A label for each trial. Trials with different labels overlap little, since a stretch has room for two."""
    return np.asarray(start_s // (2 * spacing_s(header)), dtype=np.int64)
