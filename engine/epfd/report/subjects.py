"""What a figure is about: one system, the systems of one operator, or all systems together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from epfd.arrays import Singles
from epfd.errors import InputError
from epfd.report.style import INK, line_style
from epfd.results.result import Result
from epfd.scenario.tables.emission import NOMINAL_EIRP_DBW
from epfd.statistics import subjects as judged

TOGETHER = "All together"
TOGETHER_STYLE: dict[str, Any] = {"color": INK, "linewidth": 1.8, "linestyle": "-"}

_BLOCK_VALUES = 1 << 21


@dataclass(frozen=True)
class Subject:
    """One curve of a figure, or one row of a table."""

    name: str | None  # of the system or the operator; None for all together
    label: str  # for a legend or a table
    phrase: str  # for a sentence
    systems: tuple[str, ...]
    decides: bool  # whether its verdict counts. That of a system does not, if its operator has several
    figures: dict[str, Any]  # its part of the summary
    style: dict[str, Any]  # of its curves, the same in every figure
    shift_db: float  # what a figure adds to its stored levels

    @property
    def system(self) -> judged.Systems:
        """How the methods of a result know it."""
        return None if self.name is None else self.systems

    @property
    def criterion_percent(self) -> float:
        """The data loss that it is allowed."""
        return float(self.figures["criterion_percent"])

    @property
    def level_name(self) -> str:
        """Such as "98 % level"."""
        return f"{100 - self.criterion_percent:g} % level"


def subjects(result: Result, system: str | None = None) -> list[Subject]:
    """The named system or operator alone. Otherwise the sum of all systems comes first, and then each part of it."""
    summary, everyone = result.summary(), judged.subjects(result.scenario)
    eirp_dbw = drawn_eirp_dbw(result)
    shift_db = 0.0 if eirp_dbw is None else eirp_dbw - NOMINAL_EIRP_DBW
    order = [each for kind in ("system", "operator") for each in everyone if each.kind == kind]
    found = []
    for each in everyone if everyone[0].decides else everyone[1:]:  # one operator is the same as all together
        if each.kind == "all":
            name, label, figures = None, TOGETHER, summary | {"verdict": summary["aggregate_verdict"]}
        else:
            name, figures = each.name, summary[f"{each.kind}s"][each.name]
            label = each.name if each.kind == "system" else f"Operator {each.name}"
        whole = len(each.systems) == len(result.scenario.systems) > 1
        style = TOGETHER_STYLE if whole else line_style(order.index(each))
        found.append(Subject(name, label, each.label, each.systems, each.decides, figures, style, shift_db))
    if system is None:
        return found
    if not (named := [subject for subject in found if system in (subject.name, subject.phrase)]):
        known = ", ".join(subject.name for subject in found if subject.name)
        raise InputError(f"{result.path}: has no system or operator {system!r}; give one of {known}")
    return named[-1:]  # a system wins over an operator of the same name, which is "operator NAME"


def drawn_eirp_dbw(result: Result) -> float | None:
    """If the scenario states no emission, figures show the epfd at the largest allowed EIRP, where there is one."""
    if result.scenario.emission_stated:
        return None
    eirp_dbw = next(iter(result.summary()["systems"].values())).get("max_eirp_dbw")
    return float(eirp_dbw) if eirp_dbw is not None and math.isfinite(eirp_dbw) else None


def blocks(result: Result, subject: Subject) -> Iterator[Singles]:
    """Its stored values, a few trials at a time: (trial, cell)."""
    step = max(1, _BLOCK_VALUES // len(result.cells))
    for first in range(0, result.trials, step):
        yield result.epfd_0dbi(subject.system, slice(first, first + step))
