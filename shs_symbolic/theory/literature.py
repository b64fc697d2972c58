"""Results of other authors, as the paper quotes them. Nothing is derived from these: they are for comparison."""

# M. A. Miller and D. Frenkel (2004), Monte Carlo simulation, first column of Table IV.
MONTE_CARLO_CRITICAL_POINT = {"alpha": "0.7355", "tau": "0.1133", "eta": "0.2660", "rho": "0.5080"}
