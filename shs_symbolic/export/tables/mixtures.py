"""Tables of a mixture's states, structure and virial coefficients, and of percolation."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np
import sympy as sp

from shs_symbolic.errors import InputError
from shs_symbolic.export.latex.equations import Display, Equation
from shs_symbolic.export.latex.nodes import Atom
from shs_symbolic.export.tables.cells import Cell, Table, coefficient_cell, figure, route_label
from shs_symbolic.export.tables.formulas import coefficient_label
from shs_symbolic.export.tables.numbers import QUANTITIES, Gaps, column
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.numbers import shown
from shs_symbolic.mixtures import binary, distributions, virial
from shs_symbolic.mixtures.composition import Mixture, contents, finite
from shs_symbolic.mixtures.distributions import Distribution
from shs_symbolic.mixtures.quantities import settled_digits
from shs_symbolic.mixtures.structure_factors import coordination_numbers, partial_structure_factors
from shs_symbolic.phases.percolation import mean_cluster_size, percolation_threshold
from shs_symbolic.progress import tracked
from shs_symbolic.structure.structure_factor import structure_factor
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import Route

_ETA = Atom("eta", r"\eta")
_STEEP = 1e5
_BMCSL_NOTE = "The energy route takes its hard-sphere part from Boublik, Mansoori, Carnahan, Starling and Leland."


def _subject(mixture: Mixture) -> str:
    held = contents(mixture, symbols=True)
    if isinstance(held, Distribution):
        return f"a {held.name} distribution of relative width {shown(held.width)}".replace("schulz", "Schulz")
    return f"a mixture of {len(held)} species"


def _digits_and_notes(mixture: Mixture, digits: int) -> tuple[int, list[str]]:
    if not isinstance(contents(mixture), Distribution):
        return digits, []
    cut = shown(mixture.max_diameter)
    note = f"The tail is cut at the diameter {cut}, and results are settled to {distributions.DIGITS} digits."
    return settled_digits(digits), [note]


def _place(value: sp.Expr, digits: int) -> Cell:
    return figure(value, max(digits, 6))


def _columns(
    function: Callable[..., Any], elements: Sequence[tuple[int, ...]], places: list[sp.Expr], digits: int, gaps: Gaps
) -> list[list[Cell]]:
    """A column for each element of what a function gives, which is worked out once for all of them."""
    known: dict[object, Any] = {}

    def element(index: tuple[int, ...], place: Any, **options: int) -> Any:
        if (key := None if np.ndim(place) else place) not in known:
            known[key] = function(place, **options)
        return known[key][(..., *index)][()] if index else known[key]

    return [column(partial(element, index), [(place,) for place in places], digits, gaps) for index in elements]


def state_table(
    mixture: Mixture, densities: list[sp.Expr], chosen: Sequence[Route], quantity: str | None, digits: int
) -> Table:
    """At one state every quantity, or in a sweep one quantity, with the routes side by side."""
    held, gaps, (digits, notes) = contents(mixture), Gaps(), _digits_and_notes(mixture, digits)
    for density in densities:
        numbers.packing_fraction(density)

    def found(name: str) -> tuple[list[Atom], list[list[list[Cell]]]]:
        """The label of each element, and for each route its columns."""
        function, latex = QUANTITIES[name]
        elements: list[tuple[int, ...]] = [()]
        labels = [Atom(name, latex)]
        if name == "mu_ex":
            elements = [(index,) for index in range(len(finite(held, "chemical potentials")))]
            labels = [Atom(f"mu_ex_{i + 1}", rf"\beta\mu_{{\mathrm{{ex}},{i + 1}}}") for (i,) in elements]
        functions = [partial(function, mixture=mixture, route=route) for route in chosen]
        return labels, [_columns(each, elements, densities, digits, gaps) for each in tracked(functions, "routes")]

    rows: list[list[Cell]] = []
    notes += [_BMCSL_NOTE] * any(map(routes.has_default_reference, chosen))
    if len(densities) == 1:
        every = [name for name in list(QUANTITIES)[:-1] if name != "mu_ex" or not isinstance(held, Distribution)]
        for labels, cells in map(found, [quantity] if quantity else every):
            rows += [[label, *(each[index][0] for each in cells)] for index, label in enumerate(labels)]
        title, heading = f"eta = {shown(densities[0])}, {_subject(mixture)}", ["quantity"]
        return Table("state", title, [*heading, *map(route_label, chosen)], rows, notes + gaps.notes())
    labels, cells = found(quantity := quantity or "Z")
    species = [[index + 1] if quantity == "mu_ex" else [] for index in range(len(labels))]
    for (row, density), (index, number) in product(enumerate(densities), enumerate(species)):
        rows.append([_place(density, digits), *number, *(each[index][row] for each in cells)])
    columns: list[str | Atom] = [_ETA, *["species"] * (quantity == "mu_ex"), *map(route_label, chosen)]
    return Table("state", f"{quantity} of {_subject(mixture)} in each route", columns, rows, notes + gaps.notes())


def structure_table(mixture: Mixture, density: sp.Expr, places: list[sp.Expr], digits: int, partials: bool) -> Table:
    """The measured S against q, and the partial structure factors if they are wanted."""
    gaps, (digits, notes) = Gaps(), _digits_and_notes(mixture, digits)
    count = len(finite(contents(mixture), "partial structure factors")) if partials else 0
    pairs = list(combinations_with_replacement(range(count), 2))
    cells = _columns(partial(structure_factor, eta=density, mixture=mixture), [()], places, digits, gaps)
    cells += _columns(partial(partial_structure_factors, eta=density, mixture=mixture), pairs, places, digits, gaps)
    names = [("," * (count > 9)).join(str(index + 1) for index in pair) for pair in pairs]
    labels = [Atom(f"S_{name}".replace(",", "_"), f"S_{{{name}}}(q)") for name in names]
    rows: list[list[Cell]] = [[_place(place, digits), *row] for place, *row in zip(places, *cells, strict=True)]
    title = f"Measured structure factor at eta = {shown(density)}, {_subject(mixture)}"
    return Table("S", title, [Atom("q", "q"), Atom("S", "S(q)"), *labels], rows, notes + gaps.notes())


def coordination_table(mixture: Mixture, density: sp.Expr, digits: int) -> Table:
    found = coordination_numbers(density, mixture=mixture, digits=digits)
    rows: list[list[Cell]] = [[i + 1, j + 1, figure(value, digits)] for (i, j), value in np.ndenumerate(found)]
    title = "Mean number of particles j stuck to a particle i"
    return Table("coordination", title, [Atom("i", "i"), Atom("j", "j"), "coordination number"], rows)


def virial_table(mixture: Mixture, order: str, chosen: Sequence[Route], every: bool, digits: int | None) -> Table:
    """Exact coefficients are displayed as equations."""
    found = [(route, j, b) for route in chosen for j, b in virial.coefficients(order, route, mixture, 3, every).items()]
    if mixture == binary.binary_mixture():
        found = [(route, j, binary.grouped(b)) for route, j, b in found]
    rows: list[list[Cell]] = [[route_label(route), j, coefficient_cell(b, digits)] for route, j, b in found]
    display = Display(tuple(Equation(coefficient_label("b", j, route), b) for route, j, b in found))
    notes = [_BMCSL_NOTE] * any(map(routes.has_default_reference, chosen))
    notes += ["The tail of the distribution is not cut."] * isinstance(contents(mixture, symbols=True), Distribution)
    title = f"Virial coefficients of {_subject(mixture)}, Eq. (4.5)"
    return Table("virial", title, ["route", "order", "coefficient"], rows, notes, None if digits else display)


def threshold_table(densities: list[sp.Expr], digits: int) -> Table:
    gaps = Gaps()
    cells = column(percolation_threshold, [(density,) for density in densities], digits, gaps)
    rows: list[list[Cell]] = [[_place(density, digits), cell] for density, cell in zip(densities, cells, strict=True)]
    title = "Percolation threshold: a cluster spans the system at and below this tau"
    return Table("percolation", title, [_ETA, Atom("tau", r"\tau")], rows, gaps.notes())


def cluster_table(densities: list[sp.Expr], name: str, values: list[sp.Expr], digits: int) -> Table:
    if len(densities) * len(values) > numbers.MAX_POINTS:
        raise InputError(f"the ranges make {len(densities) * len(values)} states: the limit is {numbers.MAX_POINTS}")

    def function(density: Any, value: Any, **options: int) -> Any:
        size = mean_cluster_size(density, **{name: value}, **options)
        # So near the threshold a float is too far from the exact state, and an infinite estimate is never used.
        return np.where(size > _STEEP, np.inf, size) if np.ndim(size) else size

    gaps, places = Gaps(), [(density, value) for value, density in product(values, densities)]
    with np.errstate(invalid="ignore"):  # a margin around an infinite estimate
        cells = column(function, places, digits, gaps)
    rows: list[list[Cell]] = [
        [*(_place(number, digits) for number in place), cell] for place, cell in zip(places, cells, strict=True)
    ]
    notes = ["An infinite size marks a state that percolates."] * (figure(sp.oo, digits) in cells)
    columns: list[str | Atom] = [_ETA, Atom(name, rf"\{name}"), Atom("cluster_size", r"S_{\mathrm{cl}}")]
    return Table("clusters", "Mean cluster size", columns, rows, notes + gaps.notes())
