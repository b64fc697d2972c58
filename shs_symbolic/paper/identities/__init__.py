"""The identities that ``shs verify`` proves: the paper's analytic claims, and the closed forms it omits."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from shs_symbolic.algebra.polynomials import one_fraction, quotient_series
from shs_symbolic.catalogue import lookup
from shs_symbolic.catalogue.reading import Diff, read
from shs_symbolic.export.tables.cells import Cell, Table
from shs_symbolic.paper import printed
from shs_symbolic.paper.counterparts import DERIVED, any_protocol, comparable, weak_stickiness
from shs_symbolic.paper.identities.records import Identity, Sides, typed
from shs_symbolic.progress import tracked
from shs_symbolic.proof.prover import Verdict, prove
from shs_symbolic.series.virial import virial_coefficients
from shs_symbolic.theory import potential, rods, solute, solvent
from shs_symbolic.theory.routes import closed_forms
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import PAPER_ROUTES
from shs_symbolic.theory.routes.fluids import RODS
from shs_symbolic.theory.symbols import HALF, L2, W, alpha, alpha_xi, eta, q, xi


def _at(expression: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
    return lookup.generic(expression).subs(variable, value)


def _value(equation: str, name: str, variable: sp.Symbol, value: sp.Expr, expected: str) -> Identity:
    claim = f"{name} = {expected} at {variable} = {value}"
    return Identity(claim, equation, lambda: (_at(sp.Symbol(name), variable, value), read(expected)))


def _as_printed(claim: str, where: str) -> Identity:
    equation = where.partition("(")[2].partition(")")[0]
    return Identity(
        claim, equation, lambda: (comparable(DERIVED[where]()), comparable(printed.expression(printed.FORMULAS[where])))
    )


def _split(expression: sp.Expr) -> Sides:
    """An expression that vanishes, as its first term against the rest."""
    first, *rest = sp.Add.make_args(expression)
    return first, -sp.Add(*rest)


def _small_s(numerator: sp.Expr, distance: sp.Expr, order: int) -> Sides:
    return _split(solvent.small_s_conditions(numerator, distance)[order])


def _large_s(numerator: sp.Expr, distance: sp.Expr, stickiness: sp.Expr) -> Sides:
    weight, step, _ = solvent.contact_expansion(numerator)
    return _split(potential.adhesion_condition(weight, step, distance, stickiness))


def _fully_coupled(name: str) -> Identity:
    own = name.replace("_xi", "")
    return Identity(
        f"{name} = {own} at xi = 1",
        "D16",
        lambda: (rods.as_solvent(lookup.generic(sp.Symbol(name))), sp.Symbol(own)),
    )


def _solution() -> Iterator[Identity]:
    for name, numerator, distance, stickiness, equations in (
        ("G", solvent.NUMERATOR, sp.S.One, alpha, ("D4", "D4", "D5")),
        ("G_xi", solute.NUMERATOR, xi, alpha_xi, ("D16", "D17", "D18")),
    ):
        yield Identity(f"s^2 {name} tends to 1 as s -> 0", equations[0], partial(_small_s, numerator, distance, 0))
        yield Identity(f"s^2 {name} has no term in s", equations[1], partial(_small_s, numerator, distance, 1))
        claim = f"the delta and the step in {name} follow the Boltzmann factor"
        yield Identity(claim, equations[2], partial(_large_s, numerator, distance, stickiness))
    yield _as_printed("the stable root is the paper's L2", "Eq. (D5)")
    yield _as_printed("y(1) = L2/alpha", "Eq. (D7)")
    yield _as_printed("y'(1) from the large-s series", "Eq. (D8)")
    yield typed("B4", "Z_v = 1 + 4*eta*(y_contact - alpha*(3*y_contact + y_prime_contact))")
    yield _as_printed("1/chi from the small-s series", "Eq. (D10)")
    yield typed("D10", "inverse_susceptibility = L0^2")
    yield typed("D13", "y_reg = L0^2")
    yield _as_printed("y_xi(xi) from the large-s series", "Eq. (D19)")
    yield _as_printed("y_xi'(xi) from the large-s series", "Eq. (D20)")
    yield from map(_fully_coupled, ("L1_xi", "L2_xi", "G_xi", "y_xi_contact", "y_xi_prime_contact"))
    yield _value("D7", "y_contact", alpha, sp.S.Zero, "(1 + eta/2)/(1 - eta)^2")
    yield _value("D9", "Z_v", alpha, sp.S.Zero, printed.TABLE_III["v"][0])
    yield _value("B10", "Z_c", alpha, sp.S.Zero, printed.TABLE_III["c"][0])
    yield _value("D14", "Z_zs", alpha, sp.S.Zero, printed.TABLE_III["zs"][0])


def _radicand_at(edge: str) -> Sides:
    return _split(solvent.root().radicand.xreplace({eta: sp.Symbol(edge)}))


def _at_branch_point(name: str) -> sp.Expr:
    density, stickiness = (printed.expression(printed.FORMULAS[f"Appendix D, {v}_c of c, exact"]) for v in (eta, alpha))
    return lookup.generic(read(name)).xreplace({eta: density, alpha: stickiness})


def _branch_point() -> Iterator[Identity]:
    for edge, sign in (("eta_minus", "-"), ("eta_plus", "+")):
        yield Identity(f"K = 0 at {edge}", "D11", partial(_radicand_at, edge))
        yield _as_printed(f"{edge} in closed form", f"Eq. (D11), eta{sign}")
        claim = f"{edge} = (3 sqrt(2) - 4)/2 at alpha = (2 + sqrt(2))/4"
        yield Identity(claim, "D11", lambda edge=edge: (_at_branch_point(edge), _at_branch_point("eta")))  # type: ignore[misc]
    claim = "1/chi = 0 there, the critical point of the c route"
    yield Identity(claim, "D10", lambda: (_at_branch_point("12*eta*(1 - eta)*L2"), _at_branch_point("1 + 2*eta")))


def _from_distribution() -> Sides:
    return DERIVED["Eq. (2.24)"](), comparable(printed.expression(printed.FORMULAS["Eq. (2.23)"]))


def _reduction() -> Sides:
    g = xi * alpha_xi / alpha
    return sp.Add(*(w * integral.integrand(g) for integral, w in solute.integral_weights().items())), read(
        "-24*eta*M_xi"
    )


def _coupling() -> Iterator[Identity]:
    yield _as_printed("the derivative of the Boltzmann factor", "Eq. (2.23)")
    yield Identity("Eq. (2.23) in Eq. (2.21) gives M_xi in d dimensions", "2.24", _from_distribution)
    yield _as_printed("M_xi in d dimensions", "Eq. (2.24)")
    yield Identity("M_xi has the one denominator 1 + W g", "4.2", _reduction)
    yield typed("D18", "W = (K/(1 - eta) - 1)/2")


def _rods_source(kind: str) -> sp.Expr:
    source = routes.sources(routes.route(kind), RODS)[0]
    return source.quantity.ideal + source.excess


def _rods() -> Iterator[Identity]:
    yield _as_printed("rods: the equation of state", "Eq. (C4)")
    yield _as_printed("rods: M_xi is an exact differential, for any protocol", "Eq. (3.4)")
    yield Identity(
        "rods: the antiderivative of M_xi", "3.4", lambda: (Diff(rods.antiderivative(), xi), sp.Symbol("M_xi_rods"))
    )
    yield _as_printed("rods: beta mu_ex, for any protocol", "Eq. (3.5)")
    yield Identity("rods: the v route gives the exact Z", "B4", lambda: (_rods_source("v"), read("Z_rods")))
    yield Identity(
        "rods: the e route agrees",
        "B6",
        lambda: (eta * Diff(_rods_source("e"), eta), read("alpha*diff(Z_rods, alpha)")),
    )
    yield Identity("rods: the c route agrees", "B10", lambda: (_rods_source("c"), read("diff(eta*Z_rods, eta)")))
    yield Identity(
        "rods: the mu route agrees",
        "2.26",
        lambda: (read("eta*diff(mu_rods, eta)"), read("diff(eta*(Z_rods - 1), eta)")),
    )
    yield Identity(
        "rods: the ZS route agrees", "D12", lambda: (Diff(_rods_source("zs"), eta), read("diff(mu_rods, eta)"))
    )


def _low_order(order: int, name: str, where: str) -> Sides:
    route = any_protocol() if name == "mu" else name
    return virial_coefficients(order, route)[order].as_expr(), printed.expression(printed.FORMULAS[where])


def _both_expansions(name: str) -> Sides:
    """Table III up to eta^4, against b_2 to b_5 up to alpha^2."""
    from_table, from_virial, virial = sp.S.Zero, sp.S.Zero, virial_coefficients(5, name)
    for power, text in enumerate(printed.TABLE_III[name]):
        if text != printed.UNDETERMINED:
            cell = sp.expand_log(printed.expression(text), force=True)
            cell = cell.replace(sp.log, lambda u: -sp.Add(*((1 - u) ** n / n for n in range(1, 7))))
            top, bottom = one_fraction(cell).as_numer_denom()
            series = quotient_series(top, bottom, eta, 5)
            from_table += alpha**power * sp.Add(*(c * eta**n for n, c in enumerate(series)))
            from_virial += alpha**power * sp.Add(
                int(power == 0), *(b.nth(power) * eta ** (j - 1) for j, b in virial.items())
            )
    return from_table, from_virial


def _protocol_free(order: int) -> Sides:
    return weak_stickiness(any_protocol())[order], printed.expression(printed.TABLE_III["mu-A"][order])


def _series() -> Iterator[Identity]:
    for name in ("v", "e", "c", "zs", "mu"):
        yield Identity(f"b_2 of {name} is exact", "4.6", partial(_low_order, 2, name, "Eq. (4.6)"))
        if name != "zs":
            yield Identity(f"b_3 of {name} is exact", "4.7", partial(_low_order, 3, name, "Eq. (4.7)"))
    yield _as_printed("b_3 of zs", "Eq. (4.8)")
    for power in range(2, 6):
        yield _as_printed(f"b_4,{power} of mu, for any protocol", f"Eq. (4.{8 + power})")
    yield Identity("Z_1 of v = Z_1 of e", "4.15", lambda: (weak_stickiness("v")[1], weak_stickiness("e")[1]))
    for order, label in enumerate(("Z_HS", "Z_1")):
        yield Identity(f"{label} of mu does not depend on the protocol", "4.15", partial(_protocol_free, order))
    yield _as_printed("Z_2 of mu, for any protocol", "Eq. (4.16)")
    for name in PAPER_ROUTES:
        yield Identity(f"Tables I and II agree with Table III, {name}", "4.5", partial(_both_expansions, name))


_DEFINING = {
    "Z_c": ("B10", "diff(eta*Z_c, eta) = inverse_susceptibility"),
    "Z_e": ("B6", "alpha*diff(Z_e, alpha) = eta*diff(u_ex, eta)"),
    "Z_zs": ("D14", "diff(eta*(Z_zs - 1), eta) = eta*diff(mu_zs, eta)"),
    "f_v": ("D9", "eta*diff(f_v, eta) = Z_v - 1"),
    "f_e": ("B8", "eta*diff(f_e, eta) = Z_e - 1"),
    "mu_v": ("2.26", "diff(eta*(Z_v - 1), eta) = eta*diff(mu_v, eta)"),
    "mu_e": ("2.26", "diff(eta*(Z_e - 1), eta) = eta*diff(mu_e, eta)"),
    "mu_c": ("2.26", "diff(eta*(Z_c - 1), eta) = eta*diff(mu_c, eta)"),
}


def _times_eta_at_zero(expression: sp.Expr) -> Sides:
    """eta times an expression vanishes at eta = 0: written as that plus 1 against 1, so that each side has a size."""
    return 1 + _at(sp.Add(*(eta * term for term in sp.Add.make_args(expression))), eta, sp.S.Zero), sp.S.One


def _special_case(name: str, stickiness: sp.Expr, start: bool) -> Sides:
    """The defining equation, or the value at the start, of the form that a formula takes where it is 0/0."""
    form = lookup.definition(name).limits[alpha, stickiness]
    if start:
        return _times_eta_at_zero(form.xreplace({alpha: stickiness}) if name == "Z_zs" else form / eta)
    left, right = (read(side).xreplace({sp.Symbol(name): form}) for side in _DEFINING[name][1].split("="))
    return lookup.generic(left).xreplace({alpha: stickiness}), lookup.generic(right).xreplace({alpha: stickiness})


def _closed_forms() -> Iterator[Identity]:
    for name, (equation, claim) in _DEFINING.items():
        yield typed(equation, claim)
        if name == "Z_e":
            yield _value(equation, name, alpha, sp.S.Zero, "Z_cs")
        elif name == "Z_zs":
            yield Identity(
                "eta*Z_zs = 0 at eta = 0", equation, lambda: _times_eta_at_zero(lookup.definition("Z_zs").expression)
            )
        else:
            yield _value(equation, name, eta, sp.S.Zero, "1" if name == "Z_c" else "0")
    for name, stickiness in (("Z_zs", sp.Rational(1, 7)), ("f_v", sp.S.Zero), ("mu_c", sp.S.Zero)):
        for start, what in ((False, "derivative"), (True, "start")):
            claim = f"the {what} of the form of {name} at alpha = {stickiness}"
            yield Identity(claim, _DEFINING[name][0], partial(_special_case, name, stickiness, start))
    partly = partial(closed_forms.protocol_B_potential, W, xi)
    integrand = lambda: lookup.with_protocol(lookup.generic(read("-24*eta*M_xi")), "B")  # noqa: E731
    yield Identity("protocol B: the derivative in xi is -24 eta M_xi", "4.1", lambda: (Diff(partly(), xi), integrand()))
    yield Identity("protocol B: the value at xi = 1/2", "2.15", lambda: (partly().subs(xi, HALF), -sp.log(1 - eta)))
    yield Identity("protocol B: the value at xi = 1 is mu_B", "4.1", lambda: (partly().subs(xi, 1), sp.Symbol("mu_B")))


def _structure_at_zero() -> Sides:
    limits = {sp.Symbol(name): lookup.definition(name).limits[q, sp.S.Zero] for name in ("Q_re", "Q_im")}
    return lookup.definition("S").expression.xreplace(limits), 1 / sp.Symbol("inverse_susceptibility")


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


def _structure() -> Iterator[Identity]:
    yield Identity("S(q) = 1 + rho h(q)", "D2", _structure_from_definition)
    yield Identity("S(0) = chi", "B3", _structure_at_zero)


def identities() -> list[Identity]:
    groups = (_solution, _branch_point, _coupling, _rods, _series, _closed_forms, _structure)
    return [identity for group in groups for identity in group()]


def verdict_table(verdicts: list[tuple[str, str | None, Verdict]]) -> Table:
    """A table of (claim, equation, verdict)."""
    rows: list[list[Cell]] = [
        [claim, equation, verdict.status, verdict.method] for claim, equation, verdict in verdicts
    ]
    title = f"Identities: {sum(bool(verdict) for *_, verdict in verdicts)} of {len(verdicts)} proved"
    return Table("identities", title, ["claim", "equation", "status", "method"], rows)


def verified() -> list[tuple[str, str | None, Verdict]]:
    return [(i.claim, i.equation, prove(*i.sides())) for i in tracked(identities(), "identities")]
