"""The Percus-Yevick solution for sticky hard spheres, Appendix D.

The premise is the form of G(s), the Laplace transform of r g(r). Its three coefficients follow from three conditions.
As s -> 0, s^2 G(s) = 1 + O(s^2), because g(r) -> 1 and its moments exist: that fixes L0 and L1. As s -> oo, the delta
and the step of g(r) at contact are in the ratio that the Boltzmann factor sets: that fixes L2.
"""

from functools import cache

import sympy as sp

from shs_symbolic.algebra.fields import Field
from shs_symbolic.algebra.polynomials import (
    RegularRoot,
    collected,
    exponential_series,
    factorised,
    one_fraction,
    quotient_series,
    reduced,
)
from shs_symbolic.arithmetic.signs import sign
from shs_symbolic.theory.potential import ContactValues, adhesion_condition
from shs_symbolic.theory.premises import ZERO_SEPARATION_VALUE
from shs_symbolic.theory.standard_routes import compressibility_equation
from shs_symbolic.theory.symbols import L0, L1, L2, K, alpha, eta, q, s

NUMERATOR = L0 + L1 * s + L2 * s**2
PSI = sp.symbols("psi0:3")
DENOMINATOR = 1 - 12 * eta * (PSI[2] * L0 + PSI[1] * L1 + PSI[0] * L2)


def psi(order: int, exponential: sp.Expr | None = None) -> sp.Expr:
    """psi_n(s), Eq. (D3), with exp(-s) or a stand-in for it."""
    return (exponential_series(-s, order + 1) - (sp.exp(-s) if exponential is None else exponential)) / s ** (order + 1)


def denominator(exponential: sp.Expr | None = None) -> sp.Expr:
    """The denominator of Eq. (D2), with exp(-s) or a stand-in for it."""
    return DENOMINATOR.xreplace({symbol: psi(order, exponential) for order, symbol in enumerate(PSI)})


def transform(numerator: sp.Expr = NUMERATOR, distance: sp.Expr = sp.S.One) -> sp.Expr:
    """Premise: G(s), Eq. (D2), or with another numerator and contact distance G_xi(s), Eq. (D16)."""
    return numerator * sp.exp(-s * distance) / (s**2 * DENOMINATOR)


@cache
def small_s_denominator(terms: int) -> sp.Expr:
    """The Taylor polynomial of the denominator of G(s), right to at least this many terms."""
    return sp.expand(denominator(exponential_series(-s, terms + 3)))


def small_s_conditions(numerator: sp.Expr = NUMERATOR, distance: sp.Expr = sp.S.One) -> list[sp.Expr]:
    """Two expressions that vanish when s^2 G(s) = 1 + O(s^2)."""
    mismatch = sp.expand(numerator * exponential_series(-s * distance, 2)) - small_s_denominator(2)
    return [mismatch.coeff(s, 0), mismatch.coeff(s, 1)]


@cache
def _large_s_reciprocal() -> list[sp.Expr]:
    # exp(-s) belongs to the next shell, and is smaller than every power of 1/s.
    return quotient_series(sp.S.One, sp.expand(denominator(sp.S.Zero).xreplace({s: 1 / s})), s, 3)


def contact_expansion(numerator: sp.Expr = NUMERATOR) -> list[sp.Expr]:
    """The weight of the delta, the step, and the slope of r g(r) at contact, from the large-s series of G(s)."""
    top, reciprocal = [numerator.coeff(s, power) for power in (2, 1, 0)], _large_s_reciprocal()
    return [sp.Add(*(top[k] * reciprocal[order - k] for k in range(order + 1))) for order in range(3)]


def contact_values(step: sp.Expr, slope: sp.Expr, distance: sp.Expr) -> ContactValues:
    """y and y' at contact from the step and the slope of r y(r) there."""
    y = step / distance
    return ContactValues(y, (slope - y) / distance)


@cache
def linear_coefficients() -> dict[sp.Symbol, sp.Expr]:
    """L0 and L1 in terms of L2, Eq. (D4)."""
    (solution,) = sp.linsolve(small_s_conditions(), [L0, L1])
    return {symbol: collected(value, L2) for symbol, value in zip((L0, L1), solution, strict=True)}


def in_terms_of_L2(expression: sp.Expr) -> sp.Expr:
    """An expression with L0 and L1 eliminated, collected in powers of L2."""
    return collected(expression.xreplace(linear_coefficients()), L2)


def _large_s_condition(y: sp.Expr) -> sp.Expr:
    return adhesion_condition(contact_expansion()[0], y, sp.S.One, alpha)


@cache
def cavity_at_contact() -> sp.Expr:
    """y(1) as a multiple of L2, Eq. (D7): the large-s condition, solved for the step."""
    y = sp.Dummy("y")
    condition = _large_s_condition(y)
    return -condition.coeff(y, 0) / condition.coeff(y, 1)


def without_cavity_at_contact(expression: sp.Expr, y: sp.Expr) -> sp.Expr:
    """An expression with Eq. (D7) used wherever it divides nothing by alpha. ``y`` is what stands for y(1) in it."""
    products = (product for product in expression.atoms(sp.Mul) if {alpha, y} <= set(product.args))
    return expression.xreplace({product: product.xreplace({y: cavity_at_contact()}) for product in products})


@cache
def root() -> RegularRoot:
    """The quadratic for L2 and its physical root, Eqs. (D5) and (D6)."""
    condition = _large_s_condition(contact_expansion()[1]).xreplace(linear_coefficients())
    return RegularRoot(sp.numer(one_fraction(condition)), L2, K, eta)


@cache
def contact() -> ContactValues:
    """y(1) and y'(1) as polynomials in L2, Eqs. (D7) and (D8)."""
    _, step, slope = contact_expansion()
    return ContactValues(*map(in_terms_of_L2, contact_values(step, slope, sp.S.One)))


@cache
def correlation_moment() -> sp.Expr:
    """H_2, Eq. (B9): minus the coefficient of s^3 in s^2 G(s)."""
    # s^2 G(s) - 1 = (top - bottom)/bottom starts at s^2, so two terms of each are enough.
    bottom = small_s_denominator(4)
    excess = sp.expand(NUMERATOR * exponential_series(-s, 4)) - bottom
    terms = [part.coeff(s, power) for part, powers in ((excess, (2, 3)), (bottom, (0, 1))) for power in powers]
    a, b, c, d = names = sp.symbols("a:d", cls=sp.Dummy)
    coefficient = sp.together(quotient_series(a + b * s, c + d * s, s, 2)[1])
    values = (factorised(term.xreplace(linear_coefficients())) for term in terms)
    return -coefficient.xreplace(dict(zip(names, values, strict=True)))


@cache
def inverse_susceptibility() -> sp.Expr:
    """1/chi, Eq. (D10)."""
    return factorised(1 / compressibility_equation(correlation_moment(), 3))


@cache
def zero_separation_value() -> sp.Expr:
    """y_reg, the premise of Eq. (D13). K is traded for L2, which removes the 0/0 at alpha = 0."""
    return factorised(ZERO_SEPARATION_VALUE.xreplace({K: root().square_root_value}))


@cache
def gap_edges() -> tuple[sp.Expr, sp.Expr]:
    """eta- and eta+, Eq. (D11), between which K is imaginary."""
    a, b, c = sp.Poly(root().radicand, eta).all_coeffs()
    square, rest = sp.S.One, factorised(b**2 / 4 - a * c)
    for factor, power in sp.factor_list(rest)[1]:
        square *= factor ** (power // 2)  # a power of alpha, so not negative
    spread = square * sp.sqrt(factorised(rest / square**2))
    return (-b / 2 - spread) / a, (-b / 2 + spread) / a


@cache
def branch_point() -> tuple[sp.Expr, sp.Expr]:
    """The exact (eta, alpha) at which eta- and eta+ meet inside the physical range."""
    field, root_symbol = Field([eta, alpha]), sp.Dummy("root")
    c, b, a = field.coefficients(field(root().radicand), eta)
    (meeting,) = (factor for factor in field.factors(b * b - (a * c).scaled(4))[1] if factor != alpha)
    low, middle, high = map(field.fraction, field.coefficients(field(meeting), alpha))
    square = middle**2 - 4 * high * low
    stickiness = (root_symbol - middle) / (2 * high)
    density = reduced(
        field.fraction(-b / a.scaled(2)).xreplace({alpha: stickiness}), root_symbol**2 - square, root_symbol
    )
    places = (
        [sp.expand_mul(v.xreplace({root_symbol: side * sp.sqrt(square)})) for v in (density, stickiness)]
        for side in (1, -1)
    )
    ((density, stickiness),) = (place for place in places if sign(place[0]) > 0 > sign(place[0] - 1))
    return density, stickiness


@cache
def wave_components() -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts of the denominator of G(s) at s = i q."""
    wave = sp.expand(denominator(sp.cos(q) - sp.I * sp.sin(q)).xreplace({s: sp.I * q}))
    real, imaginary = wave.coeff(sp.I, 0), wave.coeff(sp.I, 1)
    return sp.collect(real, [L0, L1, L2], factorised), sp.collect(imaginary, [L0, L1, L2], factorised)


def structure_factor_definition(laplace_transform: sp.Expr) -> sp.Expr:
    """S(q) = 1 + rho h(q) from G(s). It equals one over the squared modulus of G's denominator at s = i q."""
    forward, backward = (laplace_transform.xreplace({s: side * sp.I * q}) for side in (1, -1))
    return 1 - 12 * eta * (forward - backward) / (sp.I * q)
