"""A sweep's folder: a result for each point, ``sweep.csv``, and the manifest ``sweep.json``, format version 1."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from epfd.errors import InputError, RunError, worded
from epfd.inputs.tables import write_csv
from epfd.operating_system import replace_file
from epfd.results.frames import extra
from epfd.results.result import open_result
from epfd.results.sweeps.columns import leading_columns, trailing_columns

if TYPE_CHECKING:
    import pandas

FORMAT = "epfd-sweep"
FORMAT_VERSION = 1
MANIFEST = "sweep.json"
TABLE = "sweep.csv"

_TEXT_OR_INFINITY = re.compile(r'("(?:[^"\\]|\\.)*")|Infinity')


@dataclass(frozen=True)
class Point:
    """One combination of values. With neither ``summary`` nor ``error`` it has yet to be finished."""

    values: dict[str, Any]  # by varied key, as JSON stores them
    path: Path  # of its result, which need not exist unless there is a summary
    summary: dict[str, Any] | None = None  # as ``Result.summary`` gives it
    error: str | None = None
    rescaled: bool = False  # whether it was completed from another point's trials
    modified_ns: int | None = None  # when the result that ``summary`` describes was written

    @property
    def status(self) -> Literal["done", "failed", "pending"]:
        """How far the point is."""
        return "done" if self.summary else "failed" if self.error else "pending"


@dataclass(frozen=True)
class Sweep:
    """The points of a sweep, in the order of its values: the last key changes fastest."""

    folder: Path
    name: str
    keys: tuple[str, ...]
    points: tuple[Point, ...]
    warnings: tuple[str, ...] = ()  # about the sweep itself; each point's own are in its summary
    solved: bool = False  # whether these are the points of a finished ``solve``

    def __repr__(self) -> str:
        done = sum(point.status == "done" for point in self.points)
        return f"<Sweep {self.folder}: {done} of {len(self.points)} points done, over {', '.join(self.keys)}>"

    def rows(self) -> list[dict[str, Any]]:
        """The rows of ``sweep.csv``, all with the same columns. None is a figure that does not exist."""
        leading = _filled([leading_columns(point.summary) for point in self.points])
        trailing = _filled([trailing_columns(point.summary) for point in self.points])
        return [
            point.values | first | {"status": point.status, "result": point.path.name, "error": point.error} | last
            for point, first, last in zip(self.points, leading, trailing, strict=True)
        ]

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows of ``sweep.csv`` as a data frame. It needs the extra ``data``."""
        frame: pandas.DataFrame = extra("pandas").DataFrame(self.rows())
        empty = [name for name in frame if frame[name].isna().all()]
        return frame.astype(dict.fromkeys(empty, float))  # as when the file is read

    def _repr_html_(self) -> str:
        from epfd.results.sweeps.table import html_of  # which imports this module

        return html_of(self)


def open_sweep(folder: str | os.PathLike[str]) -> Sweep:
    """Open a sweep that is finished, running or interrupted.

    The figures come from the manifest. If another version wrote it, the results are judged again, by today's rules.
    """
    folder = Path(folder).expanduser().absolute()
    path = folder / MANIFEST
    document = _read_manifest(path)
    try:
        points = tuple(_point(folder, entry) for entry in document["points"])
        keys, warnings = tuple(document["keys"]), tuple(document["warnings"])
        sweep = Sweep(folder, document["name"], keys, points, warnings, bool(document.get("solved")))
        sweep.rows()
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: the file is damaged ({error!r}); delete it, and run the sweep again") from None
    return sweep if document.get("judged_with") == version("epfd-engine") else _judged_again(sweep)


def write_sweep(sweep: Sweep) -> None:
    """Replace the manifest and then the table, each in one step."""
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, "name": sweep.name, "keys": sweep.keys}
    points = [{**vars(point), "path": point.path.name} for point in sweep.points]
    about = {"solved": sweep.solved, "judged_with": version("epfd-engine")}
    text = json.dumps(document | {"warnings": sweep.warnings, "points": points} | about)
    with _replacing(sweep.folder / MANIFEST) as draft:
        # JSON has no infinity, but every reader takes 1e999 for it.
        draft.write_text(_TEXT_OR_INFINITY.sub(lambda found: found[1] or "1e999", text), encoding="utf-8")
    rows = sweep.rows()
    with _replacing(sweep.folder / TABLE) as draft:
        write_csv(draft, list(rows[0]), ([_cell(key, row[key], sweep.keys) for key in row] for row in rows))


def shown(value: Any) -> str:
    """A varied key's value as text: a word as it is, and all else as JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def short_names(keys: tuple[str, ...]) -> dict[str, str]:
    """For each key, the fewest of its last parts that tell it from the others."""

    def short(key: str) -> str:
        parts = key.split(".")
        ends = (".".join(parts[-count:]) for count in range(2 if parts[-1] == "preset" else 1, len(parts)))
        return next((end for end in ends if sum(f".{other}".endswith(f".{end}") for other in keys) == 1), key)

    return {key: short(key) for key in keys}


def _read_manifest(path: Path) -> dict[str, Any]:
    advice = f"give a folder that {worded(terminal='`epfd sweep`', python='epfd.sweep')} wrote"
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.parent}: not a sweep: {MANIFEST}: {error.strerror}; {advice}") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path}: not the manifest of a sweep: its format is not '{FORMAT}'; {advice}")
    if (number := document.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {number}, and this epfd-engine reads version {FORMAT_VERSION}; "
            "install a newer epfd-engine"
        )
    return document


def _point(folder: Path, entry: dict[str, Any]) -> Point:
    return Point(**{**entry, "path": folder / Path(entry["path"]).name})


def _judged_again(sweep: Sweep) -> Sweep:
    """A verdict that another version stored may be one that the trials do not support."""
    points, lost = [replace(point, modified_ns=None) for point in sweep.points], []
    for index, point in enumerate(points):
        try:
            if point.summary:
                points[index] = replace(point, summary=open_result(point.path).summary())
        except InputError:
            lost.append(f"{point.path.name}: cannot be read, so its verdict is that of an older version; run it again")
    return replace(sweep, points=tuple(points), warnings=(*sweep.warnings, *lost))


def _filled(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    blank = dict.fromkeys(column for row in rows for column in row)
    return [blank | row for row in rows]


def _cell(column: str, value: Any, keys: tuple[str, ...]) -> Any:
    if isinstance(value, float) and column not in keys:
        return round(value, 6) if abs(value) >= 1e-3 else float(f"{value:.6g}")
    return shown(value) if isinstance(value, bool | list | dict) else value


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        replace_file(draft, path)
    except OSError as error:
        advice = "The results are unharmed; when that is put right, run the sweep again"
        raise RunError(f"{path}: writing failed: {error.strerror}. {advice}") from None
    finally:
        draft.unlink(missing_ok=True)
