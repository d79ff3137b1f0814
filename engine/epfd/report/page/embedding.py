"""Figures and numbers in the forms in which the page carries them."""

import base64
import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from epfd.arrays import Floats
from epfd.report.figures.projection import drawn_bounds_deg
from epfd.report.subjects import Subject
from epfd.results.result import Result
from epfd.store.layout import CDF_PERCENT

_DPI = 170
_LEVELS_BUDGET = 800_000  # points of all the cells' CDFs, at 2.7 bytes each
_PERCENT_CHOICES = (
    CDF_PERCENT,
    np.array([0, 1, 2, *range(5, 90, 5), *range(90, 100), 99.5, 100]),
    np.array([0, 10, 25, 50, 75, 90, 95, 98, 99, 100.0]),
)
_STEPS_PER_DB = 100
_USUAL_DBW_M2 = -150.0
_NOT_OBSERVABLE, _NO_POWER, _FARTHEST = -32768, -32767, 32766


class Picture(NamedTuple):
    """A figure as an image. ``view_box`` is its extent in the first axes' own units, with y downward as in SVG."""

    source: str
    width: int
    height: int
    view_box: str


def picture(figure: Figure) -> Picture:
    """In 256 colours, and not by ``savefig``, whose settings could crop it and move the cells under the pointer."""
    figure.set_dpi(_DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    png = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(png, "png")
    (left, bottom), (right, top) = figure.axes[0].transData.inverted().transform(figure.bbox.get_points())
    view_box = " ".join(f"{each:.5f}" for each in (left, -top, right - left, top - bottom))
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return Picture(source, size[0], size[1], view_box)


def cell_data(result: Result, shown: Sequence[Subject], first_cell: int) -> dict[str, Any]:
    """What ``templates/cells.js`` needs to show any cell's CDF. Larger grids get fewer points on each."""
    curves = len(result.cells) * len(shown)
    points = next((each for each in _PERCENT_CHOICES if curves * len(each) <= _LEVELS_BUDGET), _PERCENT_CHOICES[-1])
    percent = np.union1d(points, [100 - subject.criterion_percent for subject in shown])
    return {
        "frame": result.cells.frame,
        "grid": result.scenario.sky.pointing == "cells",
        "first": first_cell,
        "threshold": result.threshold_dbw_m2 if result.scenario.band.has_threshold else None,
        "origin": _origin_dbw_m2(result),
        "percent": percent.tolist(),
        "bounds": _packed(drawn_bounds_deg(result), "<f4"),
        "subjects": [_subject_data(result, subject, percent) for subject in shown],
    }


def _subject_data(result: Result, subject: Subject, percent: Floats) -> dict[str, Any]:
    level = result.cell_cdf(subject.system, percent).level_dbw_m2 + subject.shift_db
    steps = np.clip(np.rint((level - _origin_dbw_m2(result)) * _STEPS_PER_DB), -_FARTHEST, _FARTHEST)
    return {
        "colour": subject.style["color"],
        "levelName": subject.level_name,
        "levelAt": int(np.searchsorted(percent, 100 - subject.criterion_percent)),
        "losses": _packed(np.column_stack(result.cell_losses(subject.system)), "<f4"),
        "levels": _packed(np.select([np.isnan(level), np.isneginf(level)], [_NOT_OBSERVABLE, _NO_POWER], steps), "<i2"),
    }


def _origin_dbw_m2(result: Result) -> float:
    """Levels are packed as steps from this one."""
    return result.threshold_dbw_m2 if result.scenario.band.has_threshold else _USUAL_DBW_M2


def _packed(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.asarray(values).astype(dtype).tobytes()).decode()
