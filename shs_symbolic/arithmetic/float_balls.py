"""NumPy arrays that carry an estimate of their rounding error, with the methods of FLINT's balls.

Each operation adds the largest error that its rounding can make, and errors add in quadrature. Adding them linearly
would be a strict bound, but one that is thousands of times too large for these formulas.
"""

from functools import cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from shs_symbolic.arithmetic.precision import working_precision

# Double precision, and then extended precision on the processors that have it.
KINDS = (np.float64, np.longdouble) if np.finfo(np.longdouble).eps < np.finfo(float).eps else (np.float64,)

_SAFETY = 2
_SMALLEST = 1e-120  # the variance of a smaller number may underflow


@cache
def rounding(kind: Any) -> float:
    """The largest relative error of one operation."""
    return float(np.finfo(kind).eps) / 2


def as_floats(balls: Any, kind: Any) -> np.ndarray:
    """Nested lists of FLINT's balls as an array, with all the digits that its kind holds."""
    items = np.array(balls, dtype=object)
    high = items.astype(float)
    with working_precision(64):
        low = np.array([float(ball - arb(part)) for ball, part in zip(items.flat, high.flat, strict=True)])
    return high.astype(kind) + low.reshape(high.shape).astype(kind)


def _square(values: Any) -> Any:
    square = values.real**2 + values.imag**2 if np.iscomplexobj(values) else values * values
    return np.asarray(square, dtype=float)


class FloatBall:
    """Arrays ``mid`` and ``variance``. Other operands are FloatBalls, or integers and fractions."""

    __slots__ = ("mid", "square", "variance")
    __array_ufunc__ = None

    def __init__(self, mid: Any, inherited: Any = 0.0) -> None:
        self.mid, self.square = mid, _square(mid)
        self.variance = inherited + rounding(np.asarray(mid).dtype) ** 2 * self.square

    @property
    def rad(self) -> Any:
        return np.sqrt(self.variance)

    def is_within(self, tolerance: float) -> Any:
        """Where the relative error is safely below the tolerance."""
        size = np.abs(self.mid)
        return (_SAFETY * self.rad < tolerance * size) & (size > _SMALLEST)

    @property
    def real(self) -> "FloatBall":
        return FloatBall(self.mid.real, self.variance) if np.iscomplexobj(self.mid) else self

    def _constant(self, number: Any) -> Any:
        return self.mid.real.dtype.type(int(number.numerator)) / int(number.denominator)

    def __add__(self, other: Any) -> "FloatBall":
        if isinstance(other, FloatBall):
            return FloatBall(self.mid + other.mid, self.variance + other.variance)
        return FloatBall(self.mid + self._constant(other), self.variance)

    def __neg__(self) -> "FloatBall":
        negative = object.__new__(FloatBall)
        negative.mid, negative.square, negative.variance = -self.mid, self.square, self.variance
        return negative

    def __sub__(self, other: Any) -> "FloatBall":
        return self + -other

    def __rsub__(self, other: Any) -> "FloatBall":
        return -self + other

    def __mul__(self, other: Any) -> "FloatBall":
        if isinstance(other, FloatBall):
            inherited = (self.square + self.variance) * other.variance + other.square * self.variance
            return FloatBall(self.mid * other.mid, inherited)
        return FloatBall(self.mid * self._constant(other), self.variance * float(other) ** 2)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> "FloatBall":
        return self * (other**-1 if isinstance(other, FloatBall) else 1 / fmpq(other))

    def __rtruediv__(self, other: Any) -> "FloatBall":
        return self**-1 * other

    def _relative_variance(self) -> Any:
        """Infinite where the error may reach zero, so that no estimate rests on a first order there."""
        return self.variance / np.maximum(self.square - 4 * self.variance, 0)

    def __pow__(self, exponent: int) -> "FloatBall":
        if exponent > 0:
            lower = _square(self.mid ** (exponent - 1)) + self.variance ** (exponent - 1)
            return FloatBall(self.mid**exponent, exponent**2 * lower * self.variance)
        power = FloatBall(1 / self.mid**-exponent)
        power.variance = power.variance + exponent**2 * power.square * self._relative_variance()
        return power

    def sqrt(self) -> "FloatBall":
        return FloatBall(np.sqrt(self.mid), np.sqrt(self.square) * self._relative_variance() / 4)

    def log(self) -> "FloatBall":
        return FloatBall(np.log(self.mid), self._relative_variance())

    def log1p(self) -> "FloatBall":
        return FloatBall(np.log1p(self.mid), self.variance / _square(1 + self.mid))

    def exp(self) -> "FloatBall":
        value = np.exp(self.mid)
        return FloatBall(value, _square(value) * self.variance)

    def expm1(self) -> "FloatBall":
        value = np.expm1(self.mid)
        return FloatBall(value, _square(1 + value) * self.variance)
