"""What figures and pages are made from."""

import os
import sys
from collections import defaultdict
from pathlib import Path

from epfd.errors import InputError
from epfd.results.result import Result, open_result
from epfd.results.sweeps.folder import MANIFEST, TABLE, Sweep, open_sweep, shown
from epfd.results.sweeps.solution import Solution

Source = Result | Sweep | Solution | str | os.PathLike[str]


def opened(source: Source) -> Result | Sweep:
    """A folder is a sweep, and so are the manifest and the table in it."""
    if isinstance(source, Solution):
        return source.sweep
    if isinstance(source, Result | Sweep):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the source is a {type(source).__name__}; give a result, a sweep, or the path of one")
    path = Path(source).expanduser()
    if path.name in (MANIFEST, TABLE):
        return open_sweep(path.parent)
    return open_sweep(path) if os.path.isdir(path) else open_result(path)  # noqa: PTH112, as Path.is_dir can raise


def sample_results(sweep: Sweep, most_values: int = sys.maxsize) -> tuple[dict[int, Result], dict[int, Path]]:
    """For each value of each key, the first finished point that has it, by number; and those that are unreadable."""
    results, unread = {}, {}
    seen: dict[str, set[str]] = defaultdict(set)
    for number, point in enumerate(sweep.points, 1):
        values = {key: shown(value) for key, value in point.values.items() if len(seen[key]) < most_values}
        if point.summary and any(value not in seen[key] for key, value in values.items()):
            for key, value in values.items():
                seen[key].add(value)
            try:
                results[number] = open_result(point.path)
            except InputError:
                unread[number] = point.path
    return results, unread


def files_of(source: Result | Sweep) -> list[Path]:
    """The files that no output may replace."""
    if isinstance(source, Result):
        return [source.path]
    return [source.folder / MANIFEST, source.folder / TABLE, *(point.path for point in source.points)]
