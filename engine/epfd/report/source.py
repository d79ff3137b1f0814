"""What figures and pages are made from."""

import os
from pathlib import Path

from epfd.results.result import Result, open_result
from epfd.results.sweep_folder import MANIFEST, TABLE, Sweep, open_sweep

Source = Result | Sweep | str | os.PathLike[str]


def opened(source: Source) -> Result | Sweep:
    """A folder is a sweep, and so are the manifest and the table in it."""
    if isinstance(source, Result | Sweep):
        return source
    path = Path(source).expanduser()
    if path.name in (MANIFEST, TABLE):
        return open_sweep(path.parent)
    return open_sweep(path) if os.path.isdir(path) else open_result(path)  # noqa: PTH112, as Path.is_dir can raise


def files_of(source: Result | Sweep) -> list[Path]:
    """The files that no output may replace."""
    if isinstance(source, Result):
        return [source.path]
    return [source.folder / MANIFEST, source.folder / TABLE, *(point.path for point in source.points)]
