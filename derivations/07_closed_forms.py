# %% [markdown]
# # The closed forms that Appendix D leaves out
#
# The c, e and ZS routes end in integrals of the square root K. But the quadratic for L2 is linear in alpha, so at fixed
# eta we can use L2 as the variable, and the root disappears.

# %%
import sympy as sp

import shs_symbolic as shs
from shs_symbolic.export.equations import named_display
from shs_symbolic.theory import solvent
from shs_symbolic.theory.integration import integrate_rational
from shs_symbolic.theory.symbols import L2, alpha, eta

(stickiness,) = sp.solve(solvent.root().equation, alpha)
print("alpha =", sp.factor(stickiness))

# %% [markdown]
# The free energy of the e route is the integral of u_ex/alpha over alpha, with u_ex = -12 eta L2. In L2 the integrand
# is rational. Its quadratic denominator gives a logarithm, and Arc(D, t), the integral of 1/(1 + D u^2) from 0 to t.
# That is an arctangent or a logarithm, according to the sign of D, which changes at eta = 2/5.

# %%
integrand = sp.factor(-12 * eta * L2 / stickiness * stickiness.diff(L2))
print(integrate_rational(integrand, L2, sp.S.Zero))
print(named_display("Z_e").text)

# %% [markdown]
# At fixed alpha the same equation is linear in eta, once v = (1 - eta) y(1) is the variable. That does the integrals
# over density. For Z of the c route the logarithms cancel, and Baxter's algebraic result is left.

# %%
v = sp.Symbol("v")
print("eta =", sp.solve(sp.cancel(solvent.root().equation.subs(L2, alpha * v / (1 - eta))), eta))
for name in ("Z_c", "Z_zs"):
    print(named_display(name).main[0].text)

# %% [markdown]
# A closed form is proved by its derivative and by its value at the start of the integral.

# %%
for claim in (
    "diff(eta*Z_c, eta) = inverse_susceptibility",
    "alpha*diff(Z_e, alpha) = eta*diff(u_ex, eta)",
    "diff(eta*(Z_zs - 1), eta) = eta*diff(mu_zs, eta)",
):
    verdict = shs.prove(claim)
    print(claim, " ", verdict)
    assert verdict
assert shs.formula("Z_c").subs(eta, 0) == 1
assert shs.prove(shs.formula("Z_e").subs(alpha, 0), "Z_cs")

# %% [markdown]
# Such a proof cannot see a logarithm that jumps to another branch, so we also compare with quadrature.

# %%
for density in (sp.Rational(3, 10), sp.Rational(3, 5)):
    closed = shs.formula("Z_zs").subs({eta: density, alpha: sp.Rational(5, 9)}).evalf(20)
    numerical = shs.compressibility_factor(density, alpha="5/9", route="zs", digits=20)
    print(density, closed)
    assert abs(closed - sp.Float(numerical, 20)) < 1e-18
