"""When a run ends (S.1586 Annex 3 section 2)."""

import math
from collections.abc import Callable
from dataclasses import replace

from epfd.results.assessment import MIN_TRIALS, assess_all
from epfd.results.looks import looks
from epfd.results.stored import Stored
from epfd.scenario.schema import Scenario


class Stopping:
    """At the given number of trials or, under "auto", at the first look at which every margin is known well enough.

    A look sees exactly the trials up to its own count, so the end depends on the seed and on nothing else.
    """

    def __init__(self, scenario: Scenario) -> None:
        simulation = scenario.simulation
        self._tolerance_db = simulation.tolerance_db
        self.most: int = simulation.max_trials if simulation.trials == "auto" else simulation.trials
        self._looks = looks(MIN_TRIALS if simulation.trials == "auto" else self.most, self.most)
        self.next_look = next(self._looks)
        self.expected = self.next_look  # a guess, for the progress bar
        self.end: int | None = None

    def look(self, trials: int, stored: Callable[[], Stored]) -> None:
        """Take every look that ``trials`` trials allow, and set ``end`` if one of them ends the run."""
        while self.end is None and self.next_look <= trials:
            if self.next_look == self.most or self._settled(replace(stored(), trials=self.next_look)):
                self.end = self.next_look
            else:
                self.next_look = next(self._looks)

    def _settled(self, stored: Stored) -> bool:
        half_width_db = max(each.half_width_db for each in assess_all(stored).values())
        shortfall = (half_width_db / self._tolerance_db) ** 2 if math.isfinite(half_width_db) else 2
        self.expected = next(looks(max(stored.trials + 1, int(stored.trials * shortfall)), self.most))
        return half_width_db <= self._tolerance_db
