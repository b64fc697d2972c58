"""What a line of the catalogue holds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

Limits = dict[tuple[sp.Symbol, sp.Expr], sp.Expr]


class IntegralForm(NamedTuple):
    """offset + factor times the integral of ``integrand`` over ``variable``: from 0 for eta, from 1/2 to 1 for xi."""

    offset: sp.Expr
    factor: sp.Expr
    variable: sp.Symbol
    integrand: sp.Expr


@dataclass(frozen=True)
class Definition:
    """A formula, and its value at each (symbol, value) where it is 0/0.

    Floating point needs more than the value at such a point: ``integral`` is the integral that a closed form came from,
    and ``series_in`` the variable of a power series that converges everywhere. ``potential_of`` is the route of a
    chemical potential whose terms cancel at low density, where the virial series is better.
    """

    expression: sp.Expr
    limits: Limits = field(default_factory=dict)
    integral: IntegralForm | None = None
    series_in: sp.Symbol | None = None
    potential_of: str | None = None


@dataclass(frozen=True)
class Entry:
    """A line of the catalogue. ``equation`` is the paper's number of the formula, or of the one that it evaluates."""

    name: str
    latex: str
    equation: str
    description: str
    derive: Callable[[], sp.Expr | Definition]
