"""Jobs done by a second process while this one goes on.

That process is a fresh interpreter on every platform. Unlike one of ``multiprocessing``, it does not run the user's
script again. It writes no files, so it can be stopped at any time. A job that it does not deliver is done here, which
is also how a job's error reaches the user.
"""

import gc
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

Job = Callable[[], Any]

_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"


def serve() -> None:
    """The second process: read the jobs, and write each result with its warnings."""
    gc.disable()  # it is short-lived
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    for job in pickle.load(sys.stdin.buffer):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = job()
        pickle.dump((result, [warning.message for warning in caught]), channel)
        channel.flush()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _process(jobs: Sequence[Job]) -> Iterator[Any]:
    """The stream of results, or None if there is no second process."""
    process: Any = None
    try:
        with suppress(OSError):
            if _cores() > 1 and sys.executable:
                pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                process = subprocess.Popen([sys.executable, "-P", "-c", _START], stderr=subprocess.DEVNULL, **pipes)
                with process.stdin:
                    process.stdin.write(pickle.dumps(sys.path) + pickle.dumps(jobs))
        yield process and process.stdout
    finally:
        if process:
            process.kill()
            process.wait()
            process.stdout.close()


@contextmanager
def started(*jobs: Job) -> Iterator[Iterator[Any]]:
    """The results of the jobs, in order. Asking for the next one waits for it."""

    def results(stream: Any) -> Iterator[Any]:
        for job in jobs:
            try:
                result, messages = pickle.load(stream) if stream else (job(), [])
            except (EOFError, pickle.UnpicklingError):
                stream, result, messages = None, job(), []
            for message in messages:
                warnings.warn(message, stacklevel=2)
            yield result

    with _process(jobs) as stream:
        yield results(stream)
