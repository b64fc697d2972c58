"""What S(q) and g(r) share: the states at which they exist, and the coefficients of G(s) there."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from shs_symbolic.errors import NoSolutionError, PrecisionError
from shs_symbolic.inputs.numbers import shown
from shs_symbolic.progress import tracked
from shs_symbolic.states import arrays, domain
from shs_symbolic.states.kernels import compiled
from shs_symbolic.states.scalars import State
from shs_symbolic.theory import solute, solvent
from shs_symbolic.theory.routes.fluids import SPHERES, Fluid
from shs_symbolic.theory.symbols import L1_xi, L2_xi, alpha, alpha_xi, eta, xi

SOLUTE_STICKINESS = sp.Symbol("solute_alpha")


def physical_state(density: sp.Expr, stickiness: sp.Expr, fluid: Fluid = SPHERES) -> State:
    """A state at which the structure is physical: it has a real solution, and L0 > 0."""
    state = State(density, stickiness, fluid)
    if fluid is SPHERES and domain.is_under_structural_spinodal(density, stickiness):
        edges = shown(domain.gap_edges(stickiness)[1]), shown(domain.structural_spinodal(stickiness))
        raise NoSolutionError(
            f"S(q) and g(r) are unphysical at {state}: L0 <= 0 from eta+ = {edges[0]} up to the spinodal at "
            f"eta = {edges[1]}, so the correlations do not decay"
        )
    return state


@cache
def coefficient_function(expressions: tuple[sp.Expr, ...], fluid: Fluid) -> Callable[..., list[Any]]:
    """Expressions in the coefficients of G(s) and G_xi(s), as a function of a Point, xi and the solute's stickiness."""
    root = fluid.root()
    steps = {root.unknown: root.value}
    if fluid is SPHERES:
        steps |= solvent.linear_coefficients()
        if any(expression.has(L1_xi, L2_xi) for expression in expressions):
            steps |= {L1_xi: solute.linear_coefficient(), L2_xi: solute.quadratic_coefficient()}
    plain = {alpha_xi: SOLUTE_STICKINESS}
    arguments = [eta, alpha, root.square_root, xi, SOLUTE_STICKINESS]
    return compiled(
        arguments, [e.xreplace(plain) for e in expressions], {s: v.xreplace(plain) for s, v in steps.items()}
    )


def _groups(sweep: arrays.Sweep, shape: tuple[int, ...]) -> Iterator[tuple[float, float, np.ndarray]]:
    states = np.stack(np.broadcast_arrays(sweep.eta, sweep.stickiness), axis=-1)
    distinct, labels = np.unique(states.reshape(-1, 2), axis=0, return_inverse=True)
    labels = np.broadcast_to(labels.reshape(states.shape[:-1]), shape).ravel()
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    for index in tracked(range(len(distinct)), "states"):
        yield distinct[index, 0], distinct[index, 1], members[index]


def over_states(
    function: Callable[[State, np.ndarray], np.ndarray],
    name: str,
    places: np.ndarray,
    sweep: arrays.Sweep,
    fluid: Fluid,
) -> np.ndarray:
    """``function(state, places)`` for each state. A lone state with no answer is an error; in a sweep it is NaN."""
    shape = arrays.broadcast_shape(**{name: places, "eta": sweep.eta, sweep.name: sweep.stickiness})
    if sweep.eta.ndim == sweep.stickiness.ndim == 0:
        return function(physical_state(*sweep.exact(sweep.eta, sweep.stickiness), fluid), places.ravel()).reshape(shape)
    result, places = np.full(shape, np.nan), np.broadcast_to(places, shape)
    for density, stickiness, members in _groups(sweep, shape) if result.size else ():
        try:
            result.flat[members] = function(
                physical_state(*sweep.exact(density, stickiness), fluid), places.flat[members]
            )
        except (NoSolutionError, PrecisionError) as error:
            sweep.fail(error, members.size)
    sweep.report(result.size)
    return result
