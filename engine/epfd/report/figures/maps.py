"""Maps of each sky cell's data loss and level (S.1586 Annex 3 Figure 1)."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from epfd.arrays import Bools, Floats
from epfd.report.figures.graticule import HIDDEN, draw_equatorial, draw_horizontal, draw_rectangle
from epfd.report.figures.loss_colours import loss_classes
from epfd.report.figures.projection import Paper, drawn_bounds_deg, outlines, project
from epfd.report.style import INK, LEVEL_UNIT, MUTED, legend, limits, new_figure, round_ticks, threshold_label
from epfd.report.subjects import Subject
from epfd.results.result import Result

_MUCH_OF_THE_SKY = 0.25
_PURPLES = ListedColormap(colormaps["RdPu"](np.linspace(1, 0.3, 128)))
_LEVEL_DEPTH_DB = 40  # the longest colour scale
_REACH_DB = 3  # how far the scale is stretched to take in the threshold
_FEW_TRIALS = 10
_FINE_CELLS = 6000  # beyond this, cells have no borders, and are pixels even in a PDF or SVG


def loss_map(result: Result, subject: Subject, *, rectangle: bool = False) -> Figure:
    """If much of the sky loses all its data, the loss cannot tell those cells apart. They show their margin instead."""
    criterion, loss = subject.criterion_percent, result.cell_losses(subject.system).percent
    seen = ~np.isnan(loss)
    lost = (loss == 100) & (np.count_nonzero(loss == 100) > max(1, _MUCH_OF_THE_SKY * seen.sum()))
    classes = loss_classes(loss[seen & ~lost], criterion)
    colours, margins = classes.colours(loss), None
    if lost.any():
        margin_db = result.threshold_dbw_m2 - _cell_levels(result, subject)[lost]
        margins = ScalarMappable(Normalize(*limits(np.percentile(margin_db, [1, 99]), pad=0)), _PURPLES)
        colours[lost] = margins.to_rgba(margin_db)
    figure, keys = _map(result, loss, colours, rectangle)
    if margins:
        figure.set_figwidth(figure.get_figwidth() + 0.9 * (seen & ~lost).any())
        bar = _colour_bar(figure, margins, "both")
        bar.set_label("Margin where the data loss is 100 % (dB)")
        bar.locator = round_ticks()
    if (seen & ~lost).any() or not margins:
        bar = _colour_bar(figure, classes.scale())
        bar.set_ticks(classes.edges_percent.tolist(), labels=[f"{edge:g}" for edge in classes.edges_percent])
        bar.set_label("Data loss (%)")
        keys.insert(0, _mark(bar, criterion, f"Criterion, {criterion:g} %"))
    legend(figure, keys, columns=3 if len(keys) < 4 else 2)
    return figure


def level_map(result: Result, subject: Subject, *, rectangle: bool = False) -> Figure:
    """The level that each cell exceeds in the allowed share of its trials."""
    level = _cell_levels(result, subject)
    threshold, finite = result.threshold_dbw_m2, level[np.isfinite(level)]
    low, high = limits(finite if finite.size else [threshold], pad=0)
    if low - _REACH_DB < threshold < high + _REACH_DB:
        low, high = min(low, threshold), max(high, threshold)
    scale = ScalarMappable(Normalize(max(low, high - _LEVEL_DEPTH_DB), high), "viridis")
    colours = np.where(np.isfinite(level)[:, None], scale.to_rgba(level), to_rgba("white"))
    figure, keys = _map(result, level, colours, rectangle)
    if np.isneginf(level).any():
        keys.append(Patch(facecolor="white", edgecolor=MUTED, linewidth=0.5, label="No power"))
    if finite.size:
        bar = _colour_bar(figure, scale, "min" if low < high - _LEVEL_DEPTH_DB else "neither")
        bar.set_label(f"{subject.level_name} at 0 dBi, {LEVEL_UNIT}", labelpad=8)
        bar.locator = round_ticks()
        bar.ax.ticklabel_format(useOffset=False)
        if np.isfinite(threshold):
            keys.insert(0, _mark(bar, threshold, threshold_label(threshold)))
    legend(figure, keys, columns=2)
    return figure


def _cell_levels(result: Result, subject: Subject) -> Floats:
    return result.cell_cdf(subject.system, 100 - subject.criterion_percent).level_dbw_m2[:, 0] + subject.shift_db


def _map(result: Result, values: Floats, colours: Floats, rectangle: bool) -> tuple[Figure, list[Artist]]:
    """The figure, and what needs a legend. ``values`` is NaN where a cell was never observable."""
    horizontal, hidden = result.cells.frame == "horizontal", np.isnan(values)
    paper: Paper = "rectangle" if rectangle else result.cells.frame
    figure = new_figure(5.6, 4.7) if paper == "horizontal" else new_figure(6.8, 3.4)
    axes, keys = figure.add_subplot(), []
    if rectangle:
        keys = draw_rectangle(axes, result.scenario.station, result.cells.frame)
    elif horizontal:
        keys = draw_horizontal(axes, result.scenario.station)
    else:
        draw_equatorial(axes)
    colours = np.where(hidden[:, None], to_rgba(HIDDEN), colours)
    if result.scenario.sky.pointing == "cells":
        _draw_cells(axes, paper, result, colours, hidden)
    else:
        _draw_directions(axes, paper, result, colours, values)
    if result.scenario.sky.pointing == "cells" and (thin := _seldom_seen(result)).any():
        keys.append(_dot(axes, paper, result, thin))
    if hidden.any():
        keys.insert(0, Patch(facecolor=HIDDEN, label="Not observable" if horizontal else "Observable in no trial"))
    return figure, keys


def _seldom_seen(result: Result) -> Bools:
    seen = result.cell_losses().trials
    return np.asarray((seen > 0) & (seen < min(_FEW_TRIALS, result.trials)))


def _dot(axes: Axes, paper: Paper, result: Result, chosen: Bools) -> Artist:
    """Mark the cells whose colours rest on few trials."""
    bounds = drawn_bounds_deg(result)[chosen]
    x, y = project(paper, bounds[:, :2].mean(axis=1), bounds[:, 2:].mean(axis=1)).T
    size = float(np.clip(60 / np.sqrt(len(result.cells)), 0.8, 3))
    style: dict[str, Any] = {"markersize": size, "color": INK, "markeredgecolor": "white", "markeredgewidth": size / 8}
    return axes.plot(x, y, "o", label=f"Seen in under {_FEW_TRIALS} trials", **style)[0]


def _draw_cells(axes: Axes, paper: Paper, result: Result, colours: Floats, hidden: Bools) -> None:
    cells, bounds = result.cells, drawn_bounds_deg(result)
    rings = np.split(bounds, np.flatnonzero(np.diff(cells.ring)) + 1)
    shapes = [shape for ring in rings for shape in outlines(paper, ring)]
    fine = len(cells) > _FINE_CELLS
    borders = colours if fine else np.where(hidden[:, None], colours, colours * (0.86, 0.86, 0.86, 1))
    whole_sky = np.array([[0, 360, 0 if cells.frame == "horizontal" else -90, 90]])
    axes.fill(*outlines(paper, whole_sky)[0].T, facecolor=HIDDEN, linewidth=0, zorder=0)
    drawn = PolyCollection(
        shapes, facecolors=colours, edgecolors=borders, linewidths=0.1 if fine else 0.25, rasterized=fine
    )
    axes.add_collection(drawn, autolim=False)


def _draw_directions(axes: Axes, paper: Paper, result: Result, colours: Floats, values: Floats) -> None:
    longitude, _, latitude, _ = drawn_bounds_deg(result).T
    places = project(paper, longitude, latitude)
    few = len(places) <= 20
    size = 90 if few else np.clip(6000 / len(places), 6, 30)
    order = np.argsort(-values)[::-1]  # the worst on top, and the hidden below
    x, y = places[order].T
    axes.scatter(x, y, s=size, facecolors=colours[order], edgecolors=INK, linewidths=0.4, zorder=4, clip_on=False)
    for index, place in enumerate(places if few else ()):
        axes.annotate(str(index), place, xytext=(5, 5), textcoords="offset points", fontsize="small", zorder=5)


def _colour_bar(figure: Figure, scale: ScalarMappable, extend: str = "neither") -> Colorbar:
    bar = figure.colorbar(scale, ax=figure.axes[0], shrink=0.8, aspect=24, pad=0.04, extend=extend)
    bar.outline.set_linewidth(0.5)
    return bar


def _mark(bar: Colorbar, value: float, label: str) -> Line2D:
    """An arrowhead beside the colour bar, and its entry in the legend."""
    mark = Line2D([-0.3], [value], color=INK, marker=">", markersize=5, linestyle="none", label=label, clip_on=False)
    low, high = bar.ax.get_ylim()
    if low - 1e-9 <= value <= high + 1e-9:
        mark.set_transform(bar.ax.get_yaxis_transform())
        bar.ax.add_artist(mark)
    else:
        mark.set(marker="none", label=f"{label}, {'below' if value < low else 'above'} the scale")
    return mark
