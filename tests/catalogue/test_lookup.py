"""The derived formulas against the paper's, as tests/reference.py types them."""

import mpmath as mp
import pytest
import sympy as sp

import reference
import shs_symbolic as shs
from comparing import assert_digits, number
from shs_symbolic.catalogue import lookup

pytestmark = pytest.mark.usefixtures("precise")

STATE = {"eta": sp.Rational(3, 10), "alpha": sp.Rational(5, 9), "xi": sp.Rational(4, 5), "s": sp.Rational(7, 5), "q": 3}


def _from_the_paper():
    eta, alpha, xi, s, q = (number(sp.S(value)) for value in STATE.values())
    coefficients = reference.solution(eta, alpha)
    a, slope = alpha * (2 * xi - 1) ** 2, 4 * alpha * (2 * xi - 1)
    P1, P2 = reference.solute(eta, coefficients, xi, a)

    def transform(place, stickiness):
        N, A, B = reference.transform_parts(s, eta, alpha, place, stickiness)
        return mp.exp(-s * place) * N / (A + B * mp.exp(-s))

    return dict(zip(("L0", "L1", "L2", "K"), coefficients, strict=True)) | {
        "y_contact": coefficients[2] / alpha,
        "L1_xi": P1,
        "L2_xi": P2,
        "y_xi_contact": P2 / (a * xi**2),
        "M_xi": reference.integrand(eta, coefficients, xi, a, slope),
        "inverse_susceptibility": reference.inverse_susceptibility(eta, alpha),
        "y_reg": mp.exp(reference.zero_separation_potential(eta, alpha)),
        "Z_v": reference.virial_Z(eta, alpha),
        "G": transform(1, alpha),
        "G_xi": transform(xi, a),
        "S": reference.structure_factor(q, eta, alpha),
    }


def test_formulas_have_the_values_of_the_papers():
    for name, expected in _from_the_paper().items():
        formula = shs.formula(name, protocol="A" if "xi" in name and name != "L1_xi" else None)
        assert_digits(formula.subs(STATE), expected, 30)


@pytest.mark.parametrize(
    "name, limit", [("y_contact", 1), ("L2", shs.alpha), ("Z_v", 1), ("Z_c", 1), ("Z_zs", 1), ("Z_e", 1), ("mu_B", 0)]
)
def test_the_ideal_gas_is_not_0_over_0(name, limit):
    assert sp.simplify(shs.formula(name).subs(sp.Symbol("eta"), 0) - limit) == 0


def test_every_formula_is_explicit_and_has_its_equation():
    for name in shs.formulas():
        assert not {str(symbol) for symbol in shs.formula(name).free_symbols} & set(shs.formulas())
        assert lookup.entry(name).equation[-1].isdigit()
    assert lookup.entry("y_reg").description.startswith("Premise")


def test_bad_names_and_protocols():
    with pytest.raises(shs.InputError, match="did you mean 'y_contact'"):
        shs.formula("ycontact")
    with pytest.raises(shs.InputError, match="does not depend on a protocol"):
        shs.formula("L2", protocol="A")
