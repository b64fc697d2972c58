"""Formulas and series at a state, on the command line."""

import json

import pytest


def _rows(run, *arguments):
    status, out, _ = run(*arguments, "--format", "json")
    assert status == 0
    return json.loads(out)


def test_a_formula_at_a_state(run):
    """The value of nested quadrature of Eq. (4.3)."""
    (row,) = _rows(run, "formula", "Z_mu", "--protocol", "A", "--eta", "0.3", "--tau", "0.15", "--digits", "15")
    assert row == {"eta": "0.3", "tau": "0.15", "Z_mu": "0.630052552440821"}


def test_an_expression_over_lists(run):
    """Eq. (4.6)."""
    rows = _rows(run, "formula", "diff(Z_zs, eta)", "--rho", "0", "--alpha", "0:1:3")
    assert [float(row["value"]) for row in rows] == [4, -2, -8]


def test_series_at_a_state(run):
    """Table I, and Table III."""
    assert _rows(run, "virial", "4", "--route", "mu-A", "--tau", "inf") == [{"tau": "inf", "b4(mu-A)": "16.75000000"}]
    rows = _rows(run, "stickiness", "1", "--route", "v", "--eta", "0.0,0.5")
    assert [float(row["Z1(v)"]) for row in rows] == [0, -96]


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("formula L2 --eta 0.3", "give alpha or tau"),
        ("formula --eta 0.3", "name a formula"),
        ("formula L2 --eta 0.3 --rho 0.3 --tau 1", "exactly one of --eta"),
        ("formula L2 --eta 0.3 --tau 1 --format c", "leave the state out"),
        ("virial 4 --alpha 1 --protocol f(xi)", "definite protocol"),
        ("stickiness 2 --digits 20", "give eta"),
        ("virial 4 --route v --format sasmodels", "the formula S"),
    ],
)
def test_a_state_that_does_not_fit_is_refused(run, arguments, message):
    status, out, err = run(*arguments.split())
    assert (status, out) == (2, "") and message in err
