"""The epfd through one integration, with the satellites that added most."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epfd.arrays import Floats
from epfd.report import style, wording
from epfd.results.result import Result

_DEPTH_DB = 90  # how far below the peak the axis may reach
_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400, 172_800)


class Satellite(Protocol):
    """What the figure reads of a ``Contributor``."""

    @property
    def system(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def share_percent(self) -> float: ...


def trace_figure(
    result: Result,
    start_utc: datetime,
    time_s: Floats,
    levels: tuple[float, Floats, Floats],
    satellites: Sequence[Satellite],
) -> Figure:
    """``levels`` are the mean, the total (time), and the own curves (satellite, time) of the first satellites."""
    mean, total, own = levels
    figure = style.new_figure(7.0, 4.4)
    axes = figure.add_subplot()
    style.frame(axes)
    shown = total[np.isfinite(total)]
    shown = shown[shown >= shown.max(initial=-np.inf) - _DEPTH_DB]
    limits = style.limits([*shown, mean, result.threshold_dbw_m2], least_span=10, pad=0.08)
    axes.set(xlim=(0, result.scenario.simulation.integration_s), ylim=limits, ylabel="epfd at 0 dBi, dB(W/m²)")
    axes.yaxis.set_major_locator(style.round_ticks())
    _utc_axis(axes, start_utc)

    keys: list[Artist] = []
    for rank, (satellite, curve) in enumerate(zip(satellites, own, strict=False)):
        system = f" ({satellite.system})" if len(result.scenario.systems) > 1 else ""
        label = f"{satellite.name}{system}: {satellite.share_percent:.1f} % of the mean"
        look = {"color": style.line_style(rank)["color"], "marker": style.marker(rank), "markersize": 6}
        drawn, zorder = style.off_scale(curve, limits), 3 - rank / 10
        keys += axes.plot(time_s, drawn, linewidth=1.1, markevery=[curve.argmax()], label=label, zorder=zorder, **look)
    keys += axes.plot(time_s, style.off_scale(total, limits), color="#b0b0b0", linewidth=2.2, label="All satellites")
    if np.isfinite(mean):
        keys.append(axes.axhline(mean, label=f"Mean, {wording.level(mean)} dB(W/m²)", **style.CRITERION_LINE))
    else:
        style.note(axes, "No satellite added anything")
    if np.isfinite(threshold := result.threshold_dbw_m2):
        label = f"Threshold, {wording.level(threshold)} dB(W/m²)"
        keys.append(axes.axhline(threshold, label=label, **style.THRESHOLD_LINE))
    style.legend(figure, keys)
    return figure


def _utc_axis(axes: Axes, start_utc: datetime) -> None:
    """Seconds into the integration below, and round times of the clock above."""
    axes.set_xlabel("Time since the start of the integration (s)")
    duration_s, clock = axes.get_xlim()[1], axes.secondary_xaxis("top")
    step_s = next((step for step in _TICK_STEPS_S if duration_s <= 7 * step), _TICK_STEPS_S[-1])
    ticks_s = np.arange(-start_utc.timestamp() % step_s, duration_s, step_s)
    form = "%H:%M:%S" if step_s < 60 else "%H:%M" if duration_s <= 86_400 else "%m-%d %H:%M"
    clock.set_xticks(ticks_s, [f"{start_utc + timedelta(seconds=tick_s + 1e-3):{form}}" for tick_s in ticks_s])
    clock.set_xlabel(f"UTC, from {start_utc:%Y-%m-%d %H:%M:%S}")
