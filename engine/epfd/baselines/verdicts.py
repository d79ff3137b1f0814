"""Whether a result has the verdict of its baseline. Equal levels can hide a changed threshold or criterion."""

import math
from dataclasses import replace

from epfd.baselines.comparison import Comparison
from epfd.baselines.digest import NO_VERDICT, Digest
from epfd.statistics.claims import assess
from epfd.statistics.verdict import judge
from epfd.store.stored import Stored


def with_verdicts(outcome: Comparison, old: Digest, new: Digest, stored: Stored) -> Comparison:
    """Add both verdicts, and fail the check if they differ. ``new`` is the digest of ``stored``.

    With other trials, chance alone can change a verdict. There the result is judged twice, by the baseline's
    criteria and by its own, so that only a change of the criteria counts.
    """
    same_trials = outcome.method == "quantiles"
    then = old.verdict if same_trials else None
    if then is None and outcome.passed:
        then = _by_old_criteria(old, stored, same_trials)
    if then is None:
        changed = bool(same_trials and old.margin_db * new.margin_db < 0)
        return replace(outcome, passed=outcome.passed and not changed)
    before, after = (None if each == NO_VERDICT else each for each in (then, new.verdict))
    return replace(outcome, verdict=(before, after), passed=outcome.passed and before == after)


def _by_old_criteria(old: Digest, stored: Stored, same_trials: bool) -> str | None:
    """The verdict on the result's values by the baseline's scenario. None if the result lacks values for that."""
    header = stored.header
    if list(old.scenario.systems) != list(header.scenario.systems):
        return None
    if old.scenario.short_term is not None and not header.has_short_term:
        return None
    threshold = old.scenario.threshold.dbw_m2
    judged = replace(stored, header=replace(header, scenario=old.scenario, threshold_dbw_m2=threshold))
    if same_trials and math.isfinite(old.margin_db) and math.isfinite(level := assess(judged, None).level_dbw_m2):
        judged = replace(judged, header=replace(judged.header, threshold_dbw_m2=level + old.margin_db))
    return judge(judged).verdict or NO_VERDICT
