"""One HTML file that needs nothing else, for a result or a sweep."""

import math
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from epfd.report import wording
from epfd.report.figures.plot import plot, worst_cell
from epfd.report.inputs import listings, shown
from epfd.report.output import PAGE_ENDINGS, check_output, write_output
from epfd.report.page.assumptions import assumptions
from epfd.report.page.embedding import cell_data, picture
from epfd.report.page.sweep import sweep_contents
from epfd.report.source import Source, files_of, opened
from epfd.report.subjects import subjects
from epfd.results.result import Result

_MOST_ROWS = 500  # of the table of listed directions
_FILTERS = (
    wording.counted, wording.level, wording.margin, wording.margin_span, wording.number, wording.percent,
    wording.percent_span, shown,
)  # fmt: skip


def write_report(source: Source, output: str | os.PathLike[str], *, force: bool = False) -> Path:
    """Write the report of a result or a sweep, opened or given by its path, and return where it is.

    An earlier report that has not been edited is replaced. Any other file needs ``force``, and an input is refused.
    """
    study, path = opened(source), Path(output).expanduser()
    check_output(path, PAGE_ENDINGS, files_of(study), force=force)
    if isinstance(study, Result):
        page = _template("result.html").render(_result_contents(study))
    else:
        page = _template("sweep.html").render(sweep_contents(study))
    write_output(path, page.encode(errors="replace"))
    return path


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("epfd.report.page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {function.__name__: function for function in _FILTERS}
    drawn_with = {package: version(package) for package in ("epfd-engine", "matplotlib")}
    return environment.get_template(name, globals={"drawn_with": drawn_with})


def _result_contents(result: Result) -> dict[str, Any]:
    scenario, summary, everyone = result.scenario, result.summary(), subjects(result)
    listed = scenario.sky.pointing == "list"
    kinds = ["cdf", "tail", "convergence"] + ["shares"] * (len(everyone) > 1) + ["rings"] * ("rings" in summary)
    return {
        "title": scenario.name or result.path.stem,
        "description": scenario.description,
        "summary": summary,
        "subjects": everyone,
        "conclusion": wording.conclusion(result),
        "largest": [
            (name, own["max_eirp_dbw"], own["max_field_strength_dbuv_m"], scenario.systems[name].emission)
            for name, own in summary["systems"].items()
            if own.get("max_eirp_dbw") is not None and math.isfinite(own["max_eirp_dbw"])
        ],
        "setting": list(wording.setting(result)),
        "directions": wording.directions(result) if listed and len(result.cells) <= _MOST_ROWS else [],
        "noun": wording.cell_noun(result),
        "maps": [
            [picture(plot(result, kind, system=subject.system, title="")) for kind in ("loss-map", "level-map")]
            for subject in everyone
        ],
        "pictures": {kind: picture(plot(result, kind, title="")) for kind in kinds},
        "cells": cell_data(result, everyone, worst_cell(result)),
        "assumptions": list(assumptions(scenario)),
        "listings": list(listings(scenario)),
        "source": result.path.name,
        "simulated_with": result.versions,
    }
