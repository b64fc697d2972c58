"""From SymPy expressions to elements of a tower.

Square roots and logarithms mean their principal branches. A factor leaves a root, and logarithms are combined, only
where a sign is certified, so that no step depends on a branch.
"""

from collections import defaultdict
from collections.abc import Callable
from math import lcm, prod
from typing import Any

import sympy as sp
from flint import acb, fmpq, fmpz
from sympy.core.function import ArgumentIndexError

from shs_symbolic.algebra.integration import Arc
from shs_symbolic.algebra.rings import Evaluator
from shs_symbolic.arithmetic.precision import mp, working_precision
from shs_symbolic.catalogue.reading import CONTACT_VALUES, TAU_FROM_ALPHA, Diff
from shs_symbolic.proof.samples import GENERIC, RANGES, coordinate
from shs_symbolic.proof.tower import Element, Generator, Sample, Tower, Undecided
from shs_symbolic.theory import solvent
from shs_symbolic.theory.routes import protocols
from shs_symbolic.theory.symbols import alpha, alpha_xi, tau, xi

SAMPLE_PROTOCOL = "A"

_POSITIVE = (0, None)
_WAVES = (sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)
_MAX_EXPONENT = 10_000


def _arc(discriminant: acb, end: acb) -> acb:
    if discriminant.real > 0:
        return (discriminant.sqrt() * end).atan() / discriminant.sqrt()
    root = (-discriminant).sqrt()
    return (((1 + root * end) / (1 - root * end)) ** 2).log() / (4 * root)


_VALUES: dict[Any, Callable[..., acb]] = {Arc: _arc} | {
    getattr(sp, name): getattr(acb, name) for name in ("log", "asin", "acos", "atanh", "erf")
}


class FinerExponentials(Exception):
    """An exponential needs a smaller unit than the one it was given. The translation starts again with it."""


class Translation:
    """Translates expressions into one tower, and notes the kinds of step that it took."""

    def __init__(self, units: dict[str, int]) -> None:
        self.tower, self.steps, self.units = Tower(), dict[str, None](), units
        self.evaluate = Evaluator({}, self._other)
        self._made: dict[Any, Element] = {}
        self._logarithms: list[tuple[Element, Element]] = []  # (argument, logarithm), with positive arguments
        self._arguments: dict[int, Element] = {}  # of each generator that is a logarithm

    def _adjoin(self, key: Any, make: Callable[[], Element]) -> Element:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def _other(self, node: Any) -> Element:
        number = self.tower.number
        if node.is_Rational:
            return number(fmpq(node.p, node.q))
        if node == tau:
            return self.evaluate(TAU_FROM_ALPHA)
        if node in CONTACT_VALUES:
            return self._unknown(node)
        if node.is_Symbol:
            name = str(node) if type(node) is sp.Symbol else f"{node}{hash(node)}"
            value = lambda sample: acb(coordinate(sample, name))  # noqa: E731
            return self.tower.adjoin(
                Generator(name, value, lambda v: number(int(v == name)), is_real=True), RANGES.get(name)
            )
        if node is sp.pi:
            return self.tower.adjoin(Generator("", lambda _: acb.pi(), lambda _: number(0), is_real=True), (3, 4))
        if node is sp.I:
            return self._root(number(-1))
        if node is sp.E:
            return self._exp(number(1))
        if node.is_Pow:
            if node.exp.is_Rational and node.exp.q == 2:
                return self._sqrt(node.base) ** node.exp.p
            return self._exp(self.evaluate(node.exp) * self.evaluate(sp.log(node.base, evaluate=False)))
        if isinstance(node, Diff):
            return self._derivative(self.evaluate(node.args[0]), node.args[1])
        if node == alpha_xi:
            return self._solute_stickiness(0)
        if isinstance(node, sp.Derivative) and node.expr == alpha_xi and set(node.variables) == {xi}:
            return self._solute_stickiness(len(node.variables))
        if isinstance(node, sp.Integral):
            return self._integral(node)
        return self._function(node)

    def _function(self, node: Any) -> Element:
        if isinstance(node, sp.exp):
            return self._exp(self.evaluate(node.args[0]))
        if isinstance(node, _WAVES):
            place = sp.Dummy()
            return self.evaluate(node.func(place).rewrite(sp.exp).xreplace({place: node.args[0]}))
        if isinstance(node, sp.Abs) and self.evaluate(node.args[0]).is_real():
            return self._sqrt(sp.Pow(node.args[0], 2, evaluate=False))
        if isinstance(node, sp.log):
            return self._log(node)
        if isinstance(node, sp.atan):
            return self.evaluate(Arc(1, node.args[0]))
        if isinstance(node, Arc) and (root := sp.sqrt(-node.args[0])).is_Rational:
            ratio = (1 + root * node.args[1]) / (1 - root * node.args[1])
            return self.evaluate(sp.log(ratio**2) / (4 * root))
        if node.func in _VALUES:
            return self._transcendental(node)
        if node.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise Undecided("a side is not finite")
        return self._unknown(node)

    def _derivative(self, element: Element, variable: sp.Symbol) -> Element:
        self.steps["differentiation"] = None
        if variable == tau:
            return element.derivative("alpha") / self.evaluate(tau).derivative("alpha")
        return element.derivative(str(variable))

    def _solute_stickiness(self, order: int) -> Element:
        def derivative(variable: str) -> Element:
            if variable == "alpha":
                raise Undecided("alpha_xi depends on alpha through a protocol, and none was given")
            return self._solute_stickiness(order + 1) if variable == "xi" else self.tower.number(0)

        def make() -> Element:
            example = self.evaluate((alpha * protocols.protocol(SAMPLE_PROTOCOL).ratio).diff(xi, order))
            return self.tower.adjoin(Generator("alpha_xi", example.at, derivative, is_real=True))

        self.steps["alpha_xi as an arbitrary function"] = None
        return self._adjoin(("alpha_xi", order), make)

    def _unknown(self, node: sp.Expr) -> Element:
        def derivative(variable: str) -> Element:
            if variable == "d" or sp.Symbol(variable) in node.free_symbols or node.has(tau, alpha_xi, *CONTACT_VALUES):
                raise Undecided(f"the prover cannot differentiate {node if node.is_Symbol else node.func.__name__}")
            return self.tower.number(0)

        self.steps["integrals and unspecified functions as independent variables"] = None
        value = lambda sample: acb(coordinate(sample, str(node)))  # noqa: E731
        return self.tower.adjoin(Generator("", value, derivative, is_arbitrary=True))

    def _integral(self, node: sp.Integral) -> Element:
        """Linearity: factors that are free of the variable leave the integral, and its powers are integrated."""
        (variable, *ends), *outer = node.limits
        hidden = {alpha: (tau, alpha_xi), tau: (alpha, alpha_xi)}.get(variable, ())  # these vary with the variable
        if outer or len(ends) != 2 or node.function.has(*hidden, *CONTACT_VALUES):
            return self._unknown(node)
        parts: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        top, bottom = sp.cancel(node.function).as_numer_denom()
        outside, inside = bottom.as_independent(variable, as_Add=False)
        for term in sp.Add.make_args(sp.expand(top)):
            factor, rest = term.as_independent(variable, as_Add=False)
            parts[rest / inside] += factor / outside
        total = self.tower.number(0)
        for rest, factor in parts.items():
            part = sp.Integral(rest, (variable, *ends))
            if rest.is_polynomial(variable):
                total += self.evaluate(factor * part.doit())
            else:
                total += self.evaluate(factor) * self._adjoin(part, lambda part=part: self._unknown(part))  # type: ignore[misc]
        return total

    def _transcendental(self, node: Any, is_real: bool = False) -> Element:
        arguments = [self.evaluate(argument) for argument in node.args]
        if isinstance(node, Arc):
            if not arguments[0] or not arguments[1]:
                return arguments[1]
            if arguments[1].ratio.top.leading_coefficient() < 0:
                return -self._transcendental(Arc(node.args[0], -node.args[1], evaluate=False))
            is_real = all(argument.is_real() for argument in arguments)

        def derivative(variable: str) -> Element:
            total = self.tower.number(0)
            for position, argument in enumerate(arguments, start=1):
                if slope := argument.derivative(variable):
                    try:
                        total += self.evaluate(node.fdiff(position)) * slope
                    except ArgumentIndexError:
                        raise Undecided(f"the prover cannot differentiate {node.func.__name__}") from None
            return total

        def make() -> Element:
            value = lambda sample: _VALUES[node.func](*(argument.at(sample) for argument in arguments))  # noqa: E731
            arbitrary = any(g.is_arbitrary for argument in arguments for g in argument.generators())
            return self.tower.adjoin(Generator("", value, derivative, is_real=is_real, is_arbitrary=arbitrary))

        self.steps["logarithms and other functions as independent variables"] = None
        return self._adjoin((node.func, *map(_key, arguments)), make)

    def _is_positive(self, node: Any) -> bool:
        """Whether an expression is real and not negative, from its form or from a certificate."""
        if (node.is_Add or node.is_Mul) and all(map(self._is_positive, node.args)):
            return True
        if node.is_Pow and node.exp.is_Rational:
            if self._is_positive(node.base) or (node.exp.is_even and self.evaluate(node.base).is_real()):
                return True
        elif node.is_Mul and 0 not in (signs := [self._sign(factor) for factor in node.args]):
            return prod(signs) > 0
        return self.evaluate(node).sign() > 0

    def _sign(self, node: Any) -> int:
        if node.is_Pow and node.exp.is_odd:
            return self._sign(node.base)
        return 1 if self._is_positive(node) else self.evaluate(node).sign()

    def _log(self, node: sp.log) -> Element:
        argument = self.evaluate(node.args[0])
        if not argument:
            raise Undecided("a side takes the logarithm of zero")
        if not argument - self.tower.number(1):
            return self.tower.number(0)
        self.tower.divisors.append(argument)
        positive = self._is_positive(node.args[0])
        if positive and (combination := self._from_known_logarithms(argument)) is not None:
            return combination
        logarithm = self._transcendental(node, positive)
        self._arguments[logarithm.indices()[0]] = argument
        if positive:
            self._logarithms.append((argument, logarithm))
        return logarithm

    def _from_known_logarithms(self, argument: Element) -> Element | None:
        """A product of powers is guessed from numbers, and then checked exactly."""
        if not self._logarithms:
            return None
        arguments = [argument, *(known for known, _ in self._logarithms)]
        with working_precision(600):
            values = [abs(element.at(GENERIC)).log() for element in arguments]
            if not all(value.rel_accuracy_bits() > 400 and abs(value) > 1e-50 for value in values):
                return None
            powers = mp.pslq([mp.mpf(value.mid()) for value in values], tol=1e-100, maxcoeff=200, maxsteps=2000)
        one = self.tower.number(1)
        if not powers or not powers[0] or prod(map(pow, arguments, powers), start=one) - one:
            return None
        terms = zip(self._logarithms, powers[1:], strict=True)
        return sum((log * self.tower.number(fmpq(-n, powers[0])) for (_, log), n in terms), self.tower.number(0))

    def _exp(self, argument: Element) -> Element:
        """The exponential of a sum is the product of those of its terms, each a power of one generator."""
        self.steps["exponentials as independent variables"] = None
        result = self.tower.number(1)
        for powers, coefficient in argument.ratio.top.terms():
            term = self.tower.element(self.tower.context.term(1, powers), argument.ratio.bottom)
            if sum(powers) == 1 and argument.ratio.bottom.is_one() and powers.index(1) in self._arguments:
                whole = int(coefficient.floor())
                result, coefficient = result * self._power(self._arguments[powers.index(1)], whole), coefficient - whole
            if coefficient:
                key = _key(term)
                unit = self.units.setdefault(key, int(coefficient.q))
                if unit % coefficient.q:
                    self.units[key] = lcm(unit, int(coefficient.q))
                    raise FinerExponentials
                base = self._exponential(term * self.tower.number(fmpq(1, unit)))
                result *= self._power(base, int(coefficient * unit))
        return result

    @staticmethod
    def _power(base: Element, exponent: int) -> Element:
        if abs(exponent) > _MAX_EXPONENT:
            raise Undecided("an exponent is past the size that the prover takes on")
        return base**exponent

    def _exponential(self, argument: Element) -> Element:
        def make() -> Element:
            real, arbitrary = argument.is_real(), any(g.is_arbitrary for g in argument.generators())
            slope = lambda variable: argument.derivative(variable) * made  # noqa: E731
            generator = Generator("", lambda sample: argument.at(sample).exp(), slope, None, real, arbitrary)
            made: Element = self.tower.adjoin(generator, _POSITIVE if real else None)
            return made

        return self._adjoin((sp.exp, _key(argument)), make)

    def _sqrt(self, node: Any) -> Element:
        """sqrt(top/bottom), with the factors of certain sign taken apart."""
        if node.is_Pow and node.exp.is_even and self._sign(node.base):
            return (self.evaluate(node.base) * self.tower.number(self._sign(node.base))) ** (node.exp.p // 2)
        radicand, tower = self.evaluate(node), self.tower
        if not radicand:
            return radicand
        outside, inside, number = tower.number(1), tower.number(1), fmpq(1)
        for polynomial, side in ((radicand.ratio.top, 1), (radicand.ratio.bottom, -1)):
            content, factors = polynomial.factor()
            number *= content**side
            for factor, power in factors:
                element, power = tower.element(factor), side * int(power)
                if sign := element.sign():
                    element, number = element * tower.number(sign), number * fmpq(sign) ** power
                    outside *= element ** (power // 2) * (self._root(element, True) if power % 2 else tower.number(1))
                else:
                    inside *= element**power
        whole = abs(number.p * number.q)
        primes = whole.factor() if whole.bit_length() < 120 else [(whole, 1)]
        for prime, power in primes:
            outside *= tower.number(prime ** (power // 2)) * self._root(tower.number(prime), True) ** int(power % 2)
        outside, inside = outside / tower.number(fmpz(number.q)), inside * tower.number(1 if number > 0 else -1)
        return outside if not inside - tower.number(1) else outside * self._root(inside)

    def _root(self, radicand: Element, positive: bool = False) -> Element:
        """A square root. The generator is the root times the radicand's denominator: its square is a polynomial."""
        scale = self.tower.element(radicand.ratio.bottom)
        names = {generator.name for generator in radicand.generators()}
        is_K = names == {"eta", "alpha"} and _is_multiple(radicand, self.evaluate(solvent.root().radicand))
        real = positive or is_K  # the physical domain is where K is real

        def make() -> Element:
            square = self.tower.reduced(radicand.ratio.top * radicand.ratio.bottom)

            def derivative(variable: str) -> Element:
                slope = self.tower.element(square).derivative(variable)
                return slope / (self.tower.number(2) * made) if slope else slope

            def value(sample: Sample) -> acb:
                return radicand.at(sample).sqrt() * scale.at(sample)

            arbitrary = any(generator.is_arbitrary for generator in radicand.generators())
            generator = Generator("", value, derivative, square, real, arbitrary)
            made: Element = self.tower.adjoin(generator, _POSITIVE if real else None)
            return made

        self.steps["reduction modulo K^2" if is_K else "reduction modulo the squares of the roots"] = None
        return self._adjoin((sp.sqrt, _key(radicand)), make) / scale


def _key(element: Element) -> str:
    return f"{element.ratio.top}/{element.ratio.bottom}"


def _is_multiple(element: Element, other: Element) -> bool:
    """Whether one polynomial is a positive multiple of the other."""
    (mine, bottom), theirs = (element.ratio.top, element.ratio.bottom), other.ratio.top
    scale = mine.leading_coefficient() / theirs.leading_coefficient()
    return bool(bottom.is_one() and scale > 0 and mine == theirs * scale)
