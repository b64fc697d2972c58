# %% [markdown]
# # The chemical-potential route (Section II)
#
# The excess chemical potential is the work of inserting one more particle. We grow that particle, the solute, with a
# parameter $\xi$: it touches the solvent at the distance $\xi$, with the stickiness $\alpha_\xi$. At $\xi = 1$ it is a
# solvent particle. The one premise is its Boltzmann factor, Eq. (2.3): a step, and a delta at contact.
#
# These scripts use the package's inner modules, to show the steps that `shs.formula` takes for you.

# %%
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.export.latex.steps import show, show_formula
from shs_symbolic.theory import coupling, potential, standard_routes
from shs_symbolic.theory.symbols import alpha_xi, d, eta, xi
from shs_symbolic.theory.thermodynamics import Quantity, symbolic

boltzmann = potential.boltzmann_factor(xi, alpha_xi)
show("exp(-beta phi)", boltzmann)

# %% [markdown]
# Below $\xi = 1/2$ the solute can touch only one solvent particle at a time. The chance that it fits is then one plus
# the density times the integral of the Mayer function, with no further terms: Eq. (2.13). At $\xi = 1/2$ it could touch
# two stuck particles at once, which diverges (Appendix A), so we keep $\alpha_\xi = 0$ until there. That leaves
# $1 - \eta$.

# %%
probability = coupling.insertion_probability(d)
show("Q(N + 1)/Q(N)", sp.simplify(probability))
assert shs.prove(probability.subs(alpha_xi, 0).subs(xi, sp.S.Half), 1 - eta)

# %% [markdown]
# Beyond $\xi = 1/2$ we differentiate with respect to $\xi$, Eq. (2.19). The derivative of the Boltzmann factor is a
# delta and the derivative of a delta, Eq. (2.23). So the integral over $r$ needs only the cavity function $y$ and its
# slope at contact, and gives $M_\xi$, Eq. (2.24).

# %%
show(sp.Derivative(boltzmann, xi), boltzmann.diff(xi))
contact = potential.ContactValues(*sp.symbols("y_xi y_xi_prime"))
M = coupling.coupling_integrand(contact, d)
show("M_xi", sp.collect(sp.expand(M), list(contact), lambda c: sp.powsimp(sp.factor(c))))
assert shs.prove(M, "M_xi_d")

# %% [markdown]
# The two stages add up to Eq. (2.22). The Gibbs-Duhem relation, Eq. (2.26), turns a chemical potential into a pressure,
# Eq. (2.27), and the two together are Eq. (2.28).

# %%
show_formula("mu_d")
show("Z", symbolic(Quantity.CHEMICAL_POTENTIAL, Quantity.COMPRESSIBILITY_FACTOR, sp.Function("mu")(eta)))
show_formula("Z_mu_d")

# %% [markdown]
# The same contact integral gives the virial and energy equations of Appendix B. The compressibility equation needs a
# moment $H$ of $g(r) - 1$ instead.

# %%
own = potential.ContactValues(*sp.symbols("y y_prime"))
show("Z_v", sp.powsimp(standard_routes.virial_equation(own, d)))
show("u_ex", sp.powsimp(standard_routes.energy_equation(own, d)))
show_formula("Z_c_d")
