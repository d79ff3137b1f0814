"""One scenario on its way into one result file."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import h5py

from epfd.errors import EpfdError, InputError
from epfd.results.result import Result
from epfd.running.finishing import finish, leave_partial
from epfd.running.stopping import Stopping
from epfd.scenario.compare import beyond_trials, differences
from epfd.scenario.load import restore_scenario
from epfd.scenario.schema import Scenario
from epfd.simulation.records import Header
from epfd.store.layout import package_versions
from epfd.store.lock import write_lock
from epfd.store.rows import Rows
from epfd.store.stored import Stored, read_stored
from epfd.store.writer import Writer, check_room

_INPUT_SUFFIXES = {".toml", ".tle", ".3le", ".csv", ".json", ".xml", ".kvn", ".txt", ".msi", ".gz", ".zip"}


class Job:
    """In order: ``lock``, ``begin``, ``add`` until there is a ``result``, and always ``close``.

    The run loop leaves a job with either ``result`` or ``error``.
    """

    def __init__(
        self, scenario: Scenario, output: str | os.PathLike[str], *, resume: bool = False, force: bool = False
    ) -> None:
        if resume and force:
            raise InputError("--resume keeps the stored trials and --force discards them; give one of the two")
        self.scenario = scenario
        self.path = Path(os.path.realpath(Path(output).expanduser()))
        self.stopping = Stopping(scenario)
        self.result: Result | None = None
        self.error: EpfdError | None = None
        self._resume, self._force = resume, force
        self._earlier: Stored | None = None
        self._writer: Writer | None = None
        self._held = ExitStack()

    @property
    def trials(self) -> int:
        """How many are stored."""
        holder = self.result or self._writer or self._earlier
        return holder.trials if holder else 0

    def lock(self) -> None:
        """Take the output, and see what is there. If that is the finished run already, it becomes ``result``."""
        self._held.enter_context(write_lock(self.path))
        if self.path.exists() and self.path.suffix.lower() in _INPUT_SUFFIXES and not h5py.is_hdf5(self.path):
            raise InputError(f"{self.path}: looks like an input, and is not replaced; name the result with .h5")
        if not self.path.exists() or self._force:
            return
        if not self._resume:
            raise InputError(f"{self.path}: exists; add --resume to go on with it or --force to replace it, or use -o")
        self._earlier = earlier = read_stored(self.path)
        changes = differences(earlier.header.scenario, self.scenario)
        if refused := beyond_trials(changes):
            raise InputError(
                f"{self.path}: cannot be resumed, because more than the number of trials has changed:{refused}"
                "\nUndo that, choose another output, or replace the result with --force"
            )
        if earlier.complete and not changes:
            self.result = Result(earlier)

    def begin(self, header: Header) -> None:
        """Lay out the new file, with any earlier trials. What is at the output stays until the new file has a trial."""
        earlier, capacity = self._earlier, self.stopping.most
        if earlier:
            self.stopping.update(earlier.trials, lambda: earlier)
            header = _continued(header, earlier, self.stopping.end)
            capacity = earlier.trials if self.stopping.end else capacity
        check_room(self.path, header, capacity)
        self._writer = Writer(self.path, header, capacity)
        self._held.callback(self._writer.close)
        if earlier:
            self._writer.take_over(earlier.rows())
            self._finish_if_ended(self._writer)

    def add(self, rows: Rows) -> None:
        """Store those of the trials that come next, and none beyond the checkpoint that ends the run."""
        assert self._writer
        while not self.result and self.trials < rows.first + len(rows):
            self._writer.append(rows.between(self.trials, self.stopping.next_checkpoint))
            self.stopping.update(self.trials, self._writer.stored)
            self._finish_if_ended(self._writer)

    def commit_if_due(self) -> None:
        """Call often, so that a kill loses little."""
        if self._writer and not self.result:
            self._writer.commit_if_due()

    def close(self) -> None:
        """Release the output. An unfinished run is left as a partial result, if it has a trial."""
        writer, self._writer = self._writer, None
        with self._held:
            if writer and not self.result:
                leave_partial(writer)

    def _finish_if_ended(self, writer: Writer) -> None:
        if self.stopping.end:
            self.result = Result(finish(writer, complete=True))


def write_rescaled(job: Job, header: Header, source: Path, offsets_db: Iterable[float]) -> None:
    """Give a new job the trials of ``source``, with each system's power raised by its offset, and close it.

    ``header`` is that of the job's own scenario. If ``source`` has too few trials, the job is left without a
    ``result``, and a new one with ``resume`` completes it.
    """
    offsets = list(offsets_db)
    try:
        job.lock()
        if not job.result:
            job.begin(header)
        for rows in read_stored(source).rows():
            if job.result:
                break
            job.add(rows.rescaled(offsets))
    finally:
        job.close()


def _continued(header: Header, earlier: Stored, end: int | None) -> Header:
    """The header of a resumed run. Stored trials are never thrown away, and the scenario says how many there are."""
    notes = [note for note in earlier.header.warnings if note.startswith("the first ")]
    now = package_versions()
    if changed := [f"{name} {then}" for name, then in earlier.versions.items() if now.get(name, then) != then]:
        notes.append(f"the first {earlier.trials} trials were computed with other versions: {', '.join(changed)}")
    if end and end < earlier.trials:
        notes.append(f"{end} trials would have done, but the result had {earlier.trials} already, and keeps them all")
        scenario = header.scenario
        kept = restore_scenario(scenario.to_json(), scenario.element_sets, {"simulation.trials": earlier.trials})
        header = replace(header, scenario=kept)
    return replace(header, warnings=(*header.warnings, *notes))
