"""The apparent enthalpy, Gibbs energy and entropy of dissolution, at a series' harmonic mean temperature.

The line is ln x against 1/T - 1/T_mean (Krug, Hunter and Grieger, J. Phys. Chem. 80 (1976) 2341), whose slope and
intercept have independent errors.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import MOLE_FRACTION
from xlsolub.design.answer import AnswerTable, Role, Row
from xlsolub.design.correlation.fits import REMARK, SERIES
from xlsolub.design.correlation.series import Series, SeriesTable
from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Severity, joined
from xlsolub.models.liquid.activity import R
from xlsolub.units import Units

APPARENT = Message(
    "These are apparent values, from the slope of ln x against 1/T with x as a mole fraction. They take the activity "
    "coefficient as constant, and are not calorimetric.",
    severity=Severity.NOTE,
)
_TWO_POINTS = Message("Two points give no standard error.")
_UNCERTAIN = Message("The enthalpy is within two standard errors of zero.")
_FALLS = Message("The solubility falls as the temperature rises. Check the data, and the solid's form.")
COLUMNS = (
    SERIES,
    Row("T_mean", "Harmonic mean T", Role.STATE, "T"),
    Row("enthalpy", "ΔH", Role.RESULT, unit="kJ/mol"),
    Row("gibbs", "ΔG", Role.RESULT, unit="kJ/mol"),
    Row("entropy", "ΔS", Role.RESULT, unit="J/(mol K)"),
    Row("zeta_H", "ζH, share of ΔH"),
    Row("zeta_TS", "ζTS, share of TΔS"),
    Row("enthalpy_error", "Standard error of ΔH", unit="kJ/mol"),
    Row("gibbs_error", "Standard error of ΔG", unit="kJ/mol"),
    Row("entropy_error", "Standard error of ΔS", unit="J/(mol K)"),
    Row("r2", "R²"),
    REMARK,
)


@dataclass(frozen=True)
class Dissolution:
    series: str
    T_mean: float  # in the unit of the question
    enthalpy: float = math.nan
    gibbs: float = math.nan
    entropy: float = math.nan
    zeta_H: float = math.nan
    zeta_TS: float = math.nan
    enthalpy_error: float = math.nan
    gibbs_error: float = math.nan
    entropy_error: float = math.nan
    r2: float = math.nan
    remark: tuple[Message, ...] = ()


def _dissolution(series: Series, units: Units) -> Dissolution:
    weights, ln_x, count = series.points.weights**2, series.points.ln_measured, len(series.points)
    T_mean = float(weights.sum() / (weights @ (1 / series.T)))
    if series.unit != MOLE_FRACTION:
        return Dissolution(series.name, units.show("T", T_mean), remark=series.conversion)
    distance, level = 1 / series.T - 1 / T_mean, float(weights @ ln_x / weights.sum())
    spread = float(weights @ distance**2)
    slope = float(weights @ (distance * ln_x)) / spread
    squares, total = (float(weights @ np.square(ln_x - line)) for line in (level + slope * distance, level))
    variance = squares / (count - 2) if count > 2 else math.nan
    enthalpy, enthalpy_error = -R * slope / 1000, R * math.sqrt(variance / spread) / 1000
    gibbs, gibbs_error = -R * T_mean * level / 1000, R * T_mean * math.sqrt(variance / weights.sum()) / 1000
    share = abs(enthalpy) / (abs(enthalpy) + abs(enthalpy - gibbs))
    remarks = {_TWO_POINTS: count == 2, _UNCERTAIN: abs(enthalpy) < 2 * enthalpy_error}
    remarks[_FALLS] = enthalpy < 0 and not remarks[_UNCERTAIN]
    return Dissolution(
        series.name,
        units.show("T", T_mean),
        enthalpy,
        gibbs,
        1000 * (enthalpy - gibbs) / T_mean,
        share,
        1 - share,
        enthalpy_error,
        gibbs_error,
        1000 * math.hypot(enthalpy_error, gibbs_error) / T_mean,
        1 - squares / total if np.ptp(ln_x) else math.nan,
        tuple(message for message, holds in remarks.items() if holds),
    )


def dissolution_table(table: SeriesTable, units: Units) -> AnswerTable:
    if all(one.unit != MOLE_FRACTION for one in table.curves):
        raise NotApplicableError(joined("ΔG and ΔS need mole fractions.", *table.curves[0].conversion))
    return AnswerTable(COLUMNS, [_dissolution(one, units) for one in table.curves])
