"""Identities of the Percus-Yevick solution: its conditions, its branch point and its structure factor."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from shs_symbolic.catalogue import lookup
from shs_symbolic.catalogue.reading import read
from shs_symbolic.export.latex.equations import Equation
from shs_symbolic.export.latex.prose import label
from shs_symbolic.paper import printed
from shs_symbolic.paper.identities.records import Identity, Sides, as_printed, typed, value
from shs_symbolic.theory import potential, rods, solute, solvent
from shs_symbolic.theory.symbols import L2, alpha, alpha_xi, eta, q, xi


def _large_s(numerator: sp.Expr, distance: sp.Expr, stickiness: sp.Expr) -> Sides:
    weight, step, _ = solvent.contact_expansion(numerator)
    return weight, weight - potential.adhesion_condition(weight, step, distance, stickiness)


def _fully_coupled(name: str) -> Identity:
    own = name.replace("_xi", "")
    return Identity(
        f"{name} = {own} at xi = 1",
        "D16",
        lambda: (rods.as_solvent(lookup.generic(sp.Symbol(name))), sp.Symbol(own)),
        lambda: Equation(label(name), sp.Symbol(own)),
        "at xi = 1",
    )


def _at_branch_point(text: str) -> sp.Expr:
    place = {v: printed.expression(printed.FORMULAS[f"Appendix D, {v}_c of c, exact"]) for v in (eta, alpha)}
    return lookup.generic(read(text)).xreplace(place)


def _branch_point(equation: str, name: str, expected: str, condition: str) -> Identity:
    return Identity(
        f"{name} = {expected} {condition}",
        equation,
        lambda: (_at_branch_point(name), read(expected)),
        lambda: Equation(label(name), read(expected)),
        condition,
    )


def _radicand_at(edge: str) -> Sides:
    return solvent.root().radicand.xreplace({eta: sp.Symbol(edge)}), sp.S.Zero


def _structure_from_definition() -> Sides:
    """It holds for any L2, and is much shorter with L2 left free."""
    closed = lookup.definition("S").expression
    closed = closed.xreplace({symbol: lookup.definition(str(symbol)).expression for symbol in closed.free_symbols})
    defined = solvent.structure_factor_definition(
        solvent.transform().xreplace({solvent.DENOMINATOR: solvent.denominator()})
    )
    left, right = (
        side.xreplace(solvent.linear_coefficients()).xreplace({L2: sp.Symbol("free")}) for side in (closed, defined)
    )
    return left, right


def _structure_at_zero() -> Sides:
    limits = {sp.Symbol(name): lookup.definition(name).limits[q, sp.S.Zero] for name in ("Q_re", "Q_im")}
    return lookup.definition("S").expression.xreplace(limits), 1 / sp.Symbol("inverse_susceptibility")


def solvent_identities() -> Iterator[Identity]:
    # SMALL_S G
    claim = "the delta and the step in G follow the Boltzmann factor"
    yield Identity(
        claim, "D5", partial(_large_s, solvent.NUMERATOR, sp.S.One, alpha), condition="the delta and the step"
    )
    yield as_printed("Eq. (D5)", "L2", "the stable root")
    yield as_printed("Eq. (D7)", "y_contact", "from large s")
    yield as_printed("Eq. (D8)", "y_prime_contact", "from large s")
    yield as_printed("Eq. (D10)", "inverse_susceptibility", "from small s")
    yield typed("D10", "inverse_susceptibility = L0^2")
    yield typed("D13", "y_reg = L0^2")
    yield value("D7", "y_contact", alpha, sp.S.Zero, "(1 + eta/2)/(1 - eta)^2")
    for edge, sign in (("eta_minus", "-"), ("eta_plus", "+")):
        yield Identity(f"K = 0 at {edge}", "D11", partial(_radicand_at, edge), "K=0", f"at eta = {edge}")
        yield as_printed(f"Eq. (D11), eta{sign}", edge)
        yield _branch_point("D11", edge, "(3*sqrt(2) - 4)/2", "at alpha = (2 + sqrt(2))/4")
    yield _branch_point("D10", "inverse_susceptibility", "0", "at the branch point")
    definition = r"S(q)=1-\frac{12 \eta}{i q}[G(i q)-G(-i q)]"
    yield Identity("S(q) = 1 + rho h(q)", "D2", _structure_from_definition, definition)
    yield Identity("S(0) = chi", "B3", _structure_at_zero, r"S(0)=\chi")


def solute_identities() -> Iterator[Identity]:
    # SMALL_S G_xi
    claim = "the delta and the step in G_xi follow the Boltzmann factor"
    yield Identity(claim, "D18", partial(_large_s, solute.NUMERATOR, xi, alpha_xi), condition="the delta and the step")
    yield as_printed("Eq. (D19)", "y_xi_contact", "from large s")
    yield as_printed("Eq. (D20)", "xi y_xi_prime_contact", "from large s")
    yield from map(_fully_coupled, ("L1_xi", "L2_xi", "G_xi", "y_xi_contact", "y_xi_prime_contact"))
    yield typed("D18", "W = (K/(1 - eta) - 1)/2")
