"""The verdict of a study, and whether more trials could still change it.

Runs, ``trials = "auto"``, sweeps, reports and baselines all take their verdict from ``judge``.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from epfd.scenario.schema import Scenario
from epfd.statistics.assessment import Assessment, Verdict
from epfd.statistics.claims import assess
from epfd.statistics.intervals import trials_to_rule_out
from epfd.statistics.subjects import Subject, judges_data_loss, subjects
from epfd.store.stored import Stored

NoVerdict = Literal["no-emission", "one-observation", "no-criterion"]


@dataclass(frozen=True)
class Judgement:
    """The assessment of every subject of a result."""

    scenario: Scenario
    assessed: dict[Subject, Assessment]  # all systems together come first

    @property
    def total(self) -> Assessment:
        """That of all systems together."""
        return next(iter(self.assessed.values()))

    @property
    def deciding(self) -> dict[Subject, Assessment]:
        """The subjects whose data loss counts in the verdict."""
        judged = self.scenario.band.has_threshold
        return {subject: each for subject, each in self.assessed.items() if subject.decides and judged}

    @property
    def no_verdict(self) -> NoVerdict | None:
        """Why the study has no verdict, if it has none."""
        if not self.scenario.emission_stated:
            return "no-emission"
        if self.scenario.simulation.window_days == 0:
            return "one-observation"
        return None if self.deciding else "no-criterion"

    @property
    def verdict(self) -> Verdict | None:
        """The worst of all that is judged."""
        return worst_of(self.verdict_of(each) for each in self.deciding.values())

    def verdict_of(self, assessment: Assessment) -> Verdict | None:
        """The verdict on one subject's data loss, if there is one."""
        return assessment.verdict if judges_data_loss(self.scenario) and not self.no_verdict else None

    @property
    def margins(self) -> dict[str, Assessment]:
        """All that counts in the verdict, under the words that name it."""
        return {subject.label: each for subject, each in self.deciding.items()}

    def own_margin(self, system: Subject) -> tuple[float, tuple[float, float]]:
        """By how much this system's emission may rise if it is alone, and the interval of that. NaN if unknown."""
        own = [self.assessed[system]] if self.scenario.band.has_threshold else []
        if not own:
            return math.nan, (math.nan, math.nan)
        low, high = (min(ends) for ends in zip(*(each.margin_interval_db for each in own), strict=True))
        return min(each.margin_db for each in own), (low, high)

    @property
    def half_width_db(self) -> float:
        """Half the width of the widest interval of a margin."""
        return max(each.half_width_db for each in self.assessed.values())

    @property
    def sampling_half_width_db(self) -> float:
        """The same for the window alone. This is the part that more trials can reduce."""
        return max((each.within_window or each).half_width_db for each in self.assessed.values())

    @property
    def settled(self) -> bool:
        """Whether ``trials = "auto"`` may stop: the margins are precise, and no unseen kind of trial can upset them."""
        tolerance_db = self.scenario.simulation.tolerance_db
        own = [each.within_window or each for each in self.assessed.values()]
        if judges_data_loss(self.scenario) and any(each.doubtful for each in own):
            return False
        return self.sampling_half_width_db <= tolerance_db and not any(may_be_low(each, tolerance_db) for each in own)


def judge(stored: Stored) -> Judgement:
    """Assess every subject. Subjects that consist of the same systems are assessed once."""
    scenario, by_systems = stored.header.scenario, {}
    for subject in subjects(scenario):
        if subject.systems not in by_systems:
            by_systems[subject.systems] = assess(stored, subject.systems)
    return Judgement(scenario, {subject: by_systems[subject.systems] for subject in subjects(scenario)})


def may_be_low(assessment: Assessment, tolerance_db: float) -> bool:
    """Whether a kind of trial that these few trials have missed could put the level well above its interval."""
    few = assessment.trials < trials_to_rule_out(assessment.criterion_percent / 100)
    high_dbw_m2 = assessment.level_interval_dbw_m2[1]
    return few and math.isfinite(high_dbw_m2) and assessment.cautious_dbw_m2 > high_dbw_m2 + tolerance_db


def worst_of(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    """Fail comes before undecided, and undecided before pass. None if there is no verdict among them."""
    return max(filter(None, verdicts), key=("pass", "undecided", "fail").index, default=None)
