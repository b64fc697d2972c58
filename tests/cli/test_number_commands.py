"""Lists and number densities on the command line."""

import json

import pytest
import sympy as sp

import shs_symbolic as shs
from comparing import assert_digits


def rows(done):
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_lists_give_the_states_in_the_order_typed(run):
    found = rows(run("state", "--eta", "0.3,0.1", "--tau", "0.15,inf", "--route", "v", "--format", "json"))
    assert [(float(row["eta"]), float(row["tau"])) for row in found] == [
        (e, t) for t in (0.15, sp.oo) for e in (0.3, 0.1)
    ]
    assert_digits(
        found[2]["v"], sp.Rational(187, 49), 9
    )  # Percus-Yevick hard spheres: (1 + 2 eta + 3 eta^2)/(1 - eta)^2


def test_rho_is_the_papers_density(run):
    """Eq. (2.16). Hard rods have Z = 1/(1 - rho)."""
    found = rows(run("state", "--rho", "0.5,0.9", "--tau", "0.2", "--route", "c", "--format", "json"))
    assert [float(row["rho"]) for row in found] == [0.5, 0.9]
    assert_digits(found[0]["eta"], sp.pi / 12, 9)
    assert_digits(found[0]["c"], shs.compressibility_factor(sp.pi / 12, tau=0.2, route="c"), 9)
    rods = rows(run("state", "--rho", "0.5,0.75", "--alpha", "0", "--dimension", "1", "--format", "json"))
    assert [float(row["v"]) for row in rods] == [2, 4]
    structure = ("--tau", "0.2", "--q", "-1.0,2")
    assert run("structure", "--rho", "0.6", *structure) == run("structure", "--eta", "pi/10", *structure)


@pytest.mark.parametrize(
    "command, message",
    [
        ("state --tau 1", "exactly one of --eta"),
        ("state --eta 0.1 --rho 0.2 --tau 1", "exactly one of --eta"),
        ("state --rho 2 --tau 1", "rho = 2 must be below 6/pi"),
        ("state --eta 0,5 --tau 1", "decimal comma"),
        ("state --eta 0.1,1.5,0.2 --tau 1", "outside [0, 1)"),
        ("structure --eta 0.1,0.2 --tau 1", "--eta takes one value"),
        ("structure --rho 0.1 --tau 1:2:3", "--tau takes one value"),
    ],
)
def test_bad_input(run, command, message):
    done = run(*command.split())
    assert done.status == 2 and message in done.err and not done.out
