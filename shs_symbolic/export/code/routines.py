"""Formulas as small programs that are stable in double precision, before any language is chosen."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp
from numpy.polynomial.legendre import leggauss
from sympy.core.function import AppliedUndef

from shs_symbolic.algebra.integration import Arc
from shs_symbolic.algebra.polynomials import collected, one_fraction, taylor_polynomial
from shs_symbolic.catalogue import lookup
from shs_symbolic.catalogue.entries.records import Definition, IntegralForm
from shs_symbolic.errors import InputError
from shs_symbolic.series.values import rounded
from shs_symbolic.series.virial import virial_coefficients
from shs_symbolic.theory.routes.pieces import BY_CASES
from shs_symbolic.theory.symbols import HALF, L2, W, alpha, alpha_xi, eta, xi
from shs_symbolic.theory.thermodynamics import Quantity, power_law_factor

MAX_SERIES_ORDER = 30

_ARGUMENT_ORDER = ("q", "s", "xi", "eta", "alpha", "alpha_xi", "alpha_xi_prime")
_NODES = 32
_TAYLOR_TERMS = 22
_TAIL_TERMS = 54
_DILUTE_ORDER = 7

log1p = sp.Function("log1p")


@dataclass(frozen=True)
class Branch:
    """``result`` after ``steps``, where ``condition`` holds."""

    condition: sp.Basic
    steps: list[tuple[sp.Symbol, sp.Expr]]
    result: sp.Expr


@dataclass(frozen=True)
class Routine:
    """A function. The first branch whose condition holds gives its value; ``shared`` steps come before them all."""

    name: str
    arguments: list[sp.Symbol]
    shared: list[tuple[sp.Symbol, sp.Expr]]
    branches: list[Branch]


def _horner(coefficients: list[sp.Expr], variable: sp.Expr) -> sp.Expr:
    total = sp.S.Zero
    for coefficient in reversed(coefficients):
        total = coefficient + variable * total
    return total


def _nested(polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return _horner(sp.Poly(polynomial, variable).all_coeffs()[::-1], variable)


def _stable_logarithms(expression: sp.Expr) -> sp.Expr:
    near_one = [f for f in expression.atoms(sp.log) if f.args[0].as_coeff_Add()[0] == 1]
    return expression.xreplace({f: log1p(f.args[0] - 1) for f in near_one})


class Program:
    """Routines, each after those that it calls."""

    def __init__(self, protocol: object = None) -> None:
        self.routines: dict[str, Routine] = {}
        self.protocol = protocol
        self._kinks: dict[sp.Expr, str] = {}

    def add(self, name: str, cases: list[tuple[sp.Basic, sp.Expr]]) -> sp.Expr:
        """Add a routine from (condition, value) pairs in the names of the catalogue, and give the call to it."""
        if name not in self.routines:
            steps: dict[sp.Symbol, sp.Expr] = {}
            prepared = [(self._prepared(condition, steps), self._prepared(value, steps)) for condition, value in cases]
            free: set[Any] = set().union(*(part.free_symbols for part in (*steps.values(), *sum(prepared, ())))) - set(
                steps
            )
            order = {sp.Symbol(argument): rank for rank, argument in enumerate(_ARGUMENT_ORDER)}
            arguments = sorted(free, key=lambda symbol: (order.get(symbol, len(order)), str(symbol)))
            temporaries = sp.numbered_symbols("t")
            shared = []
            for symbol, value in steps.items():
                found, (result,) = sp.cse([value], temporaries, order="none")
                shared += [*found, (symbol, result)]
            branches = []
            for condition, value in prepared:
                found, (result,) = sp.cse([value], temporaries, order="none")
                branches.append(Branch(condition, found, result))
            self.routines[name] = Routine(name, arguments, shared, branches)
        return sp.Function(name)(*self.routines[name].arguments)

    def _prepared(self, expression: Any, steps: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        """An expression in plain symbols and calls. The names that it needs are added to ``steps``."""
        for name in lookup.names_in(expression):
            symbol, defined = sp.Symbol(name), lookup.definition(name)
            if defined.limits:  # it needs branches, so a routine of its own
                expression = expression.xreplace({symbol: self.named(name)})
            elif symbol not in steps:
                steps[symbol] = self._prepared(defined.expression, steps)
        plain = {alpha_xi.diff(xi): sp.Symbol("alpha_xi_prime"), alpha_xi: sp.Symbol("alpha_xi")}
        expression = lookup.with_protocol(expression, self.protocol).xreplace(plain)
        if expression.has(Arc):
            expression = expression.replace(Arc, self._arc().func)
        return _stable_logarithms(expression.replace(lambda node: isinstance(node, BY_CASES), self._by_cases))

    def _by_cases(self, kink: Any) -> sp.Expr:
        """A kink of the protocol as a routine with branches, which every language can write."""
        kink = 2 * sp.Heaviside(kink.args[0]) - 1 if isinstance(kink, sp.sign) else kink
        *cases, (last, _) = sp.piecewise_fold(kink.rewrite(sp.Piecewise)).args
        name = self._kinks.setdefault(kink, f"cases{len(self._kinks)}")
        return self.add(name, [*((condition, value) for value, condition in cases), (sp.true, last)])

    def _arc(self) -> sp.Expr:
        discriminant, end = sp.symbols("disc upper")
        circular, hyperbolic = sp.sqrt(discriminant), sp.sqrt(-discriminant)
        cases = [
            (discriminant > 0, sp.atan(circular * end) / circular),
            (discriminant >= 0, end),
            (discriminant * end**2 > -1, sp.atanh(hyperbolic * end) / hyperbolic),
            (sp.true, sp.atanh(1 / (hyperbolic * end)) / hyperbolic),
        ]
        return self.add("arc", cases)

    def _quadrature(self, name: str, form: IntegralForm) -> sp.Expr:
        """The integral behind a closed form, by Gauss-Legendre quadrature."""
        integrand = collected(form.integrand, L2) if form.variable == eta else form.integrand
        call = self.add(f"{name}_integrand", [(sp.true, integrand)])
        rule = [
            (sp.Float((1 + node) / 2, 17), sp.Float(weight / 2, 17))
            for node, weight in zip(*leggauss(_NODES), strict=True)
        ]
        if form.variable == xi:
            total = sp.Add(*(weight / 2 * call.xreplace({xi: (1 + node) / 2}) for node, weight in rule))
            return form.offset + form.factor * total
        # With eta' = 1 - exp(-u), the pole at eta = 1 moves to infinity. tanh gives eta' with no cancellation.
        u = sp.Symbol("u")
        density = 2 * sp.tanh(u / 2) / (1 + sp.tanh(u / 2))
        along = self.add(f"{name}_along", [(sp.true, sp.exp(-u) * call.xreplace({eta: density}))])
        length = -log1p(-eta)
        return form.offset + form.factor * length * sp.Add(*(w * along.xreplace({u: n * length}) for n, w in rule))

    def _guards(self, name: str, defined: Definition) -> list[tuple[sp.Basic, sp.Expr]]:
        """Other forms for the neighbourhood of each place where the formula is 0/0, or its terms cancel."""
        if variable := defined.series_in:
            series = taylor_polynomial(defined.expression, variable, _TAYLOR_TERMS)
            return [(variable**2 < 1, _nested(series, variable))]
        if defined.potential_of:
            scale = partial(power_law_factor, Quantity.COMPRESSIBILITY_FACTOR, Quantity.CHEMICAL_POTENTIAL, i=sp.S.Zero)
            virial = virial_coefficients(_DILUTE_ORDER, defined.potential_of)
            terms = [scale(sp.Integer(order - 1)) * _nested(b.as_expr(), alpha) for order, b in virial.items()]
            return [(eta * (1 + 7 * alpha) ** 2 < 0.002, eta * _horner(terms, eta))]
        if defined.integral is None:
            return []
        exact = [(eta <= 0, limit) for (symbol, _), limit in defined.limits.items() if symbol == eta]
        near = [
            (symbol - value) ** 2 < (0.09 if symbol == W else 0.0225)
            for symbol, value in defined.limits
            if symbol != eta
        ]
        if defined.integral.variable == eta:  # so dilute that every singularity of the integrand is far away
            near.append(eta * (1 + 7 * alpha) ** 2 < HALF)
        return [*exact, (sp.Or(*near), self._quadrature(name, defined.integral))]

    def named(self, name: str) -> sp.Expr:
        """Add a formula of the catalogue."""
        defined = lookup.definition(name)
        written = lookup.with_protocol(lookup.generic(defined.expression), self.protocol)
        if written.has(sp.Integral) or written.atoms(AppliedUndef) - {alpha_xi}:
            raise InputError(f"formula {name!r} holds an unspecified function: it has no source code")
        return self.add(name, [*self._guards(name, defined), (sp.true, defined.expression)])

    def virial(self, name: str, order: int, coefficient: sp.Expr) -> None:
        """Add a b_j. Its terms cancel by many digits, so a high order is expanded about several points."""
        polynomial = sp.Poly(coefficient, alpha)
        steps = 0 if order < 6 or coefficient.free_symbols != {alpha} else 4 if order < 12 else 8 if order < 20 else 16
        if steps and polynomial.domain not in (sp.ZZ, sp.QQ):
            polynomial = sp.Poly([rounded(c, 40 + 2 * order) for c in polynomial.all_coeffs()], alpha)
        centres = [sp.Rational(k, steps or 1) ** 2 for k in range(3 * steps // 2 + 1)]  # exact in binary
        cases: list[tuple[sp.Basic, sp.Expr]] = []
        for centre, following in zip(centres, [*centres[1:], None], strict=True):
            shifted = polynomial.shift(centre) if centre else polynomial
            value = _horner(shifted.all_coeffs()[::-1], sp.UnevaluatedExpr(alpha - centre) if centre else alpha)
            cases.append((sp.true if following is None else alpha < (centre + following) / 2, value))
        self.add(name, cases)

    def stickiness(self, name: str, order: int, coefficient: Any) -> None:
        """Add a Z_i. At small eta the first terms of each logarithm's series are cancelled exactly."""
        coefficient = coefficient.replace(
            lambda f: isinstance(f, sp.log) and f.has(eta), partial(sp.expand_log, force=True)
        )
        logarithms = {f: f.args[0].diff(eta) for f in coefficient.atoms(sp.log) if f.has(eta)}
        if not logarithms:
            self.add(name, [(sp.true, coefficient)])
            return
        first = order + 3

        def terms(slope: sp.Expr, start: int, stop: int) -> list[sp.Expr]:
            return [-((-slope) ** n) / n for n in range(start, stop)]

        marks = {f: sp.Dummy() for f in logarithms}
        linear = coefficient.xreplace(marks)
        heads = {marks[f]: eta * _horner(terms(slope, 1, first), eta) for f, slope in logarithms.items()}
        roots = {power for power in linear.atoms(sp.Pow) if isinstance(power, sp.Pow) and not power.exp.is_Integer}
        constants = {c: sp.Dummy() for c in linear.atoms(sp.NumberSymbol, sp.Function) | roots if not c.has(eta)}
        rational = sp.factor(one_fraction(linear.xreplace(heads).xreplace(constants)))
        rational = rational.xreplace({dummy: constant for constant, dummy in constants.items()})
        tails = (
            sp.cancel(linear.diff(marks[f]) * eta**first) * _horner(terms(slope, first, first + _TAIL_TERMS), eta)
            for f, slope in logarithms.items()
        )
        edge = 1 / (2 * max(map(abs, logarithms.values())))
        self.add(name, [(eta < edge, sp.Add(rational, *tails)), (sp.true, coefficient)])
