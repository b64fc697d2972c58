"""What an identity is made of."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from shs_symbolic.catalogue import lookup
from shs_symbolic.catalogue.reading import read
from shs_symbolic.export.latex.equations import Equation
from shs_symbolic.export.latex.prose import label
from shs_symbolic.paper import printed
from shs_symbolic.paper.counterparts import DERIVED, comparable

Sides = tuple[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class Identity:
    """``claim`` is the identity in plain text, and ``equation`` the paper's number for it, if it has one.

    The report typesets the two sides, unless ``latex`` gives a line of mathematics or a way to make the equation.
    ``condition`` is prose that goes beside it.
    """

    claim: str
    equation: str
    sides: Callable[[], Sides]
    latex: str | Callable[[], Equation] | None = None
    condition: str = ""


def typed(equation: str, claim: str, condition: str = "") -> Identity:
    """An identity whose text is all that there is to it, so that ``shs verify`` takes it as a claim too."""
    left, right = claim.split("=")
    return Identity(claim, equation, lambda: (read(left), read(right)), condition=condition)


def as_printed(where: str, left: str, condition: str = "") -> Identity:
    """A derived formula against the paper's. ``left`` is what the two are formulas for, in plain text."""

    def sides() -> Sides:
        return comparable(DERIVED[where]()), comparable(printed.expression(printed.FORMULAS[where]))

    def shown() -> Equation:
        return Equation(label(left), printed.expression(printed.FORMULAS[where], derivatives_taken=False))

    equation = where.partition("(")[2].partition(")")[0]
    claim = ", ".join(filter(None, [f"{left} is as printed", condition]))
    return Identity(claim, equation, sides, shown, condition)


def at(expression: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """An expression in the names of the catalogue, at some values of the variables."""
    return lookup.generic(expression).subs(values)


def value(equation: str, name: str, variable: sp.Symbol, place: sp.Expr, expected: str) -> Identity:
    """The value that a formula takes where a variable has a certain one."""
    condition = f"at {variable} = {place}"
    return Identity(
        f"{name} = {expected} {condition}",
        equation,
        lambda: (at(sp.Symbol(name), {variable: place}), read(expected)),
        lambda: Equation(label(name), read(expected)),
        condition,
    )
