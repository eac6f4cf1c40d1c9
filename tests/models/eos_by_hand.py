"""ln y by each equation of state at one state, in plain `math` and SI units, sharing nothing with the package.

ln φ2 is the numerical derivative of the residual Helmholtz energy, so a mixing rule is just its a and b.
"""

from math import exp, sqrt
from math import log as ln

from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

R, T, P = 8.314462618, 318.0, 200.0
PA, RT, RHO = P * 1e5, R * T, PropsSI("D", "T", T, "P", P * 1e5, "CO2")
# Tc, Pc and omega of CO2 and of 4-chlorophenol, and Mahesh's volume and sublimation pressure.
CO2, PHENOL, VOLUME = (304.13, 73.77e5, 0.2239), (735.0, 51.8e5, 0.4677), 89.047e-6
SOLUTE, PSUB = "4-chlorophenol", exp((297.9 - 84019.4 / T - 23.1 * ln(T / 298.15)) / R)
# The factors of a and b, the polynomial of m, and the denominator (v + d1 b)(v + d2 b).
RK = (0.42748, 0.08664, None, 1, 0)
SRK = (0.42748, 0.08664, (0.480, 1.574, -0.176), 1, 0)
PR = (0.45724, 0.07780, (0.37464, 1.54226, -0.26992), 1 + sqrt(2), 1 - sqrt(2))


def pure(cubic, substance):
    (of_a, of_b, m, *_), (Tc, Pc, omega) = cubic, substance
    alpha = (1 + (m[0] + m[1] * omega + m[2] * omega**2) * (1 - sqrt(T / Tc))) ** 2 if m else sqrt(Tc / T)
    return of_a * alpha * R**2 * Tc**2 / Pc, of_b * R * Tc / Pc


def ln_phi(cubic, mixed, y):
    d1, d2 = cubic[3:]
    a, b = mixed(y)
    V = brentq(lambda v: RT / (v - b) - a / ((v + d1 * b) * (v + d2 * b)) - PA, 1.001 * b, 1e-3, xtol=1e-20)

    def helmholtz(n2):
        n = 1 - y + n2
        a, b = mixed(n2 / n)
        return -n * ln(1 - n * b / V) - n * a / (b * RT) * ln((V + d1 * n * b) / (V + d2 * n * b)) / (d1 - d2)

    return (helmholtz(y + 1e-6) - helmholtz(y - 1e-6)) / 2e-6 - ln(PA * V / RT)


def solved(ln_phi_at, volume=VOLUME):
    """Substitution from y = 0 reaches the smallest root."""
    y = 0.0
    for _ in range(200):
        y = PSUB / PA * exp(volume * (PA - PSUB) / RT - ln_phi_at(y))
    return ln(y)


def quadratic(first, cross, second, y):
    return (1 - y) ** 2 * first + 2 * y * (1 - y) * cross + y**2 * second


def van_der_waals(cubic, k12, l12):
    (a1, b1), (a2, b2) = pure(cubic, CO2), pure(cubic, PHENOL)

    def mixed(y):
        return quadratic(a1, (1 - k12) * sqrt(a1 * a2), a2, y), quadratic(b1, (1 - l12) * (b1 + b2) / 2, b2, y)

    return solved(lambda y: ln_phi(cubic, mixed, y))


def kwak_mansoori_rule(a2, b2, k12, l12):
    a1, b1 = pure(RK, CO2)
    a12, b12 = (1 - k12) * sqrt(a1 * a2), (1 - l12) * (b1 ** (1 / 3) + b2 ** (1 / 3)) ** 3 / 8

    def mixed(y):
        g = quadratic(*(a ** (2 / 3) * b ** (1 / 3) for a, b in ((a1, b1), (a12, b12), (a2, b2))), y)
        b = quadratic(b1, b12, b2, y)
        return g**1.5 / sqrt(b), b

    return mixed


def kwak_mansoori(k12, l12):
    return solved(lambda y: ln_phi(RK, kwak_mansoori_rule(*pure(RK, PHENOL), k12, l12), y))


def limiting_case(a22, b22, C1, C2):
    return solved(lambda _: ln_phi(RK, kwak_mansoori_rule(a22 / sqrt(T), b22, 0, 0), 0), exp(C1 * ln(RHO) + C2))


def huron_vidal(cubic, C2):
    a1, b1 = pure(cubic, CO2)

    def mixed(y):
        b = (1 - y) * b1 + y * VOLUME
        return b * RT * ((1 - y) * a1 / (b1 * RT) + y * C2), b

    return solved(lambda y: ln_phi(cubic, mixed, y))


def pitzer(Tr, omega):
    return 0.083 - 0.422 / Tr**1.6 + omega * (0.139 - 0.172 / Tr**4.2)


def pressure_series(K):
    def at(y):
        Tc, Pc, omega = ((1 - y) * one + y * two for one, two in zip(CO2, PHENOL, strict=True))
        Tr, h = T / ((1 - K) * Tc), Tc / Pc
        C = 0.01407 + 0.02432 / Tr - 0.00313 / Tr**10.5 + omega * (-0.02676 + 0.05539 / Tr**2.7 - 0.00242 / Tr**10.5)
        A1 = h * pitzer(Tr, omega)
        return A1 * PA / T + (h * h * C - A1 * A1) * (PA / T) ** 2 / 2

    return solved(at)


def density_series(K, C112):
    d, Tc12, omega12 = RHO / 0.04401, (1 - K) * sqrt(CO2[0] * PHENOL[0]), (CO2[2] + PHENOL[2]) / 2
    Vc12 = (sum(((0.291 - 0.08 * omega) * R * Tc / Pc) ** (1 / 3) for Tc, Pc, omega in (CO2, PHENOL)) / 2) ** 3
    Pc12 = (0.291 - 0.08 * omega12) * R * Tc12 / Vc12
    B12 = R * Tc12 / Pc12 * pitzer(T / Tc12, omega12)
    return solved(lambda _: 2 * B12 * d + 1.5 * C112 * d * d - ln(PA / (d * RT)))
