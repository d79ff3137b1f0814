"""The appearance that all figures have in common. Nothing here touches pyplot or matplotlib's settings."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from epfd.arrays import Floats

LEVEL_UNIT = "dB(W/m²)"
LEVEL_LABEL = f"Mean epfd at 0 dBi, {LEVEL_UNIT}"
MARGIN_LABEL = "Margin (dB)"
INK, MUTED = "#1a1a1a", "#666666"
THRESHOLD_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.9, "linestyle": (0, (5, 3))}
CRITERION_LINE: dict[str, Any] = {"color": MUTED, "linewidth": 1.3, "linestyle": (0, (1, 1.5))}
AGGREGATE_LINE: dict[str, Any] = {"color": MUTED, "linewidth": 0.8, "linestyle": (0, (6, 2, 1, 2))}

_SOFT = "#444444"
_TITLE_LINE_IN, _CAPTION_LINE_IN, _GAP_IN = 0.18, 0.14, 0.06
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's: colour-blind-safe
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "osD^v"
_LEGEND: dict[str, Any] = {"frameon": False, "fontsize": "small", "title_fontsize": "small", "handlelength": 2.6}


class _Figure(Figure):
    """Jupyter shows an ordinary figure as a picture only after pyplot has been used."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=110)
        return image.getvalue()


def new_figure(width_in: float = 6.0, height_in: float = 4.2) -> Figure:
    """An empty figure that lays itself out."""
    return _Figure(figsize=(width_in, height_in), layout="constrained")


def line_style(index: int) -> dict[str, Any]:
    """Curves differ in dashes as well as in colour, so that they survive printing in grey."""
    return {"linewidth": 1.4, "color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def marker(index: int) -> str:
    """The marker that goes with ``line_style``."""
    return _MARKERS[index % len(_MARKERS)]


def frame(axes: Axes) -> None:
    """Two spines and a faint grid."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_axisbelow(True)


def round_ticks() -> MaxNLocator:
    """Steps of 1, 2 or 5, which keep levels in dB short."""
    return MaxNLocator(7, steps=[1, 2, 5, 10])


def note(axes: Axes, text: str) -> None:
    """Say why there is nothing to draw."""
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.9}
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=MUTED, bbox=box, zorder=9)


def legend(figure: Figure, handles: Sequence[Artist], columns: int = 2, title: str | None = None) -> None:
    """Below the axes, where it hides nothing."""
    if not handles:
        return
    blank = [" "] * len(handles)  # matplotlib would drop a label that begins with an underscore
    box = figure.legend(handles, blank, loc="outside lower center", ncols=columns, title=title, **_LEGEND)
    for text, handle in zip(box.get_texts(), handles, strict=True):
        text.set_text(wrapped(str(handle.get_label()), 76 // columns))


def threshold_label(threshold_dbw_m2: float) -> str:
    """The legend's entry for the threshold."""
    return f"Threshold, {threshold_dbw_m2:.1f} {LEVEL_UNIT}".replace("-", "−")


def interval_key(marker: str = "|") -> Line2D:
    """The legend's entry for error bars: upright, or lying with the marker "_"."""
    return Line2D([], [], color=INK, linestyle="none", marker=marker, markersize=10, label="95 % interval")


def finish(figure: Figure, title: str, caption: str = "") -> Figure:
    """Add the title and the caption on top. Every text is shown as written: a name with dollar signs is no formula."""
    width_in = figure.get_figwidth()
    title, caption = wrapped(title, round(11 * width_in)), wrapped(caption, round(15.5 * width_in))
    title_in, caption_in = _TITLE_LINE_IN * len(title.splitlines()), _CAPTION_LINE_IN * len(caption.splitlines())
    header_in = _GAP_IN * (bool(title) + 2 * bool(caption)) + title_in + caption_in
    height_in = figure.get_figheight() + header_in
    figure.set_figheight(height_in)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - header_in / height_in))
    if title:
        figure.suptitle(title, y=1 - _GAP_IN / height_in, fontsize=10.5)
    if caption:
        figure.text(
            0.5, 1 - (header_in - caption_in - _GAP_IN) / height_in, caption, ha="center", va="top", size=8, color=_SOFT
        )
    for text in figure.findobj(Text):
        text.set_parse_math(False)
        text.set_usetex(False)
    return figure


def wrapped(text: str, width: int) -> str:
    """Each line broken to this many characters, and cut short if it would crowd out the figure."""
    return "\n".join(textwrap.fill(line, width, max_lines=3, placeholder=" …") for line in text.split("\n"))


def limits(values: ArrayLike, least_span: float = 1.0, pad: float = 0.06) -> tuple[float, float]:
    """Axis limits around the finite values."""
    finite = np.asarray(values, dtype=float)[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    half = max(high - low, least_span) * (0.5 + pad)
    return float((low + high) / 2 - half), float((low + high) / 2 + half)


def off_scale(values: ArrayLike, axis_limits: tuple[float, float]) -> Floats:
    """Infinite values moved to just beyond the axis, so that an unbounded interval runs off it."""
    low, high = axis_limits
    return np.asarray(np.clip(np.asarray(values, dtype=float), 2 * low - high, 2 * high - low))
