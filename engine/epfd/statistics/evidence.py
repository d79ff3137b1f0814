"""How much a result has seen: its trials, and the separate integrations for which its window has room."""

from dataclasses import dataclass

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import DAY_S
from epfd.simulation.records import Header
from epfd.statistics.intervals import trials_to_rule_out


@dataclass(frozen=True)
class Evidence:
    """Trials that start close together overlap, so more trials than ``room`` show nothing new about other days."""

    trials: int  # in which a pointing was observable
    room: float  # how many integrations fit side by side into the part of the window that was observable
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
        return self.too_short_for(0.02)


def evidence(header: Header, trials: int, counted: int | None = None) -> Evidence:
    """``counted`` of the ``trials`` had a pointing that was observable; by default all had."""
    counted = trials if counted is None else counted
    room = max(1.0, window_room(header) * counted / trials)
    return Evidence(counted, room, header.scenario.simulation.window_days == 0)


def window_room(header: Header) -> float:
    """How many integrations fit side by side into the window. One always does."""
    simulation = header.scenario.simulation
    return max(1.0, simulation.window_days * DAY_S / simulation.integration_s)


def stretches(header: Header, start_s: Floats) -> Ints:
    """A label for each trial. Trials with different labels overlap little, since a stretch is two integrations long."""
    return np.asarray(start_s // (2 * header.scenario.simulation.integration_s), dtype=np.int64)
