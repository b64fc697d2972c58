"""Certificates that a polynomial keeps one sign on the physical domain."""

from typing import Any

Range = tuple[Any, Any]  # the open interval of a generator; None for no upper end

_MULTIPLIERS = 4
_MAX_TERMS = 20_000


def _on_positive_axis(polynomial: Any, index: int, lower: Any, upper: Any) -> Any:
    """The polynomial with its interval mapped onto (0, oo), times a positive factor."""
    u = polynomial.context().gen(index)
    top, bottom = (lower + u, u**0) if upper is None else (lower + upper * u, 1 + u)
    degree, total = polynomial.degrees()[index], 0 * u
    for power in range(degree + 1):
        polynomial, coefficient = divmod(polynomial, u)
        total += coefficient * top**power * bottom ** (degree - power)
    return total


def certified_sign(polynomial: Any, ranges: dict[int, Range]) -> int:
    """1 or -1 if the sign is certain for all generators in their ranges, and otherwise 0.

    The certificate is that all coefficients share a sign once every variable runs over the positive axis, if need be
    after multiplying by powers of 1 + the sum of the variables (Polya).
    """
    present = [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]
    if polynomial.is_zero() or len(polynomial) > _MAX_TERMS or not set(present) <= set(ranges):
        return 0
    for index in present:
        polynomial = _on_positive_axis(polynomial, index, *ranges[index])
    multiplier = 1 + sum(map(polynomial.context().gen, present))
    for _ in range(_MULTIPLIERS):
        if len(signs := {c > 0 for c in polynomial.coeffs()}) == 1:
            return 1 if signs.pop() else -1
        if len(polynomial) > _MAX_TERMS:
            break
        polynomial *= multiplier
    return 0
