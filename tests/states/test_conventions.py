from dataclasses import asdict

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import shs_symbolic as shs
from comparing import assert_digits, assert_rounds_to


@pytest.mark.parametrize("given", [{"alpha": "5/12"}, {"tau": 0.2}, {"reduced_b2": -0.25}, {"well_depth": "log(25/3)"}])
def test_each_convention_gives_the_others(given):
    """alpha = 1/(12 tau) = width exp(depth), Eq. (2.2), and b_2/4 = 1 - 3 alpha, Eq. (4.6)."""
    found = shs.convert_stickiness(**given, well_width=0.05, digits=30)
    expected = "5/12", "1/5", "-1/4", sp.log(sp.Rational(25, 3)), "1/20"
    for value, exact in zip(asdict(found).values(), expected, strict=True):
        assert_digits(value, exact, 30)


def test_hard_spheres_and_sizes():
    assert shs.convert_stickiness(reduced_b2=1).tau == mp.inf
    assert shs.packing_fraction(0.3, diameter=1) == shs.packing_fraction(0.3, radius=0.5) == sp.pi / 20


@pytest.mark.parametrize("given", [{}, {"alpha": 1, "tau": 1}, {"reduced_b2": 2}, {"well_depth": 3}])
def test_bad_input(given):
    with pytest.raises(shs.InputError):
        shs.convert_stickiness(**given)


def test_the_example_of_the_docs_as_sasmodels_computes_it():
    mapped = shs.from_sasmodels(volfraction=0.2, stickiness=0.2, perturb=0.05, radius_effective=0.5)
    assert_rounds_to(shs.structure_factor(1, **asdict(mapped)), "0.72996589")


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("values", [(0.2, 0.2, 0.05, 0.5), (0.1, 0.15, 0.01, 50), (0.35, 2, 0.1, 120)])
def test_against_sasmodels_itself(values, tmp_path, monkeypatch):
    monkeypatch.setenv("SAS_DLL_PATH", str(tmp_path))
    monkeypatch.setenv("SAS_OPENCL", "none")
    pytest.importorskip("sasmodels", reason="sasmodels is not installed: it is in the extra 'peers'")
    from sasmodels.core import load_model
    from sasmodels.direct_model import call_kernel

    parameters = dict(zip(("volfraction", "stickiness", "perturb", "radius_effective"), values, strict=True))
    q = np.linspace(0.25, 20, 200) / parameters["radius_effective"]
    kernel = load_model("stickyhardsphere", dtype="double", platform="dll").make_kernel([q])
    ours = shs.structure_factor(q, **asdict(shs.from_sasmodels(**parameters)))
    assert np.allclose(ours, call_kernel(kernel, parameters | {"background": 0}), rtol=1e-10, atol=0)
