"""Mixtures: the solution for any number of species, and its sums written out for a few."""
