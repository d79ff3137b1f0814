"""One column of a sweep against another, with 95 % intervals where the column has them."""

import math
from itertools import islice
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from epfd.arrays import Floats
from epfd.report import style, wording
from epfd.report.figures.margins import draw_intervals, zero_line
from epfd.report.figures.sweep_view import Curve, View, is_numeric, values_of
from epfd.report.subjects import TOGETHER, TOGETHER_STYLE
from epfd.results.sweeps.columns import bounds_of
from epfd.results.sweeps.folder import shown
from epfd.results.sweeps.solution import solution_of

_MOST_PANELS = 24
_MOST_DISTINCT_CURVES = 6  # more are shades of one scale
_LOSS_TICKS = (0, 0.5, 1, 2, 5, 10, 20, 50, 100)


def sweep_figure(view: View) -> Figure:
    """All panels have the same scales."""
    groups = list(islice(view.panels(), _MOST_PANELS + 1))
    figure, panels = _panels(min(len(groups), _MOST_PANELS))
    values = np.hstack([_values(curve) for _, curves in groups[: len(panels)] for curve in curves])
    width = 30 if len(panels) > 1 else 50
    for axes, (title, curves) in zip(panels, groups, strict=False):
        references = _y_axis(axes, view, curves, values)
        keys = _draw(axes, view, curves)
        references += _solution(axes, view)
        axes.set_title(style.wrapped(title, 36), fontsize="small")
        axes.set_xlabel(style.wrapped(view.label(view.x), width + 20 * (len(panels) == 1)))
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(style.wrapped(view.label(view.y), width - 6))
    if len(groups) > len(panels):
        panels[-1].set_title(f"{panels[-1].get_title()}\n(further panels are left out)", fontsize="small")
    keys += [style.interval_key()] * bool(np.isfinite(values[1:]).any()) + references
    heading = view.label(view.curve_key) if view.curve_key else None
    long = max(len(str(key.get_label())) for key in keys) > 24
    style.legend(figure, keys, columns=2 if long or len(keys) == 4 else 3, title=heading)
    return figure


def _values(curve: Curve) -> Floats:
    """The values, their lower bounds and their upper bounds: (3, point). NaN where there is none."""
    columns = curve.column, *bounds_of(curve.column)
    return np.array([[row.get(column) for row in curve.rows] for column in columns], dtype=float)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = style.new_figure() if count == 1 else style.new_figure(1.6 + 2.6 * columns, 1.2 + 2.6 * rows)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _y_axis(axes: Axes, view: View, curves: list[Curve], values: Floats) -> list[Artist]:
    """Scale the axis. Returns the lines that the curves are judged against."""
    style.frame(axes)
    figure_of = "" if view.y in view.sweep.keys else view.y
    if figure_of.endswith("margin_db"):
        axes.set_ylim(style.limits([0, *values.ravel()], pad=0.1))
        return [zero_line(axes)]
    if not figure_of.endswith("data_loss_percent"):
        axes.set_ylim(style.limits(values, pad=0.1))
        axes.ticklabel_format(axis="y", useOffset=False)
        return []
    criteria = sorted({each for curve in curves for each in _criteria(view, curve.column)})
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)  # a loss can be 0, and matters most near the criterion
    axes.set_yticks(_LOSS_TICKS, [f"{tick:g}" for tick in _LOSS_TICKS])
    axes.set_ylim(-0.1, 1.25 * np.nanmax([2, *criteria, *values.ravel()]))
    dashes = style.CRITERION_LINE, style.AGGREGATE_LINE
    return [
        axes.axhline(each, label=f"Criterion, {each:g} %", **line) for each, line in zip(criteria, dashes, strict=False)
    ] if len(criteria) <= len(dashes) else []  # fmt: skip


def _criteria(view: View, column: str) -> set[float]:
    """The data loss that is allowed to the system, the operator or the whole that this column describes."""
    whose = column.rpartition(".")[0]
    group, name = whose.split(".", 1) if "." in whose else ("systems", whose)
    summaries = (point.summary for point in view.sweep.points if point.summary)
    figures = (summary[group].get(name) if whose else summary for summary in summaries)
    return {each["criterion_percent"] for each in figures if each}


def _draw(axes: Axes, view: View, curves: list[Curve]) -> list[Artist]:
    places = _x_axis(axes, view)
    keys: list[Artist] = []
    for index, curve in enumerate(curves):
        line = TOGETHER_STYLE if curve.label == TOGETHER and curve.column == view.y else style.line_style(index)
        if len(curves) > _MOST_DISTINCT_CURVES:
            line = line | {"color": colormaps["viridis"](0.85 * index / (len(curves) - 1))}
        x = np.array([places[shown(row[view.x])] if places else row[view.x] for row in curve.rows], dtype=float)
        if places:  # words have no order, so no line joins them
            x, line = x + 0.5 * ((index + 0.5) / len(curves) - 0.5), line | {"linestyle": "none"}
        elif view.x == "frequency_mhz":  # nor does one join bands, which say nothing of the frequencies between them
            line = line | {"linestyle": "none"}
        order = np.argsort(x)
        keys.append(draw_intervals(axes, x[order], _values(curve)[:, order], curve.label, line, style.marker(index)))
    if not any(row["status"] == "done" for curve in curves for row in curve.rows):
        style.note(axes, "No point is finished")
    return keys


def _x_axis(axes: Axes, view: View) -> dict[str, int] | None:
    """Scale the axis. If its values are words, return where each lies on it."""
    values = values_of(view.rows, view.x)
    if view.x in view.sweep.keys and not is_numeric(values.values()):
        crowded = sum(map(len, values)) > 9 * axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axes.set_xticks(range(len(values)), [style.wrapped(text, 26) for text in values], **slant)
        axes.set_xlim(-0.5, len(values) - 0.5)
        axes.grid(axis="x", visible=False)
        return {text: index for index, text in enumerate(values)}
    numbers = [value for value in values.values() if value is not None and math.isfinite(value)] or [0]
    low, high = min(numbers), max(numbers)
    if low > 0 and high > 50 * low and np.median(numbers) < high / 4:
        axes.set(xscale="log", xlim=(low / 1.5, high * 1.5))
        axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 1000 * low else (1, 3)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    else:
        axes.set_xlim(style.limits([low, high], least_span=0 if high > low else 1))
        axes.locator_params(axis="x", integer=all(isinstance(value, int) for value in numbers), nbins="auto")
        axes.ticklabel_format(axis="x", useOffset=False)
    return None


def _solution(axes: Axes, view: View) -> list[Artist]:
    """Mark what ``solve`` found."""
    solution = solution_of(view.sweep)
    if solution is None or solution.key != view.x:
        return []
    keys: list[Artist] = []
    for value, interval, _ in solution.crossings:
        low, high = np.clip(interval, solution.axis.low, solution.axis.high)
        axes.axvspan(low, high, color=style.line_style(1)["color"], alpha=0.18, linewidth=0)
        label = f"Solution, {wording.number(value, '.4g')}"
        keys.append(axes.axvline(value, color=style.line_style(1)["color"], linewidth=1, label=label))
    return keys
