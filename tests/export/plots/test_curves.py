"""The plots draw the right numbers, on the caller's Axes."""

import re

import mpmath as mp
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import reference
import shs_symbolic as shs
from comparing import ROUTES
from shs_symbolic.paper.figures import FIGURES


@pytest.fixture
def ax():
    return Figure().subplots()


def _curve(ax, gid):
    (line,) = [line for line in ax.lines if line.get_gid() == gid]
    return line.get_xydata().T


def test_protocols(ax):
    """Eq. (4.4)."""
    assert shs.plot_protocols(ax) is ax
    for name, power in (("mu-A", 2), ("mu-B", 1), ("mu-C", 0.5)):
        x, y = _curve(ax, name)
        assert np.allclose(y, (2 * x - 1) ** power)


def test_virial_coefficient(ax):
    """The sums of two rows of Table I, the exact one with its errata."""
    shs.plot_virial_coefficient(ax, order=4, routes=["v"], alpha=[0, 1])
    assert list(_curve(ax, "v")[1]) == [16, -320]
    assert np.allclose(_curve(ax, "exact")[1], [18.36477, -53.24], atol=0.01)


def test_stickiness_coefficient(ax):
    """The ratio of two cells of Table III."""
    x, y = _curve(shs.plot_stickiness_coefficient(ax, order=1, routes="c"), "c Z1")
    assert np.allclose(y, (2 + x) ** 2 / (4 * (1 - x) * (1 + 2 * x)))


def test_curves_that_coincide_carry_markers_at_different_places(ax):
    """In Table III, Z_1 is the same for v and e, and for every protocol."""
    lines = {line.get_gid().split()[0]: line for line in shs.plot_stickiness_coefficient(ax, order=1).lines}
    assert [name for name, line in lines.items() if line.get_marker() == "None"] == ["c"]
    for alike in (["v", "e"], ["mu-A", "mu-B", "mu-C"]):
        assert len({lines[name].get_markevery() for name in alike}) == len(alike)


def test_figure_5_names_its_isotherms_and_marks_the_critical_points(ax):
    """The values are those of the paper's caption and of Table IV."""
    FIGURES["5"].draw([shs.route("mu-A")], ax)
    labels = [re.search(r"[\d.]+", text.get_text())[0] for text in ax.texts]
    assert labels == ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.612", "0.703", "0.854"]
    assert abs(_curve(ax, "mu-A critical point")[0][0] - 0.2761) < 5e-5


def test_an_isotherm_has_a_gap_where_there_is_no_solution(ax):
    with pytest.warns(shs.ShsWarning, match="real part"):
        shs.plot_isotherms(ax, alpha=1, routes=["v", "c"], eta=[0.01, 0.12, 0.4])
    _, y = _curve(ax, "v alpha=1")
    expected = [float(e * reference.virial_Z(mp.mpf(e), mp.mpf(1))) for e in (0.01, 0.4)]
    assert np.isnan(y[1]) and np.allclose(y[[0, 2]], expected)


def test_phase_diagram(ax):
    """Table IV."""
    with pytest.warns(shs.ShsWarning):
        shs.plot_phase_diagram(ax, routes="v", points=4)
    assert np.allclose(_curve(ax, "v critical point").ravel(), [0.2524, 0.1361], atol=5e-5)
    assert np.allclose(_curve(ax, "MC critical point").ravel(), [0.266, 0.1133])
    x, y = _curve(ax, "v")
    assert (np.diff(x) > 0).all() and y.argmax() == 4


def test_structure(ax):
    """Hard spheres: S(0) is the compressibility, and g(1) the contact value, of the Percus-Yevick solution."""
    shs.plot_structure_factor(ax, eta=0.3, alpha=0)
    shs.plot_radial_distribution(ax, eta=0.3, alpha=0, r=[1, 2])
    assert np.allclose([_curve(ax, "S")[1][0], _curve(ax, "g")[1][0]], [0.7**4 / 1.6**2, 1.15 / 0.7**2])


def test_the_default_wavenumbers_follow_the_diameter(ax):
    shs.plot_structure_factor(ax, eta=0.2, tau=0.2, diameter=100)
    assert _curve(ax, "S")[0][-1] == 0.25


def test_the_delta_of_g_is_drawn_with_its_weight(ax):
    """That weight is L2, Eq. (D5)."""
    shs.plot_radial_distribution(ax, eta=0.2, alpha=0.5, r=[1, 2])
    assert f"weight {float(reference.solution(mp.mpf(0.2), mp.mpf(0.5))[2]):.4g}" in ax.texts[-1].get_text()


@pytest.mark.parametrize("name, total", [("2", -320), ("3", -3230)])
def test_figures_2_and_3_end_at_the_sums_of_tables_I_and_II(ax, name, total):
    FIGURES[name].draw([shs.route("v")], ax)
    assert _curve(ax, "v")[1][-1] == total


def test_a_route_keeps_one_style_and_no_two_share_their_dashes():
    def styles(plot, **options):
        lines = plot(Figure().subplots(), routes=ROUTES, **options).lines
        return [(line.get_color(), str(line._unscaled_dash_pattern)) for line in lines]

    first = styles(shs.plot_virial_coefficient, order=5, alpha=[0, 1])
    assert first == styles(shs.plot_isotherms, tau=1, eta=[0.1, 0.2])
    assert len({dashes for _, dashes in first}) == len(ROUTES)


def test_without_axes_there_is_a_new_figure():
    ax = shs.plot_protocols()
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)
