"""Integrals of rational functions with parameters, in a form that is real whatever the parameters are."""

from typing import NamedTuple, cast

import sympy as sp

from shs_symbolic.algebra.fields import Field, combination
from shs_symbolic.algebra.rings import Ratio


class Arc(sp.Function):
    """``Arc(D, t)``: the integral of 1/(1 + D u^2) from u = 0 to t, as a principal value if it passes a pole.

    It is an arctangent for D > 0 and a logarithm for D < 0. In the closed forms D changes sign at ordinary states.

    >>> sp.Piecewise(*Arc(1, 1).cases())
    pi/4
    """

    @classmethod
    def eval(cls, discriminant: sp.Expr, end: sp.Expr) -> sp.Expr | None:
        if discriminant == 0 or end == 0:
            return end
        return -cls(discriminant, -end) if end.could_extract_minus_sign() else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        discriminant, end = cast(tuple[sp.Expr, sp.Expr], self.args)
        integrand = 1 / (1 + discriminant * end**2)
        return integrand if argindex == 2 else (end * integrand - self) / (2 * discriminant)

    def cases(self) -> list[tuple[sp.Expr, sp.Basic]]:
        """The same value in elementary functions, for each sign of a discriminant that is not 0."""
        discriminant, end = cast(tuple[sp.Expr, sp.Expr], self.args)
        circular, hyperbolic = sp.sqrt(discriminant), sp.sqrt(-discriminant)
        ratio = (1 + hyperbolic * end) / (1 - hyperbolic * end)
        arctangent = sp.atan(circular * end) / circular
        return [(arctangent, discriminant > 0), (sp.log(ratio**2) / (4 * hyperbolic), sp.true)]


class Antiderivative(NamedTuple):
    """rational + sum of c log(f(u)/f(start)) + sum of c Arc(D, t), which vanishes at u = start."""

    rational: sp.Expr
    logarithms: dict[sp.Expr, sp.Expr]  # {f: c}
    arcs: list[tuple[sp.Expr, sp.Expr, sp.Expr]]  # (c, D, t)


def integrate_rational(integrand: sp.Expr, variable: sp.Symbol, start: sp.Expr) -> Antiderivative:
    """Integrate a rational function whose denominator has linear and quadratic factors only.

    >>> u = sp.Symbol("u")
    >>> integrate_rational(u**2 / (1 + u**2), u, sp.S.Zero)
    Antiderivative(rational=u, logarithms={}, arcs=[(-1, 1, u)])
    """
    field = Field.of(integrand, variable)
    whole, bottom = field(integrand), Ratio(field(integrand).bottom)
    poles = {pole: power for pole, power in field.factors(bottom)[1].items() if pole.has(variable)}
    quadratics = [pole for pole in poles if field.degree(field(pole).top, variable) == 2]

    # Ostrogradsky's method: the form of the result is known, and its coefficients solve a linear system.
    repeated = sp.Mul(*(pole ** (power - 1) for pole, power in poles.items()))
    order, top_degree, degree = (field.degree(part.top, variable) for part in (field(repeated), whole, bottom))
    fractions = [variable**n / repeated for n in range(order + max(top_degree - degree + 2, 0)) if n != order]
    slopes = [field.derivative(field(fraction), variable) for fraction in fractions]
    slopes += [field.derivative(field(pole), variable) / field(pole) for pole in poles]
    slopes += [field(1 / pole) for pole in quadratics]
    target, *vectors = (field.coefficients(f * bottom, variable, max(top_degree + 1, degree)) for f in (whole, *slopes))
    weights = iter(combination(target, vectors))

    rational = field.fraction(sum((next(weights) * field(fraction) for fraction in fractions), field.zero))
    result = Antiderivative(rational - rational.xreplace({variable: start}), {}, [])
    result.logarithms.update({pole: field.factored(weight) for pole in poles if (weight := next(weights))})
    for pole, weight in zip(quadratics, weights, strict=True):
        if weight:
            c, b, a = map(field.fraction, field.coefficients(field(pole), variable))
            end = (variable - start) / (2 * a * variable * start + b * (variable + start) + 2 * c)
            scale, discriminant = _without_squares(4 * a * c - b**2, field)
            result.arcs.append((field.factored(weight * field(2 / scale)), discriminant, scale * end))
    return result


def _without_squares(value: sp.Expr, field: Field) -> tuple[sp.Expr, sp.Expr]:
    """(root, rest) with value = root^2 rest."""
    number, factors = field.factors(field(value))
    root = sp.sqrt(abs(number)).as_coeff_Mul()[0] * sp.prod(f ** (power // 2) for f, power in factors.items())
    return root, field.factored(field(value / root**2))
