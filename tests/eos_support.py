"""Independent checks of the equations of state: a peer built on thermo."""

import numpy as np
from scipy.optimize import brentq, least_squares
from thermo import PRMIX

from tests.support import co2_systems
from xlsolub.properties.built_in import built_in_solutes

R = 8.314462618
CHLOROPHENOLS = {"T390": "4-chlorophenol", "T391": "2,4-dichlorophenol", "T392": "2,4,6-trichlorophenol"}


def benchmark_ids():
    return list(co2_systems().query("benchmark == 'yes'").index)


def khansary_solutes():
    """For each measured system in Khansary's table, its built-in solute with Psub fitted."""
    table = built_in_solutes()[len(CHLOROPHENOLS) :]
    numbers = co2_systems().khansary_no.dropna()
    return {system: {"name": table[int(no) - 1]["name"].value, "Psub": "fit"} for system, no in numbers.items()}


def thermo_fugacity(mixture, T, P, y, k12, solute):
    """Z and ln φ2 of the stable phase, by one of thermo's mixture classes. P and Pc in bar."""
    Tc, Pc, omega = solute
    constants = {"Tcs": [304.13, Tc], "Pcs": [73.77e5, Pc * 1e5], "omegas": [0.2239, omega]}
    state = mixture(T=T, P=P * 1e5, zs=[1 - y, y], kijs=[[0, k12], [k12, 0]], **constants)
    phase = state.more_stable_phase
    return getattr(state, f"Z_{phase}"), getattr(state, f"lnphis_{phase}")[1]


def thermo_fit_of_trichlorophenol(data):
    """k12 of Peng-Robinson by least squares on ln y, as one would write it with thermo and scipy."""
    points = list(zip(*(data.columns[name].tolist() for name in ("T", "P", "y")), strict=True))

    def ln_solubility(T, P, k12):
        psub = np.exp((306.3 - 90278.2 / T - 26.9 * np.log(T / 298.15)) / R)
        ideal = float(np.log(psub / (P * 1e5)) + 115.54e-6 * (P * 1e5 - psub) / (R * T))

        def gap(ln_y):
            return ln_y - ideal + thermo_fugacity(PRMIX, T, P, float(np.exp(ln_y)), k12, (766.1, 30.03, 0.489))[1]

        low = -gap(-30.0) - 30.0 - 0.01
        while low < -0.2 and gap(low + 0.2) < 0:
            low += 0.2
        return brentq(gap, low, low + 0.2) if low < -0.2 else 0.0

    def residuals(k12):
        return [ln_solubility(T, P, float(k12[0])) - np.log(y) for T, P, y in points]

    return float(least_squares(residuals, [0.15]).x[0])
