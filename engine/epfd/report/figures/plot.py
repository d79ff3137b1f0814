"""Every figure of a result or a sweep, by its kind."""

from numbers import Integral

from matplotlib.figure import Figure

from epfd.errors import InputError
from epfd.report import KINDS, wording
from epfd.report.figures import distributions, maps, margins
from epfd.report.figures.sweep import sweep_figure
from epfd.report.source import Source, opened
from epfd.report.style import finish
from epfd.report.subjects import Subject, subjects
from epfd.results.result import Result
from epfd.results.sweep_folder import Sweep
from epfd.scenario.keys import suggestion


def plot(
    source: Source,
    kind: str,
    *,
    system: str | None = None,
    cell: int | None = None,
    key: str | None = None,
    title: str | None = None,
) -> Figure:
    """One figure of a result or a sweep, opened or given by its path. It belongs to no pyplot window.

    ``kind`` is "loss-map", "level-map", "cdf", "tail", "cell", "convergence", "shares", "rings" or "sweep". ``system``
    names one system to show alone. ``cell`` is the index for "cell", by default that of the worst. ``key`` is the
    varied key on the x axis of "sweep". ``title`` replaces the title, and "" leaves it out.
    """
    _check_options(kind, system, cell, key)
    study = opened(source)
    if isinstance(study, Sweep):
        if kind != "sweep":
            raise InputError(f"{study.folder}: is a sweep; plot the kind sweep, or {kind} for one of the results in it")
        usual = "\n".join(filter(None, [study.name, system and f"System {system}"]))
        return finish(sweep_figure(study, system, key), usual if title is None else title)
    if kind == "sweep":
        raise InputError(f"{study.path}: is one result; for the kind sweep, give a folder that `epfd sweep` wrote")
    shown, cell = subjects(study, system), _checked_cell(study, cell)
    return finish(_draw(study, kind, shown, cell), _title(study, kind, shown, cell) if title is None else title)


def worst_cell(result: Result) -> int:
    """That of the summary, or the first where none was observable."""
    worst = result.summary()["worst_cell"]
    return int(worst["index"]) if worst else 0


def _check_options(kind: str, system: str | None, cell: int | None, key: str | None) -> None:
    if kind not in KINDS:
        raise InputError(f"there is no figure of the kind {kind!r}; {suggestion(str(kind), KINDS)}")
    for name, value, owner in ("cell", cell, "cell"), ("key", key, "sweep"):
        if value is not None and kind != owner:
            raise InputError(f"{name} applies only to the kind {owner}, not to {kind}; leave it out")
    if system is not None and kind == "shares":
        raise InputError("the kind shares shows every system; leave out system")


def _checked_cell(result: Result, cell: int | None) -> int:
    if cell is None:
        return worst_cell(result)
    if not isinstance(cell, Integral) or not 0 <= cell < len(result.cells):
        raise InputError(f"{result.path}: has no cell {cell!r}; give a whole number from 0 to {len(result.cells) - 1}")
    return int(cell)


def _draw(result: Result, kind: str, shown: list[Subject], cell: int) -> Figure:
    if kind == "rings" and result.scenario.sky.pointing != "worst-case":
        raise InputError(f'{result.path}: the kind rings needs a run with sky.pointing = "worst-case"; try loss-map')
    return {
        "loss-map": lambda: maps.loss_map(result, shown[0]),
        "level-map": lambda: maps.level_map(result, shown[0]),
        "cdf": lambda: distributions.sky_cdf(result, shown),
        "tail": lambda: distributions.tail(result, shown),
        "cell": lambda: distributions.cell_cdf(result, shown, cell),
        "convergence": lambda: margins.convergence(result, shown),
        "shares": lambda: margins.shares(result, shown),
        "rings": lambda: margins.rings(shown),
    }[kind]()


def _title(result: Result, kind: str, shown: list[Subject], cell: int) -> str:
    what = KINDS[kind]
    if kind == "cell":
        what = f"{wording.cell_noun(result).capitalize()} {cell}: {wording.place(result, cell)}"
    if kind in ("cdf", "tail") and result.scenario.sky.pointing == "worst-case":
        what += " in the worst direction"
    if len(result.scenario.systems) > 1 and (shown[0].system or kind.endswith("-map")):
        what += f", system {shown[0].system}" if shown[0].system else ", all systems together"
    count = int(result.cell_losses().trials[cell]) if kind == "cell" else result.trials
    trials = wording.counted(count, "trial") + ("" if result.complete else " of a partial run")
    return f"{result.scenario.name}\n{what} ({trials})".strip()
