"""What passes between the run loop and whatever computes trials."""

import pickle
import time
import traceback
import uuid
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from epfd.errors import EpfdError, RunError
from epfd.simulation.study import Study
from epfd.simulation.summing import rehearse
from epfd.simulation.trial import run_trial
from epfd.store.rows import Rows


class PackedStudy:
    """A study ready to be sent. It is pickled once, before any trial has built caches on it."""

    def __init__(self, study: Study) -> None:
        self.key = uuid.uuid4().hex
        self.study = study
        self.pickled = pickle.dumps(study, pickle.HIGHEST_PROTOCOL)


@dataclass(frozen=True, eq=False)
class Batch:
    """Consecutive trials of the study that ``key`` names, or the error that one of them raised."""

    key: str
    outcome: Rows | EpfdError
    seconds: float


class Pool(Protocol):
    """Computes batches of any number of studies, in any order. It raises ``RunError`` if it cannot go on."""

    @property
    def slots(self) -> int:
        """How many batches it is worth having under way."""

    def has_room(self) -> bool:
        """Whether to submit another batch now."""

    def submit(self, packed: PackedStudy, indices: range) -> None:
        """Start a batch, without waiting."""

    def collect(self, timeout_s: float, backlog_s: float) -> Batch | None:
        """The next finished batch, if one comes in time. ``backlog_s`` is the computing time known to lie ahead."""

    def forget(self, packed: PackedStudy) -> None:
        """Free a study's memory. Batches of it may still arrive."""

    def close(self) -> None:
        """Stop at once."""


def warm_up(study: Study, indices: range) -> None:
    """Load the compiled code by running these trials for nothing. An error is left for a real trial to report."""
    with suppress(Exception):
        rehearse(study)
        for index in indices:
            run_trial(study, index)


def run_batch(key: str, study: Study, indices: range) -> Batch:
    """Run these trials here."""
    began, trials = time.perf_counter(), []
    try:
        for index in indices:
            trials.append(run_trial(study, index))
        outcome: Rows | EpfdError = Rows.of(trials)
    except EpfdError as error:
        outcome = error
    except Exception as error:
        outcome = RunError(f"trial {indices.start + len(trials)} failed: {type(error).__name__}: {error}")
        outcome.add_note(traceback.format_exc())
    return Batch(key, outcome, time.perf_counter() - began)
