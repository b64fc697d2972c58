"""Gas-liquid coexistence and the spinodal, Section IV D."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from shs_symbolic.arithmetic.balls import exact_value, to_rational
from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.arithmetic.results import result
from shs_symbolic.errors import NoSolutionError, PrecisionError
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.numbers import Number
from shs_symbolic.phases import critical
from shs_symbolic.phases.isotherms import Isotherm, Limit
from shs_symbolic.phases.maxwell import coexisting_densities
from shs_symbolic.progress import tracked
from shs_symbolic.states import arrays, domain
from shs_symbolic.states.quantities import DEFAULT_ROUTE
from shs_symbolic.states.scalars import State
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import Route
from shs_symbolic.theory.thermodynamics import Quantity

MAX_CURVE_POINTS = 10_000

_LOWEST_TAU = 0.06


@dataclass(frozen=True)
class Phases:
    """The packing fractions of a gas and a liquid at one stickiness: numbers, or arrays along a curve."""

    eta_gas: Any
    eta_liquid: Any
    alpha: Any
    tau: Any


Solver = Callable[[Isotherm], tuple[Any, Any, bool]]  # the two densities, and whether they rest on crossing the gap


def _coexistence(isotherm: Isotherm) -> tuple[Any, Any, bool]:
    gas, liquid = coexisting_densities(isotherm)
    plans = map(isotherm.plan, (Quantity.COMPRESSIBILITY_FACTOR, Quantity.CHEMICAL_POTENTIAL))
    return gas, liquid, any(map(State(to_rational(liquid), isotherm.stickiness).crosses_gap, plans))


def _spinodal(isotherm: Isotherm) -> tuple[Any, Any, bool]:
    if critical.is_branch_point(isotherm.route):
        return None, isotherm.structural_spinodal, False
    gas, *others = isotherm.stretches
    places = [
        isotherm.place(end) if end.limit is Limit.SPINODAL else end.outside if end.limit is Limit.POLE else None
        for end in (gas.upper, *(liquid.lower for liquid in others[-1:]))
    ]
    if not any(places):
        where = domain.stickiness_text(isotherm.stickiness)
        reason = f"the gas ends at {gas.upper.limit.value}"
        raise NoSolutionError(f"route {isotherm.route.name} has no spinodal at {where}: {reason}")
    return places[0], places[1] if others else None, False


def _solved(solver: Solver, route: Route, stickiness: sp.Expr, digits: int) -> tuple[Any, Any, bool]:
    isotherm = Isotherm(route, stickiness, digits)
    with working_precision(isotherm.bits + 20):
        return solver(isotherm)


def _phases(solver: Solver, alpha: Number, tau: Number, route: str | Route, digits: int) -> Phases:
    route, digits = routes.route(route), numbers.digit_count(digits)
    if not arrays.is_array(alpha, tau):
        stickiness = numbers.stickiness(alpha, tau)
        gas, liquid, crosses = _solved(solver, route, stickiness, digits)
        if crosses:
            domain.warn(domain.CROSSING_NOTE)
        gas, liquid = (None if density is None else result(density, digits) for density in (gas, liquid))
        return Phases(
            gas, liquid, *(exact_value(v, digits) for v in (stickiness, numbers.other_stickiness(stickiness)))
        )
    sweep = arrays.Sweep.of(0, alpha, tau, digits)
    densities = np.full((2, sweep.stickiness.size), np.nan)
    for index, value in enumerate(tracked(list(sweep.stickiness.flat), "isotherms")):
        try:
            *found, crosses = _solved(solver, route, sweep.exact(0, value)[1], min(digits, 10))
        except (NoSolutionError, PrecisionError) as error:
            sweep.fail(error)
            continue
        densities[:, index] = [np.nan if density is None else density for density in found]
        if crosses:
            sweep.notes[f"past the branch point, {domain.CROSSING_NOTE}"] = None
    sweep.report(sweep.stickiness.size)
    with np.errstate(divide="ignore"):
        pair = sweep.stickiness.copy(), numbers.other_stickiness(sweep.stickiness)
    gas, liquid = densities.reshape(2, *sweep.stickiness.shape)
    return Phases(gas, liquid, *(pair if sweep.name == "alpha" else pair[::-1]))


def coexistence(
    *, alpha: Number = None, tau: Number = None, route: str | Route = DEFAULT_ROUTE, digits: int = 15
) -> Phases:
    """The gas and the liquid with equal pressures and chemical potentials. An array of stickiness gives a curve.

    >>> round(float(coexistence(alpha="3/4", route="mu-A").eta_liquid), 8)
    0.42746319
    """
    return _phases(_coexistence, alpha, tau, route, digits)


def spinodal(
    *, alpha: Number = None, tau: Number = None, route: str | Route = DEFAULT_ROUTE, digits: int = 15
) -> Phases:
    """The limits of mechanical stability of the gas and of the liquid.

    A side is None, or NaN in an array, where the branch stays stable up to the states with no real solution.
    """
    return _phases(_spinodal, alpha, tau, route, digits)


def curve_temperatures(route: str | Route, points: int, lowest: float = _LOWEST_TAU) -> np.ndarray:
    """Values of tau from just below the critical one down, spaced so that the densities are spread about evenly."""
    top, points = (
        float(critical.critical_point(route, digits=12).tau),
        numbers.whole_number(points, "points", 1, MAX_CURVE_POINTS),
    )
    return np.round(top - (top - min(lowest, top / 2)) * (np.arange(1, points + 1) / points) ** 2, 10)
