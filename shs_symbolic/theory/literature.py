"""Results of other authors, as the paper quotes them. Nothing is derived from these: they are for comparison."""

import sympy as sp

from shs_symbolic.theory.symbols import alpha

# A. J. Post and E. D. Glandt (1986), first row of Table I: b_4^HS and b_(4,1) to b_(4,6).
EXACT_B4_ROW = ("18.36477", "-165.283", "880.416", "-2623.10", "3607.65", "-1576.39", "-194.468")

# M. A. Miller and D. Frenkel (2004), Monte Carlo simulation, first column of Table IV.
MONTE_CARLO_CRITICAL_POINT = {"alpha": "0.7355", "tau": "0.1133", "eta": "0.2660", "rho": "0.5080"}


def exact_b4() -> sp.Expr:
    """The exact fourth virial coefficient, Eq. (4.9), as far as its quoted decimals go."""
    return sp.Add(*(sp.Rational(cell) * alpha**power for power, cell in enumerate(EXACT_B4_ROW)))
