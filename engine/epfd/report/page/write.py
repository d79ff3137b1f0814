"""One HTML file that needs nothing else, for a result or a sweep."""

import os
from importlib.metadata import version
from pathlib import Path

import jinja2

from epfd.report import wording
from epfd.report.output import PAGE_ENDINGS, check_output, write_output
from epfd.report.page.result import result_contents
from epfd.report.page.sweep import sweep_contents
from epfd.report.source import Source, files_of, opened
from epfd.results.result import Result

_FILTERS = (
    wording.counted, wording.level, wording.margin, wording.margin_span, wording.number, wording.percent,
    wording.percent_span, wording.with_minus_signs,
)  # fmt: skip


def write_report(source: Source, output: str | os.PathLike[str], *, force: bool = False) -> Path:
    """Write the report of a result, a sweep or a solution, given as an object or by its path. Returns the page's path.

    An earlier report that has not been edited is replaced. Any other file needs ``force``, and an input is refused.
    """
    study, path = opened(source), Path(output).expanduser()
    check_output(path, PAGE_ENDINGS, files_of(study), force=force)
    if isinstance(study, Result):
        page = _template("result.html").render(result_contents(study))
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
