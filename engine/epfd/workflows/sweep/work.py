"""Running a sweep, from its checked points to its finished folder."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from epfd.errors import InputError, option
from epfd.results.sweeps.folder import MANIFEST, Sweep
from epfd.running.loop import open_pool
from epfd.scenario.load import ScenarioSource
from epfd.store.lock import write_lock
from epfd.workflows.sweep.plan import Member, earlier_points, gather, survey
from epfd.workflows.sweep.points import Variant, idle_keys, load_variants
from epfd.workflows.sweep.rounds import Rounds


@dataclass(frozen=True)
class Options:
    """How to run the points. None of these changes a value."""

    workers: int | None
    scheduler: str | None
    force: bool
    progress: bool


def sweep(
    scenario: ScenarioSource,
    output: str | os.PathLike[str],
    vary: Mapping[str, object] | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: bool = False,
) -> Sweep:
    """Run a scenario for every combination of values, into the folder ``output``. Only what is missing is computed.

    ``vary`` maps dotted keys to their values: any iterable, or text such as "-90:-80:5" or "*-continuum". Without it,
    the scenario's ``[sweep]`` table is used. ``overrides`` apply to every point. A folder with results of another
    scenario is refused, unless ``force`` discards them. A point that fails raises nothing: it has an ``error``. The
    other arguments are those of ``run``.
    """
    folder = folder_of(output)
    return run_points(
        load_variants(scenario, vary, overrides or {}), folder, Options(workers, scheduler, force, progress)
    )


def folder_of(output: str | os.PathLike[str]) -> Path:
    """The absolute path of a sweep's folder."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"`output` is a {type(output).__name__}; give the name of a folder, and the values as `vary`")
    return Path(os.path.realpath(Path(output).expanduser()))


def run_points(
    variants: list[Variant], folder: Path, options: Options, search: Callable[[Sweep], list[Variant]] | None = None
) -> Sweep:
    """Complete these points. Then complete those that ``search`` asks for, again and again until it asks for none."""
    earlier = {} if options.force else earlier_points(folder)
    members = survey(folder, variants, earlier, force=options.force)
    families = gather(folder, members)
    outline = Sweep(folder, _name(variants), tuple(variants[0].values), (), tuple(idle_keys(variants)))
    with (
        open_pool(options.workers, options.scheduler) as pool,
        write_lock(_made(folder) / MANIFEST),
        closing(Rounds(outline, options.workers, searching=search is not None)) as rounds,
    ):
        while members:
            rounds.add(members, tuple(_clear(members, force=options.force)))
            rounds.complete(families, pool, shown=options.progress)
            members = survey(folder, search(rounds.state()) if search else [], earlier, force=options.force)
            families = gather(folder, [*rounds.members, *members]) if members else []
        rounds.ended = True
    return rounds.state()


def _name(variants: list[Variant]) -> str:
    """A scenario's default name contains its station and its systems, so the points of a sweep may differ in it."""
    first = variants[0].scenario
    if all(variant.scenario.name == first.name for variant in variants):
        return first.name
    return ", ".join(first.systems)


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if folder.exists() else error.strerror
        advice = f"choose another with {option('output')}"
        raise InputError(f"{folder}: cannot be the sweep's folder: {cause}; {advice}") from None
    return folder


def _clear(members: list[Member], *, force: bool) -> Iterator[str]:
    """Make way for the new results, and warn of each file that is set aside."""
    for member in members:
        path = member.point.path
        if member.unreadable:
            kept = path.rename(path.with_name(f"{path.name}.unreadable-{path.stat().st_mtime_ns}"))
            yield f"{member.unreadable.partition(';')[0]}; it is kept as {kept.name}, and the point was run again"
        elif force and path.is_file():  # at once, so that an interrupted sweep can go on without force
            with write_lock(path):
                path.unlink()
