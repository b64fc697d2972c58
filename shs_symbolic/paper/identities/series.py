"""Identities of the expansions in density and in stickiness."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from shs_symbolic.algebra.polynomials import one_fraction, quotient_series
from shs_symbolic.export.latex.prose import label
from shs_symbolic.paper import printed
from shs_symbolic.paper.identities.records import Identity, Sides, as_printed, typed
from shs_symbolic.series.virial import virial_coefficients
from shs_symbolic.theory.routes.definitions import PAPER_ROUTES
from shs_symbolic.theory.symbols import alpha, eta

_ANY = "for any protocol"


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
    for name in ("exact", "v", "e", "c", "zs", "mu"):
        remark = {"mu": _ANY, "exact": "from Mayer diagrams"}.get(name, "")
        for order, equation in ((2, "4.6"), (3, "4.8" if name == "zs" else "4.7")):
            yield typed(equation, f"b{order}_{name} = {printed.FORMULAS[f'Eq. ({equation})']}", remark)
    for power in range(2, 6):
        yield as_printed(f"Eq. (4.{8 + power})", f"b_4,{power}^(mu)", _ANY)
    yield typed("4.15", "Z1_v = Z1_e")
    for name, cell in zip(("Z_HS", "Z1"), printed.TABLE_III["mu-A"], strict=False):
        yield typed("4.15", f"{name}_mu = {cell}", _ANY)
    yield as_printed("Eq. (4.16)", "Z_2^(mu)", _ANY)
    yield from map(_row_of_table_III, PAPER_ROUTES)
