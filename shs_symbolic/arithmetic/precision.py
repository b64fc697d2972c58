"""The working precision: FLINT's, which is a global, and that of an mpmath context of our own.

mpmath's global context is never read or set, because any other code can change it at any time, and SymPy does.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import RLock
from typing import Any

import flint
import mpmath
import sympy as sp

mp: Any = mpmath.MPContext()  # for use inside ``working_precision`` only; its numbers leave through ``result``
mp._mp, mp._fp, mp._iv = mp, mpmath.fp, mpmath.iv  # some special functions look for these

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
    """Work at this precision in FLINT and in ``mp``, one thread at a time, and restore both afterwards."""
    with _lock:
        saved = flint.ctx.prec, mp.prec
        flint.ctx.prec = mp.prec = bits
        try:
            yield
        finally:
            flint.ctx.prec, mp.prec = saved


def mp_function(arguments: Sequence[sp.Symbol], expression: sp.Expr | list[sp.Expr]) -> Callable[..., Any]:
    """SymPy's ``lambdify`` for mpmath, with each name bound to ``mp``."""
    function = sp.lambdify(arguments, expression, "mpmath")
    names = function.__globals__
    public = {id(value): name for name, value in vars(mpmath).items() if hasattr(mp, name) and name[0] != "_"}
    names.update({name: getattr(mp, public[id(value)]) for name, value in names.items() if id(value) in public})
    return function
