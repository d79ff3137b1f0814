"""The largest emission that each system is allowed, alone and together with the others."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from epfd.arrays import Singles
from epfd.results.figures import Document
from epfd.scenario.emission_terms import describe_value, max_emission
from epfd.statistics.distribution import Distribution
from epfd.statistics.subjects import Subject, power_sum
from epfd.statistics.verdict import Judgement
from epfd.store.stored import Stored


def largest_emission(judgement: Judgement, system: Subject) -> Document:
    """The system's emission, moved by its own margin. The other systems are left out."""
    band, emission = judgement.scenario.band, judgement.scenario.systems[system.name].emission
    margin_db, *interval_db = judgement.own_margin(system)
    allowed = max_emission(emission, band, margin_db, interval_db)
    exists = allowed["value"] is not None
    allowed["description"] = describe_value(emission, band, allowed["key"], allowed["value"]) if exists else None
    if not emission.isotropic:
        return {"max_emission": allowed}
    given_dbw = float(emission.level_db(band))
    eirp_dbw = given_dbw + margin_db
    return {
        "max_eirp_dbw": eirp_dbw,
        "max_field_strength_dbuv_m": float(emission.field_strength_of(eirp_dbw, band)),
        "max_emission": allowed,
        "max_eirp_interval_dbw": [given_dbw + end for end in interval_db],
        "max_eirp_density_dbw_hz": eirp_dbw - 10 * math.log10(band.bandwidth_mhz * 1e6),
        "field_distance_m": float(emission.field_distance_m),
        "field_bandwidth_khz": float(emission.field_bandwidth_khz),
    }


def largest_together(judgement: Judgement, operator: Subject) -> Document | None:
    """The emission of each of an operator's systems, when all move by the operator's margin."""
    scenario, found = judgement.scenario, judgement.assessed[operator]
    if not scenario.band.has_threshold:
        return None
    moved = partial(max_emission, band=scenario.band, margin_db=found.margin_db, interval_db=found.margin_interval_db)
    return {name: moved(scenario.systems[name].emission) for name in operator.systems}


def reduction_db(stored: Stored, judgement: Judgement) -> float | None:
    """By how much all the largest emissions must fall, for the data loss of the systems' sums to be allowed too."""
    margins_db = {each.name: own.margin_db for each, own in judgement.assessed.items() if each.kind == "system"}
    if not all(map(math.isfinite, margins_db.values())):  # also without a threshold
        return None
    sums = [subject for subject in judgement.deciding if len(subject.systems) > 1]
    return max(0.0, max(_level(stored, each, margins_db) for each in sums) - stored.header.threshold_dbw_m2)


def _level(stored: Stored, subject: Subject, offsets_db: dict[str, float]) -> float:
    """The subject's level, with each system's emission raised by its offset."""
    share, raised = subject.criterion_percent / 100, partial(_raised, stored, subject.systems, offsets_db)
    weight = stored.header.cells.weight
    if stored.header.scenario.sky.pointing != "worst-case":
        return float(Distribution(raised, weight).levels([share])[0])
    values = np.concatenate(list(raised()))
    observable = values[:, ~np.isnan(values).all(axis=0)]
    return float(np.nanquantile(observable, 1 - share, axis=0, method="inverted_cdf").max())


def _raised(stored: Stored, systems: tuple[str, ...], offsets_db: dict[str, float]) -> Iterator[Singles]:
    for same_trials in zip(*(stored.blocks(name) for name in systems), strict=True):
        yield power_sum(
            [block + np.float32(offsets_db[name]) for name, block in zip(systems, same_trials, strict=True)]
        )
