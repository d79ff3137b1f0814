"""A sweep's margins against one of its keys. A second key makes the curves, and any others make the panels."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epfd.errors import InputError
from epfd.report import style
from epfd.report.figures.margins import draw_margins, margin_axis, margins_db
from epfd.report.inputs import shown
from epfd.report.subjects import TOGETHER, TOGETHER_STYLE
from epfd.results.sweep_folder import Point, Sweep, short_names

_MOST_PANELS = 24
_MOST_DISTINCT_CURVES = 6  # more are shades of one scale
_UNITS = {
    "_dbw_m2": "dB(W/m²)", "_dbw_hz": "dB(W/Hz)", "_dbuv_m": "dB(µV/m)", "_dbw": "dBW", "_dbi": "dBi", "_db": "dB",
    "_deg": "°", "_km": "km", "_m": "m", "_mhz": "MHz", "_khz": "kHz", "_s": "s", "_days": "days", "_k": "K",
    "_percent": "%",
}  # fmt: skip

Curve = tuple[str, str | None, list[Point]]  # its label, its system and its points


def sweep_figure(sweep: Sweep, system: str | None, key: str | None) -> Figure:
    """By default against the key of numbers that has the most values."""
    names, systems = short_names(sweep.keys), system_names(sweep)
    if system is not None and system not in systems:
        raise InputError(f"{sweep.folder}: has no finished point with a system {system!r}; it has {systems}")
    ranked = ranked_keys(sweep)
    across = _chosen(sweep, key) if key is not None else ranked[0]
    others = sorted((each for each in ranked if each != across), key=lambda each: -len(_values(sweep, each)))
    by_curve, by_panel = others[:1], others[1:]
    groups = list(_groups(sweep, sweep.points, by_panel))
    figure, panels = _panels(min(len(groups), _MOST_PANELS))
    curves = [_curves(sweep, points, by_curve, system) for _, points in groups[: len(panels)]]
    margins = np.hstack([margins_db(_figures(curve)) for each in curves for curve in each])
    for axes, (values, _), own in zip(panels, groups, curves, strict=False):
        keys = [margin_axis(axes, margins), *_draw(axes, sweep, across, own)]
        about = ", ".join(f"{names[name]} = {value}" for name, value in zip(by_panel, values, strict=True))
        axes.set_title(style.wrapped(about, 36), fontsize="small")
        axes.set_xlabel(style.wrapped(_label(across, names), 30 if len(panels) > 1 else 70))
        if not axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel("")
    if len(groups) > len(panels):
        figure.supxlabel(f"The first {len(panels)} of {len(groups)} panels", fontsize="small")
    title = _label(by_curve[0], names) if by_curve else None
    keys = [*keys[1:], style.interval_key(), keys[0]]
    style.legend(figure, keys, columns=3 if len(keys) in (3, 5, 6) else 4, title=title)
    return figure


def ranked_keys(sweep: Sweep) -> list[str]:
    """The keys that take several values, the one best suited to an axis first; or else the first key."""
    values = {key: _values(sweep, key) for key in sweep.keys}
    varied = [key for key in sweep.keys if len(values[key]) > 1]
    return sorted(varied, key=lambda key: (not _numeric(values[key].values()), -len(values[key]))) or [sweep.keys[0]]


def system_names(sweep: Sweep) -> list[str]:
    """Of all finished points."""
    return list(dict.fromkeys(name for point in sweep.points if point.summary for name in point.summary["systems"]))


def _chosen(sweep: Sweep, key: str) -> str:
    for full, short in short_names(sweep.keys).items():
        if key in (full, short):
            return full
    raise InputError(f"{sweep.folder}: does not vary {key!r}; give one of {', '.join(sweep.keys)}")


def _values(sweep: Sweep, key: str) -> dict[str, Any]:
    """A key's values by their text, in the order given."""
    return {shown(point.values[key]): point.values[key] for point in sweep.points}


def _numeric(values: Iterable[Any]) -> bool:
    return all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)


def _groups(sweep: Sweep, points: Sequence[Point], keys: list[str]) -> Iterable[tuple[tuple[str, ...], list[Point]]]:
    groups: dict[tuple[str, ...], list[Point]] = {each: [] for each in product(*(_values(sweep, key) for key in keys))}
    for point in points:
        groups[tuple(shown(point.values[key]) for key in keys)].append(point)
    return groups.items()


def _curves(sweep: Sweep, points: list[Point], by_curve: list[str], system: str | None) -> list[Curve]:
    if by_curve:
        return [(values[0], system, own) for values, own in _groups(sweep, points, by_curve)]
    if system is None and len(systems := system_names(sweep)) > 1:
        return [*((name, name, points) for name in systems), (TOGETHER, None, points)]
    return [("Margin", system, points)]


def _figures(curve: Curve) -> list[dict[str, Any] | None]:
    _, system, points = curve
    return [point.summary["systems"].get(system) if point.summary and system else point.summary for point in points]


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = style.new_figure() if count == 1 else style.new_figure(1.6 + 2.6 * columns, 1.2 + 2.6 * rows)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _draw(axes: Axes, sweep: Sweep, key: str, curves: list[Curve]) -> list[Artist]:
    values = _values(sweep, key)
    numeric, places = _numeric(values.values()), _scale(axes, values)
    keys: list[Artist] = []
    for index, curve in enumerate(curves):
        label, system, points = curve
        line = TOGETHER_STYLE if label == TOGETHER and system is None else style.line_style(index)
        if len(curves) > _MOST_DISTINCT_CURVES:
            line = line | {"color": colormaps["viridis"](0.85 * index / (len(curves) - 1))}
        x = np.array([places[shown(point.values[key])] for point in points], dtype=float)
        if not numeric:  # words have no order, so no line joins them
            x, line = x + 0.5 * ((index + 0.5) / len(curves) - 0.5), line | {"linestyle": "none"}
        order = np.argsort(x)
        keys.append(
            draw_margins(axes, x[order], margins_db(_figures(curve))[:, order], label, line, style.marker(index))
        )
    if not any(point.summary for _, _, points in curves for point in points):
        style.note(axes, "No point is finished")
    return keys


def _scale(axes: Axes, values: dict[str, Any]) -> dict[str, float]:
    """Set up the x axis, and return where each value lies on it."""
    if not _numeric(values.values()):
        crowded = sum(map(len, values)) > 9 * axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axes.set_xticks(range(len(values)), [style.wrapped(text, 26) for text in values], **slant)
        axes.set_xlim(-0.5, len(values) - 0.5)
        axes.grid(axis="x", visible=False)
        return {text: index for index, text in enumerate(values)}
    low, high = min(values.values()), max(values.values())
    if low > 0 and high > 50 * low and np.median(list(values.values())) < high / 4:
        axes.set(xscale="log", xlim=(low / 1.3, high * 1.3))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    else:
        axes.set_xlim(style.limits([low, high], least_span=0 if high > low else 1))
        axes.locator_params(axis="x", integer=all(isinstance(value, int) for value in values.values()), nbins="auto")
        axes.ticklabel_format(axis="x", useOffset=False)
    return values


def _label(key: str, names: dict[str, str]) -> str:
    """The key's name, and the unit that its end stands for."""
    unit = next((unit for ending, unit in _UNITS.items() if key.endswith(ending)), None)
    return names[key] if unit is None else f"{names[key]}, {unit}" if "(" in unit else f"{names[key]} ({unit})"
