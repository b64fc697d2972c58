"""Sticky hard rods, Section III and Appendix C. The solution is exact, so every route gives the same answer.

The premise is Eq. (C2): in one dimension each particle interacts with its two neighbours alone.
"""

from functools import cache

import sympy as sp

from shs_symbolic.algebra.polynomials import RegularRoot, exponential_series, factorised, one_fraction, quotient_series
from shs_symbolic.theory.coupling import chemical_potential, coupling_integrand
from shs_symbolic.theory.potential import ContactValues, boltzmann_factor, contact_integral
from shs_symbolic.theory.standard_routes import compressibility_equation
from shs_symbolic.theory.symbols import HALF, K_rods, alpha, alpha_xi, beta_p, eta, r, s, xi

_ONE = sp.S.One


def boltzmann_transform(distance: sp.Expr, stickiness: sp.Expr) -> sp.Expr:
    """Psi(s) e^(s distance), Eq. (C3): the Laplace transform of the Boltzmann factor, measured from contact."""
    shell = contact_integral(sp.exp(-s * (r - distance)) * boltzmann_factor(distance, stickiness), distance)
    return 1 / s + shell


def neighbour_transform(distance: sp.Expr, stickiness: sp.Expr) -> sp.Expr:
    """Psi(s + beta p)/Psi(beta p) times e^(s distance): the transform of the distribution of the gap to a neighbour."""
    psi = boltzmann_transform(distance, stickiness)
    return factorised(psi.xreplace({s: s + beta_p}) / psi.xreplace({s: beta_p}))


def transform(distance: sp.Expr = xi, stickiness: sp.Expr = alpha_xi) -> sp.Expr:
    """Premise: G_xi(s), Eq. (C2), the Laplace transform of g_xi(r)."""
    first = neighbour_transform(distance, stickiness) * sp.exp(-s * distance)
    return first / (eta * (1 - neighbour_transform(_ONE, alpha) * sp.exp(-s)))


@cache
def _small_s_series() -> list[sp.Expr]:
    """s G(s) = 1 + H_0 s + ..., for the solvent."""
    product = s * transform(_ONE, alpha).xreplace({sp.exp(-s): exponential_series(-s, 4)})
    top, bottom = product.as_numer_denom()
    return [factorised(term) for term in quotient_series(top, bottom, s, 2)]


@cache
def density() -> sp.Expr:
    """eta in terms of beta p, from g(r) -> 1 far away."""
    return eta * _small_s_series()[0]


@cache
def root() -> RegularRoot:
    """The equation of state, Eq. (C4), as the physical root of a quadratic for beta p."""
    return RegularRoot(sp.numer(one_fraction(density() - eta)), beta_p, K_rods, eta)


@cache
def cavity_function() -> sp.Expr:
    """y_xi(r) in the first shell, Eq. (C6): the inverse transform of the one pole of the first term of G_xi(s)."""
    residue = sp.cancel((s + beta_p) * neighbour_transform(xi, alpha_xi) / eta).xreplace({s: -beta_p})
    return sp.factor(residue) * sp.exp(-beta_p * (r - xi))


@cache
def solute_contact() -> ContactValues:
    """y_xi(xi) and y'_xi(xi), Eq. (3.3)."""
    return ContactValues(cavity_function().xreplace({r: xi}), cavity_function().diff(r).xreplace({r: xi}))


def as_solvent(expression: sp.Expr) -> sp.Expr:
    """A property of the solute when it is fully coupled."""
    return expression.xreplace({alpha_xi: alpha, xi: _ONE})


@cache
def contact() -> ContactValues:
    """y(1) and y'(1)."""
    return ContactValues(*map(as_solvent, solute_contact()))


@cache
def inverse_susceptibility() -> sp.Expr:
    """1/chi from the moment H_0."""
    susceptibility = compressibility_equation(_small_s_series()[1], 1)
    return sp.factor(1 / susceptibility.xreplace({eta: density()}))


@cache
def zero_separation_value() -> sp.Expr:
    """y(0): with nearest-neighbour forces, the first-shell form of y(r) holds inside the core too."""
    return as_solvent(cavity_function()).xreplace({r: sp.S.Zero})


@cache
def integrand() -> sp.Expr:
    """M_xi, Eq. (3.2), for any protocol."""
    return sp.factor(coupling_integrand(solute_contact(), 1))


@cache
def antiderivative() -> sp.Expr:
    """The function whose derivative is M_xi, Eq. (3.4). M_xi dxi is an exact differential in xi and alpha_xi."""
    stickiness, slope = sp.Dummy("stickiness"), sp.Dummy("slope")
    form = integrand().xreplace({alpha_xi.diff(xi): slope, alpha_xi: stickiness})
    along_stickiness = sp.cancel(form.diff(slope))
    top, bottom = sp.fraction(along_stickiness)
    first = sp.cancel(top / bottom.diff(stickiness)) * sp.log(sp.cancel(bottom / bottom.xreplace({stickiness: 0})))
    along_xi = one_fraction(form.xreplace({slope: 0}) - first.diff(xi))
    return (first + sp.Poly(along_xi, xi).integrate().as_expr()).xreplace({stickiness: alpha_xi})


@cache
def coupling_potential() -> sp.Expr:
    """beta mu_ex, Eq. (3.5). Only the ends of the protocol enter."""
    start = antiderivative().xreplace({alpha_xi: sp.S.Zero, xi: HALF})
    potential = chemical_potential(as_solvent(antiderivative()) - start, 1)
    return sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(potential)))
