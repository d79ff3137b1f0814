"""Every figure of a result or a sweep, by its kind, with its title and its caption."""

from collections.abc import Callable

from matplotlib.figure import Figure

from epfd.errors import InputError, worded
from epfd.report import KINDS, wording
from epfd.report.captions import result_caption, sweep_caption
from epfd.report.figures import distributions, maps, margins
from epfd.report.figures.choices import Choices
from epfd.report.figures.ground import ground_figure
from epfd.report.figures.short_term import short_term_figure
from epfd.report.figures.sweep import sweep_figure
from epfd.report.figures.sweep_view import View
from epfd.report.style import finish
from epfd.report.subjects import Subject, subjects
from epfd.results.result import Result
from epfd.results.sweeps.folder import Sweep

_AS_SIMULATED = ("trace", "short-term", "ground")  # never moved to the largest allowed emission


def draw(study: Result | Sweep, choices: Choices) -> Figure:
    """Any kind but "trace", which has to simulate."""
    kind = choices.kind
    if isinstance(study, Sweep):
        if kind != "sweep":
            raise InputError(f"{study.folder}: is a sweep; plot the kind sweep, or {kind} for one of the results in it")
        figure = sweep_figure(View(study, choices.system, choices.key, choices.x, choices.y))
        title = "\n".join(filter(None, [study.name, choices.system and f"System {choices.system}"]))
        return _finished(figure, choices, title, lambda: sweep_caption(study, choices.system))
    if kind == "sweep":
        sweep = worded(terminal="a folder that `epfd sweep` wrote", python="a sweep or its folder")
        raise InputError(f"{study.path}: is one result; for the kind sweep, give {sweep}")
    choices.check_against(study)
    shown, cell = subjects(study, choices.system), worst_cell(study) if choices.cell is None else int(choices.cell)
    figure = _of_result(study, choices, shown, cell)
    return titled(figure, study, choices, _what(study, choices, shown[0], cell))


def titled(figure: Figure, result: Result, choices: Choices, what: str) -> Figure:
    """Finish a figure of a result. ``what`` is the second line of its usual title."""
    systems, shifted = subjects(result, choices.system)[0].systems, choices.kind not in _AS_SIMULATED
    title = f"{result.scenario.name}\n{what}".strip()
    return _finished(figure, choices, title, lambda: result_caption(result, systems, shifted=shifted))


def worst_cell(result: Result) -> int:
    """That of the summary, or the first where none was observable."""
    worst = result.summary()["worst_cell"]
    return int(worst["index"]) if worst else 0


def _finished(figure: Figure, choices: Choices, title: str, caption: Callable[[], str]) -> Figure:
    title = title if choices.title is None else choices.title
    return finish(figure, title, caption() if choices.caption is None else choices.caption)


def _of_result(result: Result, choices: Choices, shown: list[Subject], cell: int) -> Figure:
    rectangle = choices.projection == "rectangle"
    return {
        "loss-map": lambda: maps.loss_map(result, shown[0], rectangle=rectangle),
        "level-map": lambda: maps.level_map(result, shown[0], rectangle=rectangle),
        "cdf": lambda: distributions.sky_cdf(result, shown),
        "tail": lambda: distributions.tail(result, shown),
        "cell": lambda: distributions.cell_cdf(result, shown, cell),
        "convergence": lambda: margins.convergence(result, shown),
        "shares": lambda: margins.shares(result, shown),
        "rings": lambda: margins.rings(shown),
        "short-term": lambda: short_term_figure(result, choices.cell),
        "ground": lambda: ground_figure(result, choices.system, choices.trial or 0),
    }[choices.kind]()


def _what(result: Result, choices: Choices, first: Subject, cell: int) -> str:
    kind, what = choices.kind, KINDS[choices.kind]
    if kind == "ground":
        return f"{what}, at the start of trial {choices.trial or 0}"
    if kind == "cell":
        what = f"{wording.cell_noun(result).capitalize()} {cell}: {wording.place(result, cell)}"
    if kind in ("cdf", "tail") and result.scenario.sky.pointing == "worst-case":
        what += " in the worst direction"
    if len(result.scenario.systems) > 1 and (choices.system or kind.endswith("-map")):
        what += f", {first.phrase}"
    count = int(result.cell_losses().trials[cell]) if kind == "cell" else result.trials
    return f"{what} ({wording.counted(count, 'trial')}{'' if result.complete else ' of a partial run'})"
