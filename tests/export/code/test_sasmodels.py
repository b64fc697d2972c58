"""The plugin, compiled and called by sasmodels itself."""

import mpmath as mp
import numpy as np
import pytest

import reference
import shs_symbolic as shs

core = pytest.importorskip("sasmodels.core")
direct_model = pytest.importorskip("sasmodels.direct_model")

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

PARAMETERS = {"radius_effective": 50, "volfraction": 0.2, "stickiness": 0.2, "perturb": 0}


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    (folder / "shs_sticky.py").write_text(shs.source_code("S", "sasmodels"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sasmodels.kerneldll.SAS_DLL_PATH", str(folder))
        yield str(folder / "shs_sticky.py")


def _call(model, q, **parameters):
    kernel = core.load_model(model, dtype="double", platform="dll").make_kernel([np.array(q, dtype=float)])
    return direct_model.call_kernel(kernel, parameters | {"background": 0})


@pytest.mark.parametrize("eta, tau", [("0.2", "0.2"), ("0.45", "0.09"), ("0.01", "5")])
def test_it_is_right_down_to_zero(plugin, eta, tau):
    """Against Eq. (D2) in mpmath, with digits to spare for the cancellation."""
    q = [0, 1e-9, 1e-6, 1e-4, 0.0099, 0.0101, 0.07, 3]
    with mp.workdps(200):
        state = mp.mpf(eta), 1 / (12 * mp.mpf(tau))
        exact = [float(reference.structure_factor(100 * mp.mpf(k or 1e-20), *state)) for k in q]
    found = _call(plugin, q, **PARAMETERS | {"volfraction": float(eta), "stickiness": float(tau)})
    assert found == pytest.approx(exact, rel=1e-11)


def test_it_replaces_their_model_beside_a_form_factor(plugin):
    q, parameters = [0.01, 0.03, 0.1], PARAMETERS | {"perturb": 0.05, "radius": 50}
    ours, theirs = (_call(f"sphere@{model}", q, **parameters) for model in (plugin, "stickyhardsphere"))
    assert ours == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("eta, tau", [(0.12, 0.09), (0.2, 0.09), (0.2, 0)])
def test_a_state_with_no_solution_is_marked(plugin, eta, tau):
    """Between eta- and eta+ of Eq. (D11); past eta+, but with L0 < 0; and infinitely sticky."""
    assert _call(plugin, [0.01], **PARAMETERS | {"volfraction": eta, "stickiness": tau}).tolist() == [-1]


def test_only_the_structure_factor_is_a_model():
    for name, options in (("L2", {}), ("b4", {"route": "v"})):
        with pytest.raises(shs.InputError, match="ask for the formula S"):
            shs.source_code(name, "sasmodels", **options)
