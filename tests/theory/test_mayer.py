"""The exact virial coefficients: derived again, sampled, and through each way in which a user reaches them."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.stats import qmc

import shs_symbolic as shs
from shs_symbolic import alpha
from shs_symbolic.theory.mayer import diagrams

DERIVATION = Path(__file__).parents[2] / "derivations" / "10_mayer_diagrams.py"


def row():
    return shs.virial_coefficients(4, "exact")[4].all_coeffs()[::-1]


def test_the_coefficients_that_are_kept_are_those_of_the_diagrams():
    kept = shs.virial_coefficients(4, "exact")
    assert {order: sp.expand(b.as_expr()) for order, b in kept.items()} == diagrams.coefficients()


def test_b2_and_b3_are_the_papers():
    """Eqs. (4.6) and (4.7)."""
    assert shs.virial_coefficient(2, "exact") == 4 - 12 * alpha
    assert shs.virial_coefficient(3, "Exact") == 10 - 60 * alpha + 144 * alpha**2 - 96 * alpha**3


def test_quasi_monte_carlo_agrees_and_excludes_three_printed_cells():
    """The sampling uses the law of cosines alone, and not Boltzmann's value. The cells are those of Table I."""
    sampled = runpy.run_path(str(DERIVATION))["sampled_b4"](qmc.Sobol(5, seed=0).random_base2(19).T)
    assert np.abs(sampled - [float(b) for b in row()]).max() < 0.003
    assert np.abs(sampled[2:5] - [880.416, -2623.10, 3607.65]).min() > 0.03


def test_the_diagrams_that_percus_and_yevick_keep_give_their_b4():
    """Their direct correlation function keeps two of the three rings and four of the six diamonds. Table I, row c."""
    kept = -(2 * diagrams.ring() + 4 * diagrams.diamond()) / 8 / (sp.pi / 6) ** 3
    assert sp.Poly(sp.expand(kept), alpha).all_coeffs()[::-1] == [19, -171, 864, -2448, 3456, -1728]


def test_rods_have_every_order():
    """The series of Eq. (C4), by SymPy."""
    eta = shs.eta
    pressure = (sp.sqrt(1 + 4 * alpha * eta / (1 - eta)) - 1) / (2 * alpha)
    expected = pressure.series(eta, 0, 7).removeO().coeff(eta, 6)
    assert sp.expand(shs.virial_coefficient(6, "exact", dimension=1) - expected) == 0


def test_past_b4_none_is_known(run):
    for function in (shs.virial_coefficient, shs.virial_coefficients):
        with pytest.raises(shs.InputError, match="no exact b_7 of sticky spheres is known"):
            function(7, "exact")
    done = run("state", "--eta", 0.3, "--tau", 1, "--route", "exact")
    assert done.status == 2 and "only b_2, b_3 and b_4" in done.err


def test_it_is_exported(run):
    """The value at alpha = 1 is the sum of the sampled row."""
    namespace = {}
    exec(run("virial", 4, "--route", "exact", "--format", "python").out, namespace)  # noqa: S102
    assert namespace["b4"](1.0) == pytest.approx(-53.24, abs=0.01)
    assert r"-\frac{432 \sqrt{2} \alpha^{6}}{\pi}" in run("virial", 4, "--route", "exact", "--format", "latex").out
