"""A second method: the paper's own formulas, typed in, with plain quadrature and differentiation.

Nothing here uses the package. The functions take numbers of mpmath, or SymPy expressions with SymPy's ``sqrt``.
"""

import mpmath as mp

PROTOCOLS = {"mu-A": lambda t: t**2, "mu-B": lambda t: t, "mu-C": lambda t: mp.sqrt(t)}  # Eq. (4.4), t = 2 xi - 1


def solution(eta, alpha, sqrt=mp.sqrt, conjugate=False):
    """L0, L1, L2 and K, Eqs. (D4) to (D6). With ``conjugate``, Eq. (D5) is multiplied through by its conjugate."""
    K = sqrt((1 - eta) * (1 - eta * (1 - 24 * alpha + 48 * alpha**2)) + 72 * alpha**2 * eta**2)
    if conjugate:
        L2 = alpha * (2 + eta) / ((1 - eta) * (1 - (1 - 12 * alpha) * eta + K))
    else:
        L2 = (1 - (1 - 12 * alpha) * eta - K) / (24 * alpha * (1 - eta) * eta)
    L0 = (1 + 2 * eta) / (1 - eta) ** 2 - 12 * eta / (1 - eta) * L2
    L1 = (1 + eta / 2) / (1 - eta) ** 2 - 6 * eta / (1 - eta) * L2
    return L0, L1, L2, K


def solute(eta, coefficients, xi, a):
    """L1^(xi) and L2^(xi), Eqs. (D17) and (D18), for the stickiness a."""
    L2 = coefficients[2]
    P1 = (xi + eta * (4 * xi - 3) / 2) / (1 - eta) ** 2 - 6 * eta * (2 * xi - 1) / (1 - eta) * L2
    return P1, P1 / (1 / (a * xi) + 6 * eta / (1 - eta) - 12 * eta * L2)


def integrand(eta, coefficients, xi, a, slope):
    """M_xi, Eqs. (4.2), (D19) and (D20), for the stickiness a with this derivative."""
    L0, L1, L2, _ = coefficients
    P1, P2 = solute(eta, coefficients, xi, a)
    y, B = P2 / (a * xi**2), L0 - 2 * L1 + 2 * L2
    y_slope = (12 * eta * P2 * (3 * eta * B**2 - L0 + L1) + L0 + 6 * eta * P1 * B - y) / xi
    return (slope * xi + a - 1) * xi**2 * y + a * xi * (2 * xi * y + xi**2 * y_slope)


def coupling_potential(eta, alpha, ratio):
    """Eq. (4.1), with 2 xi - 1 = u^2."""
    coefficients = solution(eta, alpha)

    def at(u):
        t = u * u
        slope = 2 * alpha * mp.diff(ratio, t, h=t * mp.eps)
        return u * integrand(eta, coefficients, (1 + t) / 2, alpha * ratio(t), slope)

    return -mp.log(1 - eta) - 24 * eta * mp.quad(at, [0, 1], method="gauss-legendre")


def along_isotherm(function, eta, alpha):
    """The real part of the integral over density from 0, cut at eta-, eta+ and where L0 = 0."""
    roots = mp.polyroots([1 - 24 * alpha + 120 * alpha**2, -2 + 24 * alpha - 48 * alpha**2, 1], extraprec=200)  # K^2
    roots += mp.polyroots([14 * alpha - 2, 1 - 4 * alpha, 1 - alpha], extraprec=200)  # Eq. (D4) with L0 = 0
    cuts = sorted({0, eta, *(mp.re(root) for root in roots if 0 < mp.re(root) < eta)})
    first = mp.quad(function, [0, cuts[1] / 2], method="gauss-legendre")  # Eq. (D5) is 0/0 at the start
    return mp.re(first + mp.quad(function, [cuts[1] / 2, *cuts[1:]]))


def virial_Z(eta, alpha):
    """Eqs. (B4), (D7) and (D8)."""
    L2 = solution(eta, alpha)[2]
    slope = -9 * eta * (1 + eta) / (2 * (1 - eta) ** 3) + 12 * eta * (1 + 5 * eta) / (1 - eta) ** 2 * L2
    slope += -12 * eta * (1 + 11 * eta) / (1 - eta) * L2**2 + 144 * eta**2 * L2**3
    return 1 + 4 * eta * (L2 / alpha - alpha * (3 * L2 / alpha + slope))


def zero_separation_potential(eta, alpha):
    """Eqs. (D12) and (D13)."""
    return mp.log((1 - 4 * eta - (1 - eta - solution(eta, alpha)[3]) / (2 * alpha)) ** 2 / (1 - eta) ** 4)


def inverse_susceptibility(eta, alpha):
    """Eq. (D10)."""
    return (1 + 2 * eta - 12 * eta * (1 - eta) * solution(eta, alpha)[2]) ** 2 / (1 - eta) ** 4


def _energy_route_free_energy(eta, alpha):
    """Eq. (B7), integrated over alpha, and the integral of Eq. (4.17)."""
    sticky = mp.quad(lambda a: solution(eta, a)[2] / a, [0, alpha / 8, alpha / 2, alpha], method="gauss-legendre")
    return eta * (4 - 3 * eta) / (1 - eta) ** 2 - 12 * eta * sticky


def Z_and_potential(route, eta, alpha):
    """Z and beta mu_ex, by Eqs. (2.27), (B8), (B10) and (D14). ``route`` may be a protocol, as a function of t."""
    if route == "v":
        Z = virial_Z(eta, alpha)
        return Z, Z - 1 + along_isotherm(lambda e: (virial_Z(e, alpha) - 1) / e, eta, alpha)
    if route == "e":
        Z = 1 + eta * mp.diff(lambda e: _energy_route_free_energy(e, alpha), eta)
        return Z, Z - 1 + _energy_route_free_energy(eta, alpha)
    if route == "c":
        Z = along_isotherm(lambda e: inverse_susceptibility(e, alpha), eta, alpha) / eta
        return Z, along_isotherm(lambda e: (inverse_susceptibility(e, alpha) - 1) / e, eta, alpha)

    def potential(e):
        if route == "zs":
            return zero_separation_potential(e, alpha)
        return coupling_potential(e, alpha, PROTOCOLS.get(route, route))

    return 1 + potential(eta) - along_isotherm(potential, eta, alpha) / eta, potential(eta)


def transform_parts(s, eta, alpha, xi=1, a=None):
    """N, A and B of G_xi(s) = exp(-s xi) N/(A + B exp(-s)), from Eqs. (D3) and (D16)."""
    coefficients = L0, L1, L2, _ = solution(eta, alpha)
    P1, P2 = solute(eta, coefficients, xi, alpha if a is None else a)
    A = 1 - 12 * eta * (L0 * (1 - s + s * s / 2) / s**3 + L1 * (1 - s) / s**2 + L2 / s)
    return (L0 + P1 * s + P2 * s * s) / s**2, A, 12 * eta * (L0 / s**3 + L1 / s**2 + L2 / s)


def structure_factor(q, eta, alpha):
    """1 + rho h(q), from the imaginary part of G(i q)."""
    N, A, B = transform_parts(1j * q, eta, alpha)
    return 1 - 24 * eta * mp.im(N / (A * mp.exp(1j * q) + B)) / q


def radial_distribution(r, eta, alpha, xi=1, a=None, points=600):
    """The sum over shells of the residues of each term of G_xi(s), by the trapezoid rule on a circle around them."""
    L0, L1, L2, _ = solution(eta, alpha)
    cubic = [1, -12 * eta * (L0 / 2 - L1 + L2), 12 * eta * (L0 - L1), -12 * eta * L0]
    radius = 1 + 1.5 * max(map(abs, mp.polyroots(cubic, extraprec=200)))
    total = 0
    for k in range(points):
        s = radius * mp.expjpi(mp.mpf(2 * k + 1) / points)
        N, A, B = transform_parts(s, eta, alpha, xi, a)
        total += s * N / A * sum((-B / A) ** n * mp.exp(s * (r - xi - n)) for n in range(int(r - xi) + 1))
    return mp.re(total) / points / r
