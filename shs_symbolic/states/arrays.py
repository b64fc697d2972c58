"""A plan at many float states, in blocks. Where double precision cannot vouch for a state, balls take over."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from shs_symbolic.arithmetic.float_balls import KINDS, FloatBall
from shs_symbolic.arithmetic.quadrature import integrate_array
from shs_symbolic.errors import InputError, NoSolutionError, PrecisionError
from shs_symbolic.inputs import numbers
from shs_symbolic.inputs.names import quoted
from shs_symbolic.progress import tracked
from shs_symbolic.states import domain
from shs_symbolic.states.kernels import of_state
from shs_symbolic.states.paths import HYPERBOLIC_FROM_ALPHA, Shape, density_path, point_at
from shs_symbolic.states.plans import Arithmetic, Plan
from shs_symbolic.states.protocol_integrals import array_integrals
from shs_symbolic.states.scalars import State
from shs_symbolic.theory.routes.fluids import SPHERES, conic
from shs_symbolic.theory.thermodynamics import Quantity

TOLERANCE = 1e-12
FLOAT_BITS = 56
MAX_STATES = 100_000_000

_BLOCK = 512


def is_array(*values: Any) -> bool:
    return any(isinstance(value, np.ndarray | list | tuple | range) or getattr(value, "ndim", 0) for value in values)


def floats(value: Any, name: str) -> np.ndarray:
    """A number or an array of them as float64, without a copy if it is that already."""
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries: pass its compressed() values")
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} = {quoted(value)} is not an array: its rows differ in length") from None
    if array.dtype.kind in "fiu":
        return array.astype(float, copy=False)
    items = np.asarray(value, dtype=object)
    return np.array([float(numbers.exact(item, name, allow_infinity=True)) for item in items.flat]).reshape(items.shape)


def checked(value: Any, name: str, rule: Any) -> np.ndarray:
    """An array whose least and greatest elements pass the rule for one number. A NaN is both."""
    array = floats(value, name)
    for extreme in (array.min(), array.max()) if array.size else ():
        rule(float(extreme))
    return array


def broadcast_shape(**arrays: np.ndarray) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise InputError(f"the arrays do not broadcast: {shapes}") from None
    if np.prod(shape, dtype=float) > MAX_STATES:
        raise InputError(f"the arrays broadcast to shape {shape}, past the limit of {MAX_STATES} points")
    return shape


@dataclass
class Sweep:
    """Checked arrays of states, and what happened at those without an answer."""

    eta: np.ndarray
    name: str
    stickiness: np.ndarray
    tolerance: float = TOLERANCE
    failed: int = 0
    reason: str = ""
    notes: dict[str, None] = field(default_factory=dict)

    @classmethod
    def of(cls, eta: Any, alpha: Any, tau: Any, digits: int) -> "Sweep":
        if numbers.digit_count(digits) > 15:
            raise InputError(f"digits = {digits} needs one state at a time: arrays are float64, good to {TOLERANCE}")
        name, given = numbers.given_stickiness(alpha, tau)
        stickiness = checked(given, name, lambda value: numbers.stickiness(**{name: value}))
        return cls(checked(eta, "eta", numbers.packing_fraction), name, stickiness)

    def exact(self, eta: Any, stickiness: Any) -> tuple[Any, Any]:
        return numbers.exact(float(eta), "eta"), numbers.stickiness(**{self.name: float(stickiness)})

    def fail(self, error: Exception, count: int = 1) -> None:
        self.failed += count
        self.reason = self.reason or str(error)

    def report(self, total: int) -> None:
        """One warning for the whole sweep, if there is anything to say."""
        missing = [f"{self.failed} of {total} points have no answer and are NaN; for one, {self.reason}"]
        if messages := missing * bool(self.failed) + list(self.notes):
            domain.warn(". Also, ".join(messages))


def _shapes(plan: Plan, eta: np.ndarray, alpha: np.ndarray) -> Iterator[tuple[Shape, np.ndarray]]:
    sticky = (alpha >= HYPERBOLIC_FROM_ALPHA) & (plan.fluid is SPHERES and plan.follows_isotherm)
    yield Shape.PLAIN, alpha == 0
    yield Shape.PLAIN, ~sticky & (alpha > 0)
    if sticky.any():
        b, c = (of_state(coefficient)(eta, alpha) for coefficient in conic(plan.fluid))
        falling, gap = b * (1 - eta) + 2 * c * eta < 0, b**2 > 4 * c
        yield Shape.FALLING, sticky & falling
        yield Shape.RISING, sticky & ~falling & ~gap
        yield Shape.CROSSING, sticky & ~falling & gap


def estimate(
    plan: Plan, eta: np.ndarray, alpha: np.ndarray, thorough: bool = False
) -> tuple[FloatBall, np.ndarray, np.ndarray]:
    """For a row of states: values with error bounds, which surely have no answer, and which cross the gap."""
    result = FloatBall(np.full(eta.shape, np.nan))
    kind = eta.dtype
    crossing = np.zeros(eta.shape, dtype=bool)
    with np.errstate(all="ignore"):
        radicand = of_state(plan.fluid.root().radicand)(FloatBall(eta), FloatBall(alpha))
        hopeless = radicand.mid < -10 * radicand.rad
        if plan.protocol:
            hopeless |= domain.singular_protocol(plan.protocol, eta.astype(float), alpha, plan.follows_isotherm)
        for shape, chosen in _shapes(plan, eta, alpha):
            chosen &= ~hopeless
            if not chosen.any():
                continue
            end = point_at(FloatBall(eta[chosen]), FloatBall(alpha[chosen]), plan.fluid)

            def path(structural: bool, end: Any = end, shape: Shape = shape) -> Any:
                return density_path(
                    end, plan.fluid, shape if structural else Shape.PLAIN, FloatBall(1j * np.arccos(kind.type(-1)))
                )

            integrals = partial(partial, array_integrals)
            value = plan.value(
                end,
                Arithmetic(
                    partial(integrate_array, kind=kind, thorough=thorough), integrals, path, alpha[chosen].any()
                ),
            )
            result.mid[chosen], result.variance[chosen] = value.mid, value.variance
            crossing[chosen] = shape is Shape.CROSSING
    empty = eta == 0
    result.mid[empty], result.variance[empty] = plan.quantity.ideal, 0
    return result, hopeless, crossing


def _block(plan: Plan, sweep: Sweep, eta: np.ndarray, given: np.ndarray) -> np.ndarray:
    result, pending = np.full(eta.shape, np.nan), np.arange(eta.size)
    crosses = np.zeros(eta.shape, dtype=bool)
    for kind, thorough in [(np.float64, False), *((kind, True) for kind in KINDS)]:
        # A float means the decimal that it prints as, which extended precision can tell from its binary value.
        density, stickiness = (
            v[pending] if kind is np.float64 else v[pending].astype(str).astype(kind) for v in (eta, given)
        )
        with np.errstate(over="ignore"):
            alpha = stickiness if sweep.name == "alpha" else numbers.other_stickiness(stickiness)
        values, hopeless, crosses[pending] = estimate(plan, density, alpha, thorough)
        result[pending] = values.mid
        exact = (density == 0) | ((alpha == 0) & (plan.quantity is Quantity.ENERGY))
        doubtful = ~(values.is_within(sweep.tolerance) | exact)
        unexplained = np.flatnonzero(hopeless)[0 if sweep.reason else 1 :]  # one of them goes on, to give the reason
        sweep.failed += unexplained.size
        doubtful[unexplained] = False
        if not (pending := pending[doubtful]).size:
            break
    for index in pending:
        try:
            result[index] = State(*sweep.exact(eta[index], given[index]), plan.fluid).value(plan, FLOAT_BITS)
        except (NoSolutionError, PrecisionError) as error:
            result[index] = np.nan
            sweep.fail(error)
    if (crosses & ~np.isnan(result)).any():
        sweep.notes[f"above eta+, {domain.CROSSING_NOTE}"] = None
    return result


def evaluate(plan: Plan, sweep: Sweep) -> np.ndarray:
    """The plan at every state of a sweep, with NaN where it has no answer."""
    shape = broadcast_shape(eta=sweep.eta, **{sweep.name: sweep.stickiness})
    densities, stickinesses = np.broadcast_to(sweep.eta, shape), np.broadcast_to(sweep.stickiness, shape)
    result = np.empty(shape)
    for start in tracked(range(0, result.size, _BLOCK), "states"):
        block = slice(start, start + _BLOCK)
        result.flat[block] = _block(plan, sweep, densities.flat[block], stickinesses.flat[block])
    return result
