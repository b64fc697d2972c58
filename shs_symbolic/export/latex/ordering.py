"""The order in which a physicist writes the terms of a sum and the factors of a product."""

from functools import lru_cache
from typing import Any

import sympy as sp

from shs_symbolic.export.latex.symbols import SYMBOLS
from shs_symbolic.theory.symbols import alpha_xi

VARIABLES = ("d", "alpha", "tau", "eta", "x", "xi", "g", "t", "r", "s", "q")  # in the order of a product's factors
RANK = {name: rank for rank, name in enumerate(SYMBOLS) if name not in VARIABLES}


def _term_order(term: sp.Expr) -> tuple:
    """Rational terms first; then rising powers of the named quantities, of the variables of a series, of the rest."""
    powers = {base.name: power for base, power in term.as_powers_dict().items() if base.is_Symbol and power.is_Rational}
    named = sorted((RANK[name], abs(power)) for name, power in powers.items() if name in RANK)
    factors = [f for f in sp.Mul.make_args(term) if not f.is_number or f.has(sp.Integral)]
    functions = [f for f in factors if f.atoms(sp.Function, sp.Integral) - {alpha_xi}]
    radicals = [f for f in factors if isinstance(f, sp.Pow) and not f.exp.is_Integer]
    variables = [powers.get(name, 0) for name in ("s", "g", "alpha", "xi", "eta", "x", "q")]
    inverse_pi = -sum(power for base, power in term.as_powers_dict().items() if base is sp.pi)
    constants = term.has(sp.Function), inverse_pi, not term.is_Rational
    kind = len(term.atoms(sp.Integral)), len(functions), len(radicals)
    return kind, variables[0], named[::-1], variables[1:], constants, sorted(powers)


@lru_cache(maxsize=4096, typed=True)
def ordered_terms(expression: Any) -> list[sp.Expr]:
    if remainder := expression.getO():
        return [*sorted(sp.Add.make_args(expression.removeO()), key=_term_order), remainder]
    terms = sorted(expression.args, key=_term_order)
    positive = [term for term in terms if not term.could_extract_minus_sign()]
    names = {name_of(symbol) for symbol in expression.free_symbols}
    is_named = names & set(RANK) - {"W"} and terms[0].is_Rational
    starts_positive = is_named or names & {"xi", "d"} or (not names and len(terms) == 2)
    if positive and starts_positive and not expression.has(sp.Integral, sp.log):
        while terms[0] is not positive[0]:  # 2 xi - 1, and Z - 1
            terms.append(terms.pop(0))
    return terms


def name_of(node: Any) -> str:
    return node.name if node.is_Symbol else ""


def ordered_factors(product: sp.Expr) -> list[Any]:
    """Numbers, variables, sums of them, named quantities, sums with those, functions, and last what has a scope."""
    factors = sp.Mul.make_args(product) if product != 1 else ()
    several_sums = sum(factor.as_base_exp()[0].is_Add for factor in factors) > 1

    def order(factor: Any) -> tuple[int, int, str]:
        base = factor.as_base_exp()[0]
        if isinstance(base, sp.Integral | sp.Limit):
            return 6, 0, ""
        if base.is_number and not isinstance(factor, sp.exp | sp.log):
            return 0, 0, ""
        if name_of(base) in VARIABLES:
            return 1, VARIABLES.index(base.name), ""
        if base.is_Add and not base.has(sp.Function, sp.Integral):
            spelling = f"{base.as_coeff_Add()[0]}{base}" if several_sums else ""  # SymPy's printer is slow
            return 2 + 2 * any(name_of(symbol) in RANK for symbol in base.free_symbols), len(base.args), spelling
        if base.is_Symbol or base == alpha_xi:
            return 3, RANK.get(name_of(base), 0), name_of(base) or "alpha_xi"
        return 5, base.is_Function, ""

    return sorted(factors, key=order)
