"""The structure factor of spheres: one over the squared modulus of the denominator of G(s) at s = i q."""

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from shs_symbolic.algebra.polynomials import taylor_polynomial
from shs_symbolic.arithmetic.balls import ball, bits_for, power, settle, settle_all, size_in_bits
from shs_symbolic.arithmetic.float_balls import KINDS, as_floats, rounding
from shs_symbolic.arithmetic.results import Real, result
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.numbers import Number
from shs_symbolic.progress import tracked
from shs_symbolic.states import arrays
from shs_symbolic.states.scalars import State
from shs_symbolic.structure.physical_states import coefficient_function, over_states, physical_state
from shs_symbolic.theory import solvent
from shs_symbolic.theory.routes.fluids import SPHERES
from shs_symbolic.theory.symbols import q as wavenumber

_BLOCK = 8192
_SERIES_BELOW = 2.0
_SERIES_TERMS = 28  # 2^28/28! is below the rounding of extended precision
_MARGIN = 12  # roundings in one component, at most, and twice that for its square
_POWERS = range(4)


@cache
def _closed_form_coefficients() -> tuple[sp.Expr, ...]:
    """For each component, for each of 1, sin(q) and 1 - cos(q): the coefficients of the powers of 1/q."""
    u, sine, versine = sp.symbols("u sine versine", cls=sp.Dummy)
    waves = {sp.sin(wavenumber): sine, sp.cos(wavenumber): 1 - versine, wavenumber: 1 / u}
    polynomials = [sp.Poly(part.xreplace(waves), u, sine, versine) for part in solvent.wave_components()]
    return tuple(p.coeff_monomial(wave * u**n) for p in polynomials for wave in (1, sine, versine) for n in _POWERS)


@cache
def _series_coefficients() -> tuple[sp.Expr, ...]:
    """The Taylor coefficients of the denominator: the real part has the even ones, and the imaginary the odd."""
    series = taylor_polynomial(sp.Add(*solvent.wave_components()), wavenumber, _SERIES_TERMS)
    return tuple(sp.Poly(series, wavenumber).all_coeffs()[::-1])


def _coefficients(expressions: tuple[sp.Expr, ...], state: State) -> list[arb]:
    return [arb(value) for value in coefficient_function(expressions, SPHERES)(*state.point(), None, None)]


def _horner(coefficients: Any, variable: Any) -> Any:
    total = None
    for coefficient in coefficients[::-1]:
        if total is not None:
            total = total * variable
        if not coefficient == 0:  # noqa: SIM201 (a ball that may be zero is neither equal nor unequal to it)
            total = coefficient if total is None else total + coefficient
    return total


def _closed_form(rows: Any, inverse: Any, sine: Any, versine: Any) -> Any:
    """|denominator|^2."""
    total = 0
    for plain, *waves in (rows[:3], rows[3:]):
        terms = [
            _horner(plain, inverse),
            *(_horner(row, inverse) * w for row, w in zip(waves, (sine, versine), strict=True)),
        ]
        part = sum(terms[1:], terms[0])
        total = total + part * part
    return total


def _rows(coefficients: Any) -> list[Any]:
    return [coefficients[start : start + len(_POWERS)] for start in range(0, len(coefficients), len(_POWERS))]


def _scalar(state: State, q: sp.Expr, bits: int) -> Real:
    def compute(_: int) -> arb:
        if q == 0 or state.eta == 0:
            return 1 / _coefficients(_series_coefficients()[:1], state)[0] ** 2
        place, rows = ball(q), _rows(_coefficients(_closed_form_coefficients(), state))
        return 1 / _closed_form(rows, 1 / place, place.sin(), 2 * power((place / 2).sin(), 2))

    return settle(compute, bits, lambda: f"S(q) at {state}", patience=state.patience + 4 * size_in_bits(q))


class _FloatForm:
    """S(q) at one state, in one kind of float."""

    def __init__(self, coefficients: list[arb], kind: Any) -> None:
        floats = as_floats(coefficients, kind)
        self.series, self.rows = floats[:_SERIES_TERMS], _rows(floats[_SERIES_TERMS:])
        self.sizes = np.abs(np.array(self.rows)).sum(axis=0)
        self.allowed = arrays.TOLERANCE / (_MARGIN * rounding(kind))

    def _small(self, q: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        square = q * q
        real, imaginary = _horner(self.series[::2], square), q * _horner(self.series[1::2], square)
        modulus = real * real + imaginary * imaginary
        return modulus, _horner(np.abs(self.series), q) ** 2 > self.allowed**2 * modulus

    def _large(self, q: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        tangent = np.tan(q / 2)  # one call gives both the sine and 1 - cos(q), the latter without cancellation
        sine = 2 * tangent / (1 + tangent * tangent)
        inverse = 1 / q
        modulus = _closed_form(self.rows, inverse, sine, sine * tangent)

        def error(largest_inverse: Any) -> Any:
            """Rounding, and the half unit by which a float q is off the decimal that it stands for."""
            return _horner(self.sizes, largest_inverse) + _horner(self.sizes[1:], largest_inverse) / 4

        if error(inverse.max()) ** 2 < self.allowed**2 * modulus.min():
            return modulus, None
        return modulus, error(inverse) ** 2 > self.allowed**2 * modulus

    def __call__(self, q: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """The values, and which of them are in doubt."""
        if q.min() >= _SERIES_BELOW:
            modulus, doubtful = self._large(q)
        else:
            modulus, doubtful = self._large(np.maximum(q, _SERIES_BELOW)) if q.max() >= _SERIES_BELOW else (q * 0, None)
            doubtful = np.zeros(q.shape, dtype=bool) if doubtful is None else doubtful
            small = np.flatnonzero(q < _SERIES_BELOW)
            modulus[small], doubtful[small] = self._small(q[small])
        return 1 / modulus, doubtful


def _array(diameter: sp.Expr, state: State, q: np.ndarray) -> np.ndarray:
    if state.eta == 0:
        return np.ones(q.shape)
    expressions = _series_coefficients() + _closed_form_coefficients()
    what = partial("S(q) at {}".format, state)
    coefficients = settle_all(
        lambda _: _coefficients(expressions, state), 70, what, floor=1e-30, patience=state.patience
    )
    double, *extended = (_FloatForm(coefficients, kind) for kind in KINDS)
    found, scale = np.empty(q.shape), float(diameter)
    for start in tracked(range(0, q.size, _BLOCK), "wavenumbers"):
        given, values = q[start : start + _BLOCK], found[start : start + _BLOCK]
        values[:], doubtful = double(given if scale == 1 else given * scale)
        pending = np.flatnonzero(False if doubtful is None else doubtful)
        for form in extended if pending.size else ():
            scaled = given[pending].astype(str).astype(np.longdouble) * np.longdouble(str(diameter.evalf(25)))
            values[pending], doubtful = form(scaled)
            pending = pending[:0] if doubtful is None else pending[doubtful]
        for index in pending:
            values[index] = _scalar(state, numbers.exact(float(given[index]), "q") * diameter, arrays.FLOAT_BITS)
    return found


def structure_factor(
    q: Number, eta: Number, *, alpha: Number = None, tau: Number = None, diameter: Number = 1, digits: int = 15
) -> Any:
    """S(q) of sticky spheres in the Percus-Yevick approximation. ``q`` is in the inverse of the unit of ``diameter``.

    >>> round(float(structure_factor(1, 0.2, tau=0.2)), 12)
    0.833151005337
    """
    size = numbers.positive(diameter, "diameter")
    if arrays.is_array(q, eta, alpha, tau):
        places = arrays.checked(q, "q", partial(numbers.not_negative, name="q"))
        return over_states(partial(_array, size), "q", places, arrays.Sweep.of(eta, alpha, tau, digits), SPHERES)
    place, bits = numbers.not_negative(q, "q") * size, bits_for(digits := numbers.digit_count(digits))
    state = physical_state(numbers.packing_fraction(eta), numbers.stickiness(alpha, tau))
    return result(_scalar(state, place, bits), digits)
