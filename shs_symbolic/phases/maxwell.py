"""The Maxwell construction: two densities on one isotherm with the same pressure and chemical potential.

The unknowns are y = ln(eta/(1 - eta)), so that no step leaves the physical range, and a very dilute gas keeps its
digits. Each phase is held to its own stable stretch, so the two cannot merge. Along two stretches the difference of
the pressures rises with the chemical potential, so they have one solution at most.
"""

from collections.abc import Callable, Sequence

import numpy as np
from mpmath import mpf

from shs_symbolic.arithmetic.precision import mp
from shs_symbolic.arithmetic.roots import bracketed, polish
from shs_symbolic.errors import NoSolutionError, PrecisionError
from shs_symbolic.phases.float_maxwell import FloatSolution, float_solutions, log_density
from shs_symbolic.phases.isotherms import Isotherm, Stretch
from shs_symbolic.states import domain
from shs_symbolic.theory.thermodynamics import Quantity

_CLEARANCE = 1e-3  # in kT for each particle: more than the free energy dips between two points of the grid
_Z, _MU, _SLOPE = Quantity.COMPRESSIBILITY_FACTOR, Quantity.CHEMICAL_POTENTIAL, Quantity.INVERSE_SUSCEPTIBILITY


def _unknown(density: mpf) -> mpf:
    return mp.log(density / (1 - density))


def _density(unknown: mpf) -> mpf:
    return 1 / (1 + mp.exp(-unknown))


def _potential(isotherm: Isotherm, unknown: mpf, bits: int | None = None) -> tuple[mpf, mpf]:
    """beta mu, up to a constant, and its derivative with respect to the unknown."""
    density = _density(unknown)
    return mp.log(density) + isotherm.at(_MU, density, bits), (1 - density) * isotherm.at(_SLOPE, density, bits)


def _pressure(isotherm: Isotherm, unknown: mpf, bits: int | None = None) -> mpf:
    return _density(unknown) * isotherm.at(_Z, _density(unknown), bits)


def _polished(isotherm: Isotherm, start: list[mpf], accuracy: int) -> list[mpf]:
    def system(unknowns: list[mpf], bits: int) -> tuple[list[mpf], list[list[mpf]]]:
        gas, liquid = unknowns
        (mu_gas, slope_gas), (mu_liquid, slope_liquid) = (_potential(isotherm, y, bits) for y in unknowns)
        residuals = [mu_liquid - mu_gas, _pressure(isotherm, liquid, bits) - _pressure(isotherm, gas, bits)]
        return residuals, [[-slope_gas, slope_liquid], [-slope_gas * _density(gas), slope_liquid * _density(liquid)]]

    return polish(system, start, isotherm.root_bits, accuracy, is_exact=True)


def _from_floats(
    isotherm: Isotherm, liquid: Stretch, start: FloatSolution | None, tolerance: float
) -> list[mpf] | None:
    """The quick way: the solution in floats, polished unless it is within the tolerance. None if that fails."""
    if start is None:
        return None
    unknowns = [mp.mpf(start.gas), mp.mpf(start.liquid)]
    if start.error < tolerance:
        return unknowns
    try:
        found = _polished(isotherm, unknowns, min(isotherm.bits, 110))
    except (NoSolutionError, PrecisionError):
        return None
    gas_density, liquid_density = map(_density, found)
    is_inside = liquid.densities[0] < liquid_density < liquid.densities[-1]
    return found if is_inside and gas_density < isotherm.stretches[0].densities[-1] else None


def _inverse(isotherm: Isotherm, lower: mpf | None, upper: mpf) -> Callable[[mpf], mpf]:
    """The unknown as a function of the chemical potential, on one stretch. The gas has no lower end."""
    latest = upper

    def unknown(potential: mpf) -> mpf:
        nonlocal latest

        def mismatch(y: mpf) -> tuple[mpf, mpf]:
            value, slope = _potential(isotherm, y)
            return value - potential, slope

        bottom = min(potential, upper) - 1 if lower is None else lower
        while lower is None and mismatch(bottom)[0] > 0:
            bottom *= 2
        latest = bracketed(mismatch, bottom, upper, latest, isotherm.root_bits)
        return latest

    return unknown


def _by_brackets(isotherm: Isotherm, gas: Stretch, liquid: Stretch) -> list[mpf] | str:
    """The sure way: nested searches between the ends of the stretches. Without a solution it gives the reason."""
    gas_top, bottom, top = (_unknown(isotherm.place(end)) for end in (gas.upper, liquid.lower, liquid.upper))
    highest_gas, lowest = (_potential(isotherm, y)[0] for y in (gas_top, bottom))
    too_stable = f"the gas is the more stable phase until its branch ends, at {gas.upper.limit.value}"
    if lowest >= highest_gas:
        return too_stable
    # The far end of the liquid is costly, and seldom needed.
    top = next((y for y in map(_unknown, liquid.densities[::8]) if _potential(isotherm, y)[0] > highest_gas), top)
    highest = min(highest_gas, _potential(isotherm, top)[0])
    phases = _inverse(isotherm, None, gas_top), _inverse(isotherm, bottom, top)

    def pressures(unknowns: list[mpf]) -> mpf:
        return _pressure(isotherm, unknowns[1]) - _pressure(isotherm, unknowns[0])

    def difference(potential: mpf) -> tuple[mpf, mpf]:
        unknowns = [phase(potential) for phase in phases]
        return pressures(unknowns), _density(unknowns[1]) - _density(unknowns[0])

    if pressures([phases[0](lowest), bottom]) >= 0:
        return f"the liquid is the more stable phase until its branch ends, at {liquid.lower.limit.value}"
    if highest < highest_gas:
        if pressures([phases[0](highest), top]) <= 0:
            return f"the gas is the more stable phase until the liquid's branch ends, at {liquid.upper.limit.value}"
    elif pressures([gas_top, phases[1](highest)]) <= 0:
        return too_stable
    potential = bracketed(difference, lowest, highest, lowest, isotherm.root_bits - min(0, mp.mag(highest - lowest)))
    return _polished(isotherm, [phase(potential) for phase in phases], isotherm.bits)


def _is_metastable(isotherm: Isotherm, stretch: Stretch, gas: mpf) -> bool:
    """Whether the free energy of a whole stretch is clearly above the tangent at this gas."""
    densities = np.append(stretch.floats, float(_density(gas)))
    mu, Z = (isotherm.estimates(quantity, densities) for quantity in (_MU, _Z))
    potentials, errors = np.append(np.log(stretch.floats), log_density(float(gas))) + mu.mid, mu.rad + Z.rad
    heights = (potentials - Z.mid - potentials[-1])[:-1] + densities[-1] * Z.mid[-1] / stretch.floats
    return bool(np.all(heights > _CLEARANCE + 10 * (errors[:-1] + errors[-1])))


def starts(isotherms: Sequence[Isotherm]) -> list[FloatSolution | None]:
    """For each isotherm, the solution in floats with its densest stretch. Many at once cost little more than one."""
    found = iter(float_solutions([(each, each.stretches[-1]) for each in isotherms if len(each.stretches) > 1]))
    return [next(found) if len(each.stretches) > 1 else None for each in isotherms]


def coexisting_densities(isotherm: Isotherm, start: FloatSolution | None, tolerance: float = 0) -> tuple[mpf, mpf]:
    """The gas, and the denser phase that takes over from it first as the chemical potential rises.

    ``start`` is from ``starts``. It is the answer if its error is within the tolerance.
    """
    gas, *others = isotherm.stretches
    solutions: list[list[mpf]] = []
    reason = f"no stable liquid lies beyond the gas, which ends at {gas.upper.limit.value}"
    for liquid in reversed(others):
        if solutions and _is_metastable(isotherm, liquid, min(solutions)[0]):
            continue
        start = start if liquid is others[-1] else float_solutions([(isotherm, liquid)])[0]
        found = _from_floats(isotherm, liquid, start, tolerance) or _by_brackets(isotherm, gas, liquid)
        if isinstance(found, str):
            reason = found if liquid is others[-1] else reason
        else:
            solutions.append(found)
    if not solutions:
        where = domain.stickiness_text(isotherm.stickiness)
        raise NoSolutionError(f"route {isotherm.route.name} has no Maxwell construction at {where}: {reason}")
    gas_density, liquid_density = map(_density, min(solutions))
    return gas_density, liquid_density
