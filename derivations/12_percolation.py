# %% [markdown]
# # Clusters and percolation (beyond the paper)
#
# Two spheres are in one cluster if a chain of contacts joins them. After Chiew and Glandt (1983), the part of $g(r)$
# that such pairs make has a transform of the form of Eq. (D2) too. While the clusters are finite it vanishes far away,
# which removes $L_0$ and $L_1$. Spheres that touch are connected, so $L_2$ is that of the whole $g(r)$.

# %%
import shs_symbolic as shs
from shs_symbolic.export.latex.steps import show, show_formula, show_table
from shs_symbolic.theory import percolation

show_formula("G_connected")

# %% [markdown]
# The mean cluster size is the compressibility equation, Eq. (B3), with this part for $g(r) - 1$. It diverges when a
# sphere has two neighbours on average, that is, when $u_{\mathrm{ex}} = -\epsilon$.

# %%
show_formula("cluster_size")
assert shs.prove("cluster_size", "1/(1 + u_ex)^2")

# %% [markdown]
# Put $L_2 = 1/(12\eta)$ into the quadratic of Eq. (D5), and solve for $\tau$.

# %%
show_formula("tau_percolation")

# %% [markdown]
# That makes it one of the two roots, but not always the physical one. The physical root has $K \geq 0$, and along this
# curve $K$ changes sign. At lower densities the solution ends while the clusters are still finite.

# %%
show("K", percolation.square_root_at_threshold())
show_formula("eta_percolation")

# %% [markdown]
# Past the threshold the formula for the size is finite again, and means nothing: the size is infinite.

# %%
rows = [[shs.percolation_threshold(eta), shs.mean_cluster_size(eta, tau="0.2")] for eta in ("0.1", "0.2", "0.3")]
rows = [[eta, *row] for eta, row in zip((0.1, 0.2, 0.3), rows, strict=True)]
show_table("The threshold, and the mean cluster size at tau = 0.2", ["eta", "tau", "S"], rows, digits=5)
