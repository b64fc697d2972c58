"""Looking up the named formulas, and writing them out in terms of the variables alone."""

from functools import cache

import sympy as sp

from shs_symbolic.algebra.integration import Arc
from shs_symbolic.catalogue.entries import ENTRIES
from shs_symbolic.catalogue.entries.records import Definition, Entry
from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import choose
from shs_symbolic.theory.routes import protocols
from shs_symbolic.theory.symbols import alpha, alpha_xi, xi

_BY_NAME = {entry.name: entry for entry in ENTRIES}
_HANDED_OUT: dict[sp.Basic, str] = {}


def formulas() -> list[str]:
    """The names in the catalogue. ``shs formula`` lists them with their descriptions and equation numbers."""
    return list(_BY_NAME)


def entry(name: object) -> Entry:
    """The catalogue's line for a name."""
    return _BY_NAME[choose(name, _BY_NAME, "formula")]


@cache
def definition(name: str) -> Definition:
    """A formula in terms of other names."""
    derived = _BY_NAME[name].derive()
    return derived if isinstance(derived, Definition) else Definition(derived)


def names_in(expression: sp.Basic) -> list[str]:
    """The names that an expression holds directly, in the order of the catalogue."""
    present = {str(symbol) for symbol in expression.free_symbols}
    return [name for name in _BY_NAME if name in present]


def dependencies(*expressions: sp.Basic) -> list[str]:
    """Every name that the expressions rest on, each after those that it needs."""
    found: dict[str, None] = {}
    for name in (name for expression in expressions for name in names_in(expression)):
        found |= dict.fromkeys([*dependencies(definition(name).expression), name])
    return list(found)


def generic(expression: sp.Expr) -> sp.Expr:
    """An expression with every name written out. It keeps Arc, and may be 0/0 at special values."""
    return expression.xreplace({sp.Symbol(name): _generic(name) for name in names_in(expression)})


@cache
def _generic(name: str) -> sp.Expr:
    return generic(definition(name).expression)


def explicit(expression: sp.Expr) -> sp.Expr:
    """An expression with every name written out, in SymPy's own functions."""
    written = expression.xreplace({sp.Symbol(name): _explicit(name) for name in names_in(expression)})
    return written.replace(Arc, lambda *arguments: Arc(*arguments).explicit())


@cache
def _explicit(name: str) -> sp.Expr:
    defined = definition(name)
    cases = [(explicit(limit), sp.Eq(explicit(symbol), value)) for (symbol, value), limit in defined.limits.items()]
    return sp.Piecewise(*cases, (explicit(defined.expression), True))


def with_protocol(expression: sp.Expr, protocol: object) -> sp.Expr:
    """An expression with alpha_xi replaced by that of a protocol, if one is given."""
    if protocol is None:
        return expression
    stickiness = alpha * protocols.protocol(protocol).ratio
    real = sp.Dummy(real=True)  # SymPy's derivative of abs is otherwise that of a complex modulus
    slopes = {
        term: sp.powsimp(stickiness.xreplace({xi: real}).diff(real, len(term.variables)).xreplace({real: xi}))
        for term in expression.atoms(sp.Derivative)
        if term.expr == alpha_xi and set(term.variables) == {xi}
    }
    return expression.xreplace({alpha_xi: stickiness} | slopes)


def checked_protocol(name: str, protocol: object) -> object:
    """The protocol, if the named formula depends on one."""
    if protocol is not None and not _generic(name).has(alpha_xi):
        raise InputError(f"formula {name!r} does not depend on a protocol: leave the protocol out")
    return protocol


def formula(name: str, *, protocol: object = None) -> sp.Expr:
    """A named formula as an explicit SymPy expression.

    Formulas of the solute hold the unspecified function ``alpha_xi``, unless a ``protocol`` is given.

    >>> formula("L2").subs("eta", 0)
    alpha
    """
    name = entry(name).name
    written = with_protocol(_explicit(name), checked_protocol(name, protocol))
    if protocol is None:
        _HANDED_OUT[written] = name
    return written


def name_of(expression: sp.Basic) -> str | None:
    """The name of the formula, if this is an expression that ``formula`` gave."""
    return _HANDED_OUT.get(expression)
