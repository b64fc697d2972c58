"""Comparisons that keep all the digits of both sides."""

import warnings
from contextlib import contextmanager

import mpmath as mp
import sympy as sp

import shs_symbolic as shs

ROUTES = ("v", "e", "c", "zs", "mu-A", "mu-B", "mu-C")


def number(value):
    """Text such as "5/9", or any number, as an mpf at the current precision."""
    if isinstance(value, sp.Expr):
        return mp.mpf(value.evalf(mp.mp.dps + 5, maxn=2000))
    return mp.mpmathify(value)


def assert_digits(found, expected, digits, floor=0):
    with mp.workdps(digits + 20):
        found, expected = number(found), number(expected)
        assert abs(found - expected) <= max(abs(expected), floor) * mp.mpf(10) ** -digits, (str(found), str(expected))


def assert_rounds_to(found, text):
    with mp.workdps(len(text) + 20):
        assert abs(number(found) - mp.mpf(text)) <= mp.mpf(10) ** -len(text.partition(".")[2]) / 2, (str(found), text)


@contextmanager
def crossing_allowed():
    """For a test that is not about the warning on results beyond the states with no real solution."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(above eta., |past the branch point, )?the result rests", shs.ShsWarning)
        yield
