"""The exact virial coefficients of sticky spheres, from their Mayer diagrams."""

from shs_symbolic.theory.mayer.coefficients import exact_coefficient

__all__ = ["exact_coefficient"]
