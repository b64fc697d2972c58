"""How wide a piece of LaTeX mathematics is, in ems of Computer Modern. The estimate errs on the wide side."""

import re
from collections.abc import Iterator
from functools import lru_cache

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_SCRIPT = 0.82
_WIDTHS = {
    **dict.fromkeys("0123456789/", 0.5),
    **dict.fromkeys("+-", 1.23),
    **dict.fromkeys("=<>", 1.34),
    **dict.fromkeys("()[].|'", 0.39),
    **dict.fromkeys("MWKm", 1.09),
    ",": 0.45,
    r"\,": 0.17,
    r"\ ": 0.34,
    r"\quad": 1.0,
    r"\qquad": 2.0,
    r"\times": 1.23,
    r"\cdots": 1.5,
    r"\eta": 0.54,
    r"\xi": 0.49,
    r"\ln": 1.17,
    r"\int": 1.2,
    r"\sqrt": 1.0,
    **dict.fromkeys((r"\left", r"\right"), 0.6),
    **dict.fromkeys((r"\biggl", r"\biggr"), 0.36),
    **dict.fromkeys((r"\bigl", r"\bigr"), 0.08),
    **dict.fromkeys((r"\mathrm", r"\mathcal", r"\text", r"\operatorname", r"\displaystyle", "&"), 0.0),
    **dict.fromkeys((r"\sin", r"\cos", r"\tan", r"\exp"), 1.9),
    **dict.fromkeys((r"\arcsin", r"\arccos", r"\arctan", r"\sinh", r"\cosh", r"\tanh"), 3.3),
}


def _item(token: str, rest: Iterator[str]) -> float:
    if token == "{":
        return _sequence(rest)
    if token == r"\frac":
        return max(_item(next(rest), rest), _item(next(rest), rest)) + 0.24
    if token in ("^", "_"):
        return _SCRIPT * _item(next(rest), rest) + 0.05
    return _WIDTHS.get(token, 0.82 if token.isupper() else 0.65)


def _sequence(tokens: Iterator[str]) -> float:
    total = 0.0
    for token in tokens:
        if token == "}":
            break
        total += _item(token, tokens)
    return total


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    """
    >>> width(r"\\frac{100}{3}")
    1.74
    """
    return _sequence(iter(_TOKEN.findall(latex)))
