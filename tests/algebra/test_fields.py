"""FLINT's rational functions against SymPy's own."""

import pytest
import sympy as sp

from shs_symbolic.algebra.integration import Arc, integrate_rational
from shs_symbolic.algebra.polynomials import factorised, one_fraction

a, u = sp.symbols("a u")
FRACTIONS = [
    (1 - a * u) ** 3 / (6 - 6 * u) / (a * u - 1),
    u**4 / (1 + a * u**2) ** 2 + 1 / (2 - u),
    (u + a) / (u**2 + u + a) / (3 * u + 1) ** 2,
    2 * u + 4 * a,
]


@pytest.mark.parametrize("fraction", FRACTIONS, ids=str)
def test_factors_and_lowest_terms(fraction):
    assert factorised(fraction) == sp.factor(fraction)
    assert one_fraction(fraction) == sp.cancel(fraction)


@pytest.mark.parametrize("fraction", FRACTIONS, ids=str)
def test_an_integral_has_its_derivative_and_starts_at_zero(fraction):
    found = integrate_rational(fraction, u, sp.S.Zero)
    logarithms = (c * sp.log(f / f.subs(u, 0)) for f, c in found.logarithms.items())
    total = sp.Add(found.rational, *logarithms, *(c * Arc(D, end) for c, D, end in found.arcs))
    assert sp.cancel(total.diff(u) - fraction) == 0 and total.subs(u, 0) == 0
