"""Everything that a report, the terminal or a macro tells of one data set."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property

from xlsolub.diagnostics.against_library import AGREES
from xlsolub.errors import InputError, counted
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import Entry, best_explicit_fit, is_explicit, ranking_rows
from xlsolub.fitting.statistics import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.messages import Listed, Message, Severity
from xlsolub.options import UNUSED_OPTIONS, unused_options
from xlsolub.presentation.answers import Line
from xlsolub.presentation.cosolvent_lines import chosen_fraction
from xlsolub.presentation.default_answers import default_answers, enthalpies_if_any, enthalpy_lines
from xlsolub.presentation.describing import density_source
from xlsolub.presentation.recommendation import Recommendation, recommendation
from xlsolub.presentation.summary import POINTS, figure, left_out_errors, predicted_by, subject
from xlsolub.problem import Problem, model_key
from xlsolub.reports.publishing import errors_when_chosen_afresh, for_one_isotherm
from xlsolub.units import Units, make_units
from xlsolub.version import __version__

MOST_POINTS_TO_REFIT = 2000


@dataclass(frozen=True)
class Analysis:
    problem: Problem
    chosen: EquationFit | None  # the best explicit one or the one asked for; None if the points carry no equation
    predictor: Fit  # the one to design with
    named: bool  # the user chose the equation
    units: Units
    source: str = ""  # the file or the cells
    x_cosolvent: float | None = None  # the mole fraction to design with, if the user chose one
    also_used: frozenset[str] = frozenset()  # options that other tables of the report take

    @cached_property
    def ranking(self) -> list[Entry]:
        return self.problem.ranking

    @cached_property
    def equation(self) -> EquationFit | None:
        """The one to publish."""
        return self.chosen if self.chosen is None or self.named else for_one_isotherm(self.chosen)

    @property
    def title(self) -> str:
        return subject(self.predictor)

    @property
    def messages(self) -> list[Message]:
        """All that is said against the data, the predictor and the equation."""
        of_equation = self.chosen.messages if self.chosen else []
        found = [one for one in self.problem.findings if one.code != AGREES]
        return self._true_of_report([*of_equation, *self.predictor.messages, *found])

    def _true_of_report(self, messages: Iterable[Message]) -> list[Message]:
        """Each once. An option that one fit ignores is not called ignored if another table takes it."""
        found: list[Message] = []
        for one in messages:
            if one.code == UNUSED_OPTIONS:
                names = [name for name in one.values["names"].items if name not in self.also_used]
                found += unused_options(names, one.values["what"])
            else:
                found.append(one)
        return list(dict.fromkeys(found))

    @cached_property
    def design_messages(self) -> list[Message]:
        """What one who designs with the predictor must beware of."""
        return self._true_of_report(self.predictor.messages)

    @property
    def equation_messages(self) -> list[Message]:
        """What more there is to say against the equation."""
        if self.equation is None or self.chosen is None:
            return []
        said = (*self.design_messages, *self.assumptions)
        found = [one for one in self.equation.own_messages if one not in said]
        if held := [name for name in self.equation.held if name not in self.chosen.held]:
            template = (
                "One isotherm says nothing of temperature, so {names} {verb} held at 0, and the equation holds on "
                "that isotherm alone."
            )
            found.append(Message(template, names=Listed(held), verb="are" if held[1:] else "is"))
        return found

    @property
    def assumptions(self) -> list[Message]:
        """What the equation takes for granted, unless that is among the design messages already."""
        notes = self.equation.equation.messages if self.equation else ()
        return [note for note in notes if note not in self.design_messages]

    @property
    def notes(self) -> list[Message]:
        """What was noticed or assumed, and is no warning. The reader's notes are on the table as it was typed."""
        noticed = [one for one in self.problem.findings if one not in self.design_messages]
        read = [one for one in self.problem.data.messages if one.severity < Severity.WARNING]
        return [*noticed, *read, *self.units.assumptions]

    def render(self, messages: Iterable[Message]) -> list[str]:
        return [self.units.render(message) for message in messages]

    @cached_property
    def recommendation(self) -> Recommendation:
        return recommendation(self.predictor, self.units, self.x_cosolvent)

    @cached_property
    def enthalpies(self) -> list[Line]:
        return enthalpy_lines(self.predictor, self.units)

    @cached_property
    def answers(self) -> list[Line]:
        return default_answers(self.predictor, self.units, self.x_cosolvent)

    @cached_property
    def design_errors(self) -> dict[str, float]:
        return left_out_errors(self.predictor)

    @property
    def chosen_afresh(self) -> bool:
        """Whether the equation's errors allow for its having been picked from many, which the predictor's was not."""
        apart = self.predictor.published is None and not self.named
        return apart and self.equation is not None and len(self.problem.points) <= MOST_POINTS_TO_REFIT

    @cached_property
    def equation_errors(self) -> dict[str, float]:
        """As `design_errors`, on the same left-out points."""
        if self.equation is None or self.chosen is None:
            return {}
        if self.chosen_afresh:
            return errors_when_chosen_afresh(self.problem, self.chosen, list(self.design_errors))
        return left_out_errors(self.equation)

    @property
    def how_measured(self) -> str:
        """What the two errors are, and what to make of an equation's that is the lower."""
        both = [(aard, self.equation_errors[n]) for n, aard in self.design_errors.items() if n in self.equation_errors]
        if not both or self.predictor is self.equation:
            return ""
        text = "In cross-validation, each part of the data in turn is predicted from the rest."
        if not self.chosen_afresh:
            return text
        text += " The equation is also chosen again each time."
        if self.chosen and POINTS in self.equation_errors and not math.isnan(own := self.chosen.aard_left_out_points):
            text += f" Its error in the ranking, {figure(own)}%, does not allow for that choice."
        if both[0][1] < both[0][0]:
            text += " Here the equation has the lower error, but it is less reliable away from the points."
        return text

    @property
    def design_basis(self) -> str:
        if self.predictor is self.equation:
            return f"{self.predictor.name}, the equation to publish."
        return predicted_by(self.predictor)

    @property
    def no_equation(self) -> str:
        """Why there is none to publish."""
        nearest = next((entry for entry in self.ranking if entry.lacks_points), self.ranking[0])
        return f"None: no equation can be fitted to these points. {self.units.render(nearest.remarks)}"

    @property
    def place(self) -> str:
        """The equation's name, and how it came to be the one."""
        assert self.chosen is not None
        fit, name = self.chosen, self.chosen.name
        ranked = [entry.model.id for entry in self.ranking if entry.fit]
        if fit.model not in ranked:
            return f"{name}, as asked for."
        number = ranked.index(fit.model) + 1
        if self.named:
            return f"{name}, as asked for. It ranks number {number} of {len(ranked)}."
        if number > 1 and not is_explicit(first := self.ranking[0].model):
            rivals = counted(sum(is_explicit(one.model) for one in self.ranking if one.fit), "explicit equation")
            return f"{name}, the best of {rivals}. {first.name} ranks first, but has no plain formula."
        return f"{name}, " + (f"the best of {len(ranked)} equations." if ranked[1:] else "the only one that fits.")

    def as_json(self) -> dict[str, object]:
        """In the standard units. With no equation, its keys hold null, or nothing."""
        data, options, fit = self.problem.data, self.problem.options, self.chosen
        rows = ranking_rows(self.ranking, options.left_out)
        document = {
            "version": __version__,
            "name": data.name,
            "kind": data.kind,
            "unit": data.unit,
            "basis": data.basis,
            "n_points": len(data),
            "model": fit and fit.model,
            "predictor": self.predictor.model,
            "equation": fit and fit.equation_text,
            "objective": options.objective,
            "weighted": options.weighted,
            "density_source": density_source(options, data.medium),
            "params": fit.params if fit else {},
            "standard_errors": fit.standard_errors if fit else {},
            "determined": fit is not None and fit.determined,
            **{name: fit and getattr(fit, name) for name in STATISTICS | LEFT_OUT_STATISTICS},
            "range": self.predictor.range,
            "enthalpies": {name: asdict(one) for name, one in enthalpies_if_any(self.predictor).items()},
            "warnings": [message.render() for message in self.messages],
            "notes": data.notes,
            "ranking": [
                row | {"params": entry.fit.params if entry.fit else None}
                for entry, row in zip(self.ranking, rows, strict=True)
            ],
        }
        return {key: _without_nan(value) for key, value in document.items()}


def _without_nan(value: object) -> object:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _units(problem: Problem, given: str | None) -> Units:
    """The table's, for any that are not named. One that the data cannot be put in is refused before any work."""
    units = make_units(f"data, {given or ''}", problem.data, problem.solute.Mw)
    if units.y and units.y.log:
        raise InputError(f"A report gives the solubility itself, and not {units.unit}. Name a unit such as g/kg.")
    units.solubility(problem.points.measured, problem.points.states)
    return units


def analyse(
    problem: Problem, model: str | None = None, units: str | None = None, source: str = "", x_cosolvent: object = None
) -> Analysis:
    shown = _units(problem, units)
    predictor = problem.fit(model)
    chosen = predictor.published or (best_explicit_fit(problem.ranking) if problem.ranking[0].fit else None)
    named = chosen is not None and model_key(model) == chosen.model
    if not predictor.determined and "rho" in predictor.range:
        predictor = problem.fit()
    return Analysis(problem, chosen, predictor, named, shown, source, chosen_fraction(predictor, x_cosolvent))
