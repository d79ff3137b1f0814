"""One figure of a result or a sweep."""

from matplotlib.figure import Figure

from epfd.report import wording
from epfd.report.figures.choices import Choices
from epfd.report.figures.plot import draw, titled
from epfd.report.figures.trace import trace_figure
from epfd.report.source import Source, opened
from epfd.results.result import Result
from epfd.workflows.trace import trace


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
    study = opened(source)
    return _trace(study, choices) if kind == "trace" and isinstance(study, Result) else draw(study, choices)


def _trace(result: Result, choices: Choices) -> Figure:
    """The result stores only the mean of an integration, so this figure has to compute the integration again."""
    found = trace(result, choices.trial, choices.cell)
    levels = found.mean_0dbi, found.epfd_0dbi, found.main_epfd_0dbi
    figure = trace_figure(result, found.start_utc, found.time_s, levels, found.satellites)
    where = f"{wording.cell_noun(result)} {found.cell} ({wording.place(result, found.cell)})"
    return titled(figure, result, choices, f"Trial {found.trial}, {where}")
