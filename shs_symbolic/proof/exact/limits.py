"""The first term of an element near a point, and the check that it is the first at every state."""

from collections.abc import Callable, Iterator

import sympy as sp

from shs_symbolic.proof.exact import integrals
from shs_symbolic.proof.exact.expansion import Expansion, patiently
from shs_symbolic.proof.exact.functions import Functions
from shs_symbolic.proof.exact.regularity import integrated_in, mixed_factors, never_vanishes
from shs_symbolic.proof.exact.tower import Element, Generator, Undecided


def _expansion(functions: Functions, variable: sp.Symbol, point: Element | None, side: int, length: int) -> Expansion:
    def integrate(integrand: Element, generator: Generator) -> Element:
        assert generator.integration
        if point is not None and generator.integration in point.variables():
            raise Undecided("the place of a limit depends on a variable of integration")
        return integrals.integral(functions, integrand, generator.integration, generator.arguments[1:])  # type: ignore[arg-type]

    expansion = Expansion(functions, functions.variable(variable).indices()[0], point, side, length)
    expansion.variable, expansion.integrate = variable, integrate
    return expansion


def leading_terms(
    functions: Functions, element: Element, variable: sp.Symbol, point: Element | None, sides: list[int], orders: int
) -> Iterator[tuple[int, Element]]:
    """From each side that may differ: the first term that is not zero, with its order; or else zero."""
    for side in sides:

        def compute(length: int, side: int = side) -> tuple[int, Element, bool]:
            expansion = _expansion(functions, variable, point, side, length)
            series = expansion(element)
            found = (k for k in range(series.start, orders) if not integrals.vanishes(functions, series[k]))
            order = next(found, None)
            return (
                orders - 1 if order is None else order,
                element * 0 if order is None else series[order],
                expansion.is_two_sided,
            )

        order, term, is_two_sided = patiently(compute, orders + 1) if element else (orders - 1, element, True)
        yield order, term
        if is_two_sided:
            return


def check_uniform(
    functions: Functions,
    evaluate: Callable[[sp.Expr], Element],
    body: sp.Expr,
    variable: sp.Symbol,
    point: Element | None,
    side: int,
) -> None:
    """The first term of each of the user's own divisors and radicands must be the first at every state."""
    for factor in mixed_factors(evaluate, body, variable):
        term = patiently(lambda n, f=factor: _expansion(functions, variable, point, side, n)(f).leading()[1], 2)  # type: ignore[misc]
        if not never_vanishes(functions.tower, term.ratio.top, integrated_in(body)):
            raise Undecided("a limit may be another one at the states where a divisor or a radicand vanishes")
