"""Jobs shared with a second process. It takes them from the first on, and this one from the last, until they meet.

That process is a fresh interpreter on every platform. Unlike one of ``multiprocessing``, it does not run the user's
script again. It writes no files, so it can be stopped at any time. A job that it does not deliver is done here, which
is also how a job's error reaches the user.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from threading import Condition, Thread
from typing import IO, Any

from shs_symbolic.progress import tracked

Job = Callable[[], Any]
Share = Callable[[Sequence[Job]], list[Any]]

_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"


def serve() -> None:
    """The second process: import while the jobs are being set, then write each result with its warnings."""
    gc.set_threshold(50_000)
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    for module in pickle.load(sys.stdin.buffer):
        importlib.import_module(module)
    for job in pickle.load(sys.stdin.buffer):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = job()
        pickle.dump(pickle.dumps((result, [warning.message for warning in caught])), channel)
        channel.flush()


class _Delivery(Thread):
    """Gathers the results as bytes, so that the second process never waits, and no SymPy runs in this thread."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self.stream, self.results, self.ended, self.news = stream, list[bytes](), False, Condition()

    def run(self) -> None:
        while not self.ended:
            try:
                self.results.append(pickle.load(self.stream))
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self.ended = True
            with self.news:
                self.news.notify()

    def has(self, index: int) -> bool:
        """Whether that job is delivered. If it is under way, this waits for it."""
        with self.news:
            self.news.wait_for(lambda: len(self.results) != index or self.ended)
        return len(self.results) > index


def _shared(process: Any, delivery: _Delivery, jobs: Sequence[Job]) -> list[Any]:
    with suppress(OSError), process.stdin:
        process.stdin.write(pickle.dumps(jobs))
    results = []
    for index in tracked(range(len(jobs))[::-1], "parts"):
        if delivery.has(index):
            process.kill()
            result, messages = pickle.loads(delivery.results[index])
        else:
            result, messages = jobs[index](), []
        for message in messages:
            warnings.warn(message, stacklevel=2)
        results.append(result)
    return results[::-1]


def alone(jobs: Sequence[Job]) -> list[Any]:
    return [job() for job in tracked(jobs, "parts")]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def started(*modules: str) -> Iterator[Share]:
    """A function, to be called once, from a list of jobs to their results. The jobs will need these modules."""
    process: Any = None
    try:
        with suppress(OSError):
            if _cores() > 1 and sys.executable:
                pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                process = subprocess.Popen([sys.executable, "-P", "-c", _START], stderr=subprocess.DEVNULL, **pipes)
                (delivery := _Delivery(process.stdout)).start()
                process.stdin.write(pickle.dumps(sys.path) + pickle.dumps(modules))
                process.stdin.flush()
        yield partial(_shared, process, delivery) if process else alone
    finally:
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes, and waits for its end
                pass
