"""Figures of antenna patterns."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epfd.antennas.base import Pattern, RoundPattern
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.report.output import FIGURE_ENDINGS, check_output, write_figure
from epfd.report.style import line_style

_DEPTH_DB = 60  # how far below the peak a figure of two angles reaches


def pattern_figure(patterns: Mapping[str, Pattern], title: str) -> Figure:
    """Patterns by their labels: gain against the off-axis angle, or a map of the first and two cuts of each."""
    rounds = {label: pattern for label, pattern in patterns.items() if isinstance(pattern, RoundPattern)}
    figure = Figure(figsize=(7, 3.8 if len(rounds) == len(patterns) else 6), layout="constrained")
    if len(rounds) == len(patterns):
        labelled = figure.add_subplot()
        _draw_round(labelled, rounds)
    else:
        axes = figure.subplot_mosaic("mm;ae", height_ratios=(3, 2))
        labelled = axes["a"]
        _draw_shaped(figure, axes["m"], axes["a"], axes["e"], patterns)
    if any(patterns):
        figure.legend(*labelled.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle("\n".join(textwrap.fill(line, 90) for line in title.split("\n")), fontsize=10, parse_math=False)
    return figure


def save_pattern_figure(patterns: Mapping[str, Pattern], title: str, path: Path, *, force: bool = False) -> None:
    """Write the figure in the format that the file's ending names."""
    check_output(path, FIGURE_ENDINGS, (), force=force)
    write_figure(pattern_figure(patterns, title), path, dpi=150)


def _draw_round(axes: Axes, patterns: Mapping[str, RoundPattern]) -> None:
    first_deg = min(min(pattern.beamwidth_deg for pattern in patterns.values()) / 20, 1)
    angles = np.geomspace(first_deg, 180, 6000)
    lowest = np.inf
    for index, (label, pattern) in enumerate(patterns.items()):
        gains = pattern.gain_dbi(angles)
        axes.plot(angles, gains, label=label, **line_style(index))
        lowest = min(lowest, np.percentile(gains, 1))  # leaves the tips of nulls out
    highest = max(pattern.gmax_dbi for pattern in patterns.values())
    axes.set(xscale="log", xlim=(first_deg, 180), ylim=(lowest - 5, highest + 5))
    axes.set(xlabel="Off-axis angle (°)", ylabel="Gain (dBi)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)


def _draw_shaped(figure: Figure, sphere: Axes, across: Axes, up: Axes, patterns: Mapping[str, Pattern]) -> None:
    label, first = next(iter(patterns.items()))
    azimuths, elevations = np.linspace(-180, 180, 721), np.linspace(-90, 90, 721)
    gains = gain_toward_dbi(first, azimuths, elevations[:, None])
    floor = max(gains.min(), first.gmax_dbi - _DEPTH_DB)
    image = sphere.imshow(gains, origin="lower", extent=(-180, 180, -90, 90), aspect="auto", vmin=floor)
    figure.colorbar(image, ax=sphere, label=f"Gain (dBi): {label}" if label else "Gain (dBi)")
    sphere.set(xlabel="Azimuth (°)", ylabel="Elevation (°)", xticks=range(-180, 181, 45), yticks=range(-90, 91, 45))

    rows, columns = np.nonzero(gains >= gains.max() - 1e-9)
    nearest = np.argmin(np.hypot(elevations[rows], azimuths[columns]))
    azimuth, elevation = azimuths[columns[nearest]], elevations[rows[nearest]]
    sweep = np.linspace(-1, 1, 7201)
    for index, (label, pattern) in enumerate(patterns.items()):
        cuts = (across, 180, (180 * sweep, elevation)), (up, 90, (azimuth, 90 * sweep))
        for axes, end, direction in cuts:
            cut = gain_toward_dbi(pattern, *direction)
            axes.plot(end * sweep, cut, label=label, **line_style(index))
    across.set(xlabel=f"Azimuth (°) at elevation {elevation:g}°", xticks=range(-180, 181, 90), ylabel="Gain (dBi)")
    up.set(xlabel=f"Elevation (°) at azimuth {azimuth:g}°", xticks=range(-90, 91, 45))
    lowest = min(across.get_ylim()[0], up.get_ylim()[0])
    for axes in across, up:
        axes.set_ylim(max(lowest, first.gmax_dbi - _DEPTH_DB), max(p.gmax_dbi for p in patterns.values()) + 3)
        axes.set_xmargin(0)
        axes.grid(alpha=0.3)
