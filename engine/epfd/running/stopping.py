"""When a run ends (S.1586 Annex 3 section 2)."""

import math
from collections.abc import Callable
from dataclasses import replace

from epfd.scenario.schema import Scenario
from epfd.statistics.assessment import MIN_TRIALS
from epfd.statistics.checkpoints import checkpoints
from epfd.statistics.verdict import judge
from epfd.store.stored import Stored


class Stopping:
    """A run ends at the given number of trials or, under "auto", at the first checkpoint where it is settled.

    A checkpoint sees exactly the trials up to its own count, so the end depends on the seed and on nothing else.
    """

    def __init__(self, scenario: Scenario) -> None:
        simulation = scenario.simulation
        self._tolerance_db = simulation.tolerance_db
        self.most: int = simulation.max_trials if simulation.trials == "auto" else simulation.trials
        self._checkpoints = checkpoints(MIN_TRIALS if simulation.trials == "auto" else self.most, self.most)
        self.next_checkpoint = next(self._checkpoints)
        self.expected = self.next_checkpoint  # a guess, for the progress bar
        self.end: int | None = None

    def update(self, trials: int, stored: Callable[[], Stored]) -> None:
        """Judge every checkpoint up to ``trials`` trials, and set ``end`` if one of them ends the run."""
        while self.end is None and self.next_checkpoint <= trials:
            if self.next_checkpoint == self.most or self._settled(replace(stored(), trials=self.next_checkpoint)):
                self.end = self.next_checkpoint
            else:
                self.next_checkpoint = next(self._checkpoints)

    def _settled(self, stored: Stored) -> bool:
        judgement = judge(stored)
        half_width_db = judgement.sampling_half_width_db
        shortfall = (half_width_db / self._tolerance_db) ** 2 if math.isfinite(half_width_db) else 2
        self.expected = next(checkpoints(max(stored.trials + 1, int(stored.trials * shortfall)), self.most))
        return judgement.settled
