"""The derived expression that stands opposite each formula of the paper."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from shs_symbolic.catalogue import lookup
from shs_symbolic.series.stickiness import stickiness_coefficients
from shs_symbolic.series.virial import virial_coefficient
from shs_symbolic.theory import coupling, potential, rods, solvent, standard_routes
from shs_symbolic.theory.potential import ContactValues
from shs_symbolic.theory.routes.definitions import Route, route
from shs_symbolic.theory.symbols import alpha, alpha_xi, d, eta, r, s, xi
from shs_symbolic.theory.thermodynamics import Quantity, symbolic

_Z, _MU = Quantity.COMPRESSIBILITY_FACTOR, Quantity.CHEMICAL_POTENTIAL
_SOLUTE = ContactValues(*sp.symbols("y_xi y_xi_prime"))
_mu, _u, _chi, _H = (sp.Function(name)(eta, alpha) for name in ("mu", "u", "chi", "H"))


def any_protocol() -> Route:
    return route("mu", protocol="f(xi)")


@cache
def weak_stickiness(name: str | Route) -> dict[int, sp.Expr]:
    return stickiness_coefficients(2, name)


def _named(name: str, dimension: int | None = None) -> Callable[[], sp.Expr]:
    return lambda: lookup.definition(name).expression.xreplace({d: dimension} if dimension else {})


@cache
def _general_b4() -> sp.Poly:
    return sp.Poly(virial_coefficient(4, any_protocol()), alpha)


def _general_b4_term(power: int) -> Callable[[], sp.Expr]:
    return lambda: _general_b4().nth(power)


DERIVED: dict[str, Callable[[], sp.Expr]] = {
    "Eq. (2.13)": lambda: coupling.insertion_probability(d),
    "Eq. (2.15)": lambda: -coupling.chemical_potential(sp.S.Zero, d),
    "Eq. (2.19)": lambda: potential.shell_density(d) * sp.Function("M")(xi, eta, alpha),
    "Eq. (2.22)": _named("mu_d"),
    "Eq. (2.23)": lambda: potential.boltzmann_factor(xi, alpha_xi).diff(xi),
    "Eq. (2.24)": _named("M_xi_d"),
    "Eq. (2.26)": lambda: sp.Derivative(eta * (symbolic(_MU, _Z, _mu) - 1), eta),
    "Eq. (2.27)": lambda: symbolic(_MU, _Z, _mu),
    "Eq. (2.28)": _named("Z_mu_d"),
    "Eq. (3.1)": _named("mu_d", 1),
    "Eq. (3.2)": lambda: coupling.coupling_integrand(_SOLUTE, 1),
    "Eq. (3.3), y": _named("y_xi_contact_rods"),
    "Eq. (3.3), y'": _named("y_xi_prime_contact_rods"),
    "Eq. (3.4)": _named("M_xi_rods"),
    "Eq. (3.5)": _named("mu_rods"),
    "Eq. (4.1)": _named("mu_d", 3),
    "Eq. (4.2)": lambda: coupling.coupling_integrand(_SOLUTE, 3),
    "Eq. (4.3)": _named("Z_mu_d", 3),
    "Eq. (4.6)": lambda: virial_coefficient(2, any_protocol()),
    "Eq. (4.7)": lambda: virial_coefficient(3, any_protocol()),
    "Eq. (4.8)": lambda: virial_coefficient(3, "zs"),
    **{f"Eq. (4.{8 + power})": _general_b4_term(power) for power in range(2, 6)},
    "Eq. (4.16)": lambda: weak_stickiness(any_protocol())[2],
    "Eq. (B4)": _named("Z_v_d"),
    "Eq. (B6)": lambda: alpha * sp.Derivative(symbolic(Quantity.ENERGY, _Z, _u), alpha),
    "Eq. (B7)": _named("u_ex_d"),
    "Eq. (B8)": _named("Z_e_d"),
    "Eq. (B10), first form": lambda: symbolic(Quantity.INVERSE_SUSCEPTIBILITY, _Z, 1 / _chi) - 1,
    "Eq. (B10)": _named("Z_c_d"),
    "Eq. (C3), Psi": lambda: rods.boltzmann_transform(sp.S.One, alpha) * sp.exp(-s),
    "Eq. (C3), Psi_xi": lambda: rods.boltzmann_transform(xi, alpha_xi) * sp.exp(-s * xi),
    "Eq. (C4)": _named("beta_p_rods"),
    "Eq. (C5), weight of the delta": lambda: sp.limit(rods.neighbour_transform(xi, alpha_xi) / eta, s, sp.oo),
    "Eq. (C6)": rods.cavity_function,
    "Eq. (D4), L0": _named("L0"),
    "Eq. (D4), L1": _named("L1"),
    "Eq. (D5)": _named("L2"),
    "Eq. (D6)": _named("K"),
    "Eq. (D7)": lambda: solvent.contact().y,
    "Eq. (D8)": _named("y_prime_contact"),
    "Eq. (D9)": _named("Z_v"),
    "Appendix D, chi from H_2": lambda: standard_routes.compressibility_equation(_H, 3),
    "Eq. (D10)": _named("inverse_susceptibility"),
    "Eq. (D11), eta-": _named("eta_minus"),
    "Eq. (D11), eta+": _named("eta_plus"),
    "Appendix D, alpha_c of c, exact": lambda: solvent.branch_point()[1],
    "Appendix D, eta_c of c, exact": lambda: solvent.branch_point()[0],
    "Eq. (D13), a premise, against 1/chi": _named("inverse_susceptibility"),
    "Eq. (D14)": lambda: symbolic(_MU, _Z, _mu),
    "Eq. (D17)": _named("L1_xi"),
    "Eq. (D18)": _named("L2_xi"),
    "Eq. (D19)": _named("y_xi_contact"),
    "Eq. (D20)": lambda: xi * lookup.definition("y_xi_prime_contact").expression,
    "Section IV A, b_4^HS of mu": _general_b4_term(0),
    "Section IV A, b_4,1 of mu": _general_b4_term(1),
}


def comparable(expression: sp.Expr) -> sp.Expr:
    """A formula in a form that the prover can decide.

    A distribution is integrated against r^(d - 1) y(r). Under an integral, an unspecified function of the state gets
    an instance: a polynomial with free coefficients where the formula is linear in it, and for H its value at low
    density.
    """
    if expression.has(sp.DiracDelta):
        return potential.contact_integral(r ** (d - 1) * _SOLUTE.near(xi) * expression, xi)
    if not expression.has(sp.Integral, sp.Derivative):
        return expression

    def polynomial(*arguments: sp.Expr) -> sp.Expr:
        return sp.Add(*(sp.Symbol(f"c{n}") * sp.prod(arguments[-1:]) * sp.prod(arguments) ** n for n in range(3)))

    instance: Any = expression
    for name in ("M", "mu", "u", "y"):
        instance = instance.replace(sp.Function(name), polynomial)
    instance = instance.replace(_chi.func, lambda *arguments: 1 / polynomial(*arguments))
    if instance.has(_H.func):
        dilute = sp.cancel(potential.mayer_integral(sp.S.One, alpha, 3) / potential.shell_density(3))
        instance = instance.replace(_H.func, lambda *_: dilute).xreplace({d: 3})
    return expression if instance == expression else _integrated(instance)


def _integrated(expression: sp.Expr) -> sp.Expr:
    def integrate(integral: sp.Integral) -> sp.Expr:
        value = integral.function.doit()
        for variable, lower, upper in integral.limits:
            is_polynomial = (expanded := sp.expand(value)).is_polynomial(variable)
            primitive = (
                sp.Poly(expanded, variable).integrate().as_expr() if is_polynomial else sp.integrate(value, variable)
            )
            value = primitive.subs(variable, upper) - primitive.subs(variable, lower)
        return value

    return expression.replace(lambda node: isinstance(node, sp.Integral), integrate).doit()
