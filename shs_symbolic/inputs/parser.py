"""The one parser for users' expressions. It builds SymPy objects directly, so text is never executed.

sum     = product (("+" | "-") product)*
product = signed (("*" | "/") signed)*
signed  = ("+" | "-") signed | power
power   = atom (("^" | "**") signed)?
atom    = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple, NoReturn

import sympy as sp

from shs_symbolic.arithmetic.enclosure import call_of, enclose
from shs_symbolic.arithmetic.precision import working_precision
from shs_symbolic.errors import InputError
from shs_symbolic.inputs.held import Held, held_power, released
from shs_symbolic.inputs.names import hint, quoted

MAX_LENGTH = 2000
MAX_NESTING = 40
MAX_DEGREE = 200
MAX_DECIMAL_EXPONENT = 2000
MAX_ROOT = 10**6
_MAX_BITS = 14_000  # under the 4300 digits that Python will print
_MAX_CONSTANT_ARGUMENT = 10_000
_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo)
_UNDEFINED = "the value is undefined (a division by zero, or the like)"

GREEK = {"η": "eta", "α": "alpha", "τ": "tau", "ξ": "xi", "π": "pi", "μ": "mu", "ψ": "psi"}
_GREEK = str.maketrans(GREEK)
_TYPOGRAPHIC = {"−": "-", "×": "*", "·": "*", "**": "^"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[-+]?[0-9]+))?)"
    r"|(?P<name>[A-Za-z_ηατξπμψ][A-Za-z0-9_ηατξπμψ]*)"
    r"|(?P<operator>\*\*|[-+*/^(),−×·])"
)

_SAME_NAME = ("log", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "atanh", "erf")
ELEMENTARY: Mapping[str, Callable[..., sp.Expr]] = {name: partial(Held, name) for name in _SAME_NAME} | {
    "sqrt": lambda radicand: held_power(radicand, sp.S.Half),
    "ln": partial(Held, "log"),
    "abs": partial(Held, "Abs"),
}


@dataclass(frozen=True)
class Function:
    """A function that text may call. ``build`` raises InputError for arguments that it does not take."""

    build: Callable[..., sp.Expr]
    arguments: tuple[int, ...] = (1,)


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(text: str, names: Mapping[str, sp.Expr], functions: Mapping[str, Function] | None = None) -> sp.Expr:
    """The expression that ``text`` spells, in SymPy's own functions and with decimals exact.

    >>> parse("0.3*η^2", {"eta": sp.Symbol("eta")})
    3*eta**2/10
    """

    def plain(function: Function) -> Function:
        return Function(lambda *arguments: function.build(*map(released, arguments)), function.arguments)

    value = released(parse_held(text, names, {name: plain(function) for name, function in (functions or {}).items()}))
    if value.has(*_NOT_FINITE):
        raise InputError(f"{_UNDEFINED}, at character 1: {quoted(text)}")
    return value


def parse_held(text: str, names: Mapping[str, sp.Expr], functions: Mapping[str, Function]) -> sp.Expr:
    """The expression that ``text`` spells, with its calls and its fractional powers held."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the expression has {len(text)} characters: the limit is {MAX_LENGTH}")
    known = {name: Function(build) for name, build in ELEMENTARY.items()} | dict(functions)
    return _Parser(text, {"pi": sp.pi, **names}, known).whole()


def _rational_power(expression: sp.Basic) -> tuple[sp.Expr, sp.Expr] | None:
    name, arguments = call_of(expression)
    return (arguments[0], arguments[1]) if name == "Pow" and arguments[1].is_Rational else None


def degree(expression: sp.Basic) -> int:
    """A bound on the degree of the numerator and denominator, found without expanding."""
    if not expression.free_symbols:
        return 0
    if power := _rational_power(expression):
        return int(abs(power[1]) * degree(power[0])) or 1
    parts = [degree(part) for part in expression.args]
    return sum(parts) if expression.is_Mul else max([1, *parts])


def _bits(expression: sp.Basic) -> int:
    """A bound on the size of the numbers in an expression once it is multiplied out."""
    if isinstance(expression, sp.Rational):
        return max(abs(expression.p).bit_length(), expression.q.bit_length())
    if power := _rational_power(expression):
        return int(abs(power[1]) * _bits(power[0])) + 1
    parts = [_bits(part) for part in expression.args]
    return sum(parts) if expression.is_Mul else max([1, *parts]) + 1


def _size(expression: sp.Expr) -> float:
    """The modulus of a constant. In anything else the numbers count: 9^(9999 + eta) splits into 9^9999 9^eta."""
    if not expression.free_symbols:
        with suppress(InputError), working_precision(2 * _bits(expression) + 64):
            if (value := enclose(expression)).is_finite():
                return float(value.abs_lower())
    return float(min(_MAX_BITS, max(map(abs, expression.atoms(sp.Rational)), default=1)))


class _Parser:
    def __init__(self, text: str, names: Mapping[str, sp.Expr], functions: Mapping[str, Function]) -> None:
        self.text, self.names, self.functions = text, names, functions
        self.tokens = self._tokenize()
        self.index = 0
        self.depth = 0

    def _fail(self, problem: str, position: int) -> NoReturn:
        before, after = self.text[max(0, position - 30) : position], self.text[position : position + 20]
        raise InputError(f"{problem}, at character {position + 1}: {before + ' >>>' + after!r}")

    def _tokenize(self) -> list[_Token]:
        tokens, position = [], 0
        while position < len(self.text):
            if self.text[position].isspace():
                position += 1
                continue
            match = _TOKEN.match(self.text, position)
            if not match:
                self._fail(f"unexpected character {self.text[position]!r}", position)
            if match["exponent"] and abs(int(match["exponent"])) > MAX_DECIMAL_EXPONENT:
                self._fail(f"the decimal exponent is past the limit of {MAX_DECIMAL_EXPONENT}", position)
            kind = "number" if match["number"] else "name" if match["name"] else "operator"
            tokens.append(_Token(kind, _TYPOGRAPHIC.get(match[0], match[0]).translate(_GREEK), position))
            position = match.end()
        return [*tokens, _Token("end", "", len(self.text))]

    def _take(self, *operators: str) -> _Token | None:
        token = self.tokens[self.index]
        if token.kind != "operator" or token.text not in operators:
            return None
        self.index += 1
        return token

    def _unexpected(self, wanted: str) -> NoReturn:
        token = self.tokens[self.index]
        found = "the end" if token.kind == "end" else quoted(token.text)
        remark = " (decimals take a point, not a comma)" if token.text == "," else ""
        self._fail(f"expected {wanted} but found {found}{remark}", token.position)

    def _checked(self, value: sp.Expr, token: _Token) -> sp.Expr:
        if value.has(*_NOT_FINITE):
            self._fail(_UNDEFINED, token.position)
        if degree(value) > MAX_DEGREE:
            self._fail(f"the degree is past the limit of {MAX_DEGREE}", token.position)
        if _bits(value) > _MAX_BITS:
            self._fail("the number is past the limit of about 4000 digits", token.position)
        return value

    def whole(self) -> sp.Expr:
        value = self._sum()
        if self.tokens[self.index].kind != "end":
            self._unexpected("an operator such as *")
        return value

    def _sum(self) -> sp.Expr:
        first = self.tokens[self.index]
        terms = [self._product()]
        while token := self._take("+", "-"):
            terms.append(self._product() if token.text == "+" else -self._product())
        return self._checked(sp.Add(*terms), first)

    def _product(self) -> sp.Expr:
        value = self._signed()
        while token := self._take("*", "/"):
            factor = self._signed()
            value = self._checked(value * factor if token.text == "*" else value / factor, token)
        return value

    def _signed(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self._fail(f"the nesting is past the limit of {MAX_NESTING}", self.tokens[self.index].position)
        token = self._take("+", "-")
        value = self._power() if token is None else self._signed() if token.text == "+" else -self._signed()
        self.depth -= 1
        return value

    def _power(self) -> sp.Expr:
        base = self._atom()
        token = self._take("^")
        if token is None:
            return base
        exponent = self._signed()
        limit, size = MAX_DEGREE if base.free_symbols else MAX_DECIMAL_EXPONENT, _size(exponent)
        if size > limit or size * _bits(base) > _MAX_BITS:
            self._fail(f"the power is past the limit (exponents to {limit}, numbers to 4000 digits)", token.position)
        if isinstance(exponent, sp.Rational) and exponent.q > 1:
            # SymPy takes a root of a number by factoring it and raising the factors to powers up to the root.
            number = base.as_coeff_Mul()[0]
            if exponent.q > MAX_ROOT or (abs(number) != 1 and exponent.q * _bits(number) > _MAX_BITS):
                self._fail("the exponent has too many decimals", token.position)
        return self._checked(held_power(base, exponent), token)

    def _atom(self) -> sp.Expr:
        token = self.tokens[self.index]
        if self._take("("):
            value = self._sum()
            self._close()
            return value
        if token.kind not in ("number", "name"):
            self._unexpected("a number, a name or (")
        self.index += 1
        if token.kind == "number":
            return self._checked(sp.Rational(*Fraction(token.text).as_integer_ratio()), token)
        if token.text in self.names:
            return self.names[token.text]
        if token.text not in self.functions:
            near = hint(token.text, [*self.names, *self.functions], " (did you mean {!r}?)")
            self._fail(f"unknown name {quoted(token.text)}{near}", token.position)
        return self._call(token)

    def _close(self) -> None:
        if not self._take(")"):
            self._unexpected(") or an operator such as *")

    def _call(self, token: _Token) -> sp.Expr:
        function = self.functions[token.text]
        if not self._take("("):
            self._unexpected(f"( after {token.text}")
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        self._close()
        if len(arguments) not in function.arguments:
            counts = " or ".join(map(str, function.arguments))
            self._fail(f"{token.text} takes {counts} argument(s), not {len(arguments)}", token.position)
        if token.text in ("exp", "sinh", "cosh"):
            # exp(n*log(x)) turns into x**n, and a tower of exponentials cannot be evaluated.
            argument = arguments[0]
            sizes = [] if argument.free_symbols else [_size(argument)]
            factors = [abs(term.as_coeff_Mul()[0]) * _bits(term) for term in sp.Add.make_args(argument)]
            if any(size > _MAX_CONSTANT_ARGUMENT for size in sizes + factors):
                self._fail(f"the argument of {token.text} is past the limit", token.position)
        try:
            value = function.build(*arguments)
        except InputError as error:
            self._fail(str(error), token.position)
        return self._checked(value, token)
