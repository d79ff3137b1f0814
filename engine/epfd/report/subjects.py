"""What a figure is about: one system, or all together."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from epfd.arrays import Singles
from epfd.errors import InputError
from epfd.report.style import INK, line_style
from epfd.results.result import Result

TOGETHER = "All together"
TOGETHER_STYLE: dict[str, Any] = {"color": INK, "linewidth": 1.8, "linestyle": "-"}

_BLOCK_VALUES = 1 << 21


@dataclass(frozen=True)
class Subject:
    """``system`` is None for all together, and ``figures`` is its part of the summary."""

    system: str | None
    label: str
    figures: dict[str, Any]
    style: dict[str, Any]  # of its curves, the same in every figure

    @property
    def criterion_percent(self) -> float:
        """The data loss that it is allowed."""
        return float(self.figures["criterion_percent"])

    @property
    def level_name(self) -> str:
        """Such as "98 % level"."""
        return f"{100 - self.criterion_percent:g} % level"


def subjects(result: Result, system: str | None = None) -> list[Subject]:
    """The named system alone; or the only system; or all together, followed by each."""
    summary = result.summary()
    systems = summary["systems"]
    each = [Subject(name, name, figures, line_style(index)) for index, (name, figures) in enumerate(systems.items())]
    if system is not None:
        if system not in systems:
            raise InputError(f"{result.path}: has no system {system!r}; give one of {', '.join(systems)}")
        return [subject for subject in each if subject.system == system]
    if len(each) == 1:
        return each
    together = summary | {"verdict": summary["aggregate_verdict"]}
    return [Subject(None, TOGETHER, together, TOGETHER_STYLE), *each]


def blocks(result: Result, subject: Subject) -> Iterator[Singles]:
    """Its values, a few trials at a time: (trial, cell)."""
    step = max(1, _BLOCK_VALUES // len(result.cells))
    for first in range(0, result.trials, step):
        yield result.epfd_0dbi(subject.system, slice(first, first + step))
