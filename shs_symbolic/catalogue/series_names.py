"""The names of series coefficients in claims, such as b4_mu_A, b4_2_v, Z2_c and Z_HS_v."""

import re

import sympy as sp

from shs_symbolic.errors import InputError
from shs_symbolic.theory.routes import definitions as routes
from shs_symbolic.theory.symbols import alpha

_NAME = re.compile(
    r"(?:b(?P<b>[1-9][0-9]{0,3})(?:_(?P<power>[0-9]{1,4}|HS))?|Z(?P<Z>[0-9]{1,4}|_HS))"
    r"(?:_(?P<route>[vec]|zs|mu(?:_[ABC])?|exact|rods))?"
)
_SHARED = ("b2", "b3")  # Eqs. (4.6) and (4.7): every route but ZS gives these


def is_series_name(name: str) -> bool:
    match = _NAME.fullmatch(name)
    return match is not None and (match["route"] is not None or name in _SHARED)


def names_in(text: str) -> list[str]:
    """Those that a text holds. One without its route is refused."""
    names = [word for word in re.findall(r"[A-Za-z_][A-Za-z0-9_]*", text.replace("_μ", "_mu")) if _NAME.fullmatch(word)]
    for name in names:
        if not is_series_name(name):
            raise InputError(f"{name} depends on the route: name it, as in {name}_v or {name}_mu_A")
    return names


def coefficient(name: str, protocol: object) -> sp.Expr:
    """The coefficient of that name. The route "mu" takes the protocol, or else is in terms of f(xi)."""
    from shs_symbolic.series.stickiness import stickiness_coefficient
    from shs_symbolic.series.virial import virial_coefficient

    match = _NAME.fullmatch(name)
    assert match
    dimension = 1 if match["route"] == "rods" else 3
    route: str | routes.Route = (match["route"] or "v").replace("_", "-").replace("rods", "v")
    if route == "mu":
        route = routes.route("mu", protocol="f(xi)" if protocol is None else protocol)
    if match["Z"]:
        return stickiness_coefficient(int(match["Z"].replace("_HS", "0")), route, dimension=dimension)
    value = virial_coefficient(int(match["b"]), route, dimension=dimension)
    return value if match["power"] is None else sp.Poly(value, alpha).nth(int(match["power"].replace("HS", "0")))
