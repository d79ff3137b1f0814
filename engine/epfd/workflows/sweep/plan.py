"""What a sweep's folder contains already, and what is left to do. Planning changes nothing on the disk."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from epfd.errors import InputError, option
from epfd.results.result import Result
from epfd.results.sweeps.folder import MANIFEST, TABLE, Point, open_sweep
from epfd.scenario.compare import beyond_trials, differences
from epfd.scenario.schema import Scenario
from epfd.simulation.study import prepare
from epfd.statistics.assessment import MIN_TRIALS
from epfd.store.layout import package_versions, size_bytes
from epfd.store.stored import Stored, read_stored
from epfd.workflows.sweep.families import family_key
from epfd.workflows.sweep.points import Variant, naming


@dataclass(eq=False)
class Member:
    """A point as the work on it goes on."""

    scenario: Scenario
    point: Point
    trials: int = 0  # in its result, if they are fit to be passed on
    unreadable: str | None = None  # why the file at its path is of no use

    @property
    def wanted_trials(self) -> int:
        """The fewest with which it can end."""
        simulation = self.scenario.simulation
        return min(MIN_TRIALS, simulation.max_trials) if simulation.trials == "auto" else simulation.trials


@dataclass(eq=False)
class Family:
    """Points that can use the same trials."""

    members: list[Member] = field(default_factory=list)
    warnings: tuple[str, ...] = ()  # those that they have in common, which come from the orbits

    @property
    def pending(self) -> list[Member]:
        """Those neither done nor failed."""
        return [member for member in self.members if member.point.status == "pending"]


def survey(folder: Path, variants: list[Variant], earlier: dict[Path, Point], *, force: bool) -> list[Member]:
    """Each point as the folder has it. A result of another scenario is refused, unless ``force`` discards all."""
    members = [Member(each.scenario, Point(each.values, folder / each.file_name)) for each in variants]
    if not force:
        for member in members:
            if member.point.path.is_file():
                _take_stock(member, earlier.get(member.point.path))
    return members


def gather(folder: Path, members: list[Member]) -> list[Family]:
    """The families that have work left, each checked as far as can be done without a trial."""
    families: dict[bytes, Family] = {}
    for member in members:
        families.setdefault(family_key(member.scenario), Family()).members.append(member)
    unfinished, needed = [family for family in families.values() if family.pending], 0
    for family in unfinished:
        first = family.pending[0]
        with naming(first.point.values):
            header = prepare(first.scenario).header
        family.warnings = tuple(each for each in header.warnings if each not in first.scenario.warnings)
        needed += sum(size_bytes(header, each.wanted_trials) - _size(each.point.path) for each in family.pending)
    free = shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free
    if needed > free:
        raise InputError(
            f"{folder}: the missing results need {needed / 1e9:,.2f} GB, and the disk has {free / 1e9:,.2f} GB free; "
            "make room, choose another folder, give fewer values, or lower simulation.trials or sky.rings"
        )
    return unfinished


def finished(point: Point, result: Result, *, rescaled: bool) -> Point:
    """The point with the figures of its result."""
    return replace(point, summary=result.summary(), rescaled=rescaled, modified_ns=point.path.stat().st_mtime_ns)


def earlier_points(folder: Path) -> dict[Path, Point]:
    """The points of the folder's manifest, by the path of their result."""
    if (folder / MANIFEST).exists():
        return {point.path: point for point in open_sweep(folder).points}
    if (folder / TABLE).exists():
        advice = f"move it, choose another folder with {option('output')}, or replace it with {option('force')}"
        raise InputError(f"{folder / TABLE}: exists, and has no {MANIFEST}; {advice}")
    return {}


def _take_stock(member: Member, earlier: Point | None) -> None:
    path = member.point.path
    try:
        stored = read_stored(path)
    except InputError as error:
        member.unreadable = str(error)
        return
    changed = _refuse_another_scenario(stored, member.scenario)
    member.scenario = member.scenario.with_attenuation(stored.header.scenario.attenuation)  # it may need an extra
    member.trials = stored.trials if stored.versions == package_versions() else 0
    if changed or not stored.complete:
        return
    if earlier and earlier.summary and earlier.modified_ns == path.stat().st_mtime_ns:
        member.point = replace(earlier, values=member.point.values)
    elif stored.versions.get("epfd-engine") == package_versions()["epfd-engine"]:  # or its job checks its trials
        member.point = finished(member.point, Result(stored), rescaled=bool(earlier and earlier.rescaled))


def _refuse_another_scenario(stored: Stored, scenario: Scenario) -> bool:
    """Returns whether another number of trials is asked for, which is no obstacle."""
    changes = differences(stored.header.scenario, scenario)
    if refused := beyond_trials(changes):
        raise InputError(
            f"{stored.path}: is the result of another scenario:{refused}"
            f"\nUndo that, choose another folder with {option('output')}, or start again with {option('force')}"
        )
    return bool(changes)


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
