"""Mixtures and polydisperse spheres: numbers and series from the expressions of ``theory.mixtures``."""
