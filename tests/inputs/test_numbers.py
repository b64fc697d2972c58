"""The rules for numbers, as docs/states.md gives them."""

from decimal import Decimal
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.inputs.numbers import exact


@pytest.mark.parametrize(
    "value",
    [
        0.3,
        "0.3",
        "3/10",
        "3e-1",
        Fraction(3, 10),
        Decimal("0.3"),
        sp.Rational(3, 10),
        sp.Float(0.3),
        np.float64(0.3),
        np.float32(0.3),
    ],
)
def test_a_float_means_the_decimal_that_was_typed(value):
    assert exact(value, "eta") == sp.Rational(3, 10)


def test_an_mpf_means_its_binary_value():
    assert exact(mp.mpf(0.3), "eta") == Fraction(0.3)


@pytest.mark.parametrize(
    "eta, options, message",
    [
        (1, {"tau": 1}, r"eta = 1 is outside \[0, 1\)"),
        (-0.1, {"tau": 1}, r"eta = -0.1 is outside"),
        ([0.1, 1.5], {"tau": 1}, r"eta = 1.5 is outside"),
        (float("nan"), {"tau": 1}, "eta = nan is not a finite"),
        ([0.1, np.nan], {"tau": 1}, "eta = nan"),
        ("0,3", {"tau": 1}, "decimal comma.*'0.3'"),
        (0.3j, {"tau": 1}, "not a real number"),
        (True, {"tau": 1}, "not a real number"),
        (0.3, {"alpha": -1}, "alpha = -1 is negative"),
        (0.3, {"alpha": float("inf")}, "alpha = inf"),
        (0.3, {"tau": 0}, "tau = 0 must be greater than 0"),
        (0.3, {}, "exactly one of alpha and tau.*neither"),
        (0.3, {"tau": 1, "alpha": 1}, "exactly one of alpha and tau"),
        (0.3, {"tau": 1, "digits": 1001}, "digits = 1001 is past the limit"),
        (0.3, {"tau": 1, "digits": 2.5}, "digits = 2.5 is not a whole number"),
        ([0.3], {"tau": 1, "digits": 30}, "one state at a time"),
        ([0.1, 0.2], {"tau": [1, 2, 3]}, "do not broadcast"),
        ("1e-500", {"tau": 1}, "past the limit"),
        (0.3, {"tau": 1, "route": "viral"}, "did you mean 'virial'"),
        (0.3, {"tau": 1, "dimension": 2}, "dimension = 2"),
    ],
)
def test_bad_input_names_the_value_and_the_rule(eta, options, message):
    with pytest.raises(shs.InputError, match=message):
        shs.compressibility_factor(eta, **options)
