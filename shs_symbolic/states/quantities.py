"""Thermodynamic quantities at a state, in any route.

Each function takes the packing fraction, and the stickiness as exactly one of ``alpha`` and ``tau``. Scalars give an
mpf with ``digits`` correct digits. Arrays broadcast, and give float64 with a relative error below 1e-12.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from shs_symbolic.arithmetic.balls import bits_for, exact_value
from shs_symbolic.arithmetic.precision import mp, working_precision
from shs_symbolic.arithmetic.results import result
from shs_symbolic.errors import NoSolutionError
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.numbers import Number
from shs_symbolic.states import arrays, domain
from shs_symbolic.states.plans import plan
from shs_symbolic.states.scalars import State
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.routes.definitions import Route
from shs_symbolic.theory.routes.fluids import fluid_of
from shs_symbolic.theory.thermodynamics import Quantity

DEFAULT_ROUTE = "mu-A"


def _state_function(name: str, quantity: Quantity, doc: str, finish: Callable[[Any, Any], Any] | None = None) -> Any:
    """The public function for a quantity, or for ``finish(quantity, eta)``."""

    def function(
        eta: Number,
        *,
        alpha: Number = None,
        tau: Number = None,
        route: str | Route = DEFAULT_ROUTE,
        digits: int = 15,
        dimension: int = 3,
    ) -> Any:
        route, fluid = routes.route(route), fluid_of(dimension)
        if arrays.is_array(eta, alpha, tau):
            sweep = arrays.Sweep.of(eta, alpha, tau, digits)
            values = arrays.evaluate(plan(route, fluid, quantity), sweep)
            sweep.report(values.size)
            with np.errstate(divide="ignore"):
                return finish(values, sweep.eta) if finish else values
        bits = bits_for(digits := numbers.digit_count(digits))
        state = State(numbers.packing_fraction(eta), numbers.stickiness(alpha, tau), fluid)
        chosen = plan(route, fluid, quantity)
        value = state.value(chosen, bits)
        if state.crosses_gap(chosen):
            domain.warn(domain.CROSSING_NOTE)
        try:
            with working_precision(bits + 8):
                return result(
                    finish(mp.convert(value), mp.convert(exact_value(state.eta, digits))) if finish else value, digits
                )
        except ZeroDivisionError:
            raise NoSolutionError(f"the {name} diverges at {state}: the state is on the spinodal") from None

    function.__name__ = function.__qualname__ = name
    function.__doc__ = (
        f"{doc}\n\n{(__doc__ or '').partition(chr(10) * 2)[2]}``dimension`` is 3 for spheres, 1 for rods."
    )
    return function


compressibility_factor = _state_function("compressibility_factor", Quantity.COMPRESSIBILITY_FACTOR, "Z = beta p/rho.")
reduced_pressure = _state_function(
    "reduced_pressure",
    Quantity.COMPRESSIBILITY_FACTOR,
    "eta Z: beta p times the volume of one particle.",
    lambda value, eta: eta * value,
)
excess_chemical_potential = _state_function("excess_chemical_potential", Quantity.CHEMICAL_POTENTIAL, "beta mu_ex.")
excess_free_energy = _state_function("excess_free_energy", Quantity.FREE_ENERGY, "beta f_ex, per particle.")
excess_internal_energy = _state_function(
    "excess_internal_energy", Quantity.ENERGY, "u_ex/epsilon, per particle and in units of the well depth."
)
inverse_susceptibility = _state_function(
    "inverse_susceptibility", Quantity.INVERSE_SUSCEPTIBILITY, "1/chi = d(eta Z)/d(eta)."
)
susceptibility = _state_function(
    "susceptibility",
    Quantity.INVERSE_SUSCEPTIBILITY,
    "chi = 1/(d(eta Z)/d(eta)), Eq. (B3).",
    lambda value, _: 1 / value,
)
