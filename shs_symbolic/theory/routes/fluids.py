"""The two fluids, behind the one interface that the routes read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import sympy as sp

from shs_symbolic.algebra.fields import Field
from shs_symbolic.algebra.polynomials import RegularRoot, total_derivative
from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.theory import rods, solute, solvent
from shs_symbolic.theory.potential import ContactValues
from shs_symbolic.theory.symbols import ETA_FROM_X, alpha, eta, x


@dataclass(frozen=True, eq=False)
class Fluid:
    """The structure of a fluid, in terms of eta, alpha and the unknown of ``root``. Each part is derived on demand."""

    dimension: int
    root: Callable[[], RegularRoot]
    contact: Callable[[], ContactValues]
    inverse_susceptibility: Callable[[], sp.Expr]
    zero_separation_value: Callable[[], sp.Expr]
    coupling_potential: Callable[[], sp.Expr]
    regular: Callable[[sp.Expr], sp.Expr]  # the same expression in the form that cancels least, with no 0/0 at eta = 0

    def __reduce__(self) -> tuple[Callable[[object], "Fluid"], tuple[int]]:
        return fluid_of, (self.dimension,)  # fluids are compared by identity, so a copy must be the fluid itself


SPHERES = Fluid(
    3,
    solvent.root,
    solvent.contact,
    solvent.inverse_susceptibility,
    solvent.zero_separation_value,
    solute.coupling_potential,
    lambda expression: solvent.without_cavity_at_contact(expression, solvent.contact().y),
)
RODS = Fluid(
    1,
    rods.root,
    rods.contact,
    rods.inverse_susceptibility,
    rods.zero_separation_value,
    rods.coupling_potential,
    lambda expression: expression.xreplace({1 / eta: 1 / rods.density()}),
)


def fluid_of(dimension: object) -> Fluid:
    """Spheres for dimension 3, rods for 1."""
    for fluid in (SPHERES, RODS):
        if not isinstance(dimension, bool) and str(dimension) == str(fluid.dimension):
            return fluid
    raise InputError(f"dimension = {quoted(dimension)} has no solution here: give 3 for spheres or 1 for rods")


@cache
def conic(fluid: Fluid) -> tuple[sp.Expr, sp.Expr]:
    """The b and c in (K/(1 - eta))^2 = 1 + b x + c x^2, with x = eta/(1 - eta)."""
    field = Field([x, alpha])
    _, b, c = field.coefficients(field.substituted(fluid.root().radicand / (1 - eta) ** 2, {eta: ETA_FROM_X}), x, 3)
    return field.fraction(b), field.fraction(c)


@dataclass(frozen=True)
class Chain:
    """Total derivatives of expressions in a fluid's unknown, with one symbol for each derivative of that unknown."""

    root: RegularRoot

    def symbol(self, eta_order: int, alpha_order: int) -> sp.Symbol:
        name = self.root.unknown.name
        return sp.Symbol(f"{name}_{eta_order}{alpha_order}") if eta_order or alpha_order else self.root.unknown

    def derivative(self, expression: sp.Expr, eta_order: int, alpha_order: int) -> sp.Expr:
        for done in range(eta_order):
            slopes = {self.symbol(n, 0): self.symbol(n + 1, 0) for n in range(done + 1)}
            expression = total_derivative(expression, {eta: sp.S.One, **slopes})
        for done in range(alpha_order):
            orders = [(n, i) for n in range(eta_order + 1) for i in range(done + 1)]
            slopes = {self.symbol(n, i): self.symbol(n, i + 1) for n, i in orders}
            expression = total_derivative(expression, {alpha: sp.S.One, **slopes})
        return expression

    def definitions(self, eta_order: int, alpha_order: int) -> list[tuple[sp.Symbol, sp.Expr]]:
        """The unknown and its derivatives, each in terms of earlier ones, by implicit differentiation."""
        found = [(self.root.unknown, self.root.value)]
        for n in range(eta_order + 1):
            for i in range(n == 0, alpha_order + 1):
                symbol = self.symbol(n, i)
                rest = self.derivative(self.root.equation, n, i).xreplace({symbol: 0})
                found.append((symbol, -rest / self.root.slope))
        return found
