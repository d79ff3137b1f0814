"""One scenario on its way into one result file."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import h5py

from epfd.errors import EpfdError, InputError, option
from epfd.results.result import Result
from epfd.running.finishing import finish, leave_partial
from epfd.running.rechecking import Recheck
from epfd.running.stopping import Stopping
from epfd.scenario.compare import beyond_trials, differences
from epfd.scenario.load import load_scenario, restore_scenario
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

    The run loop leaves a job with either ``result`` or ``error``. With ``resume``, a finished result is taken as it is.
    If another version of this package made it, ``recheck`` first checks that its values have not been corrected.
    """

    def __init__(
        self,
        scenario: Scenario,
        output: str | os.PathLike[str],
        *,
        resume: bool = False,
        force: bool = False,
        recheck: bool = False,
    ) -> None:
        if resume and force:
            raise InputError(
                f"{option('resume')} keeps the stored trials and {option('force')} discards them; give one of the two"
            )
        self.scenario = scenario
        self.path = Path(os.path.realpath(Path(output).expanduser()))
        self.stopping = Stopping(scenario)
        self.result: Result | None = None
        self.error: EpfdError | None = None
        self._resume, self._force, self._recheck_finished = resume, force, recheck
        self._finished = False
        self._earlier: Stored | None = None
        self._recheck: Recheck | None = None
        self._header: Header | None = None
        self._writer: Writer | None = None
        self._held = ExitStack()

    @property
    def trials(self) -> int:
        """How many are stored."""
        newest = self.result or self._writer or self._earlier
        return newest.trials if newest else 0

    @property
    def rechecking(self) -> bool:
        """Whether stored trials of another version are being computed again. Until that ends, nothing is written."""
        return self._recheck is not None

    @property
    def position(self) -> int:
        """The index of the trial that ``add`` takes next."""
        return self._recheck.position if self._recheck else self.trials

    @property
    def needed(self) -> int:
        """The job is sure to need the trials below this index."""
        return max(self.trials, self.stopping.next_checkpoint)

    @property
    def expected(self) -> int:
        """The job will probably need the trials below this index."""
        return self.trials if self.stopping.end else max(self.trials, self.stopping.expected)

    @property
    def most(self) -> int:
        """The job needs no trial from this index on."""
        return self.trials if self.stopping.end else self.stopping.most

    def lock(self) -> None:
        """Take the output, and see what is there. If that is the finished run already, it becomes ``result``."""
        self._held.enter_context(write_lock(self.path))
        if self.path.exists() and self.path.suffix.lower() in _INPUT_SUFFIXES and not h5py.is_hdf5(self.path):
            raise InputError(f"{self.path}: looks like an input, and is not replaced; name the result with .h5")
        if not self.path.exists() or self._force:
            return
        if not self._resume:
            raise InputError(
                f"{self.path}: exists; add {option('resume')} to continue it or {option('force')} to replace it, "
                f"or give another name with {option('output')}"
            )
        self._earlier = earlier = read_stored(self.path)
        self.scenario = _without_added_limit(self.scenario, earlier)
        changes = differences(earlier.header.scenario, self.scenario)
        if refused := beyond_trials(changes):
            raise InputError(
                f"{self.path}: cannot be resumed, because more than the number of trials has changed:{refused}"
                f"\nUndo that, choose another output, or replace the result with {option('force')}"
            )
        self.scenario = self.scenario.with_attenuation(earlier.header.scenario.attenuation)
        self._finished, versions = earlier.complete and not changes, _other_versions(earlier)
        if self._finished and not (self._recheck_finished and "epfd-engine" in versions):
            self.result = Result(earlier)
        elif versions:
            self._recheck = Recheck(earlier, versions)

    def begin(self, header: Header) -> None:
        """Get ready for trials. What is at the output stays until the new file has a trial."""
        if earlier := self._earlier:
            self.stopping.update(earlier.trials, lambda: earlier)
            header = _continued(header, earlier, self.stopping.end)
        check_room(self.path, header, self.most)
        self._header = header
        if not self._recheck:
            self._go_on()

    def add(self, rows: Rows) -> None:
        """Store those of the trials that come next, and none beyond the checkpoint that ends the run."""
        if self._recheck and self.position < rows.first + len(rows):
            self._recheck.compare(rows.between(self.position, self._recheck.end))
            if self.position == self._recheck.end:
                self._recheck = None
                self._go_on()
        while self._writer and not self.result and self.trials < rows.first + len(rows):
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

    def _go_on(self) -> None:
        assert self._header
        if self._earlier and self._finished and self.stopping.end:
            self.result = Result(self._earlier)
            return
        self._writer = Writer(self.path, self._header, self.most)
        self._held.callback(self._writer.close)
        if self._earlier:
            self._writer.take_over(self._earlier.rows())
            self._finish_if_ended(self._writer)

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


def _without_added_limit(scenario: Scenario, earlier: Stored) -> Scenario:
    """In version 0.1.0, two bundled scenarios had no short-term limit. Their results go on without it."""
    if scenario.short_term is None or earlier.header.has_short_term:
        return scenario
    bundled = (load_scenario(name) for name in ("vsat", "sector"))
    added = any((each.name, each.short_term) == (scenario.name, scenario.short_term) for each in bundled)
    return load_scenario(scenario, {"short_term": None}) if added else scenario


def _other_versions(earlier: Stored) -> dict[str, str]:
    now = package_versions()
    return {name: then for name, then in earlier.versions.items() if now.get(name, then) != then}


def _continued(header: Header, earlier: Stored, end: int | None) -> Header:
    """The header of a resumed run. Stored trials are never thrown away, and the scenario says how many there are."""
    notes = [note for note in earlier.header.warnings if note.startswith("the first ")]
    if changed := [f"{name} {then}" for name, then in _other_versions(earlier).items()]:
        notes.append(f"the first {earlier.trials} trials were computed with other versions: {', '.join(changed)}")
    if end and end < earlier.trials:
        notes.append(
            f"{end} trials would have been enough, but the result had {earlier.trials} already, and keeps them all"
        )
        scenario = header.scenario
        kept = restore_scenario(scenario.to_json(), scenario.element_sets, {"simulation.trials": earlier.trials})
        header = replace(header, scenario=kept)
    return replace(header, warnings=(*header.warnings, *notes))
