# %% [markdown]
# # Beyond the paper: a hundred coefficients, and any protocol
#
# ## How far does the virial series converge?
#
# A power series converges up to its nearest singularity in the complex plane. The closed forms have a pole at
# $\eta = 1$, and branch points at $\eta_-$ and $\eta_+$, Eq. (D11), which are complex at moderate stickiness.
#
# A complex pair makes the coefficients oscillate, so their plain ratios do not settle. Mercer and Roberts's ratio of
# two determinants does. Its error is linear in $1/j$, so we extrapolate from two orders.

# %%
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.export.latex.steps import show, show_table
from shs_symbolic.theory.literature import MONTE_CARLO_CRITICAL_POINT

coefficients = shs.virial_coefficients(100, "mu-A")


def radius_from_coefficients(stickiness):
    b = {j: polynomial.eval(stickiness) for j, polynomial in coefficients.items()}

    def inverse_radius(j):
        return abs(float((b[j + 1] * b[j - 1] - b[j] ** 2) / (b[j] * b[j - 2] - b[j - 1] ** 2))) ** 0.5

    return (99 - 50) / (99 * inverse_radius(99) - 50 * inverse_radius(50))


def nearest_singularity(stickiness):
    edges = (complex(shs.formula(name).subs(shs.alpha, stickiness)) for name in ("eta_minus", "eta_plus"))
    return min([1, *edges], key=abs)


rows = []
for stickiness in map(sp.Rational, ("0.02", "0.1", "0.2", "0.3", "0.5", "0.7", "1", "2")):
    radius, singularity = radius_from_coefficients(stickiness), nearest_singularity(stickiness)
    rows.append([float(stickiness), radius, abs(singularity), singularity.real, abs(singularity.imag)])
    assert abs(radius / abs(singularity) - 1) < 0.01
columns = ["alpha", "from the series", "nearest singularity", "its real part", "its imaginary part"]
show_table("The radius of convergence", columns, rows, digits=4)

# %% [markdown]
# The two agree. For weak stickiness the limit is the pole at $\eta = 1$. Then a complex pair of branch points, which
# has no physical meaning, moves in and takes over. Past the critical point of the $c$ route it is the real $\eta_-$. At
# the critical stickiness of $\mu_{\mathrm{A}}$ the series diverges well below the critical density, so no number of
# virial coefficients, summed as they stand, reaches the critical point.
#
# ## Which protocol comes nearest to the simulation?
#
# From C to A the critical stickiness rises towards the Monte Carlo value of Miller and Frenkel, but the critical
# density moves away from it. We follow the family $(2\xi - 1)^q$, and measure the distance in relative terms.

# %%
target = {name: float(MONTE_CARLO_CRITICAL_POINT[name]) for name in ("alpha", "eta")}
tried = {}


def distance(q):
    point = shs.critical_point(shs.route("mu", protocol=f"(2*xi - 1)^({q})"), digits=6)
    found = {name: float(getattr(point, name)) for name in target}
    away = sum((found[name] / target[name] - 1) ** 2 for name in target) ** 0.5
    tried[q] = [float(q), found["alpha"], found["eta"], away]
    return away


coarse = min((sp.S.Half, 1, 2, 3, 4, 6, 10), key=distance)
best = min((coarse + sp.Rational(step, 10) for step in range(-5, 6)), key=distance)
show_table("Critical points", ["q", "alpha_c", "eta_c", "distance"], sorted(tried.values()), digits=4)
show("nearest exponent", float(best))
assert abs(best - coarse) < sp.S.Half  # the least distance lies inside the fine scan

# %% [markdown]
# No exponent hits the Monte Carlo point: one parameter cannot fit both of its coordinates.
