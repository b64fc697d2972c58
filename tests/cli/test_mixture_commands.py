"""Mixtures and percolation on the command line. The numbers are those of Baxter's factorisation."""

import json

import pytest

MIXTURE = ("--diameters", "1,0.5", "--fractions", "0.4,0.6", "--tau", "0.2,0.5;0.5,inf")
SCHULZ = ("--distribution", "schulz", "--relative-width", "0.1", "--tau", "0.2")


def rows(done):
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_one_state(run):
    found = rows(run("state", "--eta", "0.3", *MIXTURE, "--route", "mu-A", "--format", "json"))
    values = {row["quantity"]: row["mu-A"] for row in found}
    assert (values["Z"], values["mu_ex_1"], values["mu_ex_2"]) == ("1.728706139", "1.192770131", "1.180893037")


def test_a_sweep_has_every_route_of_a_mixture(run):
    found = rows(run("state", "--eta", "0:0.3:21", *MIXTURE, "--quantity", "mu_ex", "--format", "json"))
    assert list(found[-1]) == ["eta", "species", "v", "e", "c", "mu-A", "mu-B", "mu-C"]
    assert len(found) == 42 and found[-1]["mu-A"] == "1.180893037"


def test_the_number_density(run):
    """The mean cube of the diameters is 0.475."""
    (row,) = rows(run("structure", "--rho", "1.8/(0.475*pi)", *MIXTURE, "--q", "1", "--format", "json"))
    assert row["S"] == "0.5331231672"


def test_partials_and_coordination(run):
    found = rows(run("structure", "--eta", "0.3", *MIXTURE, "--partials", "--coordination", "--format", "json"))
    assert found["S"][1]["S_12"] == "-0.4993412020" and found["coordination"][3]["coordination number"] == "0"


def test_a_distribution_says_where_it_is_cut_and_plots(run, tmp_path):
    done = run("structure", "--eta", "0.2", *SCHULZ, "--q", "0.5,6.5", "--plot", "S.svg")
    assert "0.89387138\n" in done.out and "1.1289364\n" in done.out and "cut at the diameter 1.86" in done.out
    assert 'id="S"' in (tmp_path / "S.svg").read_text()


def test_virial_coefficients(run):
    """b2 is 4 times the mean of sigma_ij^3 (1 - 3 alpha_ij), over that of sigma^3."""
    assert "b2(v) = 17/19" in run("virial", "2", "--route", "v", *MIXTURE).out
    assert r"\alpha_{12}" in run("virial", "3", "--route", "c", "--binary", "--format", "latex").out


def test_percolation(run):
    assert rows(run("percolation", "--eta", "0.2", "--format", "json")) == [{"eta": "0.2", "tau": "0.1770833333"}]
    sizes = rows(run("percolation", "--eta", "0:0.3:31", "--tau", "17/96", "--format", "json"))
    assert [row["cluster_size"] == "inf" for row in sizes] == [False] * 20 + [True] * 11


@pytest.mark.parametrize(
    "arguments, message",
    [
        (("state", "--eta", "0.3", *MIXTURE, "--route", "zs"), "route zs is not available"),
        (("state", "--eta", "0.3", *MIXTURE, "--dimension", "1"), "rods"),
        (("state", "--eta", "0.3", "--diameters", "1,2", "--tau", "1"), "needs --diameters and --fractions"),
        (("state", "--eta", "0.3", *MIXTURE, "--distribution", "schulz"), "or else"),
        (("state", "--eta", "0.3", *MIXTURE[:-1], "0.1,0.2,0.3"), "2 by 2 matrix"),
        (("structure", "--eta", "0.3", *MIXTURE, "--r", "1"), "g_ij(r) of a mixture is not available"),
        (("structure", "--eta", "0.3", *SCHULZ, "--partials"), "--species 12"),
        (("structure", "--eta", "0.12", *MIXTURE[:-1], "0.05"), "no Percus-Yevick solution"),
        (("virial", "3", "--binary", "--tau", "1"), "give none of them"),
        (("percolation", "--eta", "0.05"), "no percolation threshold"),
    ],
)
def test_refusals(run, arguments, message):
    done = run(*arguments)
    assert done.status == 2 and message in done.err and done.err.count("\n") == 1
