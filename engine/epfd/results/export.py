"""A result's sky cells as tables. In CSV, an empty field is a figure that does not exist, and -inf is no power."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epfd.inputs.tables import write_csv
from epfd.results.figures import cell_levels
from epfd.statistics.cellwise import cell_losses
from epfd.statistics.subjects import judges_data_loss, subject_of
from epfd.store.layout import CDF_PERCENT
from epfd.store.stored import Stored

Columns = dict[str, NDArray[Any]]


def cell_columns(stored: Stored) -> Columns:
    """For each sky cell and all systems together: its bounds, weight, data loss, level and margin."""
    header, scenario = stored.header, stored.header.scenario
    cells, losses = header.cells, cell_losses(stored, None)
    longitude, latitude = cells.axis_names
    level = cell_levels(stored, None, np.array([100 - subject_of(scenario, None).criterion_percent]))[:, 0]
    margin_db = (header.threshold_dbw_m2 if scenario.band.has_threshold else np.nan) - level
    columns: Columns = {
        "cell": np.arange(len(cells)),
        f"{longitude}_low_deg": cells.longitude_low_deg,
        f"{longitude}_high_deg": cells.longitude_high_deg,
        f"{latitude}_low_deg": cells.latitude_low_deg,
        f"{latitude}_high_deg": cells.latitude_high_deg,
        "weight": cells.weight,
        "trials": losses.trials,
        "data_loss_percent": losses.percent,
        "data_loss_low_percent": losses.low_percent,
        "data_loss_high_percent": losses.high_percent,
        "level_dbw_m2": level,
        "margin_db": margin_db if judges_data_loss(scenario) else np.full(len(cells), np.nan),
    }
    if not scenario.emission_stated:
        (system,) = scenario.systems.values()
        columns["max_eirp_dbw"] = system.emission.level_db(scenario.band) + margin_db
    return columns


def cdf_columns(stored: Stored) -> Columns:
    """For each sky cell: its middle, then the level at each percentage."""
    cells, levels = stored.header.cells, cell_levels(stored, None, CDF_PERCENT)
    longitude, latitude = cells.axis_names
    place = {
        "cell": np.arange(len(cells)),
        f"{longitude}_deg": cells.longitude_deg,
        f"{latitude}_deg": cells.latitude_deg,
    }
    return place | {f"p{percent:g}_dbw_m2": column for percent, column in zip(CDF_PERCENT, levels.T, strict=True)}


def write_columns(columns: Columns, path: Path) -> None:
    """Write a CSV file with one row for each sky cell."""
    write_csv(path, list(columns), zip(*map(_fields, columns.values()), strict=True))


def _fields(values: NDArray[Any]) -> Iterator[float | None]:
    return (None if math.isnan(value) else value for value in np.round(values, 6).tolist())
