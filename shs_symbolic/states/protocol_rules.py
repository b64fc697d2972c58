"""Quadrature rules in xi, with a protocol's g and g' at their nodes.

The ladder starts with Gauss-Legendre rules, in a variable that makes small rational powers of 2 xi - 1 whole. It ends
with tanh-sinh rules, which cope with any other power, and with a pole of 1/(1 + W g) next to an end.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from shs_symbolic.arithmetic.balls import to_mpf
from shs_symbolic.arithmetic.precision import mp, mp_function, working_precision
from shs_symbolic.arithmetic.quadrature import gauss_legendre, rule_size
from shs_symbolic.errors import InputError, PrecisionError
from shs_symbolic.inputs.names import quoted
from shs_symbolic.theory.routes.protocols import XI_FROM_T, Piece, Protocol, t

GAUSS_RUNGS = 5
RUNGS = GAUSS_RUNGS + 7

_MAX_ROOT = 12
_MAX_REACH = 14  # of the tanh-sinh variable: the last node is 10^-800000 from its end
_SAMPLES = 512


class Node(NamedTuple):
    weight: arb
    xi: arb
    g: arb
    slope: arb


@lru_cache(maxsize=64)
def _g_and_slope(piece: Piece) -> Callable[[Any], list[Any]]:
    g = XI_FROM_T * piece.ratio
    function = mp_function([t], [g, 2 * g.diff(t)])

    def real(place: Any) -> list[Any]:
        try:
            return [mp.re(value) for value in function(place)]
        except (NameError, TypeError) as error:
            raise InputError(f"protocol {quoted(piece.ratio)} holds a function that mpmath lacks") from error

    return real


def _root(piece: Piece) -> int:
    """The n for which t = u^n makes every rational power of t whole."""
    powers = (power for power in piece.ratio.atoms(sp.Pow) if power.base == t and power.exp.is_Rational)
    return math.lcm(*(power.exp.q for power in powers)) if piece.start == 0 else 1


def first_rung(protocol: Protocol) -> int:
    return 0 if _root(protocol.pieces[0]) <= _MAX_ROOT else GAUSS_RUNGS


def _node(piece: Piece, place: Callable[[], Any], weight: Any, bits: int) -> Node:
    """The node at this fraction of the piece. The protocol may cancel, so it is evaluated with more bits."""
    with working_precision(bits):
        start, stop = (mp.mpf(end.evalf(bits // 3 + 5)) if end.q != 1 else int(end) for end in _ends(piece))
        diameter = start + (stop - start) * place()
        g, slope = _g_and_slope(piece)(diameter)
        return Node(*(arb(mp.mpf(v)) for v in (weight * (stop - start) / 2, (1 + diameter) / 2, g, slope)))


def _ends(piece: Piece) -> list[Any]:
    return [end if end.is_Rational else sp.Rational(end.evalf(3000)) for end in piece[:2]]


def _gauss(piece: Piece, size: int, bits: int) -> Iterator[Node]:
    root = _root(piece)
    for node, weight in gauss_legendre(size, bits):
        u = mp.convert(to_mpf(node))
        extra = 64 + 4 * root * int(-mp.mag(u * (1 - u)))
        yield _node(piece, lambda u=u: u**root, u ** (root - 1) * root * to_mpf(weight), bits + extra)  # type: ignore[misc]


def _tanh_sinh(piece: Piece, steps: int, goal: int, bits: int, cancels: bool) -> Iterator[Node]:
    for side in (-1, 1):
        for k in range(side > 0, _MAX_REACH * steps):
            growth = mp.exp(mp.pi * mp.sinh(mp.mpf(k) / steps))
            distance = 1 / (1 + growth)
            weight = mp.pi * mp.cosh(mp.mpf(k) / steps) * growth * distance**2 / steps
            extra = 64 + (3 * int(-mp.mag(distance)) if cancels or side > 0 else 0)
            if extra > 100 * bits:
                break
            node = _node(piece, lambda d=distance, s=side: d if s < 0 else 1 - d, weight, bits + extra)  # type: ignore[misc]
            yield node
            if node.weight * (1 + abs(node.slope)) * steps < arb(2) ** (-goal - 8):
                break


@lru_cache(maxsize=48)
def nodes(protocol: Protocol, rung: int, goal: int, bits: int) -> list[Node]:
    """The rule on one rung of the ladder."""
    with working_precision(bits):
        if rung < GAUSS_RUNGS:
            return [node for piece in _panels(protocol) for node in _gauss(piece, rule_size(goal, rung), bits)]
        steps, cancels = max(2, goal // 12) * 2 ** (rung - GAUSS_RUNGS), protocol.power_terms is None
        rule = [node for piece in _panels(protocol) for node in _tanh_sinh(piece, steps, goal, bits, cancels)]
        if not all(node.slope.is_finite() for node in rule):
            raise PrecisionError(f"protocol {quoted(protocol.ratio)} is too steep to integrate")
        return rule


def g_range(protocol: Protocol) -> tuple[float, float]:
    """The least and the greatest g."""
    values = [0.0, 1.0, *_extremes(protocol).values()]
    return min(values), max(values)


def _panels(protocol: Protocol) -> Iterator[Piece]:
    """The smooth pieces, cut again where g overshoots most: there a pole of 1/(1 + W g) can come near."""
    peaks = [sp.Rational(place) for place, g in _extremes(protocol).items() if not 0 <= g <= 1]
    for start, stop, ratio in protocol.pieces:
        cuts = [start, *sorted(peak for peak in peaks if start + 1e-6 < peak < stop - 1e-6), stop]
        yield from (Piece(*ends, ratio) for ends in pairwise(cuts))


@lru_cache(maxsize=64)
def _extremes(protocol: Protocol) -> dict[float, float]:
    """{t: g} at the least and the greatest g of each piece, from samples that are refined around the two."""
    extremes: dict[float, float] = {}
    if protocol.power_terms and all(c > 0 for c, _, _ in protocol.power_terms):  # g only rises
        return extremes
    with working_precision(120):
        for piece in protocol.pieces:

            def sample(places: np.ndarray, piece: Piece = piece) -> np.ndarray:
                return np.array([float(_g_and_slope(piece)(mp.mpf(place))[0]) for place in places])

            # The irrational offset keeps the samples off a removable 0/0.
            start, width = float(piece.start), float(piece.stop - piece.start) / _SAMPLES
            coarse = start + width * (np.arange(_SAMPLES) + math.pi / 6)
            values = sample(coarse)
            for best in (np.argmin, np.argmax):
                centre, reach = coarse[best(values)], width
                for _ in range(10):
                    places = centre + reach * np.linspace(-1, 1, 9)
                    places = places[(float(piece.start) < places) & (places < float(piece.stop))]
                    found = sample(places)
                    centre, reach = places[best(found)], reach / 4
                extremes[centre] = found[best(found)]
    return extremes
