"""The gas-liquid critical point of a route, located from the route alone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from mpmath import mpf

from shs_symbolic.arithmetic.balls import bits_for, exact_value, to_rational
from shs_symbolic.arithmetic.precision import mp, working_precision
from shs_symbolic.arithmetic.results import Real, result
from shs_symbolic.arithmetic.roots import by_differences, polish
from shs_symbolic.errors import NoSolutionError, PrecisionError
from shs_symbolic.inputs.numbers import digit_count, other_stickiness, shown
from shs_symbolic.states.arrays import estimate
from shs_symbolic.states.plans import plan
from shs_symbolic.states.scalars import State
from shs_symbolic.theory import solvent
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import Route
from shs_symbolic.theory.routes.fluids import SPHERES
from shs_symbolic.theory.thermodynamics import Quantity

_DENSITIES = np.arange(1, 141) / 200
_STICKINESS_STEP = 0.07


@dataclass(frozen=True)
class CriticalPoint:
    """A critical point. ``rho`` = 6 eta/pi is the number density, in units of the diameter."""

    eta: Real
    alpha: Real
    tau: Real
    rho: Real


def number_density(packing_fraction: mpf) -> mpf:
    """rho sigma^3 of spheres, Eq. (2.16)."""
    return 6 * mp.convert(packing_fraction) / mp.pi


def _deepest_dip(route: Route, stickiness: float, densities: np.ndarray) -> float | None:
    """The density of the lowest local minimum of 1/chi on an isotherm, if that minimum is negative."""
    chosen = plan(route, SPHERES, Quantity.INVERSE_SUSCEPTIBILITY)
    values, _, _ = estimate(chosen, densities, np.full_like(densities, stickiness))
    middle = values.mid[1:-1]
    dips = (middle < values.mid[:-2]) & (middle <= values.mid[2:]) & (middle < -10 * values.rad[1:-1])
    return float(densities[1:-1][dips][middle[dips].argmin()]) if dips.any() else None


@lru_cache(maxsize=256)
def _first_instability(route: Route) -> tuple[float, float] | None:
    """A rough (eta, alpha) at which isotherms first get a loop, as alpha rises to that of the branch point."""
    last_density, last = map(float, solvent.branch_point())
    trials = [*np.arange(_STICKINESS_STEP, last - 0.01, _STICKINESS_STEP), *(last - 0.01 / 4.0 ** np.arange(6))]
    stable = 0.0
    for unstable in trials:
        # Near the branch point the isotherms have structure on the scale of the square root of the distance to it.
        close = last_density + np.sqrt(last - unstable) * np.linspace(-1, 1, 40)
        densities = np.sort(np.append(_DENSITIES, close)) if last - unstable < 0.011 else _DENSITIES
        if (density := _deepest_dip(route, unstable, densities)) is not None:
            for _ in range(6):
                middle = (stable + unstable) / 2
                found = _deepest_dip(route, middle, densities)
                stable, unstable, density = (middle, unstable, density) if found is None else (stable, middle, found)
            return density, unstable
        stable = unstable
    return None


def is_branch_point(route: Route) -> bool:
    """Whether the route's 1/chi is that of the structure, which first touches zero at the branch point."""
    return plan(route, SPHERES, Quantity.INVERSE_SUSCEPTIBILITY).is_structural_susceptibility


@lru_cache(maxsize=256)
def located(route: Route, digits: int) -> tuple[mpf, mpf] | None:
    """The critical (eta, alpha), or None if the route has none."""
    if is_branch_point(route):
        density, stickiness = (mp.convert(exact_value(number, digits)) for number in solvent.branch_point())
        return density, stickiness
    if (start := _first_instability(route)) is None:
        return None
    plans = [plan(route, SPHERES, quantity) for quantity in (Quantity.INVERSE_SUSCEPTIBILITY, Quantity.CURVATURE)]

    def conditions(unknowns: list[mpf], accuracy: int) -> list[mpf]:
        if not (0 < unknowns[0] < 1 and unknowns[1] > 0):
            raise PrecisionError("Newton's method left the physical states")
        state = State(to_rational(unknowns[0]), to_rational(unknowns[1]))
        return [mp.convert(state.value(chosen, accuracy, floor=1)) for chosen in plans]

    with working_precision(64):
        density, stickiness = polish(by_differences(conditions), list(map(mp.mpf, start)), bits_for(digits) + 4)
        if abs(density - start[0]) > 0.05 or abs(stickiness - start[1]) > _STICKINESS_STEP:
            raise PrecisionError(f"the critical point of route {route.name} could not be settled")
    return density, stickiness


def no_critical_point(route: Route) -> NoSolutionError:
    return NoSolutionError(
        f"route {route.name} has no critical point: no isotherm has a loop up to alpha = "
        f"{shown(solvent.branch_point()[1], 6)}, beyond which the states with no real solution cut the isotherms in two"
    )


def critical_point(route: str | Route, *, digits: int = 15) -> CriticalPoint:
    """The state at which the first two density derivatives of the pressure vanish, Section IV D.

    >>> print(critical_point("c", digits=6).tau)
    0.0976311
    """
    route, digits = routes.route(route), digit_count(digits)
    if (found := located(route, digits)) is None:
        raise no_critical_point(route)
    density, stickiness = found
    with working_precision(bits_for(digits) + 8):
        values = density, stickiness, other_stickiness(stickiness), number_density(density)
    return CriticalPoint(*(result(value, digits) for value in values))
