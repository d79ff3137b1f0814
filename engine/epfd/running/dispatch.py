"""The batches of one job: cut to size, and put back in order."""

import math

from epfd.errors import EpfdError
from epfd.running.batches import Batch, PackedStudy
from epfd.running.job import Job
from epfd.store.rows import Rows

_BATCH_S = 0.25  # long enough to hide the cost of sending, short enough that a kill loses little
_BATCH_VALUES = 1 << 17  # (trial, cell) pairs: a few MB


class Dispatcher:
    """Hands out the trial indices of a job that has begun, and gives it the finished trials in that order."""

    def __init__(self, job: Job, packed: PackedStudy) -> None:
        self.job = job
        self.packed = packed
        self._next = job.position
        self._open = 0  # batches handed out and not yet stored
        self._early: dict[int, Rows] = {}
        self._answers = 0
        self._trial_s: float | None = None

    @property
    def backlog_s(self) -> float:
        """The computing time of the trials still to be handed out, as far as that is known."""
        return max(0, self.job.expected - self._next) * (self._trial_s or 0)

    @property
    def spent(self) -> bool:
        """Whether all has been handed out that is sure to be needed."""
        return self._next >= self.job.needed

    def take(self, slots: int) -> range | None:
        """The next batch. There is none while too many wait for a slow one, which bounds the memory."""
        if self._next >= self.job.most or self._open >= 2 * slots:
            return None
        size = 1
        if self._trial_s:
            fair_part = math.ceil((self.job.expected - self._next) / slots)  # so that all workers end together
            most = _BATCH_VALUES // len(self.packed.study.header.cells)
            size = max(1, min(int(_BATCH_S / self._trial_s), fair_part, most))
        indices = range(self._next, min(self._next + size, self.job.most))
        self._next, self._open = indices.stop, self._open + 1
        return indices

    def receive(self, batch: Batch) -> None:
        """Store the batch, and any that waited for it."""
        if isinstance(batch.outcome, EpfdError):
            raise batch.outcome
        self._answers += 1
        if self._answers > 1:  # the first includes loading or compiling
            self._trial_s = batch.seconds / len(batch.outcome)
        self._early[batch.outcome.first] = batch.outcome
        while not self.job.result and self.job.position in self._early:
            self._open -= 1
            self.job.add(self._early.pop(self.job.position))
