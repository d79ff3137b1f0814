"""A worker process: ``python -m epfd.running.worker``, with pickles on its standard input and output.

It receives ``(key, pickled study or None, indices or None)``. No indices means: forget the study. It answers the first
request, which only warms it up, with None, and every later batch with a ``Batch``.
"""

import os
import pickle
import sys
import threading
from queue import SimpleQueue

Request = tuple[str, bytes | None, range | None]


def main() -> None:
    """Serve until the parent closes the pipe or dies."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the answers
    requests: SimpleQueue[Request] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    from epfd.running.batches import run_batch  # takes a second, during which the parent must not block

    studies, warm = {}, False
    while True:
        key, pickled, indices = requests.get()
        if pickled is not None:
            studies[key] = pickle.loads(pickled)
        if indices is None:
            del studies[key]
            continue
        batch = run_batch(key, studies[key], indices) if indices else None
        try:
            pickle.dump(batch if warm else None, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
        except OSError:
            os._exit(0)
        warm = True


def _listen(requests: SimpleQueue[Request]) -> None:
    """The pipe ends when the parent does, however it ends; so does this process, in the middle of a trial too."""
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
