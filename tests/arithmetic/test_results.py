import copy
import decimal
import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize

import shs_symbolic as shs
from shs_symbolic.arithmetic.results import result

Z_TEXT = "0.63005255244082090415"  # mu-A at eta = 3/10 and tau = 3/20, by quadrature in a separate program


@pytest.fixture(scope="module")
def Z():
    return shs.compressibility_factor(0.3, tau=0.15, digits=20)


def test_a_result_prints_the_digits_asked_for_at_any_precision_of_mpmath(Z):
    for digits in (5, 60):
        with mp.workdps(digits):
            assert (str(Z), f"{Z}", repr(Z), str(-Z)) == (Z_TEXT, Z_TEXT, f"mpf('{Z_TEXT}')", f"-{Z_TEXT}")
    assert isinstance(Z, mp.mpf) and f"{Z:>24}" == f"  {Z_TEXT}"


def test_a_format_rounds_the_whole_value_and_not_a_float(Z):
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_UP):
        assert (f"{Z:.4f}", f"{Z:.20f}", f"{Z:.17e}") == ("0.6301", Z_TEXT, "6.30052552440820904e-01")
    just_above_a_tie = shs.convert_stickiness(alpha="0.125 + 1e-20").alpha
    assert f"{just_above_a_tie:.2f}" == "0.13"


def test_a_format_warns_of_digits_that_were_not_settled(Z):
    with pytest.warns(shs.ShsWarning, match="ask for digits=40"):
        format(Z, ".40f")
    assert f"{shs.convert_stickiness(alpha=0.75).alpha:.40f}" == "0.75" + "0" * 38


PARTS = [["", "<", "*^", "0=", "x=", "0>"], ["", "+", " "], ["", "z"], ["", "#"], ["", "0"], ["", "14"], ["", ",", "_"]]


@settings(max_examples=1500)
@given(
    st.floats().filter(bool) | st.floats(-2000, 2000).filter(bool) | st.sampled_from([9.9999, 100.0, 0.5, 99999.5]),
    st.tuples(*map(st.sampled_from, [*PARTS, [".0", ".1", ".3", ".25"], ["", *"eEfFgG%"]])).map("".join),
)
def test_every_format_agrees_with_that_of_a_float(value, specification):
    if specification.endswith("%"):
        value = float(np.float32(np.clip(value, -1e30, 1e30))) or 1.0  # Python multiplies by 100 in floats
    assert format(result(mp.mpf(value)), specification) == format(value, specification)


def test_numpy_and_scipy_take_results_and_what_is_made_of_them(Z):
    """The first two values are from float arithmetic on the arrays' results."""
    assert np.exp(shs.excess_chemical_potential(0.3, tau=0.15)) == pytest.approx(0.38613603, abs=1e-8)
    root = optimize.brentq(lambda eta: shs.compressibility_factor(eta, tau=0.2) - 2, 0.3, 0.6)
    assert root == pytest.approx(0.47040118, abs=1e-8)
    z = float(Z_TEXT)
    for value, expected in ((2 / Z, 2 / z), (mp.mpf(1) - Z, 1 - z), (abs(-Z) ** 2, z * z), (np.float64(2) * Z, 2 * z)):
        assert isinstance(value, mp.mpf) and np.isfinite(value) and f"{value:.9f}" == f"{expected:.9f}"
    assert np.log([Z, Z]) == pytest.approx(np.log(z)) and np.isclose(Z, z) and np.linspace(0, Z, 3).dtype == float
    assert integrate.quad(lambda x: Z * x, 0, Z)[0] == pytest.approx(z**3 / 2)
    view = (whole := np.ones(3))[1:]
    view *= Z
    assert list(whole) == [1, z, z]


def test_arithmetic_keeps_the_bits_that_mpmath_is_set_to(Z):
    with mp.workdps(30):
        doubles = np.int64(2) * Z, (np.array([mp.mpf(2)]) * Z)[0], 2 * np.array([Z], dtype=object)[0], sp.Integer(2) * Z
        assert all(abs(double - 2 * mp.mpf(Z_TEXT)) < 1e-20 for double in doubles)


@pytest.mark.parametrize("clone", [copy.deepcopy, copy.copy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_has_all_the_bits(Z, clone):
    with mp.workprec(10):
        assert clone(Z) == Z and str(clone(Z)) == Z_TEXT
