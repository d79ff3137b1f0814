"""What a user chooses for a figure, and which figures a result has."""

from dataclasses import dataclass
from numbers import Integral

from epfd.errors import InputError, option
from epfd.report import KINDS
from epfd.results.result import Result
from epfd.scenario.keys import suggestion

_PROJECTIONS = ("round", "rectangle")
_KINDS_OF = {
    "cell": ("cell", "trace", "short-term"),
    "trial": ("trace", "ground"),
    "key": ("sweep",),
    "x": ("sweep",),
    "y": ("sweep",),
    "projection": ("loss-map", "level-map"),
}
_OF_ALL_SYSTEMS = ("shares", "trace", "short-term")


@dataclass(frozen=True)
class Choices:
    """The arguments of ``epfd.plot``. None leaves a choice to the figure."""

    kind: str
    system: str | None = None
    cell: int | None = None
    trial: int | None = None
    key: str | None = None
    x: str | None = None
    y: str | None = None
    projection: str | None = None
    title: str | None = None
    caption: str | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"there is no figure of the kind {self.kind!r}; {suggestion(str(self.kind), KINDS)}")
        for name, kinds in _KINDS_OF.items():
            if getattr(self, name) is not None and self.kind not in kinds:
                only = f"applies only to the kind {' or '.join(kinds)}"
                raise InputError(f"{option(name)} {only}, not to {self.kind}; leave it out")
        if self.system is not None and self.kind in _OF_ALL_SYSTEMS:
            raise InputError(f"the kind {self.kind} shows every system; leave out {option('system')}")
        if self.projection not in (None, *_PROJECTIONS):
            raise InputError(f"{option('projection')} is {self.projection!r}; give {' or '.join(_PROJECTIONS)}")

    def check_against(self, result: Result) -> None:
        """Refuse a figure, a sky cell or a trial that this result does not have."""
        if reason := why_missing(result, self.kind):
            raise InputError(f"{result.path}: has no figure of the kind {self.kind}, because {reason}")
        for name, index, count in ("cell", self.cell, len(result.cells)), ("trial", self.trial, result.trials):
            if index is not None and (not isinstance(index, Integral) or not 0 <= index < count):
                raise InputError(f"{result.path}: has no {name} {index!r}; give a whole number from 0 to {count - 1}")


def why_missing(result: Result, kind: str) -> str | None:
    """Why the result has no figure of this kind, and what to do. None if it has one."""
    scenario = result.scenario
    beams = (system.emission.beams for system in scenario.systems.values())
    if kind == "rings" and scenario.sky.pointing != "worst-case":
        return 'that needs a run with sky.pointing = "worst-case"; try loss-map'
    if kind == "short-term" and scenario.short_term is None:
        return "its scenario has no short_term table; add one, and run it again"
    if kind == "ground" and not any(each and each.serves_cells for each in beams):
        return "no system serves Earth cells; see emission.beams.cell_spacing_km"
    if kind in ("loss-map", "shares", "rings") and not scenario.emission_stated:
        return "its scenario gives no emission, so there is no data loss and no margin; try level-map"
    if kind in ("loss-map", "shares", "rings", "convergence") and not scenario.band.has_threshold:
        return "its band has no threshold, so there is no data loss; try short-term"
    return None
