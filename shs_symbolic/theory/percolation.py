"""Clusters of stuck spheres (Chiew and Glandt 1983), from the connectedness form of the Percus-Yevick solution.

The premise is that the part of g(r) whose two particles lie in one cluster has a transform of the form of Eq. (D2)
too. Only the conditions differ. While clusters are finite this part vanishes far away, so s^2 G(s) = O(s^2). And two
particles that touch are connected, so it has the whole of the delta at contact, whose weight is L2.
"""

from functools import cache

import sympy as sp

from shs_symbolic.algebra.polynomials import exponential_series, one_fraction, quotient_series
from shs_symbolic.theory import solvent
from shs_symbolic.theory.standard_routes import compressibility_equation
from shs_symbolic.theory.symbols import L0, L1, L2, alpha, eta, s, tau


@cache
def connected_transform() -> sp.Expr:
    """The Laplace transform of r times the connected part of g(r)."""
    small_s = sp.expand(solvent.NUMERATOR * exponential_series(-s, 2))
    (solution,) = sp.linsolve([small_s.coeff(s, 0), small_s.coeff(s, 1)], [L0, L1])
    return solvent.transform().xreplace(dict(zip((L0, L1), solution, strict=True)))


@cache
def mean_cluster_size() -> sp.Expr:
    """The mean size of the cluster that holds a given particle: Eq. (B3), with the connected part for g(r) - 1.

    >>> mean_cluster_size()
    (12*L2*eta - 1)**(-2)
    """
    decay = exponential_series(-s, 3)
    series = {sp.exp(-s): decay, solvent.PSI[0]: sp.expand(solvent.psi(0, decay))}
    top, bottom = connected_transform().xreplace(series).as_numer_denom()
    moment = -quotient_series(top, bottom, s, 2)[1]
    return sp.factor(one_fraction(compressibility_equation(moment, 3)))


@cache
def threshold_weight() -> sp.Expr:
    """The L2 at which the mean cluster size diverges. With a larger one, a cluster spans the system."""
    (weight,) = sp.roots(sp.denom(mean_cluster_size()), L2)
    return weight


@cache
def margin() -> sp.Expr:
    """Positive until the state percolates."""
    return 1 - L2 / threshold_weight()


def _at_threshold(expression: sp.Expr) -> sp.Expr:
    return one_fraction(expression.xreplace({L2: threshold_weight(), alpha: 1 / (12 * tau)}))


@cache
def threshold() -> sp.Expr:
    """The tau at which that L2 solves the quadratic of Eq. (D5), as either of its two roots.

    >>> threshold().subs(eta, sp.Rational(1, 5))
    17/96
    """
    slope, constant = sp.Poly(sp.numer(_at_threshold(solvent.root().equation)), tau).all_coeffs()
    return sp.factor(-constant / slope)


@cache
def square_root_at_threshold() -> sp.Expr:
    """K along that curve. Where it is negative the curve lies on the unphysical root, and is no threshold."""
    return sp.factor(_at_threshold(solvent.root().square_root_value).xreplace({tau: threshold()}))


@cache
def lowest_threshold() -> sp.Expr:
    """The eta at which K = 0 and the percolation line ends, on the edge of the states with no real solution."""
    factors = (factor for factor, _ in sp.factor_list(sp.numer(square_root_at_threshold()))[1])
    (quadratic,) = [factor for factor in factors if sp.degree(factor, eta) == 2]
    a, b, c = sp.Poly(quadratic, eta).monic().all_coeffs()
    return sp.together((-b + sp.sqrt(b**2 - 4 * a * c)) / (2 * a))
