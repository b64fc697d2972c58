# %% [markdown]
# # The closed forms that Appendix D leaves out
#
# The $c$, $e$ and ZS routes end in integrals of the square root $K$. But the quadratic for $L_2$ is linear in $\alpha$,
# so at fixed $\eta$ we can use $L_2$ as the variable, and the root disappears.

# %%
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.algebra.integration import Arc, integrate_rational
from shs_symbolic.export.latex.steps import show, show_formula, show_table
from shs_symbolic.theory import solvent
from shs_symbolic.theory.symbols import L2, alpha, eta

(stickiness,) = sp.solve(solvent.root().equation, alpha)
show("alpha", sp.factor(stickiness))

# %% [markdown]
# The free energy of the $e$ route is the integral of $u_{\mathrm{ex}}/\alpha$ over $\alpha$, with
# $u_{\mathrm{ex}} = -12 \eta L_2$. In $L_2$ the integrand is rational. Its quadratic denominator gives a logarithm, and
# $\mathcal{A}(D, t)$, or Arc, the integral of $1/(1 + D u^2)$ from 0 to $t$. That is an arctangent or a logarithm,
# according to the sign of $D$, which changes at $\eta = 2/5$.

# %%
integrand = sp.factor(-12 * eta * L2 / stickiness * stickiness.diff(L2))
rational, logarithms, arcs = integrate_rational(integrand, L2, sp.S.Zero)
total = rational + sum(c * sp.log(sp.factor(f / f.subs(L2, 0))) for f, c in logarithms.items())
total += sum(c * Arc(discriminant, sp.factor(end)) for c, discriminant, end in arcs)
assert sp.cancel(total.diff(L2) - integrand) == 0
show("beta (f - f_HS)", total)
show_formula("Z_e", where=True)

# %% [markdown]
# At fixed $\alpha$ the same equation is linear in $\eta$, once $v = (1 - \eta) y(1)$ is the variable. That does the
# integrals over density. For $Z$ of the $c$ route the logarithms cancel, and Baxter's algebraic result is left.

# %%
v = sp.Symbol("v")
(density,) = sp.solve(sp.cancel(solvent.root().equation.subs(L2, alpha * v / (1 - eta))), eta)
show("eta", density)
for name in ("Z_c", "Z_zs"):
    show_formula(name)

# %% [markdown]
# A closed form is proved by its derivative and by its value at the start of the integral.

# %%
for claim in (
    "diff(eta*Z_c, eta) = inverse_susceptibility",
    "alpha*diff(Z_e, alpha) = eta*diff(u_ex, eta)",
    "diff(eta*(Z_zs - 1), eta) = eta*diff(mu_zs, eta)",
):
    verdict = shs.prove(claim)
    show(claim)
    show(verdict)
    assert verdict
assert shs.formula("Z_c").subs(eta, 0) == 1
assert shs.prove(shs.formula("Z_e").subs(alpha, 0), "Z_cs")

# %% [markdown]
# Such a proof cannot see a logarithm that jumps to another branch, so we also compare with a quadrature of Eq. (D14).

# %%
rows, potential = [], shs.formula("mu_zs").subs(alpha, sp.Rational(5, 9))
for density in (sp.Rational(3, 10), sp.Rational(3, 5)):
    closed = shs.formula("Z_zs").subs({eta: density, alpha: sp.Rational(5, 9)}).evalf(25)
    numerical = (1 + potential.subs(eta, density) - sp.Integral(potential, (eta, 0, density)) / density).evalf(25)
    rows.append([density, closed, numerical])
    assert abs(closed - numerical) < 1e-20
show_table("The ZS route at alpha = 5/9", ["eta", "closed form", "quadrature"], rows, digits=20)
