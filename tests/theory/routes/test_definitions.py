import pytest
import sympy as sp

import shs_symbolic as shs


def test_names_in_any_case_and_protocols_in_any_form():
    assert shs.route("Compressibility") == shs.route("C") != shs.route("mu-c")
    assert shs.route("mu", protocol=(2 * sp.Symbol("xi", positive=True) - 1) ** 2) == shs.route("MU-a")
    assert shs.route("mu", protocol="(2*ξ - 1)^0.5") == shs.route("mu-C")


@pytest.mark.parametrize(
    "name, options, message",
    [
        ("mu", {}, "needs a protocol"),
        ("v", {"protocol": "A"}, "takes no protocol"),
        ("c", {"reference": "v"}, "takes no reference"),
        ("e", {"reference": "e"}, "its own reference"),
        ("e", {"reference": "2/(1 - eta)"}, "1 at eta = 0"),
        ("mu", {"protocol": "xi"}, "is 1/2 at xi = 1/2.*Appendix A"),
        ("mu", {"protocol": "1"}, "Appendix A"),
        ("mu", {"protocol": "xi - 1/2"}, "is 1/2 at xi = 1, where it must be 1"),
        ("mu", {"protocol": "(2*xi - 1)*(1 + 1e-40)"}, "where it must be 1"),
        ("mu", {"protocol": "(2*xi - 1)^-1"}, "at xi = 1/2"),
        ("mu", {"protocol": "(2*xi - 1)/(4*xi - 3)"}, "real and finite"),
        ("mu", {"protocol": "eta*(2*xi - 1)"}, "xi alone"),
        ("mu", {"protocol": sp.Piecewise((0, shs.xi < 0.75), (1, True))}, "jumps at xi = 0.75"),
    ],
)
def test_a_bad_route_is_refused_with_the_reason(name, options, message):
    with pytest.raises(shs.InputError, match=message):
        shs.route(name, **options)
