"""Whether a global search finds a lower minimum than ours, for each equation of state on the most soluble systems."""

import numpy as np
from scipy.optimize import differential_evolution

import xlsolub
from tests.support import co2_data, co2_systems, reference_table
from xlsolub.models.eos import MODELS
from xlsolub.properties.solute import make_solute

SYSTEMS, LOWER = 20, 0.01
_K12, _L12, _C2, _CHANGE = (-3, 1), (-4, 1), (-60, 150), (-20, 20)
# Of the fluid's constants; `_constants` says what stands for Orouj's C2 and for the limiting case.
BOUNDS = {
    "vdw1": [_K12],
    "vdw2": [_K12, _L12],
    "km": [_K12, _L12],
    "limit": [(-7, 10), (-20.7, -5), (-20, 20), (-20.7, -5)],
    "hv": [_C2, _CHANGE, _CHANGE, _CHANGE],
    "const": [_C2],
    "khansary": [(-4, 0.95)],
    "density": [(-4, 0.95), (-3e-7, 3e-7)],
}


def most_soluble(count=SYSTEMS):
    """By the highest measured y."""
    return list(reference_table("co2/points.csv").groupby("system_id").y2.max().nlargest(count).index)


def solute_of(system):
    """Joback's constants where his groups cover the molecule, and otherwise Khansary's at a Tb of 550 K."""
    smiles = reference_table("co2/structures.csv").set_index("system_id").SMILES[system]
    try:
        return make_solute({"smiles": smiles})
    except xlsolub.InputError:
        return make_solute({"formula": co2_systems().formula[system], "Tb": 550})


def _constants(form, drawn, states):
    T, ln_P, ln_rho = states["T"], np.log(states["P"] / 100), np.log(states["rho"])
    if form == "limit":  # ln a22, ln b22, C1, and the largest ln Vs
        largest = (drawn[2][:, None] * ln_rho).max(axis=1)
        return [np.exp(drawn[0]), np.exp(drawn[1]), drawn[2], drawn[3] - largest]
    if form == "hv":  # C2 at the centre, and its changes with 20 K, with ln P, and with both
        centre, by_T, by_P, by_both = drawn[0], drawn[1] / 20, drawn[2], drawn[3] / 20
        t, p = T.mean(), ln_P.mean()
        return [by_T - by_both * p, centre - by_T * t - by_P * p + by_both * t * p, -by_both, by_both * t - by_P]
    return list(drawn)


def searched_minimum(fit, seed=0):
    """The least sum of squares that differential evolution finds, and its constants, for a fit with Psub fitted.

    In place of A0 and B0 it searches how far ln Psub lies from the line that suits the measured y, at both ends.
    """
    states, ln_measured, form = fit.points.states, fit.points.ln_measured, fit.model.split("_")[-1]
    balance, inverse_T = fit.equation._balance(states), 1 / states["T"]
    line = np.linalg.pinv(np.column_stack([np.ones_like(inverse_T), -inverse_T]))
    span = np.ptp(inverse_T) or 1.0
    given_y = fit.equation._given_y(states)

    def constants(columns):
        fluid = np.column_stack(_constants(form, columns[:-2], states))
        values = np.hstack([fluid, np.tile([-50.0, 0.0], (len(fluid), 1))])
        at = np.exp(ln_measured) if given_y is None else given_y
        values[:, -2:] += np.nan_to_num(ln_measured - balance.ln_y_given(balance.coefficients(values), at)) @ line.T
        tilt = 2 * columns[-1] / span
        return (
            values
            + np.outer(columns[-2] + tilt * inverse_T.mean(), np.eye(values.shape[1])[-2])
            + np.outer(tilt, np.eye(values.shape[1])[-1])
        )

    def squares(columns):
        coefficients = balance.coefficients(constants(columns))
        ln_y = balance.ln_y_solved(coefficients)[0] if given_y is None else balance.ln_y_given(coefficients, given_y)
        return np.minimum(np.nan_to_num(np.square(ln_y - ln_measured), nan=1e3), 1e3).sum(axis=1)

    with np.errstate(all="ignore"):
        found = differential_evolution(
            squares,
            [*BOUNDS[form], (-2, 2), (-2, 2)],
            vectorized=True,
            updating="deferred",
            polish=False,
            tol=2e-3,
            maxiter=250,
            popsize=12,
            seed=seed,
        )
        return found.fun, constants(found.x[:, None])[0]


def measure():
    for model in MODELS:
        fits = {system: xlsolub.fit(co2_data(system), model.id, solute_of(system)) for system in most_soluble()}
        gains = {system: 1 - searched_minimum(fit)[0] / fit.sse for system, fit in fits.items()}
        beaten = [f"{system} by {gain:.1%}" for system, gain in gains.items() if gain > LOWER]
        matched = sum(abs(gain) <= LOWER for gain in gains.values())
        yield model.id, f"the search is 1% lower in {len(beaten)} of {len(fits)} {beaten or ''} and level in {matched}"
