"""A worker process: ``python -m epfd.running.worker``, with pickles on its standard input and output.

A request is ``(key, pickled study or None, indices or None)``. A request with no indices tells the worker to forget the
study. The first request only warms the worker up, and is answered with None. Every later one gets a ``Batch``.
"""

import os
import pickle
import threading
from queue import SimpleQueue
from typing import BinaryIO

from epfd.operating_system import take_standard_pipes
from epfd.running.startup import loading

Request = tuple[str, bytes | None, range | None]


def main() -> None:
    """Serve until the parent closes the pipe or dies."""
    incoming, answers = take_standard_pipes()
    requests: SimpleQueue[Request] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    with loading():  # meanwhile the thread reads, so that the parent never waits to write
        from epfd.running.batches import run_batch, warm_up

    studies, warm = {}, False
    while True:
        key, pickled, indices = requests.get()
        if pickled is not None:
            studies[key] = pickle.loads(pickled)
        if indices is None:
            del studies[key]
            continue
        if not warm:
            warm_up(studies[key], indices)
        batch = run_batch(key, studies[key], indices) if warm else None
        try:
            pickle.dump(batch, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
        except OSError:
            os._exit(0)
        warm = True


def _listen(incoming: BinaryIO, requests: SimpleQueue[Request]) -> None:
    """The pipe ends when the parent does, however that happens. This process then ends too, even during a trial."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
