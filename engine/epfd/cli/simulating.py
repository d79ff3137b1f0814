"""What the commands that simulate have in common."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from epfd.running.startup import ONE_THREAD, early_workers, loading


@contextmanager
def simulating(after_interrupt: str, workers: int | None = 1, scheduler: str | None = None) -> Iterator[None]:
    """Load the engine, with one thread for numpy. On Ctrl-C in the block, give the advice and exit with status 130.

    A command that is sure to simulate passes its ``workers`` and ``scheduler``, so that workers start at once.
    """
    os.environ.update(ONE_THREAD)
    try:
        with early_workers(workers if scheduler is None else 1):
            with loading():
                import_module("epfd.workflows.run")
            yield
    except KeyboardInterrupt:
        print(f"Interrupted. {after_interrupt}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        # The results are closed. An ordinary exit would wait for a thread that is compiling or in a trial.
        os._exit(130)
