"""Identities of the expansions in density and in stickiness."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from shs_symbolic.algebra.polynomials import one_fraction, quotient_series
from shs_symbolic.export.latex.equations import Equation
from shs_symbolic.export.latex.prose import label
from shs_symbolic.paper import printed
from shs_symbolic.paper.counterparts import any_protocol, weak_stickiness
from shs_symbolic.paper.identities.records import Identity, Sides, as_printed
from shs_symbolic.series.virial import virial_coefficients
from shs_symbolic.theory.routes.definitions import PAPER_ROUTES
from shs_symbolic.theory.symbols import alpha, eta

_ANY = "for any protocol"


def _low_order(order: int, name: str, equation: str) -> Identity:
    def sides() -> Sides:
        derived = virial_coefficients(order, any_protocol() if name == "mu" else name)[order].as_expr()
        return derived, printed.expression(printed.FORMULAS[f"Eq. ({equation})"])

    left = f"b_{order}" if name == "exact" else f"b_{order}^({name})"
    condition = {"mu": _ANY, "exact": "from Mayer diagrams"}.get(name, "")
    claim = f"b_{order} of {name} is as printed"
    return Identity(claim, equation, sides, lambda: Equation(label(left), sides()[1]), condition)


def _protocol_free(order: int, name: str) -> Identity:
    def sides() -> Sides:
        return weak_stickiness(any_protocol())[order], printed.expression(printed.TABLE_III["mu-A"][order])

    claim = f"{name} of mu does not depend on the protocol"
    return Identity(claim, "4.15", sides, lambda: Equation(label(f"{name}^(mu)"), sides()[1]), _ANY)


def _both_expansions(name: str) -> Sides:
    """The printed Table III up to eta^4, against the derived b_2 to b_5 up to alpha^2."""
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


def _row_of_table_III(name: str) -> Identity:
    route = label(name).latex
    powers = "1,2" if printed.TABLE_III[name][0] == printed.UNDETERMINED else "0,1,2"
    series = rf"\delta_{{i0}}+\textstyle\sum_{{j=2}}^{{5}}b_{{j,i}}^{{({route})}}\eta^{{j-1}}+O(\eta^5)"
    return Identity(
        f"the printed Table III expands to the derived b_2 to b_5, {name}",
        "4.5",
        partial(_both_expansions, name),
        rf"Z_i^{{({route})}}={series},\quad i={powers}",
        "Z_i as printed",
    )


def series_identities() -> Iterator[Identity]:
    for order, equation in ((2, "4.6"), (3, "4.7")):
        for name in ("exact", "v", "e", "c", "mu"):
            yield _low_order(order, name, equation)
    yield _low_order(2, "zs", "4.6")
    yield _low_order(3, "zs", "4.8")
    for power in range(2, 6):
        yield as_printed(f"Eq. (4.{8 + power})", f"b_4,{power}^(mu)", _ANY)
    first_order = lambda: (weak_stickiness("v")[1], weak_stickiness("e")[1])  # noqa: E731
    yield Identity("Z_1 of v = Z_1 of e", "4.15", first_order, "Z_1^{(v)}=Z_1^{(e)}")
    yield _protocol_free(0, "Z_HS")
    yield _protocol_free(1, "Z_1")
    yield as_printed("Eq. (4.16)", "Z_2^(mu)", _ANY)
    yield from map(_row_of_table_III, PAPER_ROUTES)
