"""Numbers with error bounds, and the loop that raises the precision until a result is settled.

A ball is FLINT's midpoint and radius. The radius bounds the rounding errors, and holds the estimated error of each
quadrature, so a cancellation shows as a wide ball and never as a wrong digit.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from shs_symbolic.algebra.rings import Evaluator
from shs_symbolic.arithmetic.enclosure import UNDEFINED, enclose_call, is_enclosed
from shs_symbolic.arithmetic.precision import mp, mp_function, working_precision
from shs_symbolic.arithmetic.results import SPARE_DIGITS, Real, result
from shs_symbolic.arithmetic.signs import is_exactly_zero
from shs_symbolic.errors import InputError, PrecisionError

Ball = Any  # arb, acb or FloatBall: they share their methods, but FLINT's stubs leave many out

GUARD_BITS = 32
_PATIENCE_BITS = 600
_CONSTANT_BITS = 20_000  # a short constant such as exp(exp(-900)) - 1 can cancel by far more than its length


def bits_for(digits: int) -> int:
    return math.ceil((digits + SPARE_DIGITS) * math.log2(10))


def _estimated_call(node: sp.Basic, value: Callable[[sp.Expr], acb]) -> acb:
    """A function that has no enclosure, by mpmath. Its error is estimated from the rims of its arguments."""
    arguments = [value(argument) for argument in node.args]  # type: ignore[arg-type]
    if not all(argument.is_finite() for argument in arguments):
        return UNDEFINED
    function, bits = _mp_call(node.func, len(arguments)), ctx.prec
    try:
        with working_precision(2 * bits):
            places = [[mp.convert(a.real.mid() if a.imag.is_zero() else a.mid()), mp.mpf(a.rad())] for a in arguments]
            middle, rim = (acb(function(*(mid + side * rad for mid, rad in places))) for side in (0, 1))
    except (NameError, TypeError):
        raise InputError(f"{node.func} has no numerical value here") from None
    except (ValueError, ZeroDivisionError):  # a pole
        return UNDEFINED
    error = arb(0, (2 * abs(rim - middle) + abs(middle) * arb(2) ** -bits).upper())
    return middle + (error if middle.imag.is_zero() else acb(error, error))


@cache
def _mp_call(function: Callable[..., sp.Expr], count: int) -> Callable[..., Any]:
    symbols = sp.symbols(f"x:{count}")
    return mp_function(symbols, function(*symbols))


def evaluator(values: Mapping[sp.Expr, arb] | None = None) -> Callable[[sp.Expr], acb]:
    """``enclose`` that shares its work between expressions, and also takes the special functions of mpmath."""

    def call(node: sp.Expr) -> acb:
        is_special = node.is_Function and not (node.is_Piecewise or is_enclosed(type(node).__name__))
        return (_estimated_call if is_special else enclose_call)(node, evaluate)

    evaluate: Evaluator = Evaluator({part: acb(value) for part, value in (values or {}).items()}, call)
    return evaluate


def ball(number: sp.Expr) -> arb:
    """An exact real SymPy number at the working precision, however much it cancels. A hidden zero stays a ball."""
    if isinstance(number, sp.Rational):
        return arb(fmpq(number.p, number.q))
    wanted, extra = ctx.prec, GUARD_BITS
    while True:
        with working_precision(wanted + extra):
            value = evaluator()(number).real
        if value.rel_accuracy_bits() >= wanted or extra > _CONSTANT_BITS + 2 * size_in_bits(number):
            return value
        extra *= 4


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


def settled(number: sp.Expr, bits: int, enclose: Callable[[sp.Expr], arb] = ball) -> arb:
    """An exact SymPy number as a ball with this many correct bits."""
    try:
        patience = 2 * size_in_bits(number)
        return settle_all(lambda _: [enclose(number)], bits, lambda: "a number", patience=patience)[0]
    except PrecisionError:
        if is_exactly_zero(number):
            return arb(0)
        raise


def exact_value(number: sp.Expr, digits: int, enclose: Callable[[sp.Expr], arb] = ball) -> Real:
    """An exact SymPy number as an mpf with this many correct digits."""
    return result(settled(number, bits_for(digits), enclose), digits)


def to_float(number: sp.Expr) -> float:
    """The float nearest to an exact number. ``float`` would trust SymPy's evalf."""
    if isinstance(number, sp.Rational) and number.p.bit_length() < number.q.bit_length() + 1000:
        return number.p / number.q
    return math.inf if number is sp.oo else float(result(settled(number, 70)))
