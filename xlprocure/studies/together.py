"""Independent tasks on all the cores there are.

Threads do the work, since HiGHS and NumPy release the interpreter's lock. Unlike processes they
cost nothing to start, and are safe in a notebook, an unguarded script and a process that Excel began.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import TypeVar

from xlprocure.planning.clock import stop_on
from xlprocure.progress import Progress

T = TypeVar("T")
R = TypeVar("R")
_MOST_WORKERS = 8  # each may hold a large model in memory


class _Abandoned(Exception):
    """Ends a task whose study has stopped."""


def cores() -> int:
    """The cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def map_together(
    work: Callable[[T, Progress], R], items: Sequence[T], progress: Progress, doing: str
) -> list[R]:
    """`work` done on each item, in the items' order. Ctrl-C or a failure stops all of it at once."""
    stop = threading.Event()

    def heed(line: str) -> None:
        if stop.is_set():
            raise _Abandoned

    def task(item: T) -> R:
        with stop_on(stop):
            return work(item, heed)

    pool = ThreadPoolExecutor(min(cores(), _MOST_WORKERS), "xlprocure-study")
    try:
        futures = [pool.submit(task, item) for item in items]
        pending = set(futures)
        while pending:
            progress(f"{doing}: {len(futures) - len(pending)} of {len(futures)} done")
            # With no timeout, Windows would not hear Ctrl-C.
            done, pending = wait(pending, timeout=0.25, return_when=FIRST_COMPLETED)
            for future in done:
                future.result()
        return [future.result() for future in futures]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
