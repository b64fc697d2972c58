"""Exact tools: rings, series, square roots and rational integrals. No physics."""
