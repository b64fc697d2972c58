"""Power series in alpha whose coefficients are rational functions of eta."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import mul

from flint import fmpq, fmpq_poly

from shs_symbolic.algebra.rings import Ratio

ZERO = Ratio(fmpq_poly())


def _dot(left: Iterable[Ratio], right: Iterable[Ratio]) -> Ratio:
    return sum((a * b for a, b in zip(left, right, strict=False) if a and b), ZERO)


@dataclass(frozen=True)
class Truncated:
    """The first coefficients of a series. Both operands of an operation have the same number of them."""

    terms: list[Ratio]

    @classmethod
    def of(cls, leading: list[Ratio], length: int) -> "Truncated":
        return cls((leading + [ZERO] * length)[:length])

    def __add__(self, other: "Truncated") -> "Truncated":
        return Truncated([a + b for a, b in zip(self.terms, other.terms, strict=True)])

    def __mul__(self, other: "Truncated") -> "Truncated":
        return Truncated([_dot(self.terms, other.terms[n::-1]) for n in range(len(self.terms))])

    def __truediv__(self, other: "Truncated") -> "Truncated":
        quotient: list[Ratio] = []
        for term in self.terms:
            quotient.append((term - _dot(other.terms[1:], reversed(quotient))) / other.terms[0])
        return Truncated(quotient)

    def __pow__(self, exponent: int) -> "Truncated":
        return reduce(mul, [self] * exponent)

    def scaled(self, number: fmpq) -> "Truncated":
        return Truncated([term.scaled(number) for term in self.terms])

    def derivative(self) -> "Truncated":
        """The derivative with respect to eta."""
        return Truncated([term.derivative() for term in self.terms])

    def sqrt(self) -> "Truncated":
        """The root that is positive at eta = 0, of a series whose first term is the square of a polynomial."""
        first = self.terms[0].top.sqrt()
        root = [Ratio(first if first[0] > 0 else -first)]
        for term in self.terms[1:]:
            root.append((term - _dot(root[1:], reversed(root[1:]))) / root[0].scaled(2))
        return Truncated(root)
