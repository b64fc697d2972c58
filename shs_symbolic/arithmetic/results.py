"""The number that a user gets: an mpf that knows its digits, and goes wherever a float goes."""

import operator
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import mpmath
from flint import arb
from mpmath import libmp

from shs_symbolic.arithmetic.formatting import as_decimal, formatted
from shs_symbolic.errors import ShsWarning

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import DTypeLike, NDArray

SPARE_DIGITS = 8  # settled beyond those asked for, so that the last one printed is rounded the right way

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
}


def _staying_real(name: str) -> Callable[..., "Real"]:
    def method(self: "Real", *others: object) -> Any:
        value = getattr(mpmath.mpf, name)(_plain(self), *map(_plain, others))
        return result(value) if isinstance(value, mpmath.mpf) else value

    return method


class Real(mpmath.mpf):
    """An mpf that prints its ``digits``, takes the formats of a float, and is a float64 to NumPy and SciPy.

    Arithmetic on it is mpmath's, at mpmath's precision. That gives a Real too, whose ``digits`` is None.

    >>> third = result(mpmath.mpf("0." + "3" * 40, dps=40), 20)
    >>> third, f"{third:.3e}", 3 * third
    (mpf('0.33333333333333333333'), '3.333e-01', mpf('1.0'))
    """

    digits: int | None = None

    __add__, __radd__ = _staying_real("__add__"), _staying_real("__radd__")
    __sub__, __rsub__ = _staying_real("__sub__"), _staying_real("__rsub__")
    __mul__, __rmul__ = _staying_real("__mul__"), _staying_real("__rmul__")
    __truediv__, __rtruediv__ = _staying_real("__truediv__"), _staying_real("__rtruediv__")
    __pow__, __rpow__ = _staying_real("__pow__"), _staying_real("__rpow__")
    __mod__, __rmod__ = _staying_real("__mod__"), _staying_real("__rmod__")
    __pos__ = _staying_real("__pos__")

    def __neg__(self) -> "Real":
        return _restored(libmp.mpf_neg(self._mpf_), self.digits)

    def __abs__(self) -> "Real":
        return _restored(libmp.mpf_abs(self._mpf_), self.digits)

    def __str__(self) -> str:
        return str(_plain(self)) if self.digits is None else libmp.to_str(self._mpf_, self.digits)

    def __repr__(self) -> str:
        return repr(_plain(self)) if self.digits is None else f"mpf('{self}')"

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        sign, mantissa, exponent, _ = self._mpf_
        if not mantissa:
            return format(float(self), specification)
        value = as_decimal((-1) ** sign * int(mantissa), exponent)
        text, shown = formatted(value, specification, self.digits or mpmath.mp.dps)
        if self.digits and min(shown, len(value.as_tuple().digits)) > self.digits + SPARE_DIGITS:
            message = f"the format shows {shown} digits of a result that has {self.digits}: ask for digits={shown}"
            warnings.warn(message, ShsWarning, stacklevel=2)
        return text

    def __reduce__(self) -> tuple[Callable[..., "Real"], tuple[object, ...]]:
        sign, mantissa, exponent, length = self._mpf_
        return _restored, ((sign, int(mantissa), exponent, length), self.digits)

    def __array__(self, dtype: "DTypeLike | None" = None, copy: bool | None = None) -> "NDArray[Any]":
        import numpy as np

        if dtype is None or np.dtype(dtype).kind != "O":
            return np.array(float(self), dtype)
        holder = np.empty((), object)
        holder[()] = self
        return holder

    def __array_ufunc__(self, function: "np.ufunc", method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy works in float64. Its operators on single numbers and on arrays of objects keep all the bits."""
        import numpy as np

        arrays = [np.asarray(value) for value in inputs]
        if method == "__call__" and function.__name__ in _OPERATORS:
            if not (options or any(array.ndim for array in arrays)):
                pairs = zip(inputs, arrays, strict=True)
                return _OPERATORS[function.__name__](*(v if isinstance(v, Real) else a.item() for v, a in pairs))
            if any(array.dtype.kind == "O" for array in arrays):
                return function(*(np.asarray(value, dtype=object) for value in inputs), **options)
        return getattr(function, method)(*(float(v) if isinstance(v, Real) else v for v in inputs), **options)


def _plain(value: object) -> object:
    return mpmath.mp.make_mpf(value._mpf_) if isinstance(value, Real) else value


def _restored(parts: tuple[int, int, int, int], digits: int | None) -> Real:
    value = object.__new__(Real)
    value._mpf_, value.digits = (parts[0], libmp.MPZ(parts[1]), *parts[2:]), digits
    return value


def result(value: arb | mpmath.mpf, digits: int | None = None) -> Real:
    """All the bits of an mpf of any context, or of a ball's midpoint, as a result that prints so many digits."""
    if isinstance(value, arb):
        return _restored(libmp.from_man_exp(*map(int, value.mid().man_exp())), digits)
    return _restored(value._mpf_, digits)
