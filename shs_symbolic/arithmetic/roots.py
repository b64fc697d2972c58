"""Root finding in the numbers of ``mp``, for functions that can be evaluated to any accuracy."""

from collections.abc import Callable, Sequence

from mpmath import mpf

from shs_symbolic.arithmetic.precision import mp, working_precision
from shs_symbolic.errors import PrecisionError

# From the unknowns and the bits of absolute accuracy wanted, to the residuals and their Jacobian.
System = Callable[[list[mpf], int], tuple[list[mpf], list[list[mpf]]]]

_MAX_STEPS = 60
_CURVATURE_BITS = 6  # by which second derivatives are taken to exceed the first


def polish(system: System, start: Sequence[mpf], bits: int, accuracy: int = 50, is_exact: bool = False) -> list[mpf]:
    """Newton's method, to an absolute error of 2^-bits. The accuracy grows with the digits that are already right.

    With a Jacobian that ``is_exact``, a step squares the error, and so need not be confirmed by another.
    """
    unknowns, previous = list(map(mp.convert, start)), mp.inf
    for count in range(_MAX_STEPS):
        with working_precision(accuracy + 20):
            residuals, jacobian = system(unknowns, accuracy)
            try:
                with working_precision(3 * accuracy):
                    inverse = mp.matrix(jacobian) ** -1
            except ZeroDivisionError:
                break
            step = inverse * mp.matrix(residuals)
            unknowns = [value - change for value, change in zip(unknowns, step, strict=True)]
            lost, size = max(0, mp.mag(mp.mnorm(inverse, 1))) + 4, mp.norm(step, mp.inf)
            bending = lost + max(0, mp.mag(mp.mnorm(mp.matrix(jacobian), 1))) + _CURVATURE_BITS
        right = min(-mp.mag(size), accuracy - lost) if size else accuracy - lost
        if right >= bits or (is_exact and min(2 * right - bending, accuracy - lost) >= bits):
            return unknowns
        if size > 2 or (count > 8 and size > previous):
            break
        previous, accuracy = size, max(accuracy, min(4 * right + 20, bits + 4) + lost)
    raise PrecisionError("Newton's method does not converge")


def by_differences(function: Callable[[list[mpf], int], list[mpf]]) -> System:
    """A system whose Jacobian comes from forward differences. It is kept while the unknowns hardly move."""
    place: list[mpf] = []
    jacobian: list[list[mpf]] = []

    def system(unknowns: list[mpf], accuracy: int) -> tuple[list[mpf], list[list[mpf]]]:
        step, residuals = mp.ldexp(1, -accuracy // 2), function(unknowns, accuracy)
        if not place or max(abs(a - b) for a, b in zip(place, unknowns, strict=True)) > mp.ldexp(1, -accuracy // 4):
            count = range(len(unknowns))
            shifted = [function([value + step * (i == j) for i, value in enumerate(unknowns)], accuracy) for j in count]
            place[:], jacobian[:] = unknowns, [[(column[i] - residuals[i]) / step for column in shifted] for i in count]
        return residuals, jacobian

    return system


def bracketed(function: Callable[[mpf], tuple[mpf, mpf]], negative: mpf, positive: mpf, start: mpf, bits: int) -> mpf:
    """The root between two places where a function has those signs: Newton steps, or halving where they stray.

    ``function`` gives the value and the derivative. The absolute error is about 2^-bits.
    """
    place, last = start, abs(positive - negative)
    if (place - negative) * (place - positive) >= 0:
        place = (negative + positive) / 2
    for _ in range(4 * bits + 100):
        value, slope = function(place)
        negative, positive = (place, positive) if value < 0 else (negative, place)
        following = place - value / slope if slope else positive + last
        if (following - negative) * (following - positive) > 0 or 2 * abs(following - place) > last:
            following = (negative + positive) / 2
        place, last = following, abs(following - place)
        if last < mp.ldexp(1, -bits):
            return place
    raise PrecisionError("a root could not be narrowed down")
