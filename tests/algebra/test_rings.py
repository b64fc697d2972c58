"""Ratios of polynomials stay in lowest terms, whichever way they are reached."""

import operator
import random

import pytest
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from shs_symbolic.algebra.rings import Ratio

X, Y = fmpq_mpoly_ctx.get(("g", 2), "lex").gens()
Z = fmpq_poly([0, 1])
BY_DEFINITION = {
    operator.add: lambda a, b, c, d: (a * d + c * b, b * d),
    operator.sub: lambda a, b, c, d: (a * d - c * b, b * d),
    operator.mul: lambda a, b, c, d: (a * c, b * d),
    operator.truediv: lambda a, b, c, d: (a * d, b * c),
}


@pytest.mark.parametrize("factors", [[X, 2 * X + 3, X - Y, 3 * Y - 1, X + Y], [Z, 2 * Z + 3, Z - 1, Z + 1]], ids=len)
def test_arithmetic_on_ratios_that_share_factors(factors):
    chance = random.Random(1)

    def product(*numbers):
        return factors[0] ** 0 * chance.choice(numbers) * chance.choice(factors) * chance.choice([1, *factors])

    for _ in range(2000):
        a, b, c, d = product(0, 1, -2), product(1, fmpq(3, 2)), product(1, -1, 2), product(1, -5)
        operation = chance.choice(list(BY_DEFINITION))
        found, (top, bottom) = operation(Ratio(a, b), Ratio(c, d)), BY_DEFINITION[operation](a, b, c, d)
        assert found.top * bottom == top * found.bottom
        assert found.top.gcd(found.bottom).is_one() and found.bottom.leading_coefficient() == 1
