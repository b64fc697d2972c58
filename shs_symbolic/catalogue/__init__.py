"""The named formulas and coefficients, and users' expressions in those names."""
