"""An extraction curve's fit, and the batch that follows from it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, Answer, Role, Row
from xlsolub.design.inputs import Default, Input, Inputs
from xlsolub.errors import InputError, NoSolutionError, TooFewPointsError, counted, suggestion
from xlsolub.fitting.states import Shaped
from xlsolub.messages import Flow, Message, Severity, joined
from xlsolub.models.kinetics import KINETIC_MODELS, KineticModel
from xlsolub.reading import Source
from xlsolub.units import STANDARD, Typed, Units, UnitsLike, make_units
from xlsolub.units.typed import FRACTION, number_and_unit

if TYPE_CHECKING:
    from xlsolub.reading.curve import ExtractionCurve

_RECOVERY = Default(0.9)
KINETICS_INPUTS = Inputs(
    Input("feed", "Laboratory feed", "mass", help="The solid in the laboratory's vessel", positive=True),
    Input("flow", "Laboratory CO2 flow", "flow", help="The CO2 that passed through it", positive=True),
    Input("recovery", "Recovery", FRACTION, _RECOVERY, "Of the plateau that the model finds", positive=True),
    Input("batch_feed", "Batch feed", "mass", help="The solid in a larger vessel", positive=True),
    Input("batch_flow", "Batch CO2 flow", "flow", help="If omitted, the same for each kg of feed", positive=True),
    Input(
        "target_yield", "Target yield", FRACTION, help="Of the feed, in place of recovery", positive=True, by_mass=True
    ),
)
_RIDGE = 1e-3  # towards the first guess, for constants that a curve leaves open
_FURTHEST = 2.0  # times the last measured time
_POOR_AARD = 10.0  # per cent
_LEAST_YIELD = 2e-4  # kg/kg; a feed in grams that is read as kg brings any yield up to 20% below it
_TESTED_FLOWS = 4.0  # the largest ratio of flows at which the scale-up was tried
SCALE_UP_ERROR = (14, 39)  # per cent: the median and the worst, from the benchmark
HALF_RUN_FACTOR = (1.25, 2.2)  # the same, for the time to 90% from a whole run against that from its first half
_GRID = np.linspace(0, _FURTHEST, 4001)


def _values(model: KineticModel, free: Floats) -> list[float]:
    """The constants, from numbers that may take any value."""
    bounded = (min(max(one, -30.0), 30.0) for one in free.tolist())
    return [
        one
        if constant.domain == "any"
        else math.exp(one)
        if constant.domain == "positive"
        else 1 / (1 + math.exp(-one))
        for constant, one in zip(model.constants, bounded, strict=True)
    ]


def free_values(model: KineticModel, values: ArrayLike) -> Floats:
    """The inverse of `_values`."""
    forms: dict[str, Callable[[float], float]] = {
        "any": float,
        "positive": math.log,
        "share": lambda share: math.log(share / (1 - share)),
    }
    return np.array([forms[one.domain](value) for one, value in zip(model.constants, np.ravel(values), strict=True)])


def residuals(free: Floats, model: KineticModel, start: Floats, t: Floats, extract: Floats) -> Floats:
    return np.concatenate([model.curve(t, *_values(model, free)) - extract, _RIDGE * (free - start)])


def _solve(model: KineticModel, t: Floats, extract: Floats) -> list[float]:
    """Least squares on a curve that is scaled to end at (1, 1)."""
    from scipy.optimize import leastsq

    ends = []
    for guess in model.initial_guesses(float((extract[t > 0] / t[t > 0]).max())):
        start = free_values(model, guess)
        with np.errstate(all="ignore"):
            free, _, found, *_ = leastsq(residuals, start, (model, start, t, extract), full_output=True)
        ends.append((float(np.nan_to_num(found["fvec"] @ found["fvec"], nan=math.inf)), free))
    return _values(model, min(ends, key=lambda end: end[0])[1])


class KineticsFit:
    """`params` and `predict` are in the table's units of time and extract. `aard` is in per cent."""

    def __init__(self, curve: ExtractionCurve, model: KineticModel, known: Mapping[str, float]) -> None:
        self.curve, self.declaration, self.model, self.name = curve, model, model.id, model.name
        self.known = {**curve.stated, **known}  # the feed in kg, and the flow in kg/h
        tested = (curve.t > 0) & (curve.extract > 0)
        self.n_points = len(np.unique(curve.t[tested]))
        if self.n_points < len(model.constants):
            raise TooFewPointsError(
                f"{model.name} has {len(model.constants)} constants, and the curve has some extract at only "
                f"{counted(self.n_points, 'time')}. Add points, or choose the model esquivel."
            )
        last, most = float(curve.t[-1]), float(curve.extract.max())
        scaled = _solve(model, curve.t / last, curve.extract / most)
        self.params = {
            one.name: value * most**one.extract * last**one.time
            for one, value in zip(model.constants, scaled, strict=True)
        }
        self.aard = 100 * float(np.abs(self.predict(curve.t[tested]) / curve.extract[tested] - 1).mean())
        if (self.yield_of(most) or 0) > 1:
            raise InputError("There is more extract than feed. Check their units: a plain number for feed is in kg.")

    def __repr__(self) -> str:
        return f"<KineticsFit {self.model}: {self.n_points} points, AARD {self.aard:.3g}%>"

    def predict(self, t: ArrayLike) -> Shaped:
        """The extract collected by the time t: a number, or an array for an array. Text may have its own unit."""
        times = np.asarray(t)
        if times.dtype.kind not in "iuf":
            times = np.vectorize(self._in_table_unit, otypes=[float])(np.asarray(t, dtype=object))
        times = times.astype(float)
        if not (times >= 0).all():
            raise InputError("A time must be a number from zero up.")
        with np.errstate(all="ignore"):
            found = self.declaration.curve(times.ravel(), *self.params.values())
        return found.reshape(times.shape) if times.shape else float(found[0])

    def _in_table_unit(self, time: object) -> float:
        number, unit = number_and_unit("The time", time)
        if not unit:
            return number
        if not self.curve.hours:
            raise InputError("The table's times have no unit, so give the time as a plain number.")
        return STANDARD.read("time", time, "The time") / self.curve.hours

    def yield_of(self, extract: float) -> float | None:
        """In kg per kg of feed, if the units and the feed are known."""
        size, feed = self.curve.extract_size, 1.0 if self.curve.per_feed else self.known.get("feed")
        return extract * size / feed if size and feed else None

    def co2_per_feed(self, t: float) -> float | None:
        """The CO2 that has passed by then, in kg per kg of feed."""
        hours, flow, feed = self.curve.hours, self.known.get("flow"), self.known.get("feed")
        return t * hours * flow / feed if hours and flow and feed else None

    @property
    def apparent_solubility(self) -> float | None:
        """In g per kg of CO2: Sovová's yr, or another model's highest rate between measured times."""
        times = np.unique([0, *self.curve.t])
        rate = self.params.get("yr") or float((np.diff(self.predict(times)) / np.diff(times)).max())
        curve, flow, feed = self.curve, self.known.get("flow"), self.known.get("feed") if self.curve.per_feed else 1.0
        if not (curve.extract_size and curve.hours and flow and feed):
            return None
        return 1e3 * rate * curve.extract_size * feed / (curve.hours * flow)

    @property
    def extractable(self) -> float:
        """All that can be extracted. Straight lines have no limit, so for them it is the last measured amount."""
        return self.params.get("x0") or float(self.predict(self.curve.t[-1]))

    def time_to(self, recovery: float) -> float:
        """The time by which a fraction of `extractable` is collected."""
        from scipy.optimize import brentq

        times, wanted = _GRID * self.curve.t[-1], recovery * self.extractable
        reached = self.predict(times)
        if not 0 < wanted <= reached.max():
            raise NoSolutionError(
                f"The curve reaches a recovery of only {reached.max() / self.extractable:.0%} in twice the measured "
                "time. Choose a lower recovery, give target_yield, or run the test for longer."
            )
        after = int((reached >= wanted).argmax())
        return float(brentq(lambda t: self.predict(t) - wanted, times[max(after - 1, 0)], times[after]))

    @property
    def messages(self) -> list[Message]:
        found = list(self.curve.messages)
        if not self.curve.per_feed and (share := self.yield_of(self.curve.extract.max()) or 1) < _LEAST_YIELD:
            template = "The extract is only {share:.2g}% of a feed of {feed:.4g} kg. If the feed is in g, say so."
            found.append(Message(template, share=100 * share, feed=self.known["feed"]))
        if self.aard > _POOR_AARD:
            found.append(
                Message(f"The fit is poor: its AARD is {self.aard:.3g}%. Check the points, or try another model.")
            )
        if self.n_points < len(self.params) + 2:
            found.append(
                Message("There are few points for so many constants, so the fit looks better than it predicts.")
            )
        if self.curve.extract.max() < 0.7 * self.extractable:
            found.append(
                Message("The curve has not levelled off, so the amount that can be extracted is not well known.")
            )
        return found

    @property
    def warnings(self) -> list[str]:
        return [message.render() for message in self.messages if message.severity >= Severity.WARNING]

    def batch(
        self,
        recovery: Typed = _RECOVERY,
        batch_feed: Typed | None = None,
        batch_flow: Typed | None = None,
        *,
        target_yield: Typed | None = None,
        units: UnitsLike = None,
    ) -> Batch:
        """The time to a recovery and, given a larger feed (kg) and perhaps its CO2 flow (kg/h), that batch.

        `recovery` is a fraction of the fitted plateau. `target_yield`, a fraction of the feed, may take its place.
        """
        given = {"recovery": recovery, "batch_feed": batch_feed, "batch_flow": batch_flow, "target_yield": target_yield}
        return self.batch_from(given, make_units(units).of_states)

    def batch_from(self, typed: Mapping[str, object], units: Units) -> Batch:
        with units.rendering_errors():
            given = KINETICS_INPUTS.read(typed, units)
            if "target_yield" in given and not isinstance(typed.get("recovery"), Default | None):
                raise InputError("recovery and target_yield both say when the batch ends. Keep one.")
            return _batch(self, given, units)


@dataclass(frozen=True)
class Batch(Answer):
    """A value is NaN where the table and the inputs do not give it; `note` says why."""

    fit: KineticsFit
    time: float  # to the recovery in the laboratory, in the table's unit
    yield_percent: float  # of the feed, by then
    co2_per_feed: float  # kg/kg, by then
    batch_time: float
    batch_co2: float
    batch_extract: float
    note: str
    recovery: float  # of the fitted plateau
    messages: tuple[Message, ...]  # those of the note

    TITLE = "Extraction curve"

    def rows(self) -> list[Row]:
        fit, curve = self.fit, self.fit.curve
        own = (
            Row("time", "Time to the recovery", Role.RESULT, unit=curve.time_unit),
            Row("yield_percent", "Yield at the recovery", Role.RESULT, unit="% of the feed"),
            Row("co2_per_feed", "Solvent-to-feed ratio", Role.RESULT, unit="kg/kg"),
            Row("batch_time", "Batch time", Role.RESULT, "time"),
            Row("batch_co2", "CO2 through the batch", Role.RESULT, "mass"),
            Row("batch_extract", "Extract from the batch", Role.RESULT, "mass"),
            NOTE,
        )
        return [
            Row("model", "Model", value=fit.model),
            Row("aard", "AARD", unit="%", value=fit.aard),
            Row("apparent_solubility", "Apparent solubility", unit="g/kg CO2", value=fit.apparent_solubility),
            Row("extractable", "Extractable amount", unit=curve.extract_unit, value=fit.extractable),
            *(_blank_if_unknown(row.filled(self)) for row in own),
        ]

    def inputs(self, typed: Mapping[str, object], units: Units) -> list[Row]:
        """As they were used, with the feed and the flow that the table gave."""
        known = self.fit.known | ({"recovery": self.recovery} if "target_yield" in typed else {})
        return KINETICS_INPUTS.rows({**typed, **{name: Default(value) for name, value in known.items()}}, units)

    def constants(self) -> list[Row]:
        fit, curve, rows = self.fit, self.fit.curve, []
        for one in fit.declaration.constants:
            above = curve.extract_unit if one.extract else curve.time_unit if one.time > 0 else ""
            unit = f"{above or 1} per {curve.time_unit}" if one.time < 0 and curve.time_unit else above
            rows.append(Row(one.name, f"{one.name}: {one.meaning}", unit=unit, value=fit.params[one.name]))
        return rows


def _blank_if_unknown(row: Row) -> Row:
    return replace(row, value=None) if isinstance(row.value, float) and math.isnan(row.value) else row


def _scale_up(fit: KineticsFit, given: Mapping[str, float], ratio: float) -> tuple[float, list[Message]]:
    """(hours, what they rest on), at the laboratory's CO2 per kg of feed."""
    same_flow = fit.known["flow"] / fit.known["feed"] * given["batch_feed"]
    flow, (usual, worst) = given.get("batch_flow", same_flow), SCALE_UP_ERROR
    notes = [
        Message(
            "The batch uses as much CO2 per kg of feed as the laboratory did, at a flow of {flow:.4g}. In tests that "
            "changed only the flow, this method had an error of {usual}% in the extract ({worst}% at worst). It was "
            "not tested on another vessel, so run a pilot.",
            severity=Severity.NOTE, flow=Flow(flow), usual=usual, worst=worst,
        )
    ]  # fmt: skip
    if not 1 / _TESTED_FLOWS <= flow / same_flow <= _TESTED_FLOWS:
        notes.append(
            Message(
                f"The flow per kg of feed is {flow / same_flow:.2g} times the laboratory's, which is too far to trust."
            )
        )
    return ratio * given["batch_feed"] / flow, notes


def _recovery_for(fit: KineticsFit, target: float) -> float:
    """The fraction of the plateau that is this yield of the feed."""
    if not (plateau := fit.yield_of(fit.extractable)):
        raise InputError("target_yield needs the laboratory's feed, and the extract's unit, as in Extract (g).")
    if target > (most := fit.yield_of(float(fit.predict(_GRID * fit.curve.t[-1]).max())) or 0):
        raise InputError(
            f"target_yield is {100 * target:.3g}% of the feed, but the curve reaches only {100 * most:.3g}% in twice "
            "the measured time. Choose a lower yield, or run the test for longer."
        )
    return target / plateau


def _on_the_plateau(fit: KineticsFit, recovery: float) -> Message:
    plateau = fit.yield_of(fit.extractable)
    return Message(
        "The fitted curve levels off at {plateau}, and the recovery is {recovery:.3g}% of that. The level depends on "
        "the model and on when the run was stopped. In tests, a run twice as long changed the time by a factor of "
        "{usual} ({worst} at worst). For a firmer time, give target_yield, within the measured yields.",
        recovery=100 * recovery,
        plateau=f"{100 * plateau:.3g}% of the feed"
        if plateau
        else f"{fit.extractable:.3g} {fit.curve.extract_unit}".strip(),
        usual=HALF_RUN_FACTOR[0],
        worst=HALF_RUN_FACTOR[1],
    )


def _batch(fit: KineticsFit, given: Mapping[str, float], units: Units) -> Batch:
    if "batch_flow" in given and "batch_feed" not in given:
        raise InputError("batch_flow needs batch_feed, the mass of solid in the batch.")
    recovery = _recovery_for(fit, given["target_yield"]) if "target_yield" in given else given["recovery"]
    hours = co2 = extract = math.nan
    try:
        time = fit.time_to(recovery)
    except NoSolutionError as error:
        why = error.message
        return Batch(fit, math.nan, math.nan, math.nan, hours, co2, extract, units.render(why), recovery, (why,))
    share, ratio = fit.yield_of(recovery * fit.extractable), fit.co2_per_feed(time)
    notes = [Message("The time to the recovery is longer than the laboratory's run.")] if time > fit.curve.t[-1] else []
    if "target_yield" not in given:
        notes.append(_on_the_plateau(fit, recovery))
    if share is None or ratio is None:
        units_lacking = not (fit.curve.hours and fit.curve.extract_size)
        lacking = (
            "units in the headers, as in Time (min) and Extract (g)"
            if units_lacking
            else "the laboratory's feed and flow"
        )
        notes.append(Message(f"For the solvent-to-feed ratio and a batch, give {lacking}.", severity=Severity.NOTE))
    elif "batch_feed" in given:
        hours, more = _scale_up(fit, given, ratio)
        hours, notes = units.show("time", hours), notes + more
        co2, extract = (units.show("mass", each * given["batch_feed"]) for each in (ratio, share))
    if fit.apparent_solubility is not None:
        notes.append(
            Message(
                "One curve cannot separate solubility from mass transfer, so the true solubility may be higher.",
                severity=Severity.NOTE,
            )
        )
    note, percent = units.render(joined(*notes)), 100 * (share or math.nan)
    return Batch(fit, time, percent, ratio or math.nan, hours, co2, extract, note, recovery, tuple(notes))


def fit_curve(curve: ExtractionCurve, model: object, given: Mapping[str, object], units: Units) -> KineticsFit:
    """`given` holds inputs as typed, of which the feed and the flow are used."""
    key = str(model or "sovova").strip().lower()
    if key not in KINETIC_MODELS:
        hint = suggestion(key, KINETIC_MODELS) or f" Choose from {', '.join(KINETIC_MODELS)}."
        raise InputError(f"There is no model {key[:40]!r} for an extraction curve.{hint}")
    known = {name: value for name, value in KINETICS_INPUTS.read(given, units).items() if name in ("feed", "flow")}
    for name in known.keys() & curve.stated.keys():
        if not math.isclose(known[name], curve.stated[name], rel_tol=0.01):
            raise InputError(f"The {name} is {known[name] / curve.stated[name]:.3g} times the table's own. Keep one.")
    return KineticsFit(curve, KINETIC_MODELS[key], known)


def fit_kinetics(
    data: Source,
    model: str = "sovova",
    feed: Typed | None = None,
    flow: Typed | None = None,
    *,
    units: UnitsLike = None,
) -> KineticsFit:
    """Fit a laboratory's extraction curve. It needs no first guess.

    Args:
        data: A path, a DataFrame or rows of cells, with headers such as 'Time (min)' and 'Extract (g)'. The extract
            is the total so far, as a mass or as a yield.
        model: 'sovova', 'esquivel', 'martinez', 'two_lines' or 'crank'.
        feed: The solid in the vessel, in kg or as text such as '75 g'. The table may give it instead.
        flow: The CO2 flow, in kg/h or as text such as '4 g/min'. The table may give it instead.
        units: Other units for `feed` and `flow`, such as 'g, g/min'.

    Returns:
        A fit with `aard`, and `params` and `predict(t)` in the table's units. Its `batch()` gives the time to a
        recovery, and a scale-up.

    >>> run = [["Time (min)", "Extract (g)"], [20, 1.0], [40, 1.6], [60, 2.0], [120, 2.67], [240, 3.2]]  # computed
    >>> round(xlsolub.fit_kinetics(run, "esquivel").params["x0"], 1)
    4.0
    """
    from xlsolub.reading.curve import find_curve

    with make_units(units).of_states.rendering_errors() as asked:
        return fit_curve(find_curve(data), model, {"feed": feed, "flow": flow}, asked)
