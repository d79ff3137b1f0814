"""Reading the trials of a result file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Floats, Singles
from epfd.emission.earth_cells.service import Service
from epfd.errors import InputError
from epfd.simulation.records import CURVE_POINTS, Header
from epfd.store.opening import damaged, open_file, read_header
from epfd.store.rows import SHORT_TERM_PATHS, Rows, epfd_path, is_written, level_paths, pointing_paths, service_paths

_BLOCK_VALUES = 1 << 17  # read at a time: what is computed from them stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Stored:
    """The first ``trials`` trials of a result file. The file is open only while it is being read."""

    path: Path
    header: Header
    trials: int
    complete: bool
    versions: dict[str, str]
    first_row: bytes  # shows whether another run has replaced the file since

    def read(self, dataset: str, where: Any = ()) -> NDArray[Any]:
        """Part of a dataset."""
        with self._open() as file:
            values = np.asarray(file[dataset][where])
        levels = map(epfd_path, [None, *self.header.scenario.systems])
        return self._whole(values) if dataset in levels else values

    def blocks(self, system: str | None) -> Iterator[Singles]:
        """The epfd of one system or of all together, a few trials at a time: (trial, cell)."""
        with self._open() as file:
            dataset = file[epfd_path(system)]
            for span in _spans(self.trials, len(self.header.cells)):
                yield self._whole(dataset[span])

    def curves(self, cell: int) -> Iterator[tuple[Singles, Singles]]:
        """One direction's distributions in time, a few trials at a time: levels and per cents, (trial, point) each."""
        with self._open() as file:
            levels, percent = (file[path] for path in SHORT_TERM_PATHS)
            for span in _spans(self.trials, CURVE_POINTS):
                yield self._whole(levels[span, cell]), percent[span, cell]

    def service(self, system: str) -> Floats:
        """How a system with Earth cells served them: (trial, field of ``Service``)."""
        with self._open() as file:
            return self._service(file, system, slice(self.trials))

    def rows(self) -> Iterator[Rows]:
        """All that is stored of the trials, a few at a time."""
        with self._open() as file:
            common = [file[path] for path in ("trials/start_s", *pointing_paths(self.header))]
            own = [
                [file[f"systems/{system.name}/{name}"] for system in self.header.systems]
                for name in ("epfd_0dbi", "visible_s", "silenced_s")
            ]
            for span in _spans(self.trials, _row_values(self.header)):
                start_s, longitude_deg, latitude_deg = (dataset[span] for dataset in common)
                epfd, visible_s, silenced_s = (np.stack([dataset[span] for dataset in datasets]) for datasets in own)
                service = np.stack([self._service(file, system.name, span) for system in self.header.systems])
                rows = Rows(span.start, start_s, longitude_deg, latitude_deg, epfd, visible_s, silenced_s, service)
                self._whole(epfd)
                if self.header.has_short_term:
                    levels, percent = (file[path][span] for path in SHORT_TERM_PATHS)
                    rows = replace(rows, short_term=np.stack([self._whole(levels), percent]))
                yield rows

    def _service(self, file: h5py.File, system: str, span: slice) -> Floats:
        if not self.header.has_service(system):
            return np.full((len(range(self.trials)[span]), len(Service._fields)), np.nan)
        return np.column_stack([file[path][span] for path in service_paths(system)])

    def _whole(self, levels: Singles) -> Singles:
        """Refuse levels that never reached the disk. They would read as 0 dB(W/m²)."""
        if not is_written(levels).all():
            raise damaged(self.path, "a trial that it counts was never written")
        return levels

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        with open_file(self.path) as file:
            if _first_row(file) != self.first_row or file.attrs["trials_done"] < self.trials:
                raise InputError(
                    f"{self.path}: another run has replaced this result since it was opened; open it again"
                )
            yield file


def read_stored(path: Path) -> Stored:
    """Read all but the trials of a finished, running, interrupted or killed run."""
    with open_file(path) as file:
        attributes = dict(file.attrs)
        trials = int(attributes["trials_done"])
        if not 0 < trials <= len(file["epfd_0dbi"]):
            raise damaged(path, f"trials_done is {trials}, and there are {len(file['epfd_0dbi'])} rows")
        versions = {
            name.removesuffix("_version").replace("_", "-"): str(number)
            for name, number in attributes.items()
            if name.endswith("_version") and name != "format_version"
        }
        header, complete = read_header(path, file), bool(attributes["complete"])
        if not complete and not (trials := _written_trials(file, header, trials)):
            raise damaged(path, "its first trial was never written")
        return Stored(path.absolute(), header, trials, complete, versions, _first_row(file))


def _written_trials(file: h5py.File, header: Header, counted: int) -> int:
    """How many trials lie before the first gap. After a power cut, the count can be ahead of the rows."""
    for span in _spans(counted, _row_values(header)):
        written = file["trial"][span] == np.arange(span.start, span.stop)
        for path in level_paths(header):
            written &= is_written(file[path][span])
        if not written.all():
            return int(span.start + written.argmin())
    return counted


def _row_values(header: Header) -> int:
    return len(header.cells) * (CURVE_POINTS if header.has_short_term else 1)


def _spans(trials: int, row_values: int) -> Iterator[slice]:
    step = max(1, _BLOCK_VALUES // row_values)
    return (slice(first, min(first + step, trials)) for first in range(0, trials, step))


def _first_row(file: h5py.File) -> bytes:
    return bytes(file["epfd_0dbi"][0].tobytes() + file["trials/start_s"][0].tobytes())
