"""The verdict of a study, and whether more trials could still change it.

Runs, ``trials = "auto"``, sweeps, reports and baselines all take their verdict from ``judge``.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from epfd.scenario.schema import Scenario
from epfd.statistics.assessment import UNBOUNDED, Assessment, Verdict
from epfd.statistics.claims import assess
from epfd.statistics.evidence import USUAL_TRIALS, Evidence, evidence, supported
from epfd.statistics.intervals import trials_to_rule_out
from epfd.statistics.short_term import TimeAssessment, assess_time
from epfd.statistics.subjects import Subject, judges_data_loss, subjects
from epfd.store.stored import Stored

NoVerdict = Literal["no-emission", "one-observation", "no-criterion"]

SHORT_TERM = "the short-term limit"


class Margin(NamedTuple):
    """By how much an emission may rise, with the 95 % interval of that."""

    db: float
    low_db: float
    high_db: float


@dataclass(frozen=True)
class Judgement:
    """The data loss of every subject of a result, and its short-term statistics."""

    stored: Stored
    assessed: dict[Subject, Assessment]  # all systems together come first
    time: TimeAssessment | None

    @property
    def scenario(self) -> Scenario:
        """The one that was run."""
        return self.stored.header.scenario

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
        if not self.scenario.band.has_threshold and not (self.time and self.time.limit):
            return "no-criterion"
        if not self.scenario.emission_stated:
            return "no-emission"
        return "one-observation" if self.scenario.simulation.window_days == 0 else None

    @property
    def verdict(self) -> Verdict | None:
        """The worst of all that is judged."""
        return worst_of([self.time_verdict, *map(self.verdict_of, self.deciding.values())])

    def verdict_of(self, assessment: Assessment) -> Verdict | None:
        """The verdict on one subject's data loss, if there is one."""
        return assessment.verdict if judges_data_loss(self.scenario) and not self.no_verdict else None

    @property
    def time_verdict(self) -> Verdict | None:
        """The verdict on the short-term limit, if there is one."""
        verdict = self.time.verdict if self.time else None
        return supported(self.stored.header, self.time_evidence, verdict) if verdict else None

    @property
    def time_evidence(self) -> Evidence:
        """That of the direction which was observable least often."""
        counts = [each.curve.seen.trials for each in self.time.directions] if self.time else []
        return evidence(self.stored.header, self.stored.trials, min(counts, default=None))

    @property
    def margins(self) -> dict[str, Margin]:
        """Those that count in the verdict, under the words that name them."""
        margins = {subject.label: _margin(each) for subject, each in self.deciding.items()}
        if self.time and (found := self.time.margin):
            observed = self.scenario.simulation.window_days == 0
            margins[SHORT_TERM] = Margin(found.db, *(UNBOUNDED if observed else (found.low_db, found.high_db)))
        return {label: margin for label, margin in margins.items() if not math.isnan(margin.db)}

    def own_margin(self, system: Subject) -> Margin:
        """That of one system alone. The short-term limit is on the sum, so it counts only for an only system."""
        if len(self.scenario.systems) == 1:
            return least(self.margins.values())
        return least([_margin(self.assessed[system])] if self.scenario.band.has_threshold else [])

    @property
    def half_width_db(self) -> float:
        """Half the width of the widest interval of a margin."""
        own = [each.half_width_db for each in self.assessed.values() if self.scenario.band.has_threshold]
        return max([*own, self.sampling_half_width_db])

    @property
    def sampling_half_width_db(self) -> float:
        """The same for the window alone. This is the part that more trials can reduce."""
        widths = [each.half_width_db for each in self._within_window]
        if self.time and (self.time.limit or not widths) and self.scenario.simulation.window_days:
            widths.append(self.time.half_width_db)
        return max(widths, default=0.0)

    @property
    def settled(self) -> bool:
        """Whether ``trials = "auto"`` may stop: the margins are precise, and no unseen kind of trial can upset them."""
        tolerance_db, own = self.scenario.simulation.tolerance_db, self._within_window
        if self.scenario.emission_stated and any(each.doubtful for each in own):
            return False
        seen = self.time_evidence
        if self.time and seen.trials < min(USUAL_TRIALS, seen.room) and self.time_verdict != "fail":
            return False  # a rare kind of trial decides the small percentages of the time
        return self.sampling_half_width_db <= tolerance_db and not any(may_be_low(each, tolerance_db) for each in own)

    @property
    def _within_window(self) -> list[Assessment]:
        return [each.within_window or each for each in self.assessed.values() if self.scenario.band.has_threshold]


def judge(stored: Stored) -> Judgement:
    """Assess every subject. Subjects that consist of the same systems are assessed once."""
    everyone = subjects(stored.header.scenario)
    by_systems = {systems: assess(stored, systems) for systems in {each.systems for each in everyone}}
    time = assess_time(stored) if stored.header.has_short_term else None
    return Judgement(stored, {each: by_systems[each.systems] for each in everyone}, time)


def least(margins: Iterable[Margin]) -> Margin:
    """The least margin and the least of each bound. NaN if there is none."""
    columns = list(zip(*margins, strict=True))
    return Margin(*map(min, columns)) if columns else Margin(math.nan, *UNBOUNDED)


def may_be_low(assessment: Assessment, tolerance_db: float) -> bool:
    """Whether a kind of trial that these few trials have missed could put the level well above its interval."""
    few = assessment.trials < trials_to_rule_out(assessment.criterion_percent / 100)
    high_dbw_m2 = assessment.level_interval_dbw_m2[1]
    return few and math.isfinite(high_dbw_m2) and assessment.cautious_dbw_m2 > high_dbw_m2 + tolerance_db


def worst_of(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    """Fail comes before undecided, and undecided before pass. None if there is no verdict among them."""
    return max(filter(None, verdicts), key=("pass", "undecided", "fail").index, default=None)


def _margin(assessment: Assessment) -> Margin:
    return Margin(assessment.margin_db, *assessment.margin_interval_db)
