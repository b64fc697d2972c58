"""Every cell that ``shs tables`` prints, against the paper's at its rounding."""

import json
from fractions import Fraction

import pytest
import sympy as sp

import shs_symbolic as shs
from comparing import ROUTES, assert_rounds_to
from shs_symbolic.paper import printed

# Eq. (2.16) applied to the derived eta_c, which test_phases.py checks. The paper has 0.4820 and 0.6086.
CORRECTED = {("rho", "v"): "0.4821", ("rho", "e"): "0.6088"}


@pytest.mark.parametrize("exact", [[], ["--exact"]])
@pytest.mark.parametrize("name, table", [("I", printed.TABLE_I), ("II", printed.TABLE_II)])
def test_virial_coefficients(run, name, table, exact):
    rows = {
        row.pop("route"): row
        for row in json.loads(run("tables", name, "--format", "json", "--digits", 12, *exact).out)[name]
    }
    for route, cells in table.items():
        for found, text in zip(rows[route].values(), cells.split(), strict=True):
            if text == printed.UNDETERMINED:
                assert found == text
            else:
                assert_rounds_to(str(Fraction(found)), text)
    assert name != "I" or not exact or rows["mu-A"]["b4_2"] == "95625/112"


def test_closed_forms(run):
    rows = {row.pop("route"): row for row in json.loads(run("tables", "III", "--format", "json").out)["III"]}
    for route, cells in printed.TABLE_III.items():
        for found, text in zip(rows[route].values(), cells, strict=True):
            if text == printed.UNDETERMINED:
                assert found == text
            else:
                difference = printed.expression(found) - printed.expression(text)
                assert sp.cancel(sp.expand_log(difference, force=True)) == 0
                assert len(found.replace("**", "^")) < 1.2 * len(text)  # as compact as the paper's


def test_critical_points(run):
    rows = json.loads(run("tables", "IV", "--format", "json", "--digits", 10).out)["IV"]
    for row, (quantity, cells) in zip(rows, printed.TABLE_IV.items(), strict=True):
        assert row["quantity"] == f"{quantity}_c"
        for route, text in zip(ROUTES, cells.split(), strict=True):
            assert_rounds_to(row[route], CORRECTED.get((quantity, route), text))


def test_optimal_exponents():
    for stickiness, text in printed.OPTIMAL_EXPONENTS.items():
        assert_rounds_to(shs.optimal_exponent(alpha=stickiness), text)
    assert_rounds_to(shs.optimal_exponent_threshold(), printed.OPTIMAL_THRESHOLD)
    with pytest.raises(shs.NoSolutionError, match="no exponent"):
        shs.optimal_exponent(alpha=0.25)
