"""Tables of formulas and of series coefficients."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from shs_symbolic.catalogue import lookup
from shs_symbolic.export.latex.equations import Display, Equation, named_display
from shs_symbolic.export.latex.nodes import Atom
from shs_symbolic.export.tables.cells import Cell, Formula, Table, coefficient_cell, route_label
from shs_symbolic.series.stickiness import stickiness_coefficient, stickiness_coefficients
from shs_symbolic.series.virial import polynomials
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import Route

_LONGEST_SUPERSCRIPT = 24

REFERENCE_NOTE = "The energy route takes its hard-sphere part from Carnahan and Starling, Eq. (4.17)."
CRITICAL_LABELS = {name: Atom(f"{name}_c", rf"\{name}_c") for name in ("alpha", "tau", "eta", "rho")}


def coefficient_label(letter: str, order: int, route: Route | None = None) -> Atom:
    text, latex = (f"{letter}{order}", f"{letter}_{{{order}}}") if order else ("Z_HS", r"Z_{\mathrm{HS}}")
    if route is None:
        return Atom(text, latex)
    label = route_label(route)
    superscript = (
        label.latex if len(label.text) < _LONGEST_SUPERSCRIPT else r"\mu" if routes.protocol_of(route) else "e"
    )
    return Atom(f"{text}({label.text})", f"{latex}^{{({superscript})}}")


def catalogue_table() -> Table:
    entries = map(lookup.entry, lookup.formulas())
    rows: list[list[Cell]] = [[entry.name, entry.equation, entry.description] for entry in entries]
    return Table("formulas", "Named formulas", ["name", "equation", "description"], rows)


def formula_table(name: str, protocol: object = None, with_definitions: bool = True) -> Table:
    entry = lookup.entry(name)
    display = named_display(entry.name, protocol)
    if not with_definitions:
        display = Display(display.main, (), display.limits)
    equations = (*display.main, *display.where, *display.limits)
    rows: list[list[Cell]] = [
        [equation.left.text if equation.left else None, Formula(equation.right)] for equation in equations
    ]
    title = f"{entry.name}: {entry.description}, Eq. ({entry.equation})"
    return Table(entry.name, title, ["name", "expression"], rows, display=display)


def _reference_notes(chosen: Sequence[Route], dimension: object) -> list[str]:
    borrowed = any(map(routes.has_default_reference, chosen)) and str(dimension) == "3"
    return [REFERENCE_NOTE] * borrowed


def virial_table(order: Any, chosen: Sequence[Route], every: bool, digits: int | None, dimension: Any) -> Table:
    """One row for each power of alpha. Exact coefficients are displayed as polynomials."""
    found = [(route, j, b) for route in chosen for j, b in polynomials(order, route, dimension, every).items()]
    rows: list[list[Cell]] = [
        [route_label(route), j, power, coefficient_cell(value, digits)]
        for route, j, b in found
        for power, value in enumerate(b.all_coeffs()[::-1])
    ]
    equations = (Equation(coefficient_label("b", j, route), b.as_expr()) for route, j, b in found)
    columns: list[str | Atom] = ["route", "order", "power of alpha", "coefficient"]
    display = None if digits else Display(tuple(equations))
    return Table(
        "virial", "Virial coefficients, Eq. (4.5)", columns, rows, _reference_notes(chosen, dimension), display
    )


def stickiness_table(order: Any, chosen: Sequence[Route], every: bool, dimension: Any) -> Table:
    def coefficients(route: Route) -> dict[int, sp.Expr]:
        if every:
            return stickiness_coefficients(order, route, dimension=dimension)
        value = stickiness_coefficient(order, route, dimension=dimension)
        return {int(order): value}

    found = [(route, i, value) for route in chosen for i, value in coefficients(route).items()]
    rows: list[list[Cell]] = [[route_label(route), i, Formula(value)] for route, i, value in found]
    display = Display(tuple(Equation(coefficient_label("Z", i, route), value) for route, i, value in found))
    notes = _reference_notes([route for route, i, _ in found if i == 0], dimension)
    return Table(
        "stickiness",
        "Coefficients of the expansion in alpha, Eq. (4.15)",
        ["route", "order", "coefficient"],
        rows,
        notes,
        display,
    )
