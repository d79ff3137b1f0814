"""What the page of a sweep says."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from epfd.report import wording
from epfd.report.captions import sweep_caption
from epfd.report.figures.sweep import sweep_figure
from epfd.report.figures.sweep_view import View, ranked_keys
from epfd.report.inputs import listings
from epfd.report.page.assumptions import assumptions
from epfd.report.page.embedding import Picture, picture
from epfd.report.page.setting import setting
from epfd.report.page.short_term import short_term_contents
from epfd.report.page.tables import Table
from epfd.report.source import sample_results
from epfd.report.style import finish
from epfd.results.result import Result
from epfd.results.sweeps.folder import Sweep
from epfd.results.sweeps.solution import solution_of
from epfd.results.sweeps.table import has_several_margins, system_names, table_of
from epfd.results.sweeps.warnings import merged_warnings
from epfd.scenario.compare import differences


def sweep_contents(sweep: Sweep) -> dict[str, Any]:
    """The figures come from the manifest, and the inputs from as few results as show every value once."""
    samples, unread = sample_results(sweep)
    first, solution = next(iter(samples.values()), None), solution_of(sweep)
    view = View(sweep, None, None, None, None)
    outcomes = (point.summary["verdict"] if point.summary else "no result" for point in sweep.points)
    return {
        "title": sweep.name or sweep.folder.name,
        "sweep": sweep,
        "varied": [view.name(key) for key in sweep.keys],
        "solution": solution and [wording.with_minus_signs(each) for each in solution.sentences()],
        "tally": Counter(outcomes),
        "several_margins": has_several_margins(sweep),
        "no_emission": any((point.summary or {}).get("no_verdict") == "no-emission" for point in sweep.points),
        "points": _table(view),
        "pictures": list(_pictures(view)),
        "warnings": [
            *(f"Point {n}: the run failed: {point.error}" for n, point in enumerate(sweep.points, 1) if point.error),
            *merged_warnings(sweep),
            *(f"Point {n}: its inputs are not shown, as {path.name} could not be read" for n, path in unread.items()),
        ],
        "first": next(iter(samples), None),
        "description": first and first.scenario.description,
        "setting": list(setting(first)) if first else [],
        "assumptions": list(_assumptions(samples)),
        "listings": list(listings(first.scenario)) if first else [],
        "consequences": list(_consequences(sweep, samples)),
        "source": sweep.folder.name,
        "simulated_with": first.versions if first else {},
    }


def _table(view: View) -> Table:
    sweep, columns = view.sweep, table_of(view.sweep)
    keys, figures = columns[: len(sweep.keys)], columns[len(sweep.keys) :]
    header = ["Point", *map(view.label, sweep.keys), *(" ".join(column.heading.split()) for column in figures)]
    cells = [column.cells for column in keys]
    cells += ([wording.with_minus_signs(cell) or wording.NONE for cell in column.cells] for column in figures)
    if len(systems := system_names(sweep)) > 1:
        header += (f"Margin of {name}, dB" for name in systems)
        cells += ([wording.number(row.get(f"{name}.margin_db"), "+.2f") for row in view.rows] for name in systems)
    return Table(header, [[str(number), *row] for number, row in enumerate(zip(*cells, strict=True), 1)])


def _pictures(usual: View) -> Iterator[tuple[str, Picture]]:
    """The usual figure, and the margin against each key. If a second key makes the curves, each system has its own."""
    sweep, keys, systems = usual.sweep, ranked_keys(usual.sweep), system_names(usual.sweep)
    margin = "deciding_margin_db" if has_several_margins(sweep) and len(keys) > 1 else "margin_db"
    y = margin if any(row.get(margin) is not None for row in usual.rows) else None
    views: list[tuple[str | None, View]] = [(None, usual), *((None, View(sweep, None, key, None, y)) for key in keys)]
    if len(keys) > 1 and len(systems) > 1:
        views += ((system, View(sweep, system, None, None, None)) for system in systems)
    for (x, y), (system, view) in {(view.x, view.y): (system, view) for system, view in views}.items():
        heading = f"{view.name(y)}, against: {view.name(x)}"
        yield heading, picture(finish(sweep_figure(view), "", sweep_caption(sweep, system)))


def _assumptions(samples: dict[int, Result]) -> Iterator[str]:
    """Each once. One that is not true of all points names a point of which it is true."""
    numbers: dict[str, list[int]] = {}
    for number, result in samples.items():
        for text in (*assumptions(result.scenario), *_of_short_term(result)):
            numbers.setdefault(text, []).append(number)
    for text, own in numbers.items():
        yield text if len(own) == len(samples) else f"At some points, such as point {own[0]}: {text}"


def _of_short_term(result: Result) -> list[str]:
    return list(short_term_contents(result)["assumptions"]) if result.scenario.short_term else []


def _consequences(sweep: Sweep, samples: dict[int, Result]) -> Iterator[tuple[int, dict[str, str]]]:
    """The inputs that change without being varied themselves, as those of a preset do."""
    scenarios = [each.scenario for each in samples.values()]
    for number, scenario in zip(samples, scenarios, strict=True):
        if changed := {key: text for key, text in differences(scenarios[0], scenario).items() if key not in sweep.keys}:
            yield number, changed
