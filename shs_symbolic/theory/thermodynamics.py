"""From the one quantity that a route obtains to all the others, through the excess free energy.

Every quantity here is an excess over the ideal gas, so each relation is linear and homogeneous. A relation is a sum
of terms, which the series, mpmath and NumPy evaluators all read.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache

import sympy as sp

from shs_symbolic.theory.symbols import alpha, eta

_ONE = sp.S.One


class Quantity(Enum):
    """An excess thermodynamic quantity."""

    FREE_ENERGY = "beta f_ex"
    COMPRESSIBILITY_FACTOR = "Z"
    CHEMICAL_POTENTIAL = "beta mu_ex"
    ENERGY = "u_ex/epsilon"
    INVERSE_SUSCEPTIBILITY = "1/chi"
    CURVATURE = "d(1/chi)/d(eta)"

    @property
    def ideal(self) -> int:
        """The value in the ideal gas."""
        return int(self in (Quantity.COMPRESSIBILITY_FACTOR, Quantity.INVERSE_SUSCEPTIBILITY))


@dataclass(frozen=True)
class Operation:
    """Differentiate the source; then, if ``over`` is given, multiply by ``weight`` and integrate over it from 0."""

    eta_order: int = 0
    alpha_order: int = 0
    over: sp.Symbol | None = None
    weight: sp.Expr = _ONE


Relation = dict[Operation, sp.Expr]  # each operation with the function of eta and alpha that multiplies it


def _total(*scaled: tuple[sp.Expr, Relation]) -> Relation:
    total: Relation = defaultdict(lambda: sp.S.Zero)
    for factor, relation in scaled:
        for operation, coefficient in relation.items():
            total[operation] += sp.expand_mul(factor * coefficient)
    return {operation: coefficient for operation, coefficient in total.items() if coefficient != 0}


def _derivative(relation: Relation, variable: sp.Symbol) -> Relation:
    parts: list[tuple[sp.Expr, Relation]] = []
    for operation, coefficient in relation.items():
        if operation.over == variable:
            derived = {replace(operation, over=None, weight=_ONE): operation.weight}
        elif variable == eta:
            derived = {replace(operation, eta_order=operation.eta_order + 1): _ONE}
        else:
            derived = {replace(operation, alpha_order=operation.alpha_order + 1): _ONE}
        parts += [(coefficient.diff(variable), {operation: _ONE}), (coefficient, derived)]
    return _total(*parts)


# Each of these undoes the definition in ``relation``, with f_ex = 0 at eta = 0. The energy fixes only the part of f_ex
# that vanishes at alpha = 0, which is why that route needs a hard-sphere reference.
_FREE_ENERGY: dict[Quantity, Relation] = {
    Quantity.COMPRESSIBILITY_FACTOR: {Operation(over=eta, weight=1 / eta): _ONE},
    Quantity.CHEMICAL_POTENTIAL: {Operation(over=eta): 1 / eta},
    Quantity.INVERSE_SUSCEPTIBILITY: {Operation(over=eta, weight=1 / eta): _ONE, Operation(over=eta): -1 / eta},
    Quantity.ENERGY: {Operation(over=alpha, weight=1 / alpha): _ONE},
}


@cache
def relation(source: Quantity, target: Quantity) -> Relation:
    """How the excess of ``target`` follows from that of ``source``: Eqs. (2.27), (B8), (B10) and their siblings."""
    free_energy = _FREE_ENERGY[source]
    match target:
        case Quantity.FREE_ENERGY:
            return free_energy
        case Quantity.COMPRESSIBILITY_FACTOR:
            return _total((eta, _derivative(free_energy, eta)))
        case Quantity.CHEMICAL_POTENTIAL:
            return _derivative(_total((eta, free_energy)), eta)
        case Quantity.ENERGY:
            return _total((alpha, _derivative(free_energy, alpha)))
        case Quantity.INVERSE_SUSCEPTIBILITY:
            return _derivative(_total((eta, relation(source, Quantity.COMPRESSIBILITY_FACTOR))), eta)
        case Quantity.CURVATURE:
            return _derivative(relation(source, Quantity.INVERSE_SUSCEPTIBILITY), eta)


def symbolic(source: Quantity, target: Quantity, excess: sp.Expr) -> sp.Expr:
    """``target`` from the excess of ``source``, with each integral written over t from 0 to 1 and left undone.

    >>> mu = sp.Function("mu")(eta)
    >>> symbolic(Quantity.CHEMICAL_POTENTIAL, Quantity.COMPRESSIBILITY_FACTOR, mu)
    mu(eta) - Integral(mu(eta*t), (t, 0, 1)) + 1
    """
    t = sp.Symbol("t")
    total = sp.Integer(target.ideal)
    for operation, coefficient in relation(source, target).items():
        term = operation.weight * excess.diff(eta, operation.eta_order).diff(alpha, operation.alpha_order)
        if operation.over is not None:
            scaled = sp.factor_terms(sp.expand_mul(term.subs(operation.over, operation.over * t)))
            constant, integrand = scaled.as_independent(t, as_Add=False)
            term = operation.over * constant * sp.Integral(integrand, (t, 0, 1))
        total += coefficient * term
    return total


def power_law_factor(source: Quantity, target: Quantity, n: sp.Expr, i: sp.Expr) -> sp.Expr:
    """The factor by which a term eta^n alpha^i of ``source`` is multiplied on its way to ``target``.

    >>> power_law_factor(Quantity.CHEMICAL_POTENTIAL, Quantity.COMPRESSIBILITY_FACTOR, 3, 0)
    3/4
    """
    total = sp.S.Zero
    for operation, coefficient in relation(source, target).items():
        powers = {eta: n - operation.eta_order, alpha: i - operation.alpha_order}
        factor = sp.ff(n, operation.eta_order) * sp.ff(i, operation.alpha_order)
        if operation.over is not None:
            factor /= powers[operation.over] + operation.weight.as_coeff_exponent(operation.over)[1] + 1
        total += coefficient.xreplace({eta: 1, alpha: 1}) * factor
    return total
