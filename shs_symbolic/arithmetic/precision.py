"""FLINT and mpmath keep their precision in globals. These set it for a while, one thread at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

import flint
import mpmath

_lock = RLock()


@contextmanager
def series_length(terms: int) -> Iterator[None]:
    """Let FLINT's power series keep this many terms."""
    with _lock:
        saved, flint.ctx.cap = flint.ctx.cap, terms
        try:
            yield
        finally:
            flint.ctx.cap = saved


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Work at this precision in both libraries, and restore the caller's afterwards."""
    with _lock, mpmath.workprec(bits):
        saved, flint.ctx.prec = flint.ctx.prec, bits
        try:
            yield
        finally:
            flint.ctx.prec = saved
