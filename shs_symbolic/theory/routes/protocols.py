"""Protocols: how the solute's stickiness is switched on, as the ratio alpha_xi/alpha for xi from 1/2 to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.inputs.numbers import MAX_DIGITS, exact_decimals, shown
from shs_symbolic.inputs.parser import Function, parse
from shs_symbolic.theory.symbols import HALF, alpha, eta, q, tau, xi

t = sp.Dummy("t", positive=True)  # the solute's diameter, 2 xi - 1
XI_FROM_T = (1 + t) / 2
BY_CASES = (sp.Min, sp.Max, sp.Heaviside, sp.sign, sp.Piecewise)  # with Abs, what gives a protocol its kinks


def _extreme(choose: Callable[..., sp.Expr]) -> Function:
    def build(*arguments: sp.Expr) -> sp.Expr:
        try:
            return choose(*arguments)
        except ValueError:
            raise InputError("min and max take real arguments") from None

    return Function(build, (2,))


_PAPER_EXPONENTS = {"A": sp.Integer(2), "B": sp.Integer(1), "C": HALF}  # Eq. (4.4)
_FUNCTIONS = {"f": Function(sp.Function("f")), "min": _extreme(sp.Min), "max": _extreme(sp.Max)}
_SAMPLES = 16


class Piece(NamedTuple):
    """A stretch of t on which a protocol is one smooth expression in t."""

    start: sp.Expr
    stop: sp.Expr
    ratio: sp.Expr


@dataclass(frozen=True)
class Protocol:
    """alpha_xi/alpha as an expression in xi. It may hold the free exponent q, or be an unspecified function."""

    ratio: sp.Expr

    @property
    def letter(self) -> str | None:
        """A, B or C, if this is one of the paper's protocols."""
        return next((letter for letter, power in _PAPER_EXPONENTS.items() if self == power_protocol(power)), None)

    @property
    def is_definite(self) -> bool:
        """Whether the protocol has a numerical value at each xi."""
        return not self.ratio.has(q, AppliedUndef)

    @cached_property
    def in_t(self) -> sp.Expr:
        """The ratio in terms of t, multiplied out so that it does not cancel as t -> 0."""
        return sp.expand(self.ratio.xreplace({xi: XI_FROM_T}), log=False, power_exp=False)

    @cached_property
    def power_terms(self) -> list[tuple[sp.Rational, sp.Rational, sp.Rational]] | None:
        """The rational (c, a, b) with which the ratio is the sum of c t^(a + b q), if it is such a sum."""
        terms = []
        for term in sp.Add.make_args(self.in_t):
            coefficient, exponent = sp.powsimp(term).as_coeff_exponent(t)
            numbers = (coefficient, exponent.xreplace({q: sp.S.Zero}), exponent.diff(q))
            if not all(number.is_Rational for number in numbers) or min(numbers[1:]) < 0:
                return None
            terms.append(numbers)
        return terms

    @cached_property
    def pieces(self) -> list[Piece]:
        """The protocol cut at its kinks."""
        if not self.in_t.has(sp.Abs, *BY_CASES):
            return [Piece(sp.S.Zero, sp.S.One, self.in_t)]
        cases = self.in_t.replace(sp.Abs, lambda a: sp.Piecewise((a, a >= 0), (-a, True))).rewrite(sp.Piecewise)
        cuts = {sp.S.Zero, sp.S.One}
        for condition in cases.atoms(Relational):
            roots = sp.solveset(condition.lhs - condition.rhs, t, sp.Interval(0, 1))
            if not (isinstance(roots, sp.FiniteSet) or roots is sp.S.EmptySet):
                raise InputError(f"protocol {quoted(self.ratio)}: its kinks cannot be located; write it as a Piecewise")
            cuts |= set(roots)
        return [
            Piece(start, stop, cases.xreplace({c: c.subs(t, (start + stop) / 2) for c in cases.atoms(Relational)}))
            for start, stop in pairwise(sorted(cuts))
        ]

    def require_definite(self) -> None:
        if not self.is_definite:
            raise InputError(
                f"protocol {quoted(self.ratio)} holds the free exponent q or an unspecified function: "
                "it gives series and formulas, but numbers need a definite protocol such as (2*xi - 1)**3"
            )


def power_protocol(exponent: sp.Expr) -> Protocol:
    """alpha_xi = (2 xi - 1)^exponent alpha, Section IV A."""
    return Protocol((2 * xi - 1) ** exponent)


def protocol(description: object) -> Protocol:
    """A checked protocol from a letter of Eq. (4.4), from text, or from a SymPy expression.

    >>> protocol("c").ratio
    sqrt(2*xi - 1)
    """
    if isinstance(description, Protocol):
        return description
    if isinstance(description, str):
        if exponent := _PAPER_EXPONENTS.get(description.strip().upper()):
            return power_protocol(exponent)
        names = {str(symbol): symbol for symbol in (xi, q, eta, alpha, tau)}  # the last three, to be refused by name
        return _checked(parse(description, names, _FUNCTIONS))
    if isinstance(description, sp.Expr):
        plain = {symbol: sp.Symbol(str(symbol)) for symbol in description.free_symbols}
        return _checked(exact_decimals(description).xreplace(plain))
    raise InputError(f"protocol = {quoted(description)} must be text or a SymPy expression, such as '(2*xi - 1)**3'")


@lru_cache(maxsize=256)
def _checked(ratio: sp.Expr) -> Protocol:
    name = f"protocol {quoted(ratio)}"
    if strangers := ratio.free_symbols - {xi, q}:
        raise InputError(f"{name} holds {min(map(str, strangers))}: it is alpha_xi/alpha, a function of xi alone")
    candidate = Protocol(ratio)
    if ratio.has(AppliedUndef):
        if not (isinstance(ratio, AppliedUndef) and ratio.args == (xi,)):
            raise InputError(f"{name}: an unspecified protocol must be just f(xi)")
        return candidate
    pieces = candidate.pieces
    start, end = _value(pieces[0].ratio, sp.S.Zero, "+"), _value(pieces[-1].ratio, sp.S.One, "-")
    if not _vanishes(start):
        raise InputError(
            f"{name} is {quoted(start)} at xi = 1/2, where it must be 0: a solute that is sticky there can touch "
            "two touching solvent particles, and its partition function diverges (Appendix A)"
        )
    if not _vanishes(end - 1):
        raise InputError(
            f"{name} is {quoted(end)} at xi = 1, where it must be 1: the fully coupled solute is a solvent particle"
        )
    for left, right in pairwise(pieces):
        if not _vanishes(_value(left.ratio, left.stop, "-") - _value(right.ratio, right.start, "+")):
            raise InputError(f"{name} jumps at xi = {shown((1 + left.stop) / 2)}: it must be continuous, Eq. (2.3)")
    if candidate.power_terms is None and not all(map(_real_and_finite, pieces)):
        raise InputError(f"{name} must be real and finite for every xi from 1/2 to 1")
    return candidate


def _value(ratio: sp.Expr, place: sp.Expr, side: str) -> sp.Expr:
    ratio = ratio.xreplace({q: sp.Symbol("q", positive=True)})
    value = ratio.xreplace({t: place})
    if value.has(sp.nan, sp.zoo, sp.AccumBounds):
        try:
            return sp.limit(ratio, t, place, side)
        except (NotImplementedError, ValueError):
            return sp.nan
    return value


def _vanishes(value: sp.Expr) -> bool:
    if value.is_Rational or not (value.is_number and value.is_finite):
        return bool(sp.expand(value) == 0)
    return bool(abs(value.evalf(15, maxn=2 * MAX_DIGITS)) < sp.Integer(10) ** (-MAX_DIGITS - 100))


def _real_and_finite(piece: Piece) -> bool:
    ratio = piece.ratio.xreplace({q: sp.Integer(2)})
    for power in ratio.atoms(sp.Pow):
        if power.exp.is_negative and power.base.has(t) and power.base.is_polynomial(t):
            roots = sp.Poly(power.base.evalf(30), t).sqf_part().nroots(maxsteps=500)
            if any(root.is_real and piece.start + 1e-12 < root < piece.stop - 1e-12 for root in roots):
                return False
    places = (piece.start + (piece.stop - piece.start) * sp.Rational(2 * k + 1, 2 * _SAMPLES) for k in range(_SAMPLES))
    return all(ratio.evalf(15, subs={t: place}, chop=True).is_real for place in places)
