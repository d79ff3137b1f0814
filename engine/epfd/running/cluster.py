"""Trials on a dask.distributed cluster. Studies and trials travel over the network, so no common disk is needed."""

import pickle
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import Any

from epfd.errors import InputError, RunError, option
from epfd.running.batches import Batch, PackedStudy, run_batch

CONNECT_TIMEOUT_S = 10.0
NO_WORKERS_TIMEOUT_S = 30.0
_CHECK_EVERY_S = 1.0
_DEPTH = 3  # batches for each worker thread, to cover the round trip
_KEPT_STUDIES = 3


class ClusterPool:
    """The workers of the scheduler at ``address``. They may come and go: the scheduler repeats what is lost."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._futures: set[Any] = set()
        self._studies: dict[str, Any] = {}
        self._threads = 0
        self._checked_at_s = float("-inf")
        self._staffed_at_s = time.monotonic()

    @property
    def slots(self) -> int:
        """How many batches it is worth having under way."""
        return _DEPTH * self._threads

    def has_room(self) -> bool:
        """Whether to submit another batch now."""
        return len(self._futures) < self.slots

    def submit(self, packed: PackedStudy, indices: range) -> None:
        """The study is a task, not scattered data, so that it outlives the workers that have it."""
        try:
            if packed.key not in self._studies:
                with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a "large graph"
                    self._studies[packed.key] = self._client.submit(bytes, packed.pickled, key=f"study-{packed.key}")
            study = self._studies[packed.key]
            future = self._client.submit(_run_remotely, packed.key, study, indices, version("epfd-engine"), pure=False)
        except Exception as error:
            raise self._lost() from error
        self._futures.add(future)
        future.add_done_callback(self._finished.put)

    def collect(self, timeout_s: float, backlog_s: float) -> Batch | None:
        """The next finished batch, if one comes in time."""
        if time.monotonic() - self._checked_at_s > _CHECK_EVERY_S:
            self._check()
        try:
            future = self._finished.get(timeout=timeout_s)
        except Empty:
            return None
        try:
            batch: Batch = future.result(timeout=CONNECT_TIMEOUT_S)
        except TimeoutError:  # its worker died with it, and it is being repeated
            future.add_done_callback(self._finished.put)
            return None
        except Exception as error:
            self._check()
            raise RunError(
                f"{self._address}: the cluster could not run a batch of trials: {type(error).__name__}: {error}. "
                "The scheduler and every worker need the same epfd-engine as this machine"
            ) from error
        self._futures.remove(future)
        return batch

    def forget(self, packed: PackedStudy) -> None:
        """Free a study's memory on the cluster."""
        self._studies.pop(packed.key, None)

    def close(self) -> None:
        """Leave the cluster running, without our tasks."""
        with suppress(OSError):  # the scheduler may be gone
            self._client.close(timeout=CONNECT_TIMEOUT_S)

    def _check(self) -> None:
        try:
            self._threads = sum(self._client.nthreads(callback_timeout=CONNECT_TIMEOUT_S).values())
        except Exception as error:
            raise self._lost() from error
        self._checked_at_s = time.monotonic()
        if self._threads:
            self._staffed_at_s = self._checked_at_s
        elif self._checked_at_s - self._staffed_at_s > NO_WORKERS_TIMEOUT_S:
            raise RunError(
                f"{self._address}: the cluster has had no workers for {NO_WORKERS_TIMEOUT_S:g} s; "
                f"start some with `dask worker {self._address}`, then run again with {option('resume')}"
            )

    def _lost(self) -> RunError:
        return RunError(
            f"{self._address}: the scheduler no longer answers; restart it, then run again with {option('resume')}"
        )


def _connect(address: str) -> Any:
    name = option("scheduler")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(f'{name} needs Dask; install it with: pip install "dask[distributed]"') from None
    if not address.strip():
        raise InputError(f"{name} is empty; give the scheduler's address, such as tcp://HOST:8786")

    class Quiet(Client):
        def __del__(self) -> None:
            """Closing a client that never connected delays the interpreter's exit, and ends in a traceback."""

    try:
        return _within_timeout(lambda: Quiet(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False))  # type: ignore[no-untyped-call]
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{name} {address}: {error}; give an address such as tcp://HOST:8786") from None
    except OSError:
        raise RunError(
            f"{address}: no Dask scheduler answered within {CONNECT_TIMEOUT_S:g} s; check the address, "
            "and that `dask scheduler` runs there"
        ) from None


def _within_timeout(call: Callable[[], Any]) -> Any:
    """Dask's own timeout does not cover a port that accepts the connection and then says nothing."""
    outcome: Future[Any] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return outcome.result(CONNECT_TIMEOUT_S)


class _Unpickled(threading.local):
    """The latest studies of one worker thread."""

    def __init__(self) -> None:
        self.studies: dict[str, Any] = {}


_unpickled = _Unpickled()


def _run_remotely(key: str, pickled: bytes, indices: range, wanted_version: str) -> Batch:
    studies = _unpickled.studies
    if key not in studies:
        if (found := version("epfd-engine")) != wanted_version:
            raise RunError(f"a worker has epfd-engine {found}, not {wanted_version}")
        if len(studies) == _KEPT_STUDIES:
            del studies[next(iter(studies))]
        studies[key] = pickle.loads(pickled)
    return run_batch(key, studies[key], indices)
