"""Numbers from series coefficients, which may hold moments of the protocol as unevaluated integrals."""

from functools import lru_cache

import mpmath
import sympy as sp
from flint import arb, ctx

from shs_symbolic.algebra.rings import Evaluator
from shs_symbolic.arithmetic.balls import GUARD_BITS, ball, exact_value, to_mpf, to_rational
from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.theory.routes.protocols import Protocol, t


@lru_cache(maxsize=1024)
def _moment(integral: sp.Integral, bits: int) -> arb:
    """An integral over xi that a series left unevaluated. SymPy's own quadrature loses digits at a kink, silently."""
    total = arb(0)
    with working_precision(bits + GUARD_BITS):
        for start, stop, integrand in Protocol(integral.function).pieces:
            ends = [to_mpf(ball(start)), to_mpf(ball(stop))]
            value, error = mpmath.quad(sp.lambdify([t], integrand / 2, "mpmath"), ends, error=True)
            total += arb(mpmath.re(value)) + arb(0, arb(error) + arb(2) ** -bits)
    return total


def _ball(number: sp.Expr) -> arb:
    moments = {integral: _moment(integral, ctx.prec) for integral in number.atoms(sp.Integral)}
    return Evaluator(moments, ball)(number) if moments else ball(number)


def series_value(number: sp.Expr, digits: int) -> mpmath.mpf:
    """A coefficient of a definite protocol as an mpf with this many correct digits."""
    return exact_value(number, digits, _ball)


def with_moments_rounded(expression: sp.Expr, digits: int) -> sp.Expr:
    """An expression with a fraction of this many correct digits in place of each unevaluated moment."""
    return expression.xreplace({i: to_rational(series_value(i, digits)) for i in expression.atoms(sp.Integral)})
