"""A result's cells as CSV. An empty field is a figure that does not exist; -inf is a level of no power."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from epfd.arrays import Floats
from epfd.inputs.tables import write_csv
from epfd.results.result import Result


def write_cells_csv(result: Result, path: Path) -> None:
    """One row for each cell, for all systems together: bounds, weight, loss, level and margin."""
    cells, losses = result.cells, result.cell_losses()
    longitude, latitude = cells.axis_names
    level = result.cell_cdf(percent=100 - result.summary()["criterion_percent"]).level_dbw_m2[:, 0]
    columns = {
        "cell": range(len(cells)),
        f"{longitude}_low_deg": _fields(cells.longitude_low_deg),
        f"{longitude}_high_deg": _fields(cells.longitude_high_deg),
        f"{latitude}_low_deg": _fields(cells.latitude_low_deg),
        f"{latitude}_high_deg": _fields(cells.latitude_high_deg),
        "weight": _fields(cells.weight),
        "trials": losses.trials.tolist(),
        "data_loss_percent": _fields(losses.percent),
        "data_loss_low_percent": _fields(losses.low_percent),
        "data_loss_high_percent": _fields(losses.high_percent),
        "level_dbw_m2": _fields(level),
        "margin_db": _fields(result.threshold_dbw_m2 - level),
    }
    write_csv(path, list(columns), zip(*columns.values(), strict=True))


def write_cdf_csv(result: Result, path: Path) -> None:
    """One row for each cell: its middle, then the level at each percentage."""
    cells, cdf = result.cells, result.cell_cdf()
    header = ["cell", *(f"{axis}_deg" for axis in cells.axis_names), *(f"p{each:g}_dbw_m2" for each in cdf.percent)]
    table = np.column_stack([cells.longitude_deg, cells.latitude_deg, cdf.level_dbw_m2])
    write_csv(path, header, ([cell, *_fields(row)] for cell, row in enumerate(table)))


def _fields(values: Floats) -> Iterator[float | None]:
    return (None if math.isnan(value) else value for value in np.round(values, 6).tolist())
