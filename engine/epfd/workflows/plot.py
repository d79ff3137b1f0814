"""One figure of a result or a sweep."""

from matplotlib.figure import Figure

from epfd.report.figures.choices import Choices
from epfd.report.figures.plot import draw
from epfd.report.source import Source, opened


def plot(
    source: Source,
    kind: str,
    *,
    system: str | None = None,
    cell: int | None = None,
    trial: int | None = None,
    key: str | None = None,
    x: str | None = None,
    y: str | None = None,
    projection: str | None = None,
    title: str | None = None,
    caption: str | None = None,
) -> Figure:
    """Draw a result, a sweep or a solution, given as an object or by its path. The figure is in no pyplot window.

    ``kind`` is "loss-map", "level-map", "cdf", "tail", "cell", "convergence", "shares", "rings", "trace",
    "short-term", "ground" or "sweep". ``system`` names one system or operator to show alone. ``cell`` and ``trial``
    are indices from 0. ``x`` and ``y`` are columns of a sweep's table, and ``key`` puts a varied key on the x axis.
    ``projection`` is "round" or "rectangle", for a map. ``title`` and ``caption`` replace the usual texts, and ""
    leaves them out.
    """
    choices = Choices(kind, system, cell, trial, key, x, y, projection, title, caption)
    return draw(opened(source), choices)
