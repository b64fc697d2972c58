"""Exact arithmetic in a tower of generators: variables, square roots, and functions taken as independent.

An element is a ratio of polynomials, of degree below two in each square root and with none in the denominator. If it
is zero as such, it is zero at every state, whatever other relations hold among the generators. So this arithmetic can
fail to prove a true identity, but it cannot prove a false one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flint import acb, ctx, fmpq, fmpq_mpoly_ctx

from shs_symbolic.algebra.rings import Ratio
from shs_symbolic.proof.signs import Range, certified_sign

Sample = dict[str, fmpq]

_SIZE = 40
_MAX_WORK = 60_000_000  # products of terms, summed over all multiplications
_MAX_TERMS = 40_000


class Undecided(Exception):
    """The argument cannot go on. The message says why."""


@dataclass(eq=False)
class Generator:
    name: str
    value: Callable[[Sample], acb]
    derivative: Callable[[str], "Element"]
    square: Any = None  # the polynomial that a square root squares to
    is_real: bool = False
    is_arbitrary: bool = False  # its value at a sample is a stand-in, which cannot refute anything


@dataclass(eq=False)
class Element:
    tower: "Tower"
    ratio: Ratio

    def __bool__(self) -> bool:
        return bool(self.ratio)

    def __add__(self, other: "Element") -> "Element":
        self.tower.charge(self.ratio, other.ratio)
        return Element(self.tower, self.ratio + other.ratio)

    def __neg__(self) -> "Element":
        return Element(self.tower, -self.ratio)

    def __sub__(self, other: "Element") -> "Element":
        return self + -other

    def __mul__(self, other: "Element") -> "Element":
        self.tower.charge(self.ratio, other.ratio)
        return self.tower.element(self.ratio.top * other.ratio.top, self.ratio.bottom * other.ratio.bottom)

    def __truediv__(self, other: "Element") -> "Element":
        return self * other.inverse()

    def __pow__(self, exponent: int) -> "Element":
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.tower.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> "Element":
        """Each square root leaves the denominator when that is multiplied by its conjugate."""
        if not self:
            raise Undecided("a side divides by zero")
        tower, top, bottom = self.tower, self.ratio.bottom, self.ratio.top
        tower.divisors.append(self)
        for index in sorted(tower.roots):
            if bottom.degrees()[index] > 0:
                conjugate = 2 * bottom.subs({index: 0}) - bottom
                tower.charge(Ratio(bottom), Ratio(conjugate))
                top, bottom = tower.reduced(top * conjugate), tower.reduced(bottom * conjugate)
        if bottom.is_zero():
            raise Undecided("a divisor holds square roots that depend on each other")
        return Element(tower, Ratio(top, bottom))

    def indices(self) -> list[int]:
        degrees = zip(self.ratio.top.degrees(), self.ratio.bottom.degrees(), strict=True)
        return [index for index, pair in enumerate(degrees) if max(pair) > 0]

    def generators(self) -> list[Generator]:
        return [self.tower.generators[index] for index in self.indices()]

    def derivative(self, variable: str) -> "Element":
        total = self.tower.number(0)
        for index in self.indices():
            if slope := self.tower.slope(index, variable):
                self.tower.charge(self.ratio, self.ratio)
                total += Element(self.tower, self.ratio.derivative(index)) * slope
        return total

    def sign(self) -> int:
        """1 or -1 if that is certain on the physical domain, and otherwise 0."""
        ranges, sign = self.tower.ranges, 1
        for polynomial in (self.ratio.top, self.ratio.bottom):
            if not (certain := certified_sign(polynomial, ranges)) and not polynomial.is_zero():
                content, factors = polynomial.factor()
                certain = 1 if content > 0 else -1
                for factor, power in factors:
                    is_square = power % 2 == 0 and self.tower.element(factor).is_real()
                    certain *= 1 if is_square else certified_sign(factor, ranges) ** power
            sign *= certain
        return sign

    def is_real(self) -> bool:
        return all(generator.is_real for generator in self.generators())

    def at(self, sample: Sample) -> acb:
        """The value at the working precision, with principal branches."""
        values = {index: self.tower.value(index, sample) for index in self.indices()}

        def evaluate(polynomial: Any) -> acb:
            total = acb(0)
            for powers, coefficient in polynomial.terms():
                term = acb(coefficient)
                for index, value in values.items():
                    term = term * value ** powers[index] if powers[index] else term
                total += term
            return total

        return evaluate(self.ratio.top) / evaluate(self.ratio.bottom)


@dataclass(eq=False)
class Tower:
    """Later generators get lower indices, which rank higher in the order by which polynomials are reduced."""

    context: Any = field(default_factory=lambda: fmpq_mpoly_ctx.get(("g", _SIZE), "lex"))
    generators: dict[int, Generator] = field(default_factory=dict)
    ranges: dict[int, Range] = field(default_factory=dict)
    roots: list[int] = field(default_factory=list)
    divisors: list[Element] = field(default_factory=list)
    _work: int = 0
    _slopes: dict[tuple[int, str], Element] = field(default_factory=dict)
    _values: dict[tuple[int, int, int], acb] = field(default_factory=dict)

    def charge(self, left: Ratio, right: Ratio) -> None:
        sizes = [len(ratio.top) + len(ratio.bottom) for ratio in (left, right)]
        self._work += sizes[0] * sizes[1] + 20 * sum(sizes)
        if self._work > _MAX_WORK or max(sizes) > _MAX_TERMS:
            raise Undecided("the expressions grow past the size that the prover takes on")

    def number(self, value: Any) -> Element:
        return Element(self, Ratio(self.context.constant(value)))

    def reduced(self, polynomial: Any) -> Any:
        for index in sorted(self.roots):
            if polynomial.degrees()[index] > 1:
                polynomial %= self.context.gen(index) ** 2 - self.generators[index].square
        return polynomial

    def element(self, top: Any, bottom: Any = None) -> Element:
        return Element(self, Ratio(self.reduced(top), bottom))

    def adjoin(self, generator: Generator, interval: Range | None = None) -> Element:
        index = _SIZE - 1 - len(self.generators)
        if index < 0:
            raise Undecided(f"the sides hold more than {_SIZE} variables, roots and functions")
        self.generators[index] = generator
        if interval:
            self.ranges[index] = interval
        if generator.square is not None:
            self.roots.append(index)
        return self.element(self.context.gen(index))

    def slope(self, index: int, variable: str) -> Element:
        if (index, variable) not in self._slopes:
            self._slopes[index, variable] = self.generators[index].derivative(variable)
        return self._slopes[index, variable]

    def value(self, index: int, sample: Sample) -> acb:
        key = index, hash(tuple(sample.items())), ctx.prec
        if key not in self._values:
            self._values[key] = self.generators[index].value(sample)
        return self._values[key]
