"""Deciding whether two expressions are equal at every physical state."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

import mpmath
import sympy as sp
from flint import acb
from sympy.core.relational import Relational

from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.catalogue import lookup
from shs_symbolic.catalogue.reading import CONTACT_VALUES, TAU_FROM_ALPHA, Diff, read, with_derivatives_taken
from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.notebook import Record
from shs_symbolic.proof.samples import RANGES, SAMPLES, coordinate
from shs_symbolic.proof.tower import Element, Sample, Undecided
from shs_symbolic.proof.translation import SAMPLE_PROTOCOL, FinerExponentials, Translation
from shs_symbolic.theory import solvent
from shs_symbolic.theory.symbols import alpha, alpha_xi, eta, tau, xi

_PRECISIONS = (256, 2048, 16384)
_MAX_CONDITIONS = 6


@dataclass(frozen=True)
class Verdict(Record):
    """The outcome of ``prove``. It is true only if proved.

    ``method`` names the exact argument, or says why there is none. A refutation has the ``state`` at which the sides
    differ, and their ``values`` there, with enough digits to tell them apart.
    """

    status: Literal["proved", "refuted", "undecided"]
    method: str
    state: dict[str, sp.Expr] | None = None
    values: tuple[Any, Any] | None = None

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return f"{self.status}: {self.method}"


def _translated(*sides: sp.Expr) -> tuple[Translation, list[Element]]:
    units: dict[str, int] = {}
    while True:
        translation = Translation(units)
        try:
            return translation, [translation.evaluate(side) for side in sides]
        except FinerExponentials:
            continue


def _is_defined(translation: Translation, sample: Sample) -> bool:
    values = (divisor.at(sample) for divisor in translation.tower.divisors)
    return all(value.is_finite() and not value.contains(0) for value in values)


def _number(value: acb) -> Any:
    real, imaginary = mpmath.mpf(value.real.mid()), mpmath.mpf(value.imag.mid())
    return real if value.imag.contains(0) else mpmath.mpc(real, imaginary)


def _refutation(translation: Translation, sides: list[Element], samples: list[Sample], fixed: dict) -> Verdict | None:
    """A state at which the error bounds of the two sides exclude each other. Real values are preferred."""
    difference = sides[0] - sides[1]
    if any(generator.is_arbitrary for side in sides for generator in side.generators()):
        return None
    for bits in _PRECISIONS:
        with working_precision(bits):
            found = []
            for sample in samples:
                gap, values = difference.at(sample), [side.at(sample) for side in sides]
                if gap.is_finite() and gap.rel_accuracy_bits() > 60 and not gap.contains(0):
                    if _is_defined(translation, sample) and not values[0].overlaps(values[1]):
                        found.append((sample, gap, values))
                    if found and all(value.imag.contains(0) for value in found[-1][2]):
                        found = found[-1:]
                        break
            if found:
                sample, gap, values = found[0]
                numbers = _number(values[0]), _number(values[1])
                digits = 12 + max(0, int(mpmath.log10(max(map(abs, numbers)) / abs(_number(gap)))))
                break
    else:
        return None
    present = {generator.name for generator in translation.tower.generators.values()} - {""}
    names = [name for name in RANGES if name in present] + sorted(present - set(RANGES))
    state = {name: sp.Rational(str(coordinate(sample, name))) for name in names if name != "alpha_xi"} | fixed
    where = [f"{name} = {value}" for name, value in state.items()] + [f"protocol {SAMPLE_PROTOCOL}"] * (
        "alpha_xi" in names
    )
    left, right = (mpmath.nstr(number, min(digits, 60)) for number in numbers)
    text = f"the left side is {left} and the right side is {right}; they differ by {mpmath.nstr(_number(gap), 6)}"
    return Verdict("refuted", f"at {', '.join(where)} {text}" if where else text, state, numbers)


def _decide(lhs: sp.Expr, rhs: sp.Expr, samples: list[Sample], fixed: dict) -> Verdict:
    try:
        translation, sides = _translated(lhs, rhs)
        if sides[0] - sides[1]:
            reason = "no exact argument was found, and no state that was tried tells the sides apart"
            refutation = _refutation(translation, sides, samples, fixed)
            return Verdict("undecided", reason) if refutation is None else refutation
        with working_precision(_PRECISIONS[1]):
            if not any(_is_defined(translation, sample) for sample in SAMPLES):
                raise Undecided("a side is undefined at every state that was tried")
    except (Undecided, RecursionError) as obstacle:
        return Verdict("undecided", str(obstacle))
    return Verdict("proved", ", ".join(translation.steps) or "exact rational arithmetic")


def _special_values(condition: Relational) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """The physical values of one variable at which an equality holds, with the ends of its range but for eta = 1."""
    difference = condition.lhs - condition.rhs
    if len(difference.free_symbols) != 1 or not difference.is_polynomial():
        raise Undecided(f"the prover cannot go through the special case {quoted(condition)}")
    (variable,) = difference.free_symbols
    lower, upper = RANGES.get(str(variable), (-sp.oo, None))
    for root in sp.Poly(difference).real_roots():
        if root >= float(lower) and (upper is None or root < float(upper) or (variable, root) == (xi, 1)):
            yield variable, root


def _can_refute(sample: Sample, fixed: dict, sides: sp.Basic) -> bool:
    """Whether a sample is still a state once some variables are fixed. Its alpha_xi does not follow a fixed alpha."""
    state = {symbol: fixed.get(str(symbol), sp.Rational(str(sample[str(symbol)]))) for symbol in (eta, alpha)}
    return bool(solvent.root().radicand.xreplace(state) >= 0) and not ("alpha" in fixed and sides.has(alpha_xi))


def _by_cases(lhs: sp.Expr, rhs: sp.Expr, fixed: dict) -> Iterator[Verdict]:
    """A verdict for each way in which the conditions of the Piecewise parts can fall."""
    conditions = sorted(lhs.atoms(Relational) | rhs.atoms(Relational), key=sp.default_sort_key)
    equalities = {c: sp.false if isinstance(c, sp.Eq) else sp.true for c in conditions if isinstance(c, sp.Eq | sp.Ne)}
    inequalities = [condition for condition in conditions if condition not in equalities]
    if len(inequalities) > _MAX_CONDITIONS:
        raise Undecided("the sides have too many cases")
    samples = [sample for sample in SAMPLES if _can_refute(sample, fixed, sp.Tuple(lhs, rhs))]
    for truths in product((sp.true, sp.false), repeat=len(inequalities)):
        case = dict(zip(inequalities, truths, strict=True))

        def holds(sample: Sample, case: dict = case) -> bool:
            values = {s: sp.Rational(str(coordinate(sample, str(s)))) for c in case for s in c.free_symbols}
            return all(condition.xreplace(values) is truth for condition, truth in case.items())

        yield _decide(
            lhs.xreplace(equalities | case), rhs.xreplace(equalities | case), list(filter(holds, samples)), fixed
        )
    for variable, value in {special for condition in equalities for special in _special_values(condition)}:
        left, right = lhs.subs(variable, value), rhs.subs(variable, value)
        if value != 0 or not sp.Tuple(left, right).has(sp.nan, sp.zoo):  # many a formula is undefined at zero
            yield from _by_cases(left, right, fixed | {str(variable): value})


def _split(claim: object) -> list[str]:
    if claim is sp.true or claim is sp.false:
        raise InputError(f"SymPy has already turned the claim into {claim}: give its two sides apart")
    if not isinstance(claim, str) or len(parts := claim.replace("==", " =").split("=")) != 2:
        raise InputError(f"the claim {quoted(claim)} must have one = between its two sides")
    return [parts[0], " " * (len(parts[0]) + 1) + parts[1]]  # so that an error points at its place in the claim


def prove(lhs: object, rhs: object = None, *, protocol: object = None) -> Verdict:
    """Decide whether two sides are equal at every physical state where both are defined.

    Each side is text or a SymPy expression, and may use the names of the catalogue; one text may hold both sides.
    Without a ``protocol``, alpha_xi is an arbitrary function.

    >>> print(prove("y_reg", "L0**2"))
    proved: reduction modulo K^2
    >>> prove("sqrt(y_reg) = L0").status
    'refuted'
    """
    if rhs is None:
        lhs, rhs = lhs.args if isinstance(lhs, sp.Eq) else _split(lhs)
    sides = [read(lhs), read(rhs)]
    if not any(side.has(sp.Piecewise) for side in sides):
        left, right = (lookup.with_protocol(lookup.generic(side), protocol) for side in sides)
        return _decide(left, right, SAMPLES, {})
    sides = [lookup.with_protocol(lookup.explicit(side), protocol) for side in sides]
    if any(side.has(alpha_xi, *CONTACT_VALUES) and side.has(Diff) for side in sides):
        return Verdict("undecided", "the prover cannot differentiate an unspecified function inside a Piecewise claim")
    left, right = (with_derivatives_taken(side).xreplace({tau: TAU_FROM_ALPHA}) for side in sides)
    verdicts = []
    try:
        for verdict in _by_cases(left, right, {}):
            if verdict.status == "refuted":
                return verdict
            verdicts.append(verdict)
    except Undecided as obstacle:
        return Verdict("undecided", str(obstacle))
    return next(
        (v for v in verdicts if not v), Verdict("proved", f"in each of {len(verdicts)} cases, {verdicts[0].method}")
    )
