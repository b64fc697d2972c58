"""The two formulas that are taken from others, since the forms of G(s) and G_xi(s) do not give them."""

from shs_symbolic.theory.symbols import K, alpha, eta

# Eq. (D13), from Barboy and Tenne (1979): the regular part of the cavity function at r = 0, inside the core.
ZERO_SEPARATION_VALUE = (1 - 4 * eta - (1 - eta - K) / (2 * alpha)) ** 2 / (1 - eta) ** 4

# Eq. (4.17), from Carnahan and Starling (1969): Z of hard spheres, the default reference of the energy route.
CARNAHAN_STARLING = (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3
