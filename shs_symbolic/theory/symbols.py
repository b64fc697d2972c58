"""The variables of the theory, and the symbols that stand for its named quantities.

All are plain Symbols, without assumptions, so that they equal a user's ``Symbol("eta")``. The diameter is 1.
"""

import sympy as sp

eta = sp.Symbol("eta")
alpha = sp.Symbol("alpha")
tau = sp.Symbol("tau")
xi = sp.Symbol("xi")
d = sp.Symbol("d")  # dimension
r = sp.Symbol("r")  # distance
s = sp.Symbol("s")  # Laplace variable
q = sp.Symbol("q")  # wavenumber; in a protocol, the free exponent
x = sp.Symbol("x")  # eta/(1 - eta), in which the Percus-Yevick solution is polynomial

alpha_xi = sp.Function("alpha_xi")(xi)  # solute-solvent stickiness, Eq. (2.3)

K = sp.Symbol("K")
W = sp.Symbol("W")
L0 = sp.Symbol("L0")
L1 = sp.Symbol("L1")
L2 = sp.Symbol("L2")
L1_xi = sp.Symbol("L1_xi")
L2_xi = sp.Symbol("L2_xi")
K_rods = sp.Symbol("K_rods")
beta_p = sp.Symbol("beta_p_rods")

HALF = sp.Rational(1, 2)
ETA_FROM_X, X_FROM_ETA = x / (1 + x), eta / (1 - eta)
