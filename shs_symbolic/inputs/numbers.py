"""Users' numbers, made exact and checked against their rules."""

import math
import numbers
import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.inputs.parser import parse

Number = Any  # int, float, Fraction, Decimal, mpf, a SymPy number or text

MAX_DIGITS = 1000
MAX_MAGNITUDE = 400
MAX_POINTS = 1_000_000

_LARGEST = sp.Integer(10) ** MAX_MAGNITUDE
_SMALLEST = 1 / _LARGEST
_INFINITY = re.compile(r"\+?(inf|infinity|oo|∞)", re.IGNORECASE)


def exact(value: Number, name: str, *, allow_infinity: bool = False) -> sp.Expr:
    """A real number as an exact SymPy number. A float means the decimal that was typed.

    >>> exact(0.3, "eta"), exact("5/9", "alpha"), exact("1e-3", "eta")
    (3/10, 5/9, 1/1000)
    """
    number = _convert(value, name)
    if number is sp.oo and allow_infinity:
        return number
    if not (number.is_number and number.is_real):
        raise InputError(f"{name} = {quoted(value)} is not a finite real number")
    if number != 0 and not _SMALLEST <= abs(number) <= _LARGEST:
        raise _out_of_range(value, name)
    return number


def _out_of_range(value: Number, name: str) -> InputError:
    limits = f"1e-{MAX_MAGNITUDE} and 1e{MAX_MAGNITUDE}"
    return InputError(f"{name} = {quoted(value)} is past the limit: a number is 0 or between {limits} in size")


def _convert(value: Number, name: str) -> sp.Expr:
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, sp.Float | Decimal):
        return _from_text(str(value), name)
    if isinstance(value, sp.Expr):
        return exact_decimals(value)
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, length = value._mpf_
        if not mantissa:
            return _from_text(str(value), name)
        if abs(exponent + length) > 4 * MAX_MAGNITUDE:
            raise _out_of_range(value, name)
        return (-1) ** sign * int(mantissa) * sp.Integer(2) ** exponent
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if math.isfinite(value):
            return sp.Rational(*Fraction(str(value)).as_integer_ratio())
        return _from_text(str(value), name)
    raise InputError(f"{name} = {quoted(value)} is not a real number: give a number, or text such as '5/9'")


def _from_text(text: str, name: str) -> sp.Expr:
    if _INFINITY.fullmatch(text.strip()):
        return sp.oo
    if text.strip().lower() in ("nan", "-inf", "-infinity"):
        return sp.nan
    if re.fullmatch(r"\s*[-+]?[0-9]*,[0-9]+\s*", text):
        fixed = quoted(text.replace(",", "."))
        raise InputError(f"{name} = {quoted(text)} has a decimal comma: write it with a point, as {fixed}")
    try:
        return parse(text, {})
    except InputError as error:
        reason = "" if "unknown name" in str(error) else f" ({error})"
        raise InputError(f"{name} = {quoted(text)} is not a number such as 0.3, 5/9 or 1e-3{reason}") from None


def exact_decimals(expression: sp.Expr) -> sp.Expr:
    """A SymPy expression with each Float replaced by the decimal that it prints as."""
    return expression.xreplace({number: exact(number, "a constant") for number in expression.atoms(sp.Float)})


def whole_number(value: object, name: str, lowest: int, highest: int, limit_applies_to: str = "") -> int:
    """An integer between two limits."""
    if isinstance(value, str) and re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", value):
        value = int(value)
    rule = f"a whole number from {lowest} to {highest}{limit_applies_to}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} = {quoted(value)} is not a whole number: it must be {rule}")
    if not lowest <= int(value) <= highest:
        raise InputError(f"{name} = {quoted(value)} is past the limit: it must be {rule}")
    return int(value)


def digit_count(digits: object) -> int:
    """The number of significant digits asked for."""
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def not_negative(value: Number, name: str) -> sp.Expr:
    """An exact number that is zero or more."""
    number = exact(value, name)
    if number < 0:
        raise InputError(f"{name} = {quoted(value)} is negative: it must be 0 or more")
    return number


def positive(value: Number, name: str) -> sp.Expr:
    """An exact number above zero."""
    number = exact(value, name)
    if number <= 0:
        raise InputError(f"{name} = {quoted(value)} must be greater than 0")
    return number


def packing_fraction(value: Number) -> sp.Expr:
    """An exact eta in [0, 1)."""
    number = exact(value, "eta")
    if not 0 <= number < 1:
        raise InputError(f"eta = {quoted(value)} is outside [0, 1): it is the fraction of space that particles fill")
    return number


def given_stickiness(alpha: Number, tau: Number) -> tuple[str, Number]:
    """The name and value of the one stickiness argument that was given."""
    if (alpha is None) == (tau is None):
        given = "neither was given" if alpha is None else f"got alpha = {quoted(alpha)} and tau = {quoted(tau)}"
        raise InputError(f"give exactly one of alpha and tau, where tau = 1/(12 alpha): {given}")
    return ("alpha", alpha) if tau is None else ("tau", tau)


def other_stickiness(value: Any) -> Any:
    """Baxter's tau from alpha, or alpha from tau: their product is 1/12."""
    return 1 / (12 * value)


def stickiness(alpha: Number = None, tau: Number = None) -> sp.Expr:
    """Exact alpha from exactly one of alpha and tau.

    >>> stickiness(tau="0.15"), stickiness(tau=float("inf"))
    (5/9, 0)
    """
    name, value = given_stickiness(alpha, tau)
    if name == "alpha":
        return not_negative(value, name)
    temperature = exact(value, name, allow_infinity=True)
    if temperature <= 0:
        raise InputError(f"tau = {quoted(value)} must be greater than 0 (tau = inf means hard spheres)")
    return other_stickiness(temperature)


def number_range(text: str, name: str) -> list[sp.Expr]:
    """One number, or the evenly spaced numbers that ``start:stop:points`` spells, both ends included.

    >>> number_range("0:0.5:3", "eta")
    [0, 1/4, 1/2]
    """
    parts = text.split(":")
    if len(parts) == 1:
        return [exact(text, name, allow_infinity=name == "tau")]
    if len(parts) != 3:
        raise InputError(f"{name} = {quoted(text)} is not a range: write start:stop:points, such as 0:0.5:51")
    start, stop = exact(parts[0], name), exact(parts[1], name)
    points = whole_number(parts[2], f"the number of points of {name}", 2, MAX_POINTS)
    step = (stop - start) / (points - 1)
    return [start + index * step for index in range(points)]


def shown(number: sp.Expr, digits: int = 12) -> str:
    """An exact number as a short decimal for a message."""
    if not number.is_finite:
        return "inf"
    rounded = Context(prec=digits).normalize(Decimal(str(number.evalf(digits + 10))))
    return format(rounded, "f" if -6 < rounded.adjusted() < digits else "e")
