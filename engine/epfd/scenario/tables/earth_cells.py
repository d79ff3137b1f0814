"""The user's own Earth cells, written in place or kept in a CSV file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from epfd.emission.earth_cells.layout import MOST_CELLS
from epfd.inputs.steps import Refusal
from epfd.inputs.tables import read_table
from epfd.scenario.tables.pair_columns import Column

CellRows = tuple[tuple[float, float, float], ...]  # latitude, longitude and activity

_COLUMNS = (
    Column("latitude_deg", ("latitude", "lat"), -90, 90),
    Column("longitude_deg", ("longitude", "lon", "long", "lng"), -180, 360),
    Column("activity", (), 0, 1),
)
_ROW = "[latitude_deg, longitude_deg] or [latitude_deg, longitude_deg, activity]"


def cell_rows(value: Any) -> CellRows:
    """The checked rows, in the order in which they are given. A row with no activity gets 1."""
    rows, refuse = _from_file(value) if isinstance(value, Path) else _written(value)
    if len(rows) > MOST_CELLS:
        raise ValueError(f"has {len(rows)} cells, and the limit is {MOST_CELLS}; keep those near the station")
    latitude, longitude, activity = _COLUMNS
    checked = tuple(
        (
            latitude.number(row[0], index, refuse),
            longitude.number(row[1], index, refuse),
            activity.number(row[2], index, refuse) if len(row) > 2 else 1.0,
        )
        for index, row in enumerate(rows)
    )
    if not any(row[2] for row in checked):
        raise ValueError("has no cell with an activity above 0, so nothing would be sent; add one")
    return checked


def repeated_rows(rows: CellRows) -> int:
    """How many rows give a position that an earlier row has given."""
    return len(rows) - len({(latitude, longitude % 360) for latitude, longitude, _ in rows})


def _from_file(path: Path) -> tuple[Sequence[Any], Refusal]:
    table = read_table(path, {column.name: column.spellings for column in _COLUMNS}, optional=("activity",))
    columns = [table.numbers(column.name) for column in _COLUMNS if column.name in table]
    return np.column_stack(columns).tolist(), table.error


def _written(value: Any) -> tuple[Sequence[Any], Refusal]:
    def refuse(row: int, message: str) -> ValueError:
        return ValueError(f"row {row}: {message}")

    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(rows, list | tuple):
        raise ValueError(f"write the name of a CSV file, or a list of rows, each {_ROW}")
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) not in (2, 3):
            raise refuse(index, f"write {_ROW}")
    return rows, refuse
