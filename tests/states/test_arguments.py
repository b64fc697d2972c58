"""What users pass: constants that cancel, arrays of every kind, and our own results."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import reference
import shs_symbolic as shs
from comparing import ROUTES, assert_digits, assert_rounds_to, crossing_allowed, number

TINY = "1e-61 + log(1 + 1e-60)"  # 1.1e-60, to 60 digits


def test_a_constant_that_cancels_keeps_its_digits():
    """beta mu_ex = 2 b_2 eta at such densities, with b_2 = 4 - 12 alpha, and Z_v = 6/(1 - eta)^2 next to eta = 1."""
    assert_digits(shs.excess_chemical_potential(TINY, alpha=0, route="v"), "8.8e-60", 15)
    assert_digits(shs.excess_chemical_potential([TINY], alpha=0, route="v")[0], "8.8e-60", 12)
    assert_digits(shs.excess_internal_energy("exp(1e-50) - 1", alpha=TINY), "-13.2e-110", 15)
    assert_digits(shs.compressibility_factor("1 - log(1 + 1e-30)", alpha=0, route="v"), "6e60", 15)
    assert_digits(shs.excess_chemical_potential("exp(-900)", alpha=0), 8 * sp.exp(-900), 15)
    assert_digits(shs.convert_stickiness(reduced_b2=f"1 - 3*({TINY})").alpha, "1.1e-60", 15)
    assert_digits(shs.convert_stickiness(alpha=TINY, well_width="1e-60").well_depth, sp.log(sp.Rational(11, 10)), 15)


def test_a_constant_that_cancels_is_on_the_right_side_of_a_jump():
    for side in "+-":
        near = shs.radial_distribution(f"2 {side} (log(1 + 1e-60) - 1e-61)", 0.2, tau=0.2)
        assert_digits(near, shs.radial_distribution(f"2 {side} 1e-30", 0.2, tau=0.2), 15)


def test_a_protocol_that_cancels_keeps_its_digits():
    """To 60 digits it is protocol B."""
    route = shs.route("mu", protocol="log(1 + 1e-60*(2*xi - 1))/log(1 + 1e-60)")
    found, expected = (shs.excess_chemical_potential(0.3, tau=0.15, route=r, digits=25) for r in (route, "mu-B"))
    assert_digits(found, expected, 25)


def test_a_protocol_with_a_special_function_of_mpmath(precise):
    route = shs.route("mu", protocol=sp.besselj(1, 2 * shs.xi - 1) / sp.besselj(1, 1))
    expected = reference.coupling_potential(number("0.3"), number("5/9"), lambda t: mp.j1(t) / mp.j1(1))
    assert_digits(shs.excess_chemical_potential(0.3, tau=0.15, route=route, digits=25), expected, 25)


def test_an_array_of_no_dimensions_is_one_number():
    eta, tau = np.array(0.2), np.array(0.12)
    assert shs.compressibility_factor(eta, tau=tau, digits=20) == shs.compressibility_factor(0.2, tau=0.12, digits=20)
    assert shs.contact_delta(eta, tau=tau, diameter=np.array(2)) == shs.contact_delta(0.2, tau=0.12, diameter=2)
    assert shs.coexistence(tau=tau, route="v") == shs.coexistence(tau=0.12, route="v")
    found = shs.structure_factor([1], eta, tau=tau, diameter=np.array(2.0))
    assert_digits(found[0], shs.structure_factor(2, 0.2, tau=0.12), 12)


def test_S_is_even():
    assert_rounds_to(shs.structure_factor(-1, 0.2, tau=0.2), "0.833151005337467")  # from a separate program
    values = shs.structure_factor([-7, -1, 1, 7], 0.2, tau=0.2)
    assert list(values) == list(values[::-1])


@pytest.mark.parametrize(
    "call",
    [
        lambda: shs.contact_delta([0.1, 0.2], tau=1),
        lambda: shs.structure_factor([1], 0.2, tau=1, diameter=np.array([1.0, 2.0])),
        lambda: shs.radial_distribution(1, 0.2, tau=1, xi=(0.7, 0.8), protocol="A"),
        lambda: shs.convert_stickiness(tau=[1, 2]),
    ],
)
def test_where_one_value_is_taken_the_error_says_so(call):
    with pytest.raises(shs.InputError, match="only one is taken"):
        call()


class WithUnits(np.ndarray):
    """As astropy's and unyt's quantities are: NumPy would strip the unit."""

    unit = "1/nm"


@pytest.mark.parametrize("wrap", [lambda v: v, lambda v: [v, v], lambda v: v[:1].reshape(()), lambda v: [(v,)]])
def test_units_are_refused(wrap):
    value = wrap(np.array([0.1, 0.2]).view(WithUnits))
    for call in (
        lambda: shs.structure_factor(value, 0.2, tau=1),
        lambda: shs.radial_distribution(value, 0.2, tau=1),
        lambda: shs.compressibility_factor([0.1], tau=value),
        lambda: shs.coexistence(tau=value),
    ):
        with pytest.raises(shs.InputError, match="carries units"):
            call()


@pytest.mark.parametrize("digits", [1, 6, 15, 40])
def test_the_critical_point_of_the_c_route_fed_back(digits):
    """Baxter's algebraic Z at the exact point, by the formula; the virial pressure is zero there."""
    point = shs.critical_point("c", digits=digits)
    for stickiness in ({"tau": point.tau}, {"alpha": point.alpha}):
        assert_rounds_to(shs.compressibility_factor(point.eta, route="c", **stickiness), "0.379357062485899")
        assert shs.compressibility_factor(point.eta, route="v", **stickiness) == 0
        assert shs.inverse_susceptibility(point.eta, route="c", **stickiness) == 0


def test_the_branch_point_has_a_structure_but_for_q_zero():
    point = shs.critical_point("c")
    with mp.workdps(80):
        expected = reference.structure_factor(1, (3 * mp.sqrt(2) - 4) / 2, (2 + mp.sqrt(2)) / 4 - mp.mpf(10) ** -60)
    assert_digits(shs.structure_factor(1, point.eta, tau=point.tau), expected, 15)
    with pytest.raises(shs.NoSolutionError, match="diverges"):
        shs.structure_factor(0, point.eta, tau=point.tau)


@pytest.mark.parametrize("convert", [float, str, lambda value: [value], lambda value: f"{value:.10g}"])
def test_the_branch_point_fed_back_rounded(convert):
    point = shs.critical_point("c")
    for stickiness in ({"tau": convert(point.tau)}, {"alpha": convert(point.alpha)}):
        found = shs.compressibility_factor(convert(point.eta), route="c", **stickiness)
        assert found == pytest.approx(0.379357062485899, rel=1e-8)


def test_a_state_just_inside_the_gap_is_refused_with_bounds_that_differ():
    """At alpha_c + 1e-30 the gap is about 1e-15 wide."""
    with pytest.raises(shs.NoSolutionError, match=r"eta- = 0\.12132034355964\d+ and eta\+ = 0\.12132034355964\d+"):
        shs.compressibility_factor("(3*sqrt(2) - 4)/2", alpha="(2 + sqrt(2))/4 + 1e-30", route="c")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("digits", [3, 15, 25])
def test_both_phases_are_critical_at_our_critical_point(route, digits):
    point = shs.critical_point(route, digits=digits)
    for find in (shs.coexistence, shs.spinodal):
        for stickiness in ({"tau": point.tau}, {"alpha": point.alpha}):
            phases = find(route=route, digits=digits, **stickiness)
            assert phases.eta_gas == phases.eta_liquid == point.eta


@pytest.mark.parametrize("route", ["v", "c"])
def test_a_decimal_means_itself_unless_it_is_the_critical_tau_rounded_up(route):
    point, step = shs.critical_point(route), sp.Rational(1, 10**10)
    nearest = sp.Rational(f"{point.tau:.10f}")
    above, below = (nearest, nearest - step) if nearest > float(point.tau) else (nearest + step, nearest)
    with crossing_allowed():
        phases = shs.coexistence(tau=below, route=route)
        assert shs.coexistence(tau=nearest, route=route).eta_gas == (point.eta if above == nearest else phases.eta_gas)
    assert phases.eta_gas < point.eta - 1e-7
    with pytest.raises(shs.NoSolutionError, match="has one phase"):
        shs.coexistence(tau=above + step, route=route)


def test_the_exact_critical_tau_of_the_c_route():
    phases = shs.coexistence(tau="(2 - sqrt(2))/6", route="c")
    assert phases.eta_gas == phases.eta_liquid
    assert_digits(phases.eta_gas, (3 * sp.sqrt(2) - 4) / 2, 15)
