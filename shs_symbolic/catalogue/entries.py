"""The named formulas. Each is defined in terms of other names, which keeps it short enough to read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from shs_symbolic.algebra.polynomials import collected, taylor_polynomial
from shs_symbolic.theory import coupling, rods, solute, solvent, standard_routes
from shs_symbolic.theory.potential import ContactValues
from shs_symbolic.theory.routes import closed_forms
from shs_symbolic.theory.routes.definitions import CARNAHAN_STARLING, Source, route, sources
from shs_symbolic.theory.symbols import HALF, L0, L1, L2, X_FROM_ETA, W, alpha, beta_p, d, eta, q, s, xi
from shs_symbolic.theory.thermodynamics import Quantity, symbolic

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


_named = sp.Symbol
_Z, _MU, _F = Quantity.COMPRESSIBILITY_FACTOR, Quantity.CHEMICAL_POTENTIAL, Quantity.FREE_ENERGY


def _entire(expression: sp.Expr, variable: sp.Symbol) -> Definition:
    return Definition(expression, {(variable, sp.S.Zero): taylor_polynomial(expression, variable, 1)}, None, variable)


def _density_integral(name: str, target: Quantity) -> Definition:
    (source,) = sources(route(name))
    value = closed_forms.closed_form(source, target)
    denominators = [power.base for power in value.atoms(sp.Pow) if power.exp < 0]
    limits: Limits = {(eta, sp.S.Zero): sp.Integer(target.ideal)} if eta in denominators else {}
    for pole in sorted({root for base in denominators if base.free_symbols == {alpha} for root in sp.roots(base)}):
        limits[alpha, pole] = target.ideal + closed_forms.closed_form(source, target, pole)
    integral = IntegralForm(sp.Integer(target.ideal), *closed_forms.integral_form(source, target))
    return Definition(target.ideal + value, limits, integral)


def _compressibility_route_Z() -> sp.Expr:
    return collected(1 + closed_forms.closed_form(sources(route("c"))[0], _Z), L2)


def _energy_route(part: int, target: Quantity) -> sp.Expr:
    return closed_forms.closed_form(sources(route("e"))[part], target)


def _protocol_B() -> Definition:
    integral = IntegralForm(sp.S.Zero, sp.S.One, xi, closed_forms.protocol_B_integrand())
    limits: Limits = {(W, sp.S.Zero): closed_forms.protocol_B_potential(sp.S.Zero)}
    return Definition(closed_forms.protocol_B_potential(), limits, integral)


def _virial_route_Z() -> sp.Expr:
    y, slope = sp.Dummy("y"), solvent.contact().slope
    general = sp.expand(standard_routes.virial_equation(ContactValues(y, slope), 3)).subs(alpha * y, L2)  # Eq. (D7)
    return collected(general.xreplace({y: solvent.contact().y}), L2, alpha)


def _solute_slope() -> sp.Expr:
    y, slope = solute.contact()
    return (xi * slope + y - _named("y_xi_contact")) / xi


def _coupling_integrand(y: str, slope: str, dimension: sp.Expr | int) -> sp.Expr:
    contact = ContactValues(_named(y), _named(slope))
    integrand = sp.expand(coupling.coupling_integrand(contact, dimension) / xi ** (dimension - 1))
    return xi ** (dimension - 1) * sp.collect(sp.powsimp(integrand), list(contact))


def _general_potential() -> sp.Expr:
    return coupling.chemical_potential(sp.Integral(sp.Function("M")(xi, eta, alpha), (xi, HALF, 1)), d)


def _general_mu_route_Z() -> sp.Expr:
    logarithm, rest = _general_potential().as_independent(sp.Integral, as_Add=True)
    return closed_forms.closed_form(Source(_MU, logarithm), _Z) + symbolic(_MU, _Z, rest)


def _general_energy(y: sp.Expr) -> sp.Expr:
    return sp.powsimp(standard_routes.energy_equation(ContactValues(y, sp.S.Zero), d))


def _general_energy_route_Z() -> sp.Expr:
    return sp.Function("Z_HS")(eta) + symbolic(Quantity.ENERGY, _Z, _general_energy(sp.Function("y")(eta, alpha))) - 1


def _general_compressibility_route_Z() -> sp.Expr:
    susceptibility = standard_routes.compressibility_equation(sp.Function("H")(eta, alpha), d)
    return symbolic(Quantity.INVERSE_SUSCEPTIBILITY, _Z, 1 / susceptibility) - 1


def _general_virial_route_Z() -> sp.Expr:
    contact = ContactValues(_named("y"), _named("y_prime"))
    return 1 + sp.powsimp(sp.factor(standard_routes.virial_equation(contact, d) - 1))


def _energy() -> sp.Expr:
    return standard_routes.energy_equation(ContactValues(L2 / alpha, sp.S.Zero), 3)


def _psi(order: int) -> Entry:
    description = f"Auxiliary function of order {order} in G(s)"
    return Entry(f"psi{order}", rf"\psi_{order}(s)", "D3", description, lambda: _entire(solvent.psi(order), s))


def _wave(name: str, latex: str, part: int) -> Entry:
    description = f"{('Real', 'Imaginary')[part]} part of the denominator of G(s) at s = i q"
    return Entry(name, latex, "D2", description, lambda: _entire(solvent.wave_components()[part], q))


def _potential_from_Z(kind: str, description: str, equation: str) -> Entry:
    def derive() -> Definition:
        return Definition(_named(f"f_{kind}") + _named(f"Z_{kind}") - 1, potential_of=kind)

    return Entry(f"mu_{kind}", rf"\beta\mu_{{\mathrm{{ex}}}}^{{({kind})}}", equation, description, derive)


def _square_in_L2(expression: Any) -> sp.Expr:
    """A factored expression with each factor collected in L2, as in Eq. (D10)."""
    return expression.replace(lambda e: e.is_Add and e.has(L2), lambda e: sp.collect(e, L2, sp.factor))


def _per_density(expression: sp.Expr) -> sp.Expr:
    """An expression of the rods with its factor beta p/eta named, which removes the 0/0 at eta = 0."""
    return _named("Z_rods") * sp.factor(expression * eta / beta_p)


ENTRIES = (
    Entry(
        "K",
        "K",
        "D6",
        "Square root in the Percus-Yevick solution",
        lambda: sp.sqrt(collected(solvent.root().radicand, alpha)),
    ),
    Entry("L0", "L_0", "D4", "Constant term in the numerator of G(s)", lambda: solvent.linear_coefficients()[L0]),
    Entry("L1", "L_1", "D4", "Coefficient of s in the numerator of G(s)", lambda: solvent.linear_coefficients()[L1]),
    Entry("L2", "L_2", "D5", "Coefficient of s^2 in the numerator of G(s)", lambda: solvent.root().value),
    *map(_psi, range(3)),
    Entry("G", "G(s)", "D2", "Premise: Laplace transform of r g(r)", solvent.transform),
    Entry("y_contact", "y(1)", "D7", "Cavity function at contact", lambda: solvent.root().value / alpha),
    Entry("y_prime_contact", "y'(1)", "D8", "Slope of the cavity function at contact", lambda: solvent.contact().slope),
    Entry(
        "inverse_susceptibility",
        r"\chi^{-1}",
        "D10",
        "1/chi from the compressibility equation",
        lambda: _square_in_L2(solvent.inverse_susceptibility()),
    ),
    Entry(
        "y_reg",
        r"y_{\mathrm{reg}}",
        "D13",
        "Premise: regular part of y(r) at r = 0",
        lambda: _square_in_L2(solvent.zero_separation_value()),
    ),
    Entry(
        "eta_minus", r"\eta_-", "D11", "Lower edge of the states with no real solution", lambda: solvent.gap_edges()[0]
    ),
    Entry(
        "eta_plus", r"\eta_+", "D11", "Upper edge of the states with no real solution", lambda: solvent.gap_edges()[1]
    ),
    _wave("Q_re", r"Q_{\mathrm{re}}(q)", 0),
    _wave("Q_im", r"Q_{\mathrm{im}}(q)", 1),
    Entry("S", "S(q)", "D2", "Structure factor", lambda: 1 / (_named("Q_re") ** 2 + _named("Q_im") ** 2)),
    Entry("L1_xi", r"L_1^{(\xi)}", "D17", "Coefficient of s in the numerator of G_xi(s)", solute.linear_coefficient),
    Entry(
        "L2_xi", r"L_2^{(\xi)}", "D18", "Coefficient of s^2 in the numerator of G_xi(s)", solute.quadratic_coefficient
    ),
    Entry(
        "G_xi",
        r"G_\xi(s)",
        "D16",
        "Premise: Laplace transform of r g_xi(r)",
        lambda: solvent.transform(solute.NUMERATOR, xi),
    ),
    Entry(
        "y_xi_contact", r"y_\xi(\xi)", "D19", "Solute-solvent cavity function at contact", lambda: solute.contact().y
    ),
    Entry("y_xi_prime_contact", r"y'_\xi(\xi)", "D20", "Its slope at contact", _solute_slope),
    Entry(
        "M_xi",
        r"M_\xi",
        "4.2",
        "Integrand of the chemical-potential route",
        lambda: _coupling_integrand("y_xi_contact", "y_xi_prime_contact", 3),
    ),
    Entry("W", "W", "D18", "(K/(1 - eta) - 1)/2, through which the protocol acts", solute.screening),
    Entry("x", "x", "2.16", "eta/(1 - eta)", lambda: X_FROM_ETA),
    Entry("u_ex", r"u_{\mathrm{ex}}/\epsilon", "B7", "Excess internal energy, in units of the well depth", _energy),
    Entry("Z_v", "Z^{(v)}", "D9", "Compressibility factor, virial route", _virial_route_Z),
    Entry(
        "Z_cs",
        r"Z_{\mathrm{HS}}^{\mathrm{CS}}",
        "4.17",
        "Premise: Carnahan-Starling Z of hard spheres",
        lambda: CARNAHAN_STARLING,
    ),
    Entry(
        "Z_e",
        "Z^{(e)}",
        "B8",
        "Compressibility factor, energy route with Carnahan-Starling",
        lambda: _named("Z_cs") + _energy_route(0, _Z),
    ),
    Entry("Z_c", "Z^{(c)}", "B10", "Compressibility factor, compressibility route", _compressibility_route_Z),
    Entry(
        "Z_zs",
        r"Z^{(\mathrm{ZS})}",
        "D14",
        "Compressibility factor, zero-separation route",
        lambda: _density_integral("zs", _Z),
    ),
    Entry(
        "f_v",
        r"\beta f_{\mathrm{ex}}^{(v)}",
        "D9",
        "Excess free energy, virial route",
        lambda: _density_integral("v", _F),
    ),
    Entry(
        "f_e",
        r"\beta f_{\mathrm{ex}}^{(e)}",
        "B8",
        "Excess free energy, energy route with Carnahan-Starling",
        lambda: _energy_route(0, _F) + _energy_route(1, _F),
    ),
    _potential_from_Z("v", "Excess chemical potential, virial route", "2.26"),
    _potential_from_Z("e", "Excess chemical potential, energy route with Carnahan-Starling", "2.26"),
    Entry(
        "mu_c",
        r"\beta\mu_{\mathrm{ex}}^{(c)}",
        "2.26",
        "Excess chemical potential, compressibility route",
        lambda: _density_integral("c", _MU),
    ),
    Entry(
        "mu_zs",
        r"\beta\mu_{\mathrm{ex}}^{(\mathrm{ZS})}",
        "D12",
        "Excess chemical potential, zero-separation route",
        lambda: Definition(sp.log(_named("y_reg")), potential_of="zs"),
    ),
    Entry(
        "mu_B",
        r"\beta\mu_{\mathrm{ex}}^{(\mu_{\mathrm{B}})}",
        "4.1",
        "Excess chemical potential, protocol B",
        _protocol_B,
    ),
    Entry(
        "K_rods",
        r"K_{\mathrm{rods}}",
        "C4",
        "Rods: square root in the equation of state",
        lambda: sp.sqrt(sp.factor(rods.root().radicand)),
    ),
    Entry("beta_p_rods", r"\beta p", "C4", "Rods: pressure", lambda: rods.root().value),
    Entry("Z_rods", r"Z_{\mathrm{rods}}", "C4", "Rods: compressibility factor", lambda: rods.root().value / eta),
    Entry(
        "G_xi_rods",
        r"G_\xi(s)",
        "C2",
        "Rods, premise: Laplace transform of g_xi(r)",
        lambda: rods.transform() * eta * _named("Z_rods") / beta_p,
    ),
    Entry(
        "y_xi_contact_rods",
        r"y_\xi(\xi)",
        "3.3",
        "Rods: solute-solvent cavity function at contact",
        lambda: _per_density(rods.solute_contact().y),
    ),
    Entry(
        "y_xi_prime_contact_rods",
        r"y'_\xi(\xi)",
        "3.3",
        "Rods: its slope at contact",
        lambda: _per_density(rods.solute_contact().slope),
    ),
    Entry(
        "M_xi_rods",
        r"M_\xi",
        "3.2",
        "Rods: integrand of the chemical-potential route",
        lambda: _per_density(rods.integrand()),
    ),
    Entry(
        "mu_rods",
        r"\beta\mu_{\mathrm{ex}}",
        "3.5",
        "Rods: excess chemical potential, for every protocol",
        rods.coupling_potential,
    ),
    Entry(
        "M_xi_d",
        r"M_\xi",
        "2.24",
        "In d dimensions: M_xi from the contact values y_xi and y_xi_prime",
        lambda: _coupling_integrand("y_xi", "y_xi_prime", d),
    ),
    Entry(
        "mu_d",
        r"\beta\mu_{\mathrm{ex}}",
        "2.22",
        "In d dimensions: excess chemical potential from M_xi",
        _general_potential,
    ),
    Entry("Z_mu_d", r"Z^{(\mu)}", "2.28", "In d dimensions: Z of the chemical-potential route", _general_mu_route_Z),
    Entry(
        "Z_v_d", "Z^{(v)}", "B4", "In d dimensions: Z from the contact values y and y_prime", _general_virial_route_Z
    ),
    Entry(
        "u_ex_d",
        r"u_{\mathrm{ex}}/\epsilon",
        "B7",
        "In d dimensions: excess internal energy",
        lambda: _general_energy(_named("y")),
    ),
    Entry("Z_e_d", "Z^{(e)}", "B8", "In d dimensions: Z of the energy route", _general_energy_route_Z),
    Entry(
        "Z_c_d",
        "Z^{(c)}",
        "B10",
        "In d dimensions: Z from the moment H of g(r) - 1, Eq. (B9)",
        _general_compressibility_route_Z,
    ),
)
