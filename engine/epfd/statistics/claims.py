"""What a result may claim about one subject, given its trials, its window and its satellites."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from epfd.arrays import Ints, Singles
from epfd.simulation.records import Header
from epfd.statistics.assessment import UNBOUNDED, Assessment, Overlap, assess_distribution
from epfd.statistics.cellwise import sorted_cells
from epfd.statistics.distribution import Distribution
from epfd.statistics.evidence import evidence, stretches
from epfd.statistics.subjects import Subject, Systems, blocks, subject_of
from epfd.statistics.unseen import Unseen, unseen_of
from epfd.store.stored import Stored

_NO_INTERVAL = (math.nan, math.nan)


def assess(stored: Stored, systems: Systems) -> Assessment:
    """One system, an operator's systems, or all together."""
    header = stored.header
    subject = subject_of(header.scenario, systems)
    blank = Assessment(subject.criterion_percent, header.threshold_dbw_m2)
    if header.scenario.sky.pointing == "worst-case":
        return _ring_by_ring(stored, subject, blank)
    distribution = Distribution(partial(blocks, stored, systems), header.cells.weight)
    unseen = unseen_of(header, subject.systems, distribution.trial_weight.mean() / len(header.cells))

    def stretch() -> Ints:
        return stretches(header, stored.read("trials/start_s", np.s_[: stored.trials]))

    return _claim(header, stored.trials, distribution, blank, unseen, stretch)


def _claim(
    header: Header,
    trials: int,
    distribution: Distribution,
    blank: Assessment,
    unseen: Unseen | None,
    stretch: Callable[[], Ints | None],
) -> Assessment:
    """The trials describe the window. The window is in turn only a sample of all times, and can be too small a one."""
    seen = evidence(header, trials, int(np.count_nonzero(distribution.trial_weight)))
    assessed = partial(assess_distribution, distribution, blank, header.scenario.simulation.seed, empty=unseen is None)
    if seen.one_observation:
        own = assessed()
        return replace(own, level_interval_dbw_m2=UNBOUNDED, data_loss_interval_percent=_NO_INTERVAL, within_window=own)
    own, short = assessed(unseen=unseen), seen.too_short_for(blank.criterion_percent / 100)
    if unseen is None or not seen.trials or (seen.trials <= seen.room and not short):
        return own
    wider = assessed(unseen=unseen, overlap=Overlap(seen.separate, stretch()))
    found = replace(own, cautious_dbw_m2=max(own.cautious_dbw_m2, wider.cautious_dbw_m2), within_window=own)
    if not short:
        return found
    return replace(
        found,
        level_interval_dbw_m2=_spanning(own.level_interval_dbw_m2, wider.level_interval_dbw_m2),
        data_loss_interval_percent=_spanning(own.data_loss_interval_percent, wider.data_loss_interval_percent),
    )


def _spanning(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    return min(one[0], other[0]), max(one[1], other[1])


def _ring_by_ring(stored: Stored, subject: Subject, blank: Assessment) -> Assessment:
    """S.1586 Annex 3 section 3: a ring meets the criterion if each of its worst-case directions does."""
    cells, unseen = stored.header.cells, unseen_of(stored.header, subject.systems, 1.0)
    strips = sorted_cells(stored, subject.systems)
    columns = (row[:count] for strip in strips for row, count in zip(*strip, strict=True))
    by_ring: dict[int, list[Assessment]] = {}
    for ring, weight, ordered in zip(cells.ring.tolist(), cells.weight, columns, strict=True):
        if weight > 0:
            by_ring.setdefault(ring, []).append(_direction(stored, ordered, blank, unseen))
    rings = {ring: _worst(directions, blank) for ring, directions in by_ring.items()}
    overall = _worst(list(rings.values()), blank)
    return replace(overall, data_loss_percent=math.nan, data_loss_interval_percent=_NO_INTERVAL, rings=rings)


def _direction(stored: Stored, ordered: Singles, blank: Assessment, unseen: Unseen | None) -> Assessment:
    if not len(ordered):
        return blank
    distribution = Distribution(lambda: [ordered[:, None]], np.ones(1))
    return _claim(stored.header, stored.trials, distribution, blank, unseen, lambda: None)


def _worst(parts: list[Assessment], blank: Assessment) -> Assessment:
    """The highest of each figure. A direction that is hidden says nothing of its ring, which then stays undecided."""
    seen = [part for part in parts if not math.isnan(part.level_dbw_m2)]
    if not seen:
        return blank
    low, high = np.max([part.level_interval_dbw_m2 for part in parts], axis=0).tolist()
    overlapping = any(part.within_window for part in seen)
    return replace(
        max(seen, key=lambda part: part.data_loss_percent),
        level_dbw_m2=max(part.level_dbw_m2 for part in seen),
        level_interval_dbw_m2=(low, high),
        visible=any(part.visible for part in seen),
        cautious_dbw_m2=max(part.cautious_dbw_m2 for part in seen),
        widened=any(part.widened for part in seen),
        within_window=_worst([part.within_window or part for part in parts], blank) if overlapping else None,
    )
