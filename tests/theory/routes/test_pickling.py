"""Routes and series, through pickle and deepcopy, and in a process that shares nothing with this one."""

import copy
import pickle
import subprocess
import sys

import pytest
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.theory.routes.fluids import RODS, SPHERES

PROTOCOLS = ["sin(pi*(xi - 1/2))", "(2*xi - 1)^3", "min(1, 4*xi - 2)", "(2*xi - 1)^q", "f(xi)"]
_WORKER = """
import pickle, sys
import shs_symbolic as shs
routes = pickle.load(sys.stdin.buffer)
pickle.dump([shs.virial_coefficients(4, route) for route in routes], sys.stdout.buffer)
"""


def test_routes_that_have_been_used_give_the_same_series_in_another_process():
    routes = [shs.route("mu", protocol=text) for text in PROTOCOLS] + [shs.route("e", reference="mu-A")]
    here = [shs.virial_coefficients(4, route) for route in routes]
    done = subprocess.run([sys.executable, "-c", _WORKER], input=pickle.dumps(routes), capture_output=True, check=True)
    there = pickle.loads(done.stdout)
    assert there == here and there[0]._repr_latex_() == here[0]._repr_latex_()
    # Eqs. (4.9) to (4.13) by quadrature.
    assert float(there[0][4].as_expr().subs(shs.alpha, sp.S.Half)) == pytest.approx(-2.65283379674590, rel=1e-13)


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_equals_the_original(copied):
    route = shs.route("mu", protocol=PROTOCOLS[2])
    for value in (route, shs.stickiness_coefficients(2, route), shs.virial_coefficients(3, "c"), SPHERES, RODS):
        assert copied(value) == value and type(copied(value)) is type(value)
