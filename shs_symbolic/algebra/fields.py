"""Rational functions of several variables in FLINT, which cancels and factors them far faster than SymPy does."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz
from sympy.core.mul import _keep_coeff
from sympy.polys.polyutils import _sort_gens

from shs_symbolic.algebra.rationals import to_flint, to_sympy
from shs_symbolic.algebra.rings import Evaluator, Ratio


def _leaves(node: sp.Basic) -> Iterator[sp.Basic]:
    if node.is_Add or node.is_Mul or (isinstance(node, sp.Pow) and node.exp.is_Integer):
        for part in node.args:
            yield from _leaves(part)
    elif not node.is_Rational:
        yield node


class Field:
    """The rational functions of some generators. Whatever is no sum, product or whole power counts as one.

    There is room for ``spare`` more, which are taken in as they are met.

    >>> z = sp.Symbol("z")
    >>> field = Field([z])
    >>> field.factored(field(1 / (z - 1) - 1 / (z + 1)))
    2/((z - 1)*(z + 1))
    """

    def __init__(self, generators: Iterable[sp.Basic], spare: int = 0) -> None:
        self.generators = list(generators)
        self._context = fmpq_mpoly_ctx.get(("g", len(self.generators) + spare or 1), "lex")
        self._evaluate = Evaluator({}, self._leaf)
        self.zero, self.one = self(sp.S.Zero), self(sp.S.One)

    @classmethod
    def of(cls, *expressions: sp.Basic) -> "Field":
        """The generators are in SymPy's order, so that each factor gets the sign that SymPy gives it."""
        return cls(_sort_gens({leaf for expression in expressions for leaf in _leaves(expression)}))

    def _leaf(self, node: sp.Basic) -> Ratio:
        if isinstance(node, sp.Rational):
            return Ratio(self._context.constant(to_flint(node)))
        if node not in self.generators:
            self.generators.append(node)
        return Ratio(self._context.gen(self.generators.index(node)))

    def __call__(self, expression: sp.Basic) -> Ratio:
        return self._evaluate(expression)

    def polynomial(self, polynomial: fmpq_mpoly) -> sp.Expr:
        def term(powers: Sequence[int], coefficient: fmpq) -> sp.Expr:
            factors = (sp.Pow(base, int(n)) for base, n in zip(self.generators, powers, strict=False) if n)
            return sp.Mul(to_sympy(coefficient), *factors)

        return sp.Add(*(term(*pair) for pair in polynomial.terms()))

    def fraction(self, ratio: Ratio) -> sp.Expr:
        """One polynomial over another, with whole coefficients."""
        scale = reduce(fmpz.lcm, (c.q for c in (*ratio.top.coeffs(), *ratio.bottom.coeffs())))
        return self.polynomial(ratio.top * scale) / self.polynomial(ratio.bottom * scale)

    def expanded(self, ratio: Ratio) -> sp.Expr:
        """Each term over the denominator."""
        bottom = self.polynomial(ratio.bottom)
        return sp.Add(*(term / bottom for term in sp.Add.make_args(self.polynomial(ratio.top))))

    def factors(self, ratio: Ratio) -> tuple[sp.Rational, dict[sp.Expr, int]]:
        """A number, and the power of each irreducible factor."""
        (above, top), (below, bottom) = ratio.top.factor(), ratio.bottom.factor()
        powers = {self.polynomial(f): side * int(n) for side, found in ((1, top), (-1, bottom)) for f, n in found}
        return to_sympy(above / below), powers

    def factored(self, ratio: Ratio) -> sp.Expr:
        number, powers = self.factors(ratio)
        return _keep_coeff(number, sp.Mul(*(factor**power for factor, power in powers.items())))

    def degree(self, polynomial: fmpq_mpoly, variable: sp.Basic) -> int:
        return int(polynomial.degrees()[self.generators.index(variable)])

    def derivative(self, ratio: Ratio, variable: sp.Basic) -> Ratio:
        return ratio.derivative(self.generators.index(variable))

    def coefficients(self, ratio: Ratio, variable: sp.Basic, length: int = 0) -> list[Ratio]:
        """Those of a polynomial in one generator, from the lowest power up; ``length`` of them at least."""
        rest, unit, found = ratio.top, self(variable).top, list[Ratio]()
        while not rest.is_zero() or len(found) < length:
            rest, coefficient = divmod(rest, unit)
            found.append(Ratio(coefficient, ratio.bottom))
        return found

    def terms(self, ratio: Ratio, *variables: sp.Basic) -> dict[tuple[int, ...], Ratio]:
        """The coefficient of each monomial of a polynomial in some generators."""
        found: dict[tuple[int, ...], Ratio] = {(): ratio}
        for variable in variables:
            rows = {powers: self.coefficients(part, variable) for powers, part in found.items()}
            found = {(*powers, n): c for powers, row in rows.items() for n, c in enumerate(row) if c}
        return found

    def substituted(self, expression: sp.Basic, meanings: Mapping[Any, sp.Expr]) -> Ratio:
        """An expression with the meanings of its symbols put in, and theirs in turn."""
        evaluate: Evaluator = Evaluator({}, lambda node: evaluate(meanings[node]) if node in meanings else self(node))
        return evaluate(expression)


def combination(target: list[Ratio], vectors: list[list[Ratio]]) -> list[Ratio]:
    """The weights with which independent vectors add up to a target that they span, by Gauss-Jordan elimination."""
    rows = [list(row) for row in zip(*vectors, target, strict=True)]
    for column in range(len(vectors)):
        _, pivot = min((len(row[column].top), i) for i, row in enumerate(rows) if i >= column and row[column])
        chosen = [entry / rows[pivot][column] for entry in rows[pivot]]
        rows[pivot] = rows[column]
        rows = [[a - row[column] * b for a, b in zip(row, chosen, strict=True)] if row[column] else row for row in rows]
        rows[column] = chosen
    if any(row[-1] for row in rows[len(vectors) :]):
        raise ValueError("the vectors do not span the target")
    return [row[-1] for row in rows[: len(vectors)]]
