"""The first term of an element near a point, and the check that it is the first at every state."""

from collections.abc import Callable, Iterator

import sympy as sp

from shs_symbolic.algebra.rationals import to_flint
from shs_symbolic.catalogue.claims import RANGES, parts_of, variables
from shs_symbolic.inputs.held import Held
from shs_symbolic.proof.exact import integrals
from shs_symbolic.proof.exact.expansion import Expansion, patiently
from shs_symbolic.proof.exact.functions import Functions
from shs_symbolic.proof.exact.signs import certified_sign
from shs_symbolic.proof.exact.tower import Element, Generator, Polynomial, Tower, Undecided
from shs_symbolic.proof.samples import is_physical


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


def _critical_parts(body: sp.Expr) -> Iterator[sp.Expr]:
    """What must not vanish, for the user's own divisions and functions to be smooth."""
    for node in parts_of(body, into_names=False):
        name, (first, *others) = node.call if isinstance(node, Held) else ("", (node,))
        if node.is_Pow and node.exp < 0:
            yield node.base
        elif name in ("Pow", "log", "Abs"):
            yield first
        elif name in ("asin", "acos", "atanh", "Arc"):
            yield 1 + first * others[0] ** 2 if others else 1 - first**2
        elif name in ("tan", "sec", "cot", "csc", "coth", "csch"):
            yield Held({"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin"}.get(name, "sinh"), first)
        elif name in ("Min", "Max"):
            yield from (first - other for other in others)


def _never_vanishes(tower: Tower, polynomial: Polynomial) -> bool:
    """Within the ranges, and at those of their ends that are states."""
    if polynomial.is_zero():
        return False
    for factor, _ in polynomial.factor()[1]:
        element = tower.element(factor)
        if element.variables() and not certified_sign(factor, tower.ranges):
            return False
        for index, generator in zip(element.indices(), element.generators(), strict=True):
            variable = None if generator.arguments else next(iter(generator.variables), None)
            ends = (end for end in RANGES.get(variable, ()) if end is not None and is_physical({variable: end}, True))  # type: ignore[arg-type, dict-item]
            if not all(_never_vanishes(tower, factor.subs({index: to_flint(end)})) for end in ends):
                return False
    return True


def check_uniform(
    functions: Functions,
    evaluate: Callable[[sp.Expr], Element],
    body: sp.Expr,
    variable: sp.Symbol,
    point: Element | None,
    side: int,
) -> None:
    """The limit of eta/(eta + alpha) at eta = 0 is 0 for most alpha only. The catalogue's names are smooth."""
    tower = functions.tower
    for part in _critical_parts(body):
        if variable in variables(part) and variables(part) - {variable}:
            moving = (tower.element(factor) for factor, _ in evaluate(part).ratio.top.factor()[1])
            for factor in (factor for factor in moving if variable in factor.variables()):
                term = patiently(lambda n, f=factor: _expansion(functions, variable, point, side, n)(f).leading()[1], 2)  # type: ignore[misc]
                if not _never_vanishes(tower, term.ratio.top):
                    raise Undecided("a limit may be another one at the states where a divisor or a radicand vanishes")
