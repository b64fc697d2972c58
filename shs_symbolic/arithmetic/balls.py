"""Numbers with error bounds, and the loop that raises the precision until a result is settled.

A ball is FLINT's midpoint and radius. The radius bounds the rounding errors, and holds the estimated error of each
quadrature, so a cancellation shows as a wide ball and never as a wrong digit.
"""

import math
from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.arithmetic.results import SPARE_DIGITS, Real, result
from shs_symbolic.errors import PrecisionError

Ball = Any  # arb, acb or FloatBall

GUARD_BITS = 32
_PATIENCE_BITS = 600


def bits_for(digits: int) -> int:
    return math.ceil((digits + SPARE_DIGITS) * math.log2(10))


def ball(number: Any) -> arb:
    """An exact real SymPy number at the working precision."""
    if number.is_Rational:
        return arb(fmpq(number.p, number.q))
    digits = ctx.prec // 3 + 10
    try:
        return arb(number.evalf(digits, strict=True, maxn=8 * digits + 4000)) * arb(1, arb(2) ** -ctx.prec)
    except sp.PrecisionExhausted:
        return arb(0, arb(10) ** -digits)


def power(base: Ball, exponent: int) -> Ball:
    """A whole power. FLINT's own gives NaN for a real ball around zero, but not for a complex one."""
    return (acb(base) ** exponent).real if type(base) is arb and not (base > 0 or base < 0) else base**exponent


def to_mpf(value: arb) -> Real:
    """The midpoint, with all its bits."""
    return result(value)


def to_rational(value: mpmath.mpf) -> sp.Rational:
    return sp.Rational(*map(int, mpmath.libmp.to_rational(value._mpf_)))


def size_in_bits(*numbers: sp.Expr) -> int:
    """The length of exact numbers. Inputs of a given length can come only so near to a zero or a singularity."""
    parts = (part for number in numbers for part in number.atoms(sp.Rational))
    return sum(abs(part.p).bit_length() + part.q.bit_length() for part in parts)


def _missing_bits(value: arb, bits: int, floor: float) -> int:
    if not value.is_finite():
        return ctx.prec
    if value.is_exact():
        return 0
    scale = max(value.abs_lower(), arb(floor))
    if scale.is_zero():
        return ctx.prec
    return max(0, math.ceil(float((value.rad() / scale).log()) / math.log(2)) + bits)


def settle_all(
    compute: Callable[[int], list[arb]], bits: int, what: Callable[[], str], *, floor: float = 0, patience: int = 0
) -> list[arb]:
    """The results of ``compute(goal)``, each good to ``bits`` bits of its size, or of ``floor`` if that is larger.

    ``goal`` is the number of bits that quadratures should aim for. It may grow by ``patience`` bits, and some more.
    """
    goal, limit = bits + 10, bits + patience + _PATIENCE_BITS
    while True:
        with working_precision(goal + GUARD_BITS):
            values = compute(goal)
            missing = max(_missing_bits(value, bits, floor) for value in values)
        if not missing:
            return values
        if goal >= limit:
            raise PrecisionError(f"{what()} could not be settled: it is zero or infinite there, or too near to that")
        goal = min(limit, goal + missing + 16)


def settle(
    compute: Callable[[int], arb], bits: int, what: Callable[[], str], *, floor: float = 0, patience: int = 0
) -> Real:
    """One settled result."""
    return to_mpf(settle_all(lambda goal: [compute(goal)], bits, what, floor=floor, patience=patience)[0])


def exact_value(number: sp.Expr, digits: int, enclose: Callable[[Any], arb] = ball) -> Real:
    """An exact SymPy number as an mpf with this many correct digits."""
    value = settle(lambda _: enclose(number), bits_for(digits), lambda: "a number", patience=2 * size_in_bits(number))
    return result(value, digits)
