"""Cumulative distributions: of the whole sky, of its tail, and of one cell (S.1586 Annex 3 Figure 2)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epfd.arrays import Floats
from epfd.report import style, wording
from epfd.report.subjects import Subject, blocks
from epfd.results.result import Cdf, Result

_DEPTH_DB = 60  # how far below the highest level the axis reaches
_RAREST_PERCENT = 1e-4
# Each point of a curve costs a sort of the values near it, so there are no more than the eye can tell apart.
_CDF_PERCENT = np.r_[0.1, 0.3, 1:100, 99.3, 99.6, 99.8, 99.9]
_TAIL_PERCENT = np.r_[1, 4, 100 - np.logspace(2, -4, 151)[1:]]


def sky_cdf(result: Result, shown: Sequence[Subject]) -> Figure:
    """All pointings together, out to 99.9 %; the tail has its own figure."""
    curves = [_pooled(result, subject, _CDF_PERCENT) for subject in shown]
    return _cdf_figure(result, shown, curves, "default")


def cell_cdf(result: Result, shown: Sequence[Subject], cell: int) -> Figure:
    """One step for each trial in which the cell was observable."""
    curves = []
    for subject in shown:
        values = np.concatenate([block[:, cell].astype(float) for block in blocks(result, subject)])
        values = np.sort(values[~np.isnan(values)]) + subject.shift_db
        curves.append(Cdf(np.linspace(0, 100, len(values) + 1)[: 2 * len(values)], np.r_[values[:1], values]))
    return _cdf_figure(result, shown, curves, "steps-post")


def tail(result: Result, shown: Sequence[Subject]) -> Figure:
    """The share above each level on a logarithmic scale, as far down as the number of values allows."""
    pointings = 1 if result.scenario.sky.pointing == "worst-case" else np.count_nonzero(result.cells.weight)
    rarest = float(np.clip(100 / (result.trials * pointings), _RAREST_PERCENT, 50))
    points = _TAIL_PERCENT[0.99 * rarest <= 100 - _TAIL_PERCENT]
    curves = [_pooled(result, subject, points) for subject in shown]
    axes, keys = _draw(result, shown, [Cdf(100 - percent, level) for percent, level in curves], "default")
    lowest = min(rarest, min(subject.criterion_percent for subject in shown) / 2)
    axes.set(yscale="log", ylim=(0.8 * lowest, 130), ylabel="Integrations above the level (%)")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    keys += _criteria(axes, result, shown, above=True)
    dots: list[Artist] = []
    for subject in shown:
        if loss := subject.figures["data_loss_percent"]:
            place, colour = result.threshold_dbw_m2, subject.style["color"]
            if interval := subject.figures["data_loss_interval_percent"]:
                axes.vlines(place, *interval, color=colour, linewidth=1.5, zorder=4)
            label = "Data loss" if len(shown) > 1 else f"Data loss, {wording.percent(loss)}"
            dots += axes.plot(place, loss, "o", color=colour, markersize=5, zorder=4, label=label)
    return _with_legend(axes, keys + dots[:1] + [style.interval_key()] * bool(axes.collections))


def _pooled(result: Result, subject: Subject, percent: Floats) -> Cdf:
    """Worst-case directions are no sample of the sky, so for them it is the highest level of any direction."""
    percent = np.union1d(percent, [100 - subject.criterion_percent])  # so that the margin can be read off exactly
    if result.scenario.sky.pointing != "worst-case":
        level = result.sky_cdf(subject.system, percent).level_dbw_m2
    else:
        level = np.fmax.reduce(result.cell_cdf(subject.system, percent).level_dbw_m2, axis=0)
    return Cdf(percent, level + subject.shift_db)


def _cdf_figure(result: Result, shown: Sequence[Subject], curves: Sequence[Cdf], drawstyle: str) -> Figure:
    axes, keys = _draw(result, shown, curves, drawstyle)
    axes.set(ylim=(0, 102), ylabel="Integrations at or below the level (%)")
    return _with_legend(axes, keys + _criteria(axes, result, shown, above=False))


def _draw(result: Result, shown: Sequence[Subject], curves: Sequence[Cdf], drawstyle: str) -> tuple[Axes, list[Artist]]:
    """The curves and the threshold, and their entries in the legend."""
    axes, threshold = style.new_figure(height_in=4.1 + 0.15 * len(shown)).add_subplot(), result.threshold_dbw_m2
    style.frame(axes)
    levels = np.concatenate([curve.level_dbw_m2 for curve in curves])
    finite = levels[np.isfinite(levels)]
    near = finite[finite >= finite.max(initial=-np.inf) - _DEPTH_DB]
    left, right = style.limits([*near, threshold], least_span=2 if near.size else 20)
    keys: list[Artist] = []
    for subject, (percent, level) in zip(shown, curves, strict=True):
        silent = np.count_nonzero(np.isneginf(level))
        if 0 < silent < len(level):  # flat at the share with no power, up to the lowest level seen
            percent, level = np.insert(percent, silent, percent[silent - 1]), np.insert(level, silent, level[silent])
        percent, level = percent[max(silent - 1, 0) :], style.off_scale(level[max(silent - 1, 0) :], (left, right))
        keys += axes.plot(level, percent, label=subject.label, drawstyle=drawstyle, zorder=3, **subject.style)
    if not finite.size:
        style.note(axes, "No power to show" if np.isneginf(levels).any() else "Never observable")
    if np.isfinite(threshold):
        keys.append(axes.axvline(threshold, label=style.threshold_label(threshold), **style.THRESHOLD_LINE))
    axes.set(xlim=(left, right), xlabel=style.LEVEL_LABEL)
    axes.xaxis.set_major_locator(style.round_ticks())
    axes.ticklabel_format(axis="x", useOffset=False)
    return axes, keys


def _criteria(axes: Axes, result: Result, shown: Sequence[Subject], *, above: bool) -> list[Artist]:
    """A line for each different criterion that decides the verdict."""
    sharing: dict[float, list[Subject]] = {}
    for subject in shown if np.isfinite(result.threshold_dbw_m2) else ():
        if subject.decides or len(shown) == 1:
            sharing.setdefault(subject.criterion_percent, []).append(subject)
    lines: list[Artist] = []
    for index, (allowed, (subject, *others)) in enumerate(sharing.items()):
        whose = "" if len(sharing) == 1 else " for the others" if others else f" for {subject.name or 'all together'}"
        whose = " for each alone" if others and len(sharing) == 2 and index and subject.name else whose
        dashes = style.CRITERION_LINE if subject.name else style.AGGREGATE_LINE
        if subject.name and not others and len(sharing) > 2:
            dashes = dashes | {"color": subject.style["color"]}
        place = allowed if above else 100 - allowed
        lines.append(axes.axhline(place, label=f"Criterion{whose}, {place:g} %", **dashes))
    return lines


def _with_legend(axes: Axes, keys: list[Artist]) -> Figure:
    figure = axes.figure
    assert isinstance(figure, Figure)
    style.legend(figure, keys, columns=2)
    return figure
