"""The commands that give exact expressions."""

from typing import Annotated, Any

from typer import Argument

from shs_symbolic.cli import options as o
from shs_symbolic.cli.output import Output
from shs_symbolic.errors import InputError

Order = Annotated[str, Argument(metavar="N", help="The order.")]


def formula(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Without it, the list of names.")] = None,
    protocol: o.Protocol = None,
    form: o.CodeFormat = "text",
    out: o.Out = None,
    standalone: o.Standalone = False,
    columns: o.Columns = None,
) -> None:
    """Show a named formula, as text, LaTeX or source code."""
    from shs_symbolic.export.code import languages
    from shs_symbolic.export.tables import formulas as listings

    output = Output(form, out, standalone, columns, code=True)
    if name is None and (output.is_code or protocol is not None):
        raise InputError("name a formula: `shs formula` lists them")
    if name is None:
        output.emit(listings.catalogue_table)
    elif output.is_code:
        output.emit(lambda: languages.source_code(name, output.form, protocol=protocol))
    else:
        output.emit(lambda: listings.formula_table(name, protocol))


def _emit_code(output: Output, letter: str, order: str, routes: list[Any], every: bool, dimension: Any) -> None:
    from shs_symbolic.export.code.languages import series_code

    if len(routes) != 1 or every:
        raise InputError("source code is for one order of one route: give one --route, and leave --all out")
    output.emit(lambda: series_code(letter, order, output.form, routes[0], dimension))


def virial(
    order: Order,
    route: o.Routes = None,
    protocol: o.Protocols = None,
    reference: o.Reference = None,
    every: o.Every = False,
    digits: o.OptionalDigits = None,
    exact: o.Exact = False,
    dimension: o.Dimension = "3",
    form: o.CodeFormat = "text",
    out: o.Out = None,
    standalone: o.Standalone = False,
    columns: o.Columns = None,
) -> None:
    """The exact virial coefficient b_N(alpha), Eq. (4.5)."""
    from shs_symbolic.export.tables.formulas import virial_table
    from shs_symbolic.inputs.numbers import digit_count

    output, routes = Output(form, out, standalone, columns, code=True), o.chosen_routes(route, protocol, reference)
    count = None if digits is None or exact else digit_count(digits)
    if output.is_code:
        _emit_code(output, "b", order, routes, every, dimension)
    else:
        output.emit(lambda: virial_table(order, routes, every, count, dimension))


def stickiness(
    order: Order,
    route: o.Routes = None,
    protocol: o.Protocols = None,
    reference: o.Reference = None,
    every: o.Every = False,
    dimension: o.Dimension = "3",
    form: o.CodeFormat = "text",
    out: o.Out = None,
    standalone: o.Standalone = False,
    columns: o.Columns = None,
) -> None:
    """The closed form Z_N(eta), the coefficient of alpha^N in Z, Eq. (4.15)."""
    from shs_symbolic.export.tables.formulas import stickiness_table

    output, routes = Output(form, out, standalone, columns, code=True), o.chosen_routes(route, protocol, reference)
    if output.is_code:
        _emit_code(output, "Z", order, routes, every, dimension)
    else:
        output.emit(lambda: stickiness_table(order, routes, every, dimension))
