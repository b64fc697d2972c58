"""Formulas as LaTeX, and as the plain text that reads the same."""
