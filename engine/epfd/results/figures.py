"""The parts of the summary that describe data loss: of a system, of a ring and of a sky cell."""

import math
from typing import Any

import numpy as np

from epfd.arrays import Floats
from epfd.simulation.records import Header
from epfd.sky.cells import Cells, observed_middle_deg
from epfd.sky.horizon import Horizon
from epfd.statistics.assessment import Assessment
from epfd.statistics.cellwise import Losses, cell_quantiles
from epfd.statistics.subjects import Subject, Systems, judges_data_loss, stored_parts
from epfd.statistics.verdict import Judgement
from epfd.store.layout import CDF_PERCENT
from epfd.store.stored import Stored

Document = dict[str, Any]


def figures_of(stored: Stored, judgement: Judgement, subject: Subject, losses: Losses) -> Document:
    """The fields that all systems together, each operator and each system have in common."""
    assessment = judgement.assessed[subject]
    figures = {
        "criterion_percent": subject.criterion_percent,
        **_numbers(judgement, assessment),
        "verdict": judgement.verdict_of(assessment),
        "sky_over_criterion_percent": None,
    }
    if assessment.rings is not None:
        rings = sorted(assessment.rings.items())
        figures["rings"] = [_ring(stored.header.cells, judgement, ring, worst) for ring, worst in rings]
    elif (weight := stored.header.cells.weight * ~np.isnan(losses.percent)).any():
        over = losses.percent > subject.criterion_percent * (1 + 1e-12)
        figures["sky_over_criterion_percent"] = 100 * float(np.average(over, weights=weight))
    return figures


def worst_cell(stored: Stored, losses: Losses, criterion_percent: float) -> Document | None:
    """The sky cell with the highest data loss, and among equals the one with the highest level."""
    cells, scenario = stored.header.cells, stored.header.scenario
    seen = np.flatnonzero((losses.trials > 0) & (cells.weight > 0))
    if not len(seen) or not scenario.band.has_threshold:
        return None
    level = cell_levels(stored, None, np.array([100 - criterion_percent]))[:, 0]
    index = int(seen[np.lexsort((-level[seen], -np.nan_to_num(losses.percent[seen])))[0]])
    interval = [float(losses.low_percent[index]), float(losses.high_percent[index])]
    return {
        **_places(stored.header)[index],
        "trials": int(losses.trials[index]),
        "data_loss_percent": float(losses.percent[index]),
        "data_loss_interval_percent": None if math.isnan(interval[0]) else interval,
        "level_dbw_m2": float(level[index]) if scenario.emission_stated else None,
    }


def observation(stored: Stored, criterion_percent: float) -> list[Document]:
    """The value and the margin of each listed direction, in a study of one observation."""
    header = stored.header
    levels = cell_levels(stored, None, np.array([100 - criterion_percent]))[:, 0].tolist()
    threshold = header.threshold_dbw_m2 if header.scenario.band.has_threshold else math.nan
    return [
        {**place, "level_dbw_m2": level, "margin_db": threshold - level}
        for place, level in zip(_places(header), levels, strict=True)
    ]


def cell_levels(stored: Stored, systems: Systems, percent: Floats) -> Floats:
    """Each cell's CDF at these percentages, (cell, percent), from the file's own CDFs where it has them."""
    if (
        stored.complete
        and stored_parts(stored.header.scenario, systems) == [None]
        and np.isin(percent, CDF_PERCENT).all()
    ):
        return stored.read("cdf/epfd_0dbi")[:, np.searchsorted(CDF_PERCENT, percent)].astype(float)
    return cell_quantiles(stored, systems, percent).astype(float)


def _numbers(judgement: Judgement, assessment: Assessment) -> Document:
    loss_interval = assessment.data_loss_interval_percent
    numbers = {
        "data_loss_percent": assessment.data_loss_percent,
        "data_loss_interval_percent": None if math.isnan(loss_interval[0]) else list(loss_interval),
        "level_dbw_m2": assessment.level_dbw_m2,
        "margin_db": assessment.margin_db,
        "margin_interval_db": list(assessment.margin_interval_db),
    }
    return numbers if judges_data_loss(judgement.scenario) else dict.fromkeys(numbers)


def _ring(cells: Cells, judgement: Judgement, ring: int, worst: Assessment) -> Document:
    verdict = judgement.verdict_of(worst)
    return {
        "ring": ring,
        "elevation_deg": float(cells.latitude_deg[cells.ring == ring][0]),
        "azimuths_deg": np.unique(cells.longitude_deg[cells.ring == ring]).tolist(),
        **_numbers(judgement, worst),
        "conclusion": verdict and ("met" if verdict == "pass" else "needs the full sky"),
    }


def _places(header: Header) -> list[Document]:
    """Each cell's index, and the middle of the part of it that is observed."""
    station, (longitude, latitude) = header.scenario.station, header.cells.axis_names
    lowest_deg, highest_deg = station.elevation_range_deg
    middles = observed_middle_deg(header.cells, Horizon(lowest_deg, station.horizon_mask, highest_deg))
    return [
        {"index": index, f"{longitude}_deg": across, f"{latitude}_deg": up}
        for index, (across, up) in enumerate(np.transpose(middles).tolist())
    ]
