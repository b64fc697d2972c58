"""The exponent q of the protocol (2 xi - 1)^q that makes b_4 exact, Section IV A."""

from functools import cache
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly

from shs_symbolic.algebra.polynomials import one_fraction
from shs_symbolic.arithmetic.balls import bits_for, exact_value, to_rational
from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.arithmetic.results import Real, result
from shs_symbolic.errors import NoSolutionError
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.numbers import Number, shown
from shs_symbolic.series.virial import virial_coefficient
from shs_symbolic.theory.literature import exact_b4
from shs_symbolic.theory.routes.definitions import route
from shs_symbolic.theory.routes.protocols import power_protocol
from shs_symbolic.theory.symbols import alpha, q


@cache
def _mismatch() -> sp.Expr:
    """A polynomial in q and alpha that vanishes where b_4 of the chemical-potential route is exact."""
    return sp.numer(one_fraction(virial_coefficient(4, route("mu", protocol=power_protocol(q))) - exact_b4()))


def _positive_roots(polynomial: sp.Expr, variable: sp.Symbol, digits: int) -> list[Real]:
    coefficients = [fmpq(c.p, c.q) for c in sp.Poly(polynomial, variable).all_coeffs()[::-1]]
    with working_precision(bits_for(digits)):
        roots: list[Any] = fmpq_poly(coefficients).complex_roots()
        return sorted(result(root.real, digits) for root, _ in roots if root.imag.is_zero() and root.real > 0)


def _zero_crossings(digits: int) -> list[Real]:
    return _positive_roots(_mismatch().xreplace({q: 0}), alpha, digits)


def optimal_exponent_ranges(digits: int = 15) -> list[tuple[Real, Real]]:
    """The intervals of alpha with an optimal exponent. They end where it passes through 0 or through infinity."""
    ends = sorted(_zero_crossings(digits) + _positive_roots(sp.Poly(_mismatch(), q).LC(), alpha, digits))
    middles = (_mismatch().xreplace({alpha: (to_rational(a) + to_rational(b)) / 2}) for a, b in pairwise(ends))
    return [pair for pair, middle in zip(pairwise(ends), middles, strict=True) if _positive_roots(middle, q, 5)]


def optimal_exponent_threshold(*, digits: int = 15) -> Real:
    """The alpha at which the main range of optimal exponents starts, with q = 0.

    >>> round(float(optimal_exponent_threshold()), 3)
    0.282
    """
    return optimal_exponent_ranges(numbers.digit_count(digits))[-1][0]


def optimal_exponent(*, alpha: Number = None, tau: Number = None, digits: int = 15) -> Real:
    """The least q > 0 with which the protocol (2 xi - 1)^q gives the exact b_4 of Post and Glandt.

    The equation is solved to ``digits``, but that b_4 is known to six digits, so q means no more than about four.

    >>> round(float(optimal_exponent(alpha=0.5)), 3)
    1.208
    """
    stickiness, digits = numbers.stickiness(alpha, tau), numbers.digit_count(digits)
    rational = stickiness if stickiness.is_Rational else to_rational(exact_value(stickiness, 2 * digits + 50))
    if roots := _positive_roots(_mismatch().subs(sp.Symbol("alpha"), rational), q, digits):
        return roots[0]
    ranges = " and ".join(f"from {float(start):.4f} to {float(stop):.4f}" for start, stop in optimal_exponent_ranges())
    raise NoSolutionError(f"no exponent q > 0 makes b_4 exact at alpha = {shown(stickiness)}: one exists {ranges}")
