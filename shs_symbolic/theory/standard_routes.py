"""The virial, energy and compressibility equations of a sticky fluid in d dimensions, Appendix B."""

import sympy as sp

from shs_symbolic.theory.potential import ContactValues, boltzmann_factor, contact_integral, shell_density
from shs_symbolic.theory.symbols import alpha, r

_ONE = sp.S.One


def virial_equation(contact: ContactValues, dimension: sp.Expr | int) -> sp.Expr:
    """Z from the pressure equation, Eq. (B4): in Eq. (B1), -beta phi' g is y times the slope of exp(-beta phi).

    >>> virial_equation(ContactValues(y=1, slope=0), dimension=3).expand()
    -12*alpha*eta + 4*eta + 1
    """
    force = boltzmann_factor(_ONE, alpha).diff(r)
    return 1 + shell_density(dimension) / (2 * dimension) * contact_integral(
        r**dimension * contact.near(_ONE) * force, _ONE
    )


def energy_equation(contact: ContactValues, dimension: sp.Expr | int) -> sp.Expr:
    """u_ex/epsilon, Eq. (B7): in Eq. (B2), phi exp(-beta phi) is -epsilon alpha d/dalpha exp(-beta phi), by Eq. (2.2).

    >>> energy_equation(ContactValues(y=1, slope=0), dimension=3)
    -12*alpha*eta
    """
    energy = -alpha * boltzmann_factor(_ONE, alpha).diff(alpha)
    return shell_density(dimension) / 2 * contact_integral(r ** (dimension - 1) * contact.near(_ONE) * energy, _ONE)


def compressibility_equation(moment: sp.Expr, dimension: sp.Expr | int) -> sp.Expr:
    """The susceptibility chi, Eq. (B3), from the moment H_(d-1) of g(r) - 1, Eq. (B9)."""
    return 1 + shell_density(dimension) * moment
