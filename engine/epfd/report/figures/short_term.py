"""The per cent of the time above each level, on a logarithmic scale, with the limit."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epfd.report import style, wording
from epfd.results.result import Result
from epfd.results.short_term.phrases import per_cent
from epfd.scenario.tables.short_term import Pairs
from epfd.statistics.short_term_curve import TimeCurve

_MOST_CURVES = 5
_DEPTH_DB = 80  # how far below the peak the axis reaches
_MOST_POINTS = 1500


def short_term_figure(result: Result, cell: int | None = None) -> Figure:
    """One direction or, by default, the worst few. The first of them has its 95 % interval."""
    curves = {index: result.time_curve(index) for index in ([cell] if cell is not None else _worst(result))}
    shown = {index: curve for index, curve in curves.items() if curve and len(curve.level_dbw_m2)}
    points = max((each["points"] for each in result.summary()["short_term"]["directions"]), key=len)
    pairs = tuple((point["limit_dbw_m2"], point["percent"]) for point in points)
    figure = style.new_figure(height_in=4.2 + 0.17 * len(shown))
    axes = figure.add_subplot()
    _frame(axes, list(shown.values()), pairs)
    keys: list[Artist] = []
    for rank, (index, curve) in enumerate(shown.items()):
        keys += _curve(axes, curve, rank, f"{index}: {wording.place(result, index)}")
    if not shown:
        style.note(axes, "No power to show" if any(curves.values()) else "Never observable")
    style.legend(figure, keys + _limit(axes, pairs), columns=2)
    return figure


def _worst(result: Result) -> list[int]:
    """The directions with the least margins or, without a limit, with the highest peaks."""
    directions = result.summary().get("short_term", {}).get("directions", [])
    seen = [each for each in directions if each["trials"]]
    seen.sort(key=lambda each: (each["margin_db"] or 0, -each["peak_epfd_dbw_m2"]))
    return [each["index"] for each in seen[:_MOST_CURVES]] or [0]


def _frame(axes: Axes, curves: list[TimeCurve], pairs: Pairs) -> None:
    levels = [level for level, _ in pairs]
    for curve in curves:
        lowest = max(float(curve.levels([0.99 * curve.percent[0]])[0, 0]), curve.peak_dbw_m2 - _DEPTH_DB)
        levels += [lowest, curve.peak_dbw_m2]
    rarest = min([1e-3, *(percent for _, percent in pairs if percent), *(c.unseen_percent / 10 for c in curves)])
    style.frame(axes)
    axes.set(yscale="log", ylim=(rarest / 3, 130), ylabel="Time above the level (%)")
    axes.set(xlim=style.limits(levels, least_span=2), xlabel=f"Instantaneous epfd, {style.LEVEL_UNIT}")
    axes.xaxis.set_major_locator(style.round_ticks())
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.yaxis.set_major_formatter(lambda percent, _: per_cent(percent).removesuffix(" %"))
    axes.yaxis.set_minor_formatter("")


def _curve(axes: Axes, curve: TimeCurve, rank: int, label: str) -> list[Artist]:
    """The curves run level to both edges of the axes: the upper bound stays above zero beyond the peak."""
    (left, right), floor, look = axes.get_xlim(), axes.get_ylim()[0] / 10, style.line_style(rank)
    level = np.union1d(np.linspace(left, right, _MOST_POINTS), curve.level_dbw_m2[[0, 1, -2, -1]])
    percent, low, high = np.maximum(curve.percents(level), floor)
    keys: list[Artist] = [*axes.plot(level, percent, label=label, zorder=4 - rank / 10, **look)]
    if rank == 0:
        shade = {"color": look["color"], "alpha": 0.18, "linewidth": 0}
        keys.append(axes.fill_between(level, low, high, label="Its 95 % interval", **shade))
    return keys


def _limit(axes: Axes, pairs: Pairs) -> list[Artist]:
    keys: list[Artist] = []
    if timed := tuple(pair for pair in pairs if pair[1] > 0):
        keys += axes.plot(
            *np.transpose(timed), "o-", linewidth=1.1, color=style.INK, markersize=3.5, zorder=5, label="Limit"
        )
    if never := [level for level, percent in pairs if percent == 0]:
        keys.append(axes.axvline(min(never), label="Never to be exceeded", **style.THRESHOLD_LINE))
    return keys
