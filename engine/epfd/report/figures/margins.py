"""Margins with their 95 % intervals: against the number of trials, ring by ring, and system by system.

With no stated emission there is no margin, and the convergence shows the largest allowed EIRP in its place.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from epfd.arrays import Floats
from epfd.report import style, wording
from epfd.report.subjects import Subject, blocks
from epfd.results.result import Result
from epfd.scenario.tables.emission import NOMINAL_EIRP_DBW

_SETTLING_TRIALS = 5  # the intervals of fewer, and of the first fifth, may run off the axis
_WIDEST_VIEW = 3  # and so may those more than this many times as wide as the last


def convergence(result: Result, shown: Sequence[Subject]) -> Figure:
    """S.1586 Annex 3 section 2. Each subject has its own panel, since margins differ by far more than they move."""
    figure = style.new_figure(height_in=max(3.6, 1.2 + 1.3 * len(shown)))
    panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    keys = [_draw_convergence(axes, result, subject) for axes, subject in zip(panels, shown, strict=True)]
    for axes, subject in zip(panels, shown if len(shown) > 1 else (), strict=False):
        axes.set_title(style.wrapped(subject.label, 70), loc="left", fontsize="small")
    panels[-1].set(xscale="log", xlim=(min(2, result.trials) / 1.1, max(2, result.trials) * 1.1), xlabel="Trials")
    panels[-1].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panels[-1].xaxis.set_major_formatter("{x:g}")
    panels[-1].xaxis.set_minor_formatter("")
    style.legend(figure, max(keys, key=len), columns=3)
    return figure


def rings(shown: Sequence[Subject]) -> Figure:
    """S.1586 Annex 3 section 3: the margin of each ring's worst direction."""
    figure = style.new_figure()
    axes = figure.add_subplot()
    margins = [_margins_db(subject.figures["rings"]) for subject in shown]
    style.frame(axes)
    axes.set(ylim=style.limits([0, *np.hstack(margins).ravel()], pad=0.1), ylabel=style.MARGIN_LABEL)
    keys: list[Artist] = []
    for index, (subject, margin) in enumerate(zip(shown, margins, strict=True)):
        elevations = [ring["elevation_deg"] for ring in subject.figures["rings"]]
        keys.append(draw_intervals(axes, elevations, margin, subject.label, subject.style, style.marker(index)))
    axes.set(xlim=(0, 90), xticks=range(0, 91, 15), xlabel="Elevation of the ring (°)")
    style.legend(figure, [*keys, style.interval_key(), zero_line(axes)], columns=3)
    return figure


def shares(result: Result, shown: Sequence[Subject]) -> Figure:
    """Each system's part of the power that the station receives, and its own data loss."""
    figure = style.new_figure(7.0, 1.5 + 0.42 * len(shown))
    power_axes, axes = figure.subplots(1, 2, sharey=True)
    rows, colours = np.arange(len(shown)), [subject.style["color"] for subject in shown]
    power = np.array([_summed_power(result, subject) for subject in shown])
    if power[0] > 0:
        share = 100 * power / power[0]
        labels = ["under 0.1 %" if 0 < each < 0.05 else f"{each:.1f} %" for each in share]
        power_axes.bar_label(power_axes.barh(rows, share, 0.55, color=colours), labels, padding=3, fontsize="small")
    else:
        style.note(power_axes, "No power was received")
    power_axes.set(xlim=(0, 128), xticks=range(0, 101, 25), xlabel="Share of the mean epfd (%)")
    power_axes.set_yticks(rows, [style.wrapped(subject.label, 22) for subject in shown])
    power_axes.set_ylim(len(shown) - 0.4, -0.6)
    _draw_losses(figure, axes, shown, colours)
    for each in power_axes, axes:
        style.frame(each)
        each.grid(axis="y", visible=False)
        each.tick_params(axis="y", length=0)
    return figure


def _margins_db(figures: Sequence[Mapping[str, Any] | None]) -> Floats:
    """The margins, their lower bounds and their upper bounds: (3, point). NaN where there is none."""
    known = [each if each and each["margin_db"] is not None else None for each in figures]
    return np.array([[each["margin_db"], *each["margin_interval_db"]] if each else [np.nan] * 3 for each in known]).T


def draw_intervals(
    axes: Axes, places: ArrayLike, values: Floats, label: str, line: Mapping[str, Any], marker: str
) -> Line2D:
    """Values with their bounds, (3, point), on axes that are already scaled. An unlimited one is an arrow on top."""
    x, (margin, low, high), extent = np.asarray(places), values, axes.get_ylim()
    low, high = np.where(np.isneginf(low) & np.isposinf(high), np.nan, [low, high])  # nothing is known of these
    axes.vlines(x, style.off_scale(low, extent), style.off_scale(high, extent), color=line["color"], linewidth=1)
    axes.plot(np.r_[x, x], np.r_[low, high], "_", color=line["color"], markersize=7)
    if len(unlimited := x[np.isposinf(margin)]):
        top = np.full(len(unlimited), extent[1])
        axes.plot(unlimited, top, "^", color=line["color"], markerfacecolor="white", clip_on=False)
        axes.annotate("unlimited", (unlimited[0], top[0]), (0, -13), textcoords="offset points", ha="center", size=8)
    return axes.plot(x, margin, marker=marker, markersize=4, label=label, zorder=3, **line)[0]


def zero_line(axes: Axes) -> Line2D:
    """The line at a margin of 0 dB."""
    return axes.axhline(0, label="Criterion just met", **style.THRESHOLD_LINE)


def _draw_convergence(axes: Axes, result: Result, subject: Subject) -> list[Artist]:
    trials, *margins = result.convergence(subject.system)
    stated = result.scenario.emission_stated
    margin, low, high = np.add(margins, 0 if stated else NOMINAL_EIRP_DBW)
    name = "Margin" if stated else "Largest allowed EIRP"
    settled = trials >= min(max(_SETTLING_TRIALS, result.trials / 5), result.trials)
    if np.isfinite([low[-1], high[-1]]).all():
        settled &= high <= low + _WIDEST_VIEW * (high[-1] - low[-1])
    in_view = np.r_[margin, low[settled], high[settled]]
    bottom, top = style.limits(in_view, least_span=0.2)
    if stated and 2 * bottom - top < 0 < 2 * top - bottom:
        in_view = np.r_[in_view, 0]
    extent = style.limits(in_view, least_span=0.2, pad=0.12)
    style.frame(axes)
    axes.set(ylim=extent, ylabel=style.MARGIN_LABEL if stated else f"{name} (dBW)")
    axes.ticklabel_format(axis="y", useOffset=False)
    if not np.isfinite(margin).any():
        style.note(axes, "The margin is unlimited" if np.isposinf(margin).any() else "No pointing was observable")
        axes.set_yticks([])
        return []
    colour, bounds = subject.style["color"], style.off_scale([low, high], extent)
    band = axes.fill_between(trials, bounds[0], bounds[1], color=colour, alpha=0.2, lw=0, label="95 % interval")
    axes.vlines(trials[-1], *bounds[:, -1], color=colour, linewidth=1)
    line = axes.plot(trials, margin, color=colour, marker="o", markersize=3, linewidth=1.4, label=name)
    return [*line, band, *([zero_line(axes)] if stated and extent[0] < 0 < extent[1] else [])]


def _draw_losses(figure: Figure, axes: Axes, shown: Sequence[Subject], colours: list[str]) -> None:
    """For worst-case pointings, the loss in the worst direction."""
    worst = [
        max(subject.figures.get("rings", [subject.figures]), key=lambda each: each["data_loss_percent"] or 0)
        for subject in shown
    ]
    loss, low, high = np.array(
        [[each["data_loss_percent"], *(each["data_loss_interval_percent"] or [None] * 2)] for each in worst], float
    ).T
    rows, allowed = np.arange(len(shown)), [subject.criterion_percent for subject in shown]
    axes.barh(rows, loss, 0.55, color=colours, alpha=0.45)
    axes.errorbar((low + high) / 2, rows, xerr=(high - low) / 2, fmt="none", color=style.INK, linewidth=1, capsize=3)
    marked = np.where([subject.decides for subject in shown], allowed, np.nan)
    criterion = axes.vlines(marked, rows - 0.45, rows + 0.45, label="Criterion", **style.CRITERION_LINE)
    for row, value, end in zip(rows, loss, np.fmax(high, allowed), strict=True):
        if np.isfinite(value):
            label = wording.percent(value)
            axes.annotate(label, (end, row), (5, 0), textcoords="offset points", va="center", size="small")
    where = " in the worst direction" if "rings" in shown[0].figures else ""
    right = 1.3 * np.nanmax([*high, *allowed])  # with room for the labels
    ticks = np.asarray(style.round_ticks().tick_values(0, right))
    axes.set(xticks=ticks[ticks <= 100], xlim=(0, right), xlabel=f"Data loss{where} (%)")
    style.legend(figure, [style.interval_key("_"), criterion])


def _summed_power(result: Result, subject: Subject) -> float:
    """The weighted sum of all values in linear units, relative to the threshold."""
    relative = (10 ** ((block.astype(float) - result.threshold_dbw_m2) / 10) for block in blocks(result, subject))
    return sum(float(np.nansum(each * result.cells.weight)) for each in relative)
