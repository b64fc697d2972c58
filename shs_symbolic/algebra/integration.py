"""Integrals of rational functions with parameters, in a form that is real whatever the parameters are."""

from typing import NamedTuple

import sympy as sp
from sympy.integrals.rationaltools import ratint_ratpart

from shs_symbolic.algebra.polynomials import one_fraction


class Arc(sp.Function):
    """``Arc(D, t)``: the integral of 1/(1 + D u^2) from u = 0 to t, as a principal value if it passes a pole.

    It is an arctangent for D > 0 and a logarithm for D < 0. In the closed forms D changes sign at ordinary states.

    >>> Arc(1, 1).explicit()
    pi/4
    """

    @classmethod
    def eval(cls, discriminant: sp.Expr, end: sp.Expr) -> sp.Expr | None:
        if discriminant == 0 or end == 0:
            return end
        return -cls(discriminant, -end) if end.could_extract_minus_sign() else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        discriminant, end = self.args
        integrand = 1 / (1 + discriminant * end**2)  # type: ignore[operator]
        return integrand if argindex == 2 else (end * integrand - self) / (2 * discriminant)  # type: ignore[operator]

    def explicit(self) -> sp.Expr:
        """The same value in elementary functions."""
        discriminant, end = self.args
        return arc_cases(discriminant, end)  # type: ignore[arg-type]


def arc_cases(discriminant: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Arc(discriminant, end) as a Piecewise."""
    circular, hyperbolic = sp.sqrt(discriminant), sp.sqrt(-discriminant)
    ratio = (1 + hyperbolic * end) / (1 - hyperbolic * end)
    cases = [(sp.atan(circular * end) / circular, discriminant > 0), (sp.log(ratio**2) / (4 * hyperbolic), True)]
    # The case D = 0 is left out where no rational state reaches it: derivatives of such a case would be wrong.
    factors = sp.factor_list(discriminant)[1] if discriminant.is_polynomial() else [(discriminant, 1)]
    if any(not factor.is_polynomial() or sp.total_degree(factor) == 1 for factor, _ in factors):
        cases.insert(0, (end, sp.Eq(discriminant, 0)))
    return sp.Piecewise(*cases)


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
    parameters = sorted(integrand.free_symbols - {variable}, key=str)
    domain = sp.ZZ.frac_field(*parameters) if parameters else sp.QQ

    def polynomials(fraction: sp.Expr) -> list[sp.Poly]:
        return [sp.Poly(part, variable, domain=domain) for part in one_fraction(fraction).as_numer_denom()]

    top, bottom = polynomials(integrand)
    whole, remainder = top.div(bottom)
    rational, simple_poles = ratint_ratpart(remainder, bottom, variable) if remainder else (0, sp.S.Zero)
    rational += whole.integrate().as_expr()
    result = Antiderivative(rational - rational.xreplace({variable: start}), {}, [])

    top, bottom = polynomials(simple_poles)
    for factor, _ in sp.factor_list(sp.numer(sp.together(bottom.as_expr())))[1]:
        if not factor.has(variable):
            continue
        (pole, _) = polynomials(factor)
        residue = (top * bottom.exquo(pole).invert(pole)).rem(pole)
        logarithmic, rest = residue.div(pole.diff())
        if logarithmic:
            result.logarithms[factor] = sp.factor(logarithmic.as_expr())
        if rest:
            a, b, c = pole.all_coeffs()
            end = (variable - start) / (2 * a * variable * start + b * (variable + start) + 2 * c)
            scale, discriminant = _without_squares(4 * a * c - b**2)
            result.arcs.append((sp.factor(2 * rest.as_expr() / scale), discriminant, scale * end))
    return result


def _without_squares(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(root, rest) with value = root^2 rest."""
    number, factors = sp.factor_list(value)
    root = sp.sqrt(abs(number)).as_coeff_Mul()[0] * sp.prod(f ** (power // 2) for f, power in factors)
    return root, sp.factor(value / root**2)
