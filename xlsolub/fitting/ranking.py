"""Every suitable model fitted to one data set, best first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlsolub.errors import InputError, NotApplicableError, TooFewPointsError
from xlsolub.fitting.plausibility import Implausibility, implausibilities
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.blend import reference_blend
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.statistics import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.messages import (
    Message,
    joined,
)
from xlsolub.models.catalogue import select_models
from xlsolub.models.model import Model
from xlsolub.options import Options
from xlsolub.properties.solute import Solute
from xlsolub.units import STANDARD, Units

OK, TOO_FEW, UNDETERMINED, SKIPPED = "ok", "too few points", "undetermined", "skipped"
NO_PREDICTION = "not a prediction"  # the equation was handed the measured values, so its AICc is no rival
LESS_ACCURATE, MISBEHAVES = "less accurate", "misbehaves"
_GROUP = {OK: 0, TOO_FEW: 1, LESS_ACCURATE: 2, MISBEHAVES: 2, NO_PREDICTION: 3, UNDETERMINED: 4, SKIPPED: 5}
_WILD_AARD, _WILD_RATIO = 100.0, 5.0  # a cross-validated AARD is wild above both: in per cent, and times the fit's own
_EXACT = 1e-8  # a residual variance in ln y that is only the rounding of the data
# Each column's name in Python and JSON, and its heading in a sheet.
COLUMNS = {
    "model": "Model",
    "aard": STATISTICS["aard"],
    "aicc": STATISTICS["aicc"],
    "n_parameters": "Constants",
    **LEFT_OUT_STATISTICS,
    "status": "Status",
    "reason": "Remarks",
    **{name: label for name, label in STATISTICS.items() if name not in ("aard", "aicc")},
}


@dataclass(frozen=True)
class Entry:
    """One model's place in a ranking."""

    model: Model
    fit: EquationFit | None
    status: str
    messages: tuple[Message, ...]  # why it has that status, and what it assumes
    fault: Implausibility | None = None
    lacks_points: bool = False

    @property
    def remarks(self) -> Message:
        return joined(*self.messages)

    def row(self, left_out: bool, units: Units = STANDARD) -> dict[str, str | float]:
        """The entry under COLUMNS, with NaN for what does not exist or, without `left_out`, needs refits."""
        row: dict[str, str | float] = dict.fromkeys(COLUMNS, math.nan)
        row |= {"model": self.model.id, "status": self.status, "reason": units.render(self.remarks)}
        if self.fit is not None:
            slow = LEFT_OUT_STATISTICS if left_out or self.fit.has_closed_form else {}
            row |= {name: getattr(self.fit, name) for name in ("n_parameters", *STATISTICS, *slow)}
        return row


def ranking_rows(ranking: Sequence[Entry], left_out: bool, units: Units = STANDARD) -> list[dict[str, str | float]]:
    """Every entry's `row`."""
    EquationFit.leave_out_together([entry.fit for entry in ranking if entry.fit])
    return [entry.row(left_out, units) for entry in ranking]


def _entry(model: Model, points: Points, solute: Solute, options: Options) -> Entry:
    try:
        fit = EquationFit(model, points, solute, options)
    except InputError as error:
        return Entry(model, None, SKIPPED, (error.message,), lacks_points=isinstance(error, TooFewPointsError))
    remarks = tuple(fit.assumptions)
    if not fit.determined:
        return Entry(model, fit, UNDETERMINED, (*fit.determination, *remarks))
    if not fit.equation.predicts:
        return Entry(model, fit, NO_PREDICTION, remarks)
    if math.isnan(fit.aicc):
        return Entry(model, fit, TOO_FEW, (Message("AICc needs two more points than constants."), *remarks))
    return Entry(model, fit, OK, remarks)


def _place(entry: Entry) -> tuple[int, bool, float]:
    # Rounded, so that models with one curve keep the catalogue's order whatever the last bits say.
    if entry.fit is None:
        return _GROUP[entry.status], False, 0.0
    no_aicc = math.isnan(entry.fit.aicc)
    return (
        _GROUP[entry.status],
        no_aicc,
        entry.fit.n_parameters if no_aicc else round(entry.fit.aicc, 7),
    )


def rank_models(points: Points, solute: Solute, options: Options) -> list[Entry]:
    """Entries by AICc, then those with no AICc, the undetermined and the skipped."""
    models = select_models(options.models or points.medium.families)
    return sorted((_entry(model, points, solute, options) for model in models), key=_place)


def is_explicit(model: Model) -> bool:
    """Whether one formula gives the solubility, which an equation of state must be solved for."""
    return model.family != "eos"


def _wild_error(fit: EquationFit) -> Message | None:
    """Why an equation cannot predict its own points, if it cannot.

    Mixed solvents are exempt: there a left-out pure solvent is an extrapolation, which the best equations fail too.
    """
    limit = max(_WILD_AARD, _WILD_RATIO * fit.aard)
    # Refits are slow, so a first-order estimate spares them, unless the equation may put a pole among the points.
    may_have_poles = is_explicit(fit.declaration) and not fit.declaration.linear
    if reference_blend(fit) is None or not (may_have_poles or fit.first_order_left_out_aard > limit / 2):
        return None
    if not fit.aard_left_out_points > limit:
        return None
    size = f"{fit.aard_left_out_points:,.0f}%" if fit.aard_left_out_points < 1e4 else "over 10,000%"
    return Message(f"Its AARD is {fit.aard:.2g}% at the points that it was fitted to, but {size} at left-out points.")


def _checked(entry: Entry, fit: EquationFit, fault: Implausibility | None) -> Entry:
    if not (fault and fault.is_unsound) and (wild := _wild_error(fit)):
        fault = replace(
            fault or Implausibility(wild, True), is_unsound=True, reason=joined(wild, fault.reason if fault else None)
        )
    if fault is None:
        return entry
    status = MISBEHAVES if fault.is_unsound else LESS_ACCURATE
    return replace(entry, status=status, messages=(fault.reason, *entry.messages), fault=fault)


def _rivals(entries: Sequence[Entry]) -> dict[int, EquationFit]:
    """By their places, the fits that may come first."""
    return {place: entry.fit for place, entry in enumerate(entries) if entry.fit and entry.status in (OK, TOO_FEW)}


def _mildest_first(entries: list[Entry]) -> list[Entry]:
    """As they are, unless even the first has a fault."""
    if entries[0].fault:
        severities = {place: entry.fault.severity for place, entry in enumerate(entries) if entry.fault}
        entries.insert(0, entries.pop(min(severities, key=severities.__getitem__)))
    return entries


def demote_implausible(ranking: Sequence[Entry]) -> list[Entry]:
    """A ranking with the equations that have a fault moved below those that have none. If all do, the mildest leads."""
    EquationFit.leave_out_together([entry.fit for entry in ranking if entry.fit])
    entries, rivals = list(ranking), _rivals(ranking)
    for (place, fit), fault in zip(rivals.items(), implausibilities(list(rivals.values())), strict=True):
        entries[place] = _checked(entries[place], fit, fault)
    entries.sort(key=lambda entry: _GROUP[entry.status])
    return _closest_first(_mildest_first(entries))


def _recommended(fit: EquationFit, fault: Implausibility | None, rivals: str) -> EquationFit:
    if fault is None:
        return fit.recommended()
    lack = "behaves" if fault.is_unsound else "that behaves is as accurate as the blend"
    template = "No {rivals} {lack} throughout these data, and {model} comes nearest. {why}"
    return fit.recommended(Message(template, rivals=rivals, lack=lack, model=fit.name, why=fault.reason))


def _closest_first(entries: list[Entry]) -> list[Entry]:
    """With few points AICc is undefined for the larger equations, or nearly all penalty, and a poor one would lead."""
    fits = _rivals(entries)
    if 0 not in fits:
        return entries
    limit = fits[0].points.medium.far_closer ** 2 * min(max(fit.variance, _EXACT) for fit in fits.values())
    place = next(place for place, fit in fits.items() if fit.variance <= limit)
    if place == 0:
        return entries
    why = Message("It leads because its residuals are far smaller than those of {other}.", other=fits[0].name)
    leader = entries.pop(place)
    return [replace(leader, messages=(*leader.messages, why)), *entries]


def best_fit(ranking: list[Entry]) -> EquationFit:
    """The first fit of a ranking, or an error with the reason that the first suitable model gave."""
    first = ranking[0]
    if first.fit is None:
        nearest = next((entry for entry in ranking if entry.lacks_points), first)
        raise NotApplicableError(joined("No model can be fitted to these data.", *nearest.messages))
    return _recommended(first.fit, first.fault, "equation")


def best_explicit_fit(ranking: list[Entry]) -> EquationFit:
    """The one to publish: the best that has a plain formula, or failing any the best."""
    explicit = [entry for entry in ranking if entry.fit and is_explicit(entry.model)]
    if not explicit or explicit[0] is ranking[0]:
        return best_fit(ranking)
    first = _mildest_first(explicit)[0]
    assert first.fit is not None
    return _recommended(first.fit, first.fault, "explicit equation")
