"""What the commands that simulate have in common."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from epfd.running.threads import ONE_THREAD


@contextmanager
def simulating(after_interrupt: str) -> Iterator[None]:
    """Enter before numpy is imported, to keep it to one thread. On Ctrl-C, give the advice and exit with 130."""
    os.environ.update(ONE_THREAD)
    try:
        yield
    except KeyboardInterrupt:
        print(f"Interrupted. {after_interrupt}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        # The results are closed. An ordinary exit would wait for a thread that is compiling or in a trial.
        os._exit(130)
