"""Everything that a report, the terminal or a macro tells of one data set."""

import math
from dataclasses import asdict, dataclass

from xlsolub.fitting.agreement import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.fitting.describing import density_source
from xlsolub.fitting.diagnostics.checks import Finding, check_problem
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.problem import Problem, model_key
from xlsolub.fitting.ranking import Entry, ranking_rows
from xlsolub.reports.headlines import enthalpies_if_any
from xlsolub.version import __version__


@dataclass(frozen=True)
class Analysis:
    problem: Problem
    equation: EquationFit  # the one to publish: the best-ranked, or the one asked for
    predictor: Fit  # the one behind curves and the calculator
    named: bool  # the user chose the equation
    findings: list[Finding]

    @property
    def ranking(self) -> list[Entry]:
        return self.problem.ranking

    @property
    def warnings(self) -> list[str]:
        found = [*self.equation.warnings, *self.predictor.warnings, *(finding.message for finding in self.findings)]
        return list(dict.fromkeys(found))

    def as_json(self) -> dict[str, object]:
        data, fit = self.problem.data, self.equation
        rows = ranking_rows(self.ranking, self.problem.options.left_out)
        document = {
            "version": __version__,
            "name": data.name,
            "kind": data.kind,
            "unit": data.unit,
            "basis": data.basis,
            "n_points": len(data),
            "model": fit.model,
            "predictor": self.predictor.model,
            "equation": fit.equation_text,
            "objective": fit.options.objective,
            "weighted": fit.options.weighted,
            "density_source": density_source(fit.options, data.medium),
            "params": fit.params,
            "standard_errors": fit.standard_errors,
            "determined": fit.determined,
            **{name: getattr(fit, name) for name in STATISTICS | LEFT_OUT_STATISTICS},
            "range": fit.range,
            "enthalpies": {name: asdict(quantity) for name, quantity in enthalpies_if_any(fit).items()},
            "warnings": self.warnings,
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


def analyse(problem: Problem, model: str | None = None) -> Analysis:
    predictor = problem.fit(model)
    equation = predictor.published or problem.best
    named = model_key(model) == equation.model
    if not predictor.determined and "rho" in predictor.range:
        predictor = problem.fit()
    return Analysis(problem, equation, predictor, named, check_problem(problem))
