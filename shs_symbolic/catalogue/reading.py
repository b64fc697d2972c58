"""Users' expressions in the names of the catalogue."""

import numbers
from typing import Any

import sympy as sp

from shs_symbolic.catalogue import lookup
from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.inputs.numbers import exact, exact_decimals, other_stickiness, whole_number
from shs_symbolic.inputs.parser import Function, parse
from shs_symbolic.theory.symbols import alpha, alpha_xi, d, eta, q, r, s, tau, xi

VARIABLES = (eta, alpha, tau, xi, s, q, r, d)
MAX_DERIVATIVE = 10
TAU_FROM_ALPHA = other_stickiness(alpha)

# The contact values of the formulas in d dimensions. They look like variables, but are unknown functions of the state.
CONTACT_VALUES = sp.symbols("y y_prime y_xi y_xi_prime")


class Diff(sp.Function):
    """``Diff(expression, variable)``: a derivative that is taken only once the names in it are written out."""


def _diff(expression: sp.Expr, variable: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    if variable not in VARIABLES:
        raise InputError(f"diff takes one of {', '.join(map(str, VARIABLES))} as its variable, not {quoted(variable)}")
    for _ in range(whole_number(order, "the order of a derivative", 0, MAX_DERIVATIVE)):
        expression = Diff(expression, variable)
    return expression


def known_names() -> dict[str, sp.Expr]:
    """What each name stands for in text."""
    symbols = [*VARIABLES, *CONTACT_VALUES, *map(sp.Symbol, lookup.formulas())]
    return {str(symbol): symbol for symbol in symbols} | {"alpha_xi": alpha_xi}


def read(given: object, keep_floats: bool = False) -> sp.Expr:
    """Text, a number or a SymPy expression, with plain symbols. Names are not written out.

    Decimals become exact. With ``keep_floats``, only those in text do.
    """
    if isinstance(given, str):
        return parse(given, known_names() | {"alphaxi": alpha_xi}, {"diff": Function(_diff, (2, 3))})
    if isinstance(given, sp.Poly):
        given = given.as_expr()
    if isinstance(given, sp.Expr) and not given.is_Matrix:
        plain = {symbol: sp.Symbol(symbol.name) for symbol in given.free_symbols if type(symbol) is sp.Symbol}
        return (given if keep_floats else exact_decimals(given)).xreplace(plain)
    if isinstance(given, numbers.Real) or hasattr(given, "_mpf_"):
        value = exact(given, "a number")
        return sp.Float(str(given), "") if keep_floats and not isinstance(given, numbers.Rational) else value
    raise InputError(f"{quoted(given)} is not an expression: give text such as 'L0^2', or a SymPy expression")


def with_derivatives_taken(expression: Any) -> sp.Expr:
    """An expression whose names are written out, with SymPy's own derivatives in place of each Diff."""

    def take(inner: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        inner = inner.xreplace({tau: TAU_FROM_ALPHA})
        return inner.diff(alpha) / TAU_FROM_ALPHA.diff(alpha) if variable == tau else inner.diff(variable)

    return expression.replace(Diff, take)
