"""Searching for the one small edit that makes a refuted equation true. Numbers find it, and the prover confirms it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import sympy as sp
from flint import acb

from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.catalogue import claims
from shs_symbolic.catalogue.sides import side
from shs_symbolic.catalogue.values import Evaluation, State
from shs_symbolic.errors import InputError, ShsError
from shs_symbolic.inputs.latex.formulas import read_formula
from shs_symbolic.inputs.latex.symbols import Letter
from shs_symbolic.manuscript.displays import Equation
from shs_symbolic.manuscript.edits import Scan, Site, edited
from shs_symbolic.manuscript.scope import Definition, OwnReading
from shs_symbolic.manuscript.trials import Attempt, Trial, attempt
from shs_symbolic.proof import samples
from shs_symbolic.proof.guard import with_examples
from shs_symbolic.theory.symbols import eta

MAX_CANDIDATES = 1200

_HOLE, _HOLE_LATEX = sp.Symbol("hole"), r"{\frac{\hole}{1}}"
_BOUND = {Letter(r"\hole"): _HOLE}
_USUAL_FACTORS = (r"\eta", r"\alpha", r"\tau", r"\xi", r"(1-\eta)", r"\pi", "L_2")
_TURNED = {"+": "-", "-": "+", r"\pm": r"\mp", r"\mp": r"\pm", "": "-"}
_EXPONENTS = (*range(1, 10), *range(-1, -5, -1), Fraction(1, 2), Fraction(3, 2), Fraction(-1, 2))
_SMALL, _BITS, _TOLERANCE = sp.Rational(1, 3 * 10**11), 100, 1e-8


@dataclass(frozen=True)
class Mend:
    """``source`` is the mended LaTeX: of the equation, or of the ``definition`` in which the misprint lies."""

    source: str
    site: Site
    old: str
    new: str
    attempt: Attempt
    definition: Definition | None

    def __str__(self) -> str:
        kind = self.site.kind
        if kind == "sign":
            return f"the sign {self.old} should be {self.new or '+'}" if self.old else "a minus sign is lost"
        if kind in ("lost factor", "lost exponent"):
            return f"the {kind.removeprefix('lost ')} {self.new} is lost"
        return f"the {kind} {self.old} should be {self.new}" if self.new else f"the factor {self.old} is too many"


class Gauge:
    """How far the sides of a reading are apart, at one state. A truncated series is taken at a tiny value."""

    def __init__(self, made: Attempt, state: State = samples.GENERIC) -> None:
        orders = [part for pair in made.sides for each in pair for part in each.atoms(claims.BigO)]
        variable, order = min((part.parts for part in orders), key=lambda parts: parts[1], default=(None, 1))
        self.state = dict(state) | {eta: state[eta] / 2} | ({variable: _SMALL} if orders else {})
        self.bits, self.unit = _BITS + 40 * (int(order) + 3) * bool(orders), _SMALL ** (order - 1)
        self._evaluation = Evaluation(self.state)

    def prepared(self, expression: sp.Expr) -> sp.Expr:
        return with_examples(
            expression.as_independent(claims.BigO, as_Add=True)[0] if expression.has(claims.BigO) else expression
        )

    def value(self, expression: sp.Expr, hole: float = 0) -> float:
        with working_precision(self.bits):
            value = self._evaluation.moved(_HOLE, acb(hole))(expression)
            return float(value.real) if value.is_finite() else float("nan")

    def gap(self, made: Attempt) -> Callable[[float], float]:
        """As a function of what stands in the hole. The weights keep two claims from cancelling."""
        gaps = (self.prepared(left) - self.prepared(right) for left, right in made.sides)
        total = sp.Add(*(gap * sp.Rational(7 + 3 * index, 7) for index, gap in enumerate(gaps)), evaluate=False)
        scaled = sp.Mul(total, 1 / self.unit, evaluate=False)
        return lambda hole: self.value(scaled, hole)


def _root(gap: Callable[[float], float], start: float) -> float | None:
    """By the rational function through the last three points, which is exact for a factor above or below a bar."""
    places = [start * 1.13 + 0.07, start * 0.91 + 0.03, start]
    values = list(map(gap, places))
    for _ in range(12):
        (a, b, c), (fa, fb, fc) = places[-3:], values[-3:]
        bottom = (c - b) * (fa - fc) * fb + (c - a) * (fc - fb) * fa
        step = (c - b) * (c - a) * fc * (fb - fa) / bottom if bottom else float("nan")
        if not abs(step) < 1e15:
            return None
        if abs(step) <= 1e-11 * abs(c):
            return c + step
        places.append(c + step)
        values.append(gap(c + step))
    return None


def _is_near(value: float, other: float) -> bool:
    return abs(value - other) <= _TOLERANCE * abs(other)


class _Search:
    """For one reading, in the source of the equation or of one of its definitions."""

    def __init__(self, trial: Trial, made: Attempt, source: str, definition: Definition | None) -> None:
        self.trial, self.made, self.source, self.definition = trial, made, source, definition
        self.target = definition.equation if definition else trial.equation
        self.gauge = Gauge(made)
        self.size = abs(self.gauge.gap(made)(0))
        self.factors = cache(self._factors)

    def _reading(self, changed: Equation | None = None) -> OwnReading:
        old = self.made.reading
        bodies = {self.definition: changed.statement.sides[1]} if self.definition and changed else {}
        return OwnReading(old.scope, old.equation, old.chosen, bodies)

    def _read(self, site: Site, text: str) -> Attempt:
        changed = self.target.rewritten(edited(self.source, site, text))
        if changed is None or len(changed.statement.sides) != len(self.target.statement.sides):
            raise InputError("the edit changes the number of sides")
        return attempt(
            self._reading(changed), self.trial.equation if self.definition else changed, _BOUND, self.trial.first
        )

    def _factors(self) -> dict[str, float]:
        """The value of each thing that may be a lost factor."""
        found = {}
        for text in dict.fromkeys(
            [*Scan(self.source).factors(), *map(str, self.made.reading.scope.lets), *_USUAL_FACTORS]
        ):
            with suppress(ShsError):
                if len(text) < 40 and (alone := self.target.rewritten(text)):
                    value = side(read_formula(alone.statement.sides[0], self._reading()), self.made.protocol)
                    found[text] = self.gauge.value(self.gauge.prepared(value))
        return found

    def _texts(self, site: Site, old: str) -> Iterator[str]:
        """What the numbers say may stand at a site."""
        if site.kind in ("sign", "extra factor"):
            leads = old == "-" and re.search(r"(\A|[=([{]|\\equiv)[\s&]*\Z", self.source[: site.start])
            yield "" if leads or site.kind != "sign" else _TURNED[old]
            return
        gap = self.gauge.gap(self._read(site, _HOLE_LATEX))
        if site.kind.endswith("exponent"):
            yield from (str(n) for n in _EXPONENTS if abs(gap(float(n))) <= 1e-6 * self.size)
            return
        start = float(re.sub(r"[^\d.]", "", old)) if site.kind == "number" else self.factors().get(old, 1.0)
        if not (value := _root(gap, start)):
            return
        number = Fraction(value).limit_denominator(1 if abs(value) > 1e6 else 12)
        if number > 0 and _is_near(value, float(number)) and site.kind != "symbol":
            if number == 1 and site.kind == "number" and not site.is_bare:
                yield ""
            if number.denominator == 1:
                yield str(number)
            elif site.kind == "lost factor" and number.numerator == 1:
                yield rf"\frac{{1}}{{{number.denominator}}}"
        for text, factor in self.factors().items() if site.kind != "number" else ():
            powers = range(1, 5 if site.kind == "lost factor" else 2)
            yield from (text + f"^{n}" * (n > 1) for n in powers if _is_near(value, factor**n))

    def at(self, site: Site) -> Mend | None:
        old = self.source[site.start : site.end]
        with suppress(ShsError, OverflowError):
            for text in self._texts(site, old):
                with suppress(ShsError):
                    made = self._read(site, text)
                    if abs(self.gauge.gap(made)(0)) <= 1e-6 * self.size and made.verdict():
                        return Mend(edited(self.source, site, text), site, old, text, made, self.definition)
        return None


def mend(
    trial: Trial, attempts: Sequence[Attempt], source_of: Callable[[Equation], str], fixed: set[Definition]
) -> Mend | None:
    """An edit of the equation or, failing that, of a definition that is not ``fixed``. It is proved."""
    budget = MAX_CANDIDATES
    definitions = dict.fromkeys(each for made in attempts for each in made.reading.substituted if each not in fixed)
    for definition in (None, *definitions):
        source, searches = source_of(definition.equation if definition else trial.equation), []
        for made in attempts:
            if definition is None or definition in made.reading.substituted:
                with suppress(ShsError):
                    searches.append(_Search(trial, made, source, definition))
        for site in Scan(source).sites():
            for search in searches:
                if (found := search.at(site)) or not (budget := budget - 1):
                    return found
    return None
