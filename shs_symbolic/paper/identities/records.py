"""What an identity is made of."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from shs_symbolic.catalogue.reading import read
from shs_symbolic.export.latex.equations import Equation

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
