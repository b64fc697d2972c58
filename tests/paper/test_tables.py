"""Every cell that ``shs tables`` prints, against the paper's at its rounding."""

import json

import pytest
import sympy as sp

from comparing import ROUTES, assert_rounds_to
from shs_symbolic.paper import printed

# Eq. (2.16) applied to the derived eta_c, which test_phases.py checks. The paper has 0.4820 and 0.6086.
CORRECTED = {("rho", "v"): "0.4821", ("rho", "e"): "0.6088"}
# The three cells of the exact row of Table I that test_mayer.py settles by sampling.
CORRECTED_CELLS = {"880.416": "880.152", "-2623.10": "-2623.23", "3607.65": "3607.61"}


@pytest.mark.parametrize("exact", [[], ["--exact"]])
@pytest.mark.parametrize("name, table", [("I", printed.TABLE_I), ("II", printed.TABLE_II)])
def test_virial_coefficients(run, name, table, exact):
    rows = {
        row.pop("route").replace("Exact", "exact"): row
        for row in json.loads(run("tables", name, "--format", "json", "--digits", 12, *exact).out)[name]
    }
    for route, cells in table.items():
        for found, text in zip(rows[route].values(), cells.split(), strict=True):
            if text == printed.UNDETERMINED:
                assert found == text
            else:
                assert_rounds_to(printed.expression(found), CORRECTED_CELLS.get(text, text))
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


def test_the_exact_row_is_there_once_and_in_closed_form(run):
    """The last cell is 16 sqrt(2) pi^2, the weight of a regular tetrahedron, over -8 (pi/6)^3."""
    (row,) = json.loads(run("tables", "I", "--route", "exact", "--exact", "--format", "json").out)["I"]
    assert row["route"] == "Exact" and row["b4_6"] == "-432*sqrt(2)/pi"
