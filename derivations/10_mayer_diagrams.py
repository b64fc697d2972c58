# %% [markdown]
# # The exact fourth virial coefficient (first row of Table I)
#
# The paper quotes this row. Here it is derived, in closed form. A bond of a Mayer diagram is
# $f(r) = -\Theta(1 - r) + \alpha\,\delta(r - 1)$, which is $-(1 - \alpha\,\partial_R)$ applied to a ball of radius
# $R = 1$. So the chain of two bonds, $c = f * f$, follows from the lens that two balls have in common.

# %%
from itertools import product

import numpy as np
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.export.latex.steps import show, show_table
from shs_symbolic.theory.mayer import diagrams, geometry

show("c(r)", sp.collect(diagrams.chain(), shs.alpha, sp.factor))

# %% [markdown]
# With $b_j = B_j/(\pi/6)^{j-1}$, we need $B_4 = -(3 D_4 + 6 D_5 + D_6)/8$, where $D_n$ is the diagram of four particles
# with $n$ bonds. The ring $D_4$ is the integral of $c^2$ over space, and the diamond $D_5$ that of $f c^2$.

# %%
show("D_4/pi^3", sp.expand(diagrams.ring() / sp.pi**3))
show("D_5/pi^3", sp.expand(diagrams.diamond() / sp.pi**3))

# %% [markdown]
# In the complete diagram $D_6$ we sort the terms by which bonds are sticky. If two sticky bonds share a particle, three
# particles form a triangle with the sides $1$, $1$ and $r$. The fourth sees the volume $V$ common to three balls,
# differentiated in the radius of each ball that it sticks to. All of that is known from the dihedral angles of the
# tetrahedron with five unit edges and the edge $r$: $\theta_1$ at that edge, $\theta_2$ opposite to it, and $\theta_3$
# at the other four. The apex of the triangle is ball 0.

# %%
for label, radii in (("V", []), ("V_0", [0]), ("V_1", [1]), ("V_12", [1, 2])):
    show(label, sp.collect(sp.expand(geometry.three_balls(radii)), list(geometry.ANGLES.values()), sp.factor))

# %% [markdown]
# What is left is one integral over $r$, or none. The slopes of the angles are algebraic, so it is done by parts. At its
# ends each angle is a rational combination of $\pi$ and $\arccos(1/3)$. Two sticky bonds that share no particle leave
# four balls on a rhombus, whose common volume is $2 V$ less a lens.
#
# With no sticky bond we take Boltzmann's value for hard spheres, which is the one premise. With one, the term is the
# derivative of that in the range of a bond, and scaling gives it.

# %%
rows = []
for sticky, count in diagrams.shapes().items():
    bonds = ", ".join(f"r_{i}{j}" for i, j in sticky) or "none"
    rows.append([bonds, count, sp.expand(diagrams.configurations(sticky) / sp.pi**2)])
show_table("The terms of the complete diagram", ["sticky bonds", "count", "T/pi^2"], rows)

# %% [markdown]
# $D_6$ is the sum of the count times $(-\alpha)^k T$, where $k$ bonds are sticky. The package keeps the result, as the
# route `exact`.

# %%
derived = diagrams.coefficients()
for order, value in derived.items():
    assert sp.expand(value - shs.virial_coefficient(order, "exact")) == 0
    show(f"b_{order}", sp.collect(value, shs.alpha))

# %% [markdown]
# ## A second method
#
# Quasi-Monte Carlo needs none of that geometry, nor Boltzmann's value: only the law of cosines. We sample five of the
# six distances, each 1 if its bond is sticky. The sixth then depends on one angle of rotation, and the share of that
# angle for which it is below 1 is an arccosine. All bonds of $D_6$ are alike, so we may take the sixth for one that is
# not sticky, unless all are.


# %%
def third_corner(base, stuck, u, v):
    """A particle bonded to both ends of a base: its place along the base and across it, and the sample's weight."""
    weight, near, far = 2 * np.pi / base, 1, 1
    if not any(stuck):
        start = np.maximum(0, base - 1)
        near, weight = start + (1 - start) * u, weight * (1 - start)
    if not all(stuck):
        start, stop = abs(base - near), np.minimum(1, base + near)
        far, weight = start + (stop - start) * v, weight * (stop - start)
    first, second = (far, near) if stuck[1] else (near, far)
    along = (base**2 + first**2 - second**2) / (2 * base)
    return along, np.sqrt(abs(first**2 - along**2)), weight * first * second * (-1) ** (2 - sum(stuck))


def sampled_b4(u):
    """The coefficients of b_4, from points that fill the unit cube in five dimensions."""
    total = np.zeros(7)
    for base, stuck_base, weight in ((2 * u[0], None, 2), (u[0], False, -1), (np.ones_like(u[0]), True, 1)):
        pairs = list(product((False, True), repeat=2))
        corners = [{stuck: third_corner(base, stuck, *u[k : k + 2]) for stuck in pairs} for k in (1, 3)]
        for one, other in product(pairs, repeat=2):
            (x, y, w), (X, Y, W) = corners[0][one], corners[1][other]
            power, measure = sum(one + other) + bool(stuck_base), 4 * np.pi * base**2 * weight * w * W
            total[power] += (3 if stuck_base is None else 6) * measure.mean()
            if stuck_base is None:
                continue

            def share(reach, square=(x - X) ** 2 + y**2 + Y**2, cross=2 * y * Y):
                return np.arccos(np.clip((square - reach**2) / cross, -1, 1)) / np.pi

            total[power] -= 6 / (6 - power) * (measure * share(1)).mean()
            if power == 5:
                total[6] += (measure * (share(1 + 1e-5) - share(1 - 1e-5))).mean() / 2e-5
    return -total / 8 / (np.pi / 6) ** 3


exact = [float(c) for c in shs.virial_coefficients(4, "exact")[4].all_coeffs()[::-1]]
kronecker = np.arange(1, 2**18) * np.sqrt([[2], [3], [5], [7], [11]]) % 1
sampled = sampled_b4(1 - abs(1 - 2 * kronecker))  # folded, which makes the integrands periodic
show_table("The two methods", ["i", "closed form", "sampled"], zip(range(7), exact, sampled, strict=True))
assert np.allclose(sampled, exact, rtol=0, atol=0.05)

# %% [markdown]
# The row in the paper has 880.416, $-2623.10$ and 3607.65 for $b_{4,2}$, $b_{4,3}$ and $b_{4,4}$, and the sampling
# sides with the closed form. With SciPy's Sobol points, as in the tests, the two methods agree within 0.003.
