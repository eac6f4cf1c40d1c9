"""How often a fit with no starting guess is within 2% of the least sum of squares from 30 random starts.

The peer is scipy's Levenberg-Marquardt. Each solute gives one series at random.
"""

import numpy as np
from scipy.optimize import least_squares

import xlsolub
from tests.support import reference_table
from xlsolub.properties.solvents import known_solvent

_SOLUTES, _STARTS, _NEAR = 50, 30, 1.02
_LEAP = np.log(1.2)
_T, _RT = 298.15, 8.314462618 * 298.15
_TERMS, _SLOPES = (-6, 20), (-3, 3)  # of an energy over RT, or τ; and of τ's change for a tenth more of 1/T
# From numbers of order one to each model's constants.
_SCALES = {
    "wilson": _RT * np.eye(2),
    "nrtl": _RT * np.eye(2),
    "nrtl_t": np.kron([[1, -10], [0, 10 * _T]], np.eye(2)),
}


def _sample():
    points = reference_table("liquids/pure_solvents.csv")
    fusion = reference_table("liquids/fusion.csv").drop_duplicates("solute_key")[["solute_key", "Tm_K", "Hfus_J_mol"]]
    extent = points.groupby("series_id").T_K.agg(["size", "max"]).reset_index()
    series = reference_table("liquids/pure_series.csv").merge(fusion).merge(extent)
    series = series[(series["size"] >= 6) & (series["max"] < series.Tm_K) & (series.Hfus_J_mol < 2e5)]
    for row in series.sample(frac=1, random_state=27).drop_duplicates("solute_key").head(_SOLUTES).itertuples():
        own = points[points.series_id == row.series_id]
        named = {"Solvent": row.solvent} if known_solvent(row.solvent) else {}
        table = own.rename(columns={"T_K": "T (K)", "x": "x (mole fraction)"}).drop(columns="series_id").assign(**named)
        yield xlsolub.read(table), {"Mw": row.Mw, "Tm": row.Tm_K, "Hfus": row.Hfus_J_mol / 1000}


def _leaps(fit, values):
    """Whether the curve, between two points, is over 20% from the straight line through its values at them."""
    T = np.unique(fit.points.states["T"])
    between = np.linspace(T[0], T[-1], 600)
    at_points, curve = (fit.equation.ln_solubility(values, {"T": own}) for own in (T, between))
    return not np.abs(curve - np.interp(between, T, at_points)).max() < _LEAP


def _least_from_random_starts(fit, scale, random):
    def residuals(z):
        found = fit.equation.ln_solubility(scale @ z, fit.points.states) - fit.points.ln_measured
        return np.nan_to_num(found, nan=1e3)

    def slopes(z):
        return np.nan_to_num(fit.equation.jacobian(scale @ z, fit.points.states) @ scale, posinf=0, neginf=0)

    starts = np.hstack([random.uniform(*_TERMS, (_STARTS, 2)), random.uniform(*_SLOPES, (_STARTS, len(scale) - 2))])
    with np.errstate(all="ignore"):
        ends = [least_squares(residuals, start, slopes, method="lm", max_nfev=60) for start in starts]
        ends.sort(key=lambda end: end.cost)
        smooth = next((2 * end.cost for end in ends if not _leaps(fit, scale @ end.x)), np.inf)
    return 2 * ends[0].cost, smooth


def measure():
    sample = list(_sample())
    for model, scale in _SCALES.items():
        random = np.random.default_rng(0)
        fits = [xlsolub.fit(data, model, solute) for data, solute in sample]
        least = np.array([_least_from_random_starts(fit, scale, random) for fit in fits])
        near, near_smooth = np.mean(np.array([[fit.sse] for fit in fits]) <= _NEAR * least, axis=0)
        yield f"{model}: within 2% of the best of {_STARTS} random starts", f"{near:.0%} of {len(fits)} series"
        yield "  without the starts whose curve leaps between points", f"{near_smooth:.0%}"
        yield "  median AARD", f"{np.median([fit.aard for fit in fits]):.2g}%"
        warned = [any(one.code in ("two liquid phases", "large energy") for one in fit.own_messages) for fit in fits]
        yield "  with a warning on its constants", f"{np.mean(warned):.0%}"
        ordinary = [xlsolub.fit(data, model, solute, energies="ordinary").aard for data, solute in sample]
        yield "  median AARD with energies=ordinary", f"{np.median(ordinary):.2g}%"
