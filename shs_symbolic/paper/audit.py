"""The paper's formulas, table cells and quoted numbers, each beside the derived one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import sympy as sp

from shs_symbolic.arithmetic.balls import exact_value, to_rational
from shs_symbolic.arithmetic.precision import mp, working_precision
from shs_symbolic.arithmetic.results import Real, result
from shs_symbolic.errors import ShsError
from shs_symbolic.export.latex.nodes import Atom
from shs_symbolic.export.tables.cells import Cell, Figure, Formula, Table, figure
from shs_symbolic.inputs.numbers import other_stickiness
from shs_symbolic.paper import optimal, printed
from shs_symbolic.paper.consequences import CONSEQUENCES
from shs_symbolic.paper.counterparts import DERIVED, comparable, weak_stickiness
from shs_symbolic.phases import critical
from shs_symbolic.progress import tracked
from shs_symbolic.proof.prover import prove
from shs_symbolic.series.virial import virial_coefficients
from shs_symbolic.states import quantities
from shs_symbolic.theory import literature
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import PAPER_ROUTES

_DIGITS = 10
_STEP = 0.005
SCOPE = (
    "Not audited: the premises and definitions; the steps between them in Section II and Appendix A; and what the "
    "paper quotes from others: the Monte Carlo alpha_c and eta_c, and the data in Figs. 6 and 7. "
    "Where a printed formula is typeset, its terms may be rearranged."
)


@dataclass(frozen=True)
class Finding:
    """``size`` says how far apart the two are. It is None where they agree."""

    where: str
    printed: Cell
    derived: Cell
    size: str | None = None

    @property
    def status(self) -> str:
        return "agrees" if self.size is None else "differs"

    @property
    def consequence(self) -> str | None:
        reading = CONSEQUENCES.get(self.where) if self.size else None
        return reading and reading.format(**_moves())


def _text(value: object, digits: int) -> str:
    shown = figure(value, digits)
    return shown.text if shown else ""


def compare_formula(where: str, text: str, derived: sp.Expr) -> Finding:
    """A formula agrees only if it is proved equal to the derived one."""
    as_printed = printed.expression(text)
    verdict = prove(comparable(as_printed), comparable(derived))
    if verdict.status == "undecided":
        raise ShsError(f"the audit cannot decide {where}: {verdict.method}")
    size = None
    if verdict.values and verdict.state is not None:
        state = ", ".join(f"{name} = {value}" for name, value in verdict.state.items())
        size = (
            f"{_text(verdict.values[0], 6)} as printed and {_text(verdict.values[1], 6)} as derived"
            + f", at {state}" * bool(state)
        )
    labels = [Atom(word, rf"\text{{{word}}}") for word in ("printed", "derived")]
    return Finding(where, Formula(as_printed, labels[0], text), Formula(derived, labels[1]), size)


def compare_number(where: str, text: str, derived: object) -> Finding:
    """A number agrees only if the derived one rounds to it."""
    if isinstance(derived, sp.Expr) and not derived.is_Rational:
        derived = exact_value(derived, len(text) + 4)
    value = derived if isinstance(derived, sp.Expr) else to_rational(derived)
    unit = sp.Integer(10) ** -len(text.partition(".")[2])
    error = (sp.Rational(text) - value) / unit
    shown = Figure(text), figure(derived, len(text.lstrip("-0.").replace(".", "")) + 4)
    if abs(error) <= sp.S.Half:
        return Finding(where, *shown)
    correction = f"{float(sp.floor(value / unit + sp.S.Half) * unit):.{len(text.partition('.')[2])}f}"
    return Finding(
        where, *shown, f"it rounds to {correction}; the print is off by {float(abs(error)):.2f} units of its last digit"
    )


def _compare_claim(where: str, claim: str, found: str, holds: bool) -> Finding:
    return Finding(where, claim, found, None if holds else "the statement holds in part only")


def _undetermined(where: str, text: str, name: str, power: int) -> Finding | None:
    """The cell, if the paper or the derivation leaves it undetermined."""
    is_open = power == 0 and routes.has_reference(routes.route(name))
    if not is_open and text != printed.UNDETERMINED:
        return None
    return _compare_claim(
        where, text, printed.UNDETERMINED if is_open else "determined", is_open and text == printed.UNDETERMINED
    )


def _formulas() -> Iterator[Finding]:
    for where in tracked(list(printed.FORMULAS), "formulas"):
        yield compare_formula(where, printed.FORMULAS[where], DERIVED[where]())


def _series_tables() -> Iterator[Finding]:
    for table, order, rows in (("I", 4, printed.TABLE_I), ("II", 5, printed.TABLE_II)):
        for name, row in rows.items():
            polynomial = virial_coefficients(order, name)[order]
            for power, text in enumerate(row.split()):
                where = f"Table {table}, b_{order}{f',{power}' if power else '^HS'}, {name}"
                yield _undetermined(where, text, name, power) or compare_number(where, text, polynomial.nth(power))
    for name, cells in printed.TABLE_III.items():
        for power, text in enumerate(cells):
            where = f"Table III, Z_{power or 'HS'}, {name}"
            yield _undetermined(where, text, name, power) or compare_formula(where, text, weak_stickiness(name)[power])


def _critical_values() -> Iterator[Finding]:
    points = {name: critical.critical_point(name, digits=_DIGITS) for name in tracked(PAPER_ROUTES, "critical points")}
    simulated = {name: sp.Rational(text) for name, text in literature.MONTE_CARLO_CRITICAL_POINT.items()}
    for quantity, row in printed.TABLE_IV.items():
        for name, text in zip(PAPER_ROUTES, row.split(), strict=True):
            yield compare_number(f"Table IV, {quantity}_c, {name}", text, getattr(points[name], quantity))
    with working_precision(64):
        density = result(critical.number_density(mp.mpf(literature.MONTE_CARLO_CRITICAL_POINT["eta"])))
    for quantity, source, value in (("tau", "alpha", other_stickiness(simulated["alpha"])), ("rho", "eta", density)):
        text = literature.MONTE_CARLO_CRITICAL_POINT[quantity]
        yield compare_number(f"Table IV, {quantity}_c, MC, from its {source}_c", text, value)
    for (place, quantity, name), text in printed.CRITICAL_VALUES.items():
        yield compare_number(f"{place}, {quantity}_c, {name}", text, getattr(points[name], quantity))
    for quantity, deviations in printed.DEVIATIONS.items():
        for name, text in deviations.items():
            percent = 100 * abs(to_rational(getattr(points[name], quantity)) / simulated[quantity] - 1)
            yield compare_number(f"Section IV D, deviation of {quantity}_c in percent, {name}", text, percent)
    found = critical.located(routes.route("e", reference="v"), _DIGITS)
    claim = "no critical point"
    yield _compare_claim(
        "Section IV D, e with the virial reference", claim, "a critical point" if found else claim, not found
    )


def _quoted_row() -> optimal.Row:
    return tuple(map(sp.Rational, printed.TABLE_I["exact"].split()))


@cache
def _optimum(row: optimal.Row) -> tuple[list[tuple[Real, Real]], list[Real]]:
    """The ranges of alpha with an optimal exponent, and that exponent at each alpha of the paper."""
    found = [optimal.exponents(sp.Rational(alpha), row, _DIGITS)[0] for alpha in printed.OPTIMAL_EXPONENTS]
    return optimal.exponent_ranges(row, _DIGITS), found


def _optimal_exponents() -> Iterator[Finding]:
    """These are audited against the b_4 that the paper used."""
    (ranges, exponents), threshold = _optimum(_quoted_row()), printed.OPTIMAL_THRESHOLD
    yield compare_number("Section IV A, threshold of the optimal q", threshold, ranges[-1][0])
    for (stickiness, text), exponent in zip(printed.OPTIMAL_EXPONENTS.items(), exponents, strict=True):
        yield compare_number(f"Section IV A, optimal q at alpha = {stickiness}", text, exponent)
    found = " and ".join(f"{_text(start, 4)} < alpha < {_text(stop, 4)}" for start, stop in ranges)
    claim = f"q > 0 for alpha > {threshold}, and q < 0 below"
    yield _compare_claim("Section IV A, range of the optimal q", claim, f"q > 0 for {found}", len(ranges) == 1)


def _moves() -> dict[str, str]:
    """How far the optimal exponents move when the derived b_4 takes the place of the quoted one."""
    (old_ranges, old), (new_ranges, new) = _optimum(_quoted_row()), _optimum(optimal.exact_row())
    moves = zip(printed.OPTIMAL_EXPONENTS, old, new, strict=True)
    return {
        "threshold": f"from {old_ranges[-1][0]:.3f} to {new_ranges[-1][0]:.3f}",
        "exponents": ", ".join(f"from {a:.3f} to {b:.3f} at alpha = {alpha}" for alpha, a, b in moves),
    }


def _other_text() -> Iterator[Finding]:
    for order, text in printed.CARNAHAN_STARLING_COEFFICIENTS.items():
        value = virial_coefficients(order, "e")[order].nth(0)
        yield compare_number(f"Section IV A, b_{order}^HS of Carnahan-Starling", text, value)
    stickiness = sp.Rational(printed.FIGURE_6_STICKINESS["exact alpha"])
    for name, value in (("alpha", stickiness), ("tau", other_stickiness(stickiness))):
        yield compare_number(f"Fig. 6, caption, {name}", printed.FIGURE_6_STICKINESS[name], value)
    yield _order_of_routes(stickiness)


def _order_of_routes(stickiness: sp.Expr) -> Finding:
    names, densities = printed.FIGURE_6_ORDER, np.arange(1, round(float(printed.FIGURE_6_REACH) / _STEP)) * _STEP
    curves = {name: quantities.compressibility_factor(densities, alpha=stickiness, route=name) for name in names}
    broken = {(a, b): densities[curves[a] >= curves[b]] for a, b in pairwise(names)}
    exceptions = [
        f"{b} < {a} from eta = {at[0]:g} to {at[-1]:g}, by at most {(curves[a] - curves[b]).max():.2g} in Z"
        for (a, b), at in broken.items()
        if at.size
    ]
    claim = f"{' < '.join(names)} up to about eta = {printed.FIGURE_6_REACH}"
    found = f"that order, at steps of {_STEP} in eta" + "".join(f", but {exception}" for exception in exceptions)
    return _compare_claim("Section IV C, order of Z", claim, found, not exceptions)


@cache
def findings() -> tuple[Finding, ...]:
    return (*_formulas(), *_series_tables(), *_optimal_exponents(), *_critical_values(), *_other_text())


def audit_table(found: Sequence[Finding], differences_only: bool = False) -> Table:
    """The findings, with the differences first."""
    differing = [finding for finding in found if finding.size]
    shown = differing if differences_only else [*differing, *(finding for finding in found if not finding.size)]
    rows: list[list[Cell]] = [[f.where, f.status, f.printed, f.derived, f.size, f.consequence] for f in shown]
    title = f"Audit of the paper: {len(found) - len(differing)} items agree and {len(differing)} differ"
    return Table("audit", title, ["where", "status", "printed", "derived", "size", "consequence"], rows, [SCOPE])
