# %% [markdown]
# # Sticky rods: a test with a known answer (Section III, Appendix C)
#
# On a line each rod feels only its two neighbours. At fixed pressure the gaps are independent, so the Laplace transform
# of $g(r)$ is a geometric series in the transform of one gap, Eq. (C2).

# %%
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.export.latex.steps import show, show_formula, show_table
from shs_symbolic.theory import rods
from shs_symbolic.theory.symbols import alpha_xi, xi

show("Psi_xi(s + beta p) exp(s xi)/Psi_xi(beta p)", rods.neighbour_transform(xi, alpha_xi))
show("G_xi(s)", rods.transform())

# %% [markdown]
# Far away $g(r)$ is 1, so $s G(s) \to 1$ as $s \to 0$. That ties the density to the pressure. It is a quadratic for
# $\beta p$, whose root that vanishes with $\eta$ is Eq. (C4).

# %%
show("eta", rods.density())
show_formula("beta_p_rods", where=True)
assert shs.prove("beta_p_rods", "(sqrt(1 + 4*alpha*eta/(1 - eta)) - 1)/(2*alpha)")

# %% [markdown]
# Only the first term of the series reaches contact. It has one pole, so $y_\xi(r)$ is one exponential there, Eq. (C6),
# and the contact values are Eq. (3.3).

# %%
show("y_xi(r)", rods.cavity_function())
show("y_xi(xi)", rods.solute_contact().y)
show("y_xi'(xi)", rods.solute_contact().slope)

# %% [markdown]
# With them $M_\xi$ turns out to be a total derivative in $\xi$, Eq. (3.4), whatever $\alpha_\xi$ is. Its integral
# depends on the ends alone: the protocol drops out, as it must for an exact $g(r)$.

# %%
show("M_xi", rods.integrand())
show("M_xi", sp.Derivative(rods.antiderivative(), xi))
assert shs.prove(sp.diff(rods.antiderivative(), xi), "M_xi_rods")
show("beta mu_ex", rods.coupling_potential())

# %% [markdown]
# That is Eq. (3.5). It obeys the Gibbs-Duhem relation with the exact pressure, and all routes give the same number.

# %%
verdict = shs.prove("eta*diff(mu_rods, eta) = diff(eta*(Z_rods - 1), eta)")
show(verdict)
assert verdict
routes = ("v", "e", "c", "zs", "mu-A")
rows = [[route, shs.compressibility_factor("0.4", alpha=2, route=route, dimension=1)] for route in routes]
show_table("Rods at eta = 0.4 and alpha = 2", ["route", "Z"], rows, digits=15)
