"""Many data sets fitted with many models, and how the models compare over them all."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlsolub.dataset import DataSet, Floats, Mask, isotherm_labels
from xlsolub.errors import InputError
from xlsolub.fitting.ranking import OK, TOO_FEW, Entry
from xlsolub.messages import Message, Severity, joined
from xlsolub.models.catalogue import MODELS, find_model, select_models
from xlsolub.options import make_options
from xlsolub.presentation.describing import model_name
from xlsolub.problem import make_problem
from xlsolub.properties.built_in import is_built_in
from xlsolub.properties.solute import Solute
from xlsolub.reading.found import ReadResult

# Models with one curve differ in the last bits, and share a win.
_TIE = 1e-6
CLASS_LIMITS = (10.0, 30.0)  # of the AARD, as Jouyban sorts it
CLASSES = [name.format(*CLASS_LIMITS) for name in ("AARD under {0:g}", "AARD {0:g} to {1:g}", "AARD over {1:g}")]


@dataclass(frozen=True, slots=True)
class ModelResult:
    """One model on one set. Only numbers are kept, so that memory stays small however many sets there are."""

    status: str
    messages: tuple[Message, ...] = ()  # why it has that status, and what it assumes
    aard: float = math.nan
    aicc: float = math.nan
    params: Mapping[str, float] = field(default_factory=dict)
    calculated: Floats | None = None  # in the order of the data


@dataclass(frozen=True)
class BatchSystem:
    """One row of a batch. It has a `failure` if no model could be fitted, or the set could not be read."""

    source: str
    label: str
    data: DataSet | None = None
    family: str = ""  # of the models that suit it by default
    results: Mapping[str, ModelResult] = field(default_factory=dict)
    notes: Sequence[Message] = ()  # on how it was read
    failure: Message | None = None
    warnings: Sequence[Message] = ()  # what is wrong with the points, or may be

    @property
    def n_points(self) -> int:
        return len(self.data) if self.data else 0

    def isotherms(self) -> list[tuple[float | None, Mask]]:
        """Each one's temperature and points. In one solvent, where each point has its own, they count as one."""
        assert self.data is not None
        T = self.data.columns.get("T")
        if T is None or self.data.medium.axis == "T":
            return [(None, np.ones(self.n_points, dtype=bool))]
        labels = isotherm_labels(T)
        return [(float(T[labels == label].mean()), labels == label) for label in range(labels.max() + 1)]

    def aard_by_isotherm(self, models: Sequence[str]) -> Floats:
        """A row for each isotherm and a column for each model; NaN for one that was not fitted."""
        assert self.data is not None
        found = [self.results[model].calculated if model in self.results else None for model in models]
        calculated = np.array([np.full(self.n_points, np.nan) if one is None else one for one in found])
        deviations = 100 * np.abs(calculated / self.data.solubility - 1)
        return np.array([deviations[:, members].mean(axis=1) for _, members in self.isotherms()])

    def winners(self, statistic: str) -> list[str]:
        """The models with the least 'aard' or 'aicc', among those whose constants the data determine."""
        determined = {model: result for model, result in self.results.items() if result.status in (OK, TOO_FEW)}
        values = {model: getattr(result, statistic) for model, result in determined.items()}
        least = min((value for value in values.values() if math.isfinite(value)), default=math.nan)
        return [model for model, value in values.items() if value <= least + _TIE]


@dataclass(frozen=True)
class Standing:
    """One model over the systems of one family."""

    model: str
    n_systems: int
    wins_aard: int
    wins_aicc: int
    mean_by_system: float
    mean_by_point: float
    median: float
    mean_of_common: float  # over the systems that the models have in common, which makes the fair comparison
    classes: tuple[float, ...]  # per cent of its systems: below, between and above CLASS_LIMITS
    p_value: float = math.nan  # of the paired t-test against the first model, on the systems that both fitted


def name_of(model: str) -> str:
    return model_name(find_model(model))


def _result(entry: Entry) -> ModelResult:
    fit = entry.fit
    if fit is None:
        return ModelResult(entry.status, entry.messages)
    return ModelResult(entry.status, entry.messages, fit.aard, fit.aicc, fit.params, fit.calculated)


def fit_system(
    source: str, found: ReadResult, options: Mapping[str, object], given: Solute | None = None
) -> BatchSystem:
    """Fit one set with the models of `options`, by default its own family's. Bad data give a failure, not an error."""
    label, data = found.label or source, found.outcome
    if isinstance(data, InputError):
        return BatchSystem(source, label, failure=data.message)
    family = data.medium.families[0]
    chosen = select_models(make_options(options).models or (family,))
    suited = [model for model in chosen if model.is_for(data.medium)] or chosen
    given = None if given == Solute() else given
    needs_properties = not given and (data.Mw is None or any(model.whole_solute for model in suited))
    solute = data.name if data.name and needs_properties and is_built_in(data.name) else None
    notes = list(data.messages)
    if solute:
        built_in = "Properties that the data do not give are the built-in ones of {solute}."
        notes.append(Message(built_in, severity=Severity.NOTE, solute=solute))
    try:
        problem = make_problem(data, given or solute, {**options, "models": [model.id for model in suited]})
        ranking, warnings = problem.by_aicc, problem.data_warnings
    except InputError as error:
        return BatchSystem(
            source, label, data, family, notes=notes, failure=error.message, warnings=data.source_warnings
        )
    results = {entry.model.id: _result(entry) for entry in ranking}
    failure = None if any(entry.fit for entry in ranking) else joined("No model can be fitted.", *ranking[0].messages)
    return BatchSystem(source, label, data, family, results, notes, failure, warnings)


def models_of(systems: Sequence[BatchSystem]) -> list[str]:
    """The models that were tried, in the catalogue's order, and then the user's own equations."""
    tried = {model for system in systems if not system.failure for model in system.results}
    return [model for model in MODELS if model in tried] + sorted(tried - set(MODELS))


def _place(row: Standing) -> tuple[bool, float]:
    apart = math.isnan(row.mean_of_common)
    return apart, round(row.mean_by_system if apart else row.mean_of_common, 6)


def _classes(aards: Floats) -> tuple[float, ...]:
    below, above = 100 * float(np.mean(aards < CLASS_LIMITS[0])), 100 * float(np.mean(aards > CLASS_LIMITS[1]))
    return below, 100 - below - above, above


def _paired_t_test(first: Floats, second: Floats) -> float:
    """The two-sided p; NaN for too few pairs, or for models with one curve. scipy.stats is slow to import."""
    from scipy.special import stdtr

    differences = (first - second)[np.isfinite(first - second)]
    if len(differences) < 2 or np.ptp(differences) < _TIE:
        return math.nan
    t = differences.mean() / differences.std(ddof=1) * math.sqrt(len(differences))
    return float(2 * stdtr(len(differences) - 1, -abs(t)))


def standings(systems: Sequence[BatchSystem]) -> tuple[list[Standing], int]:
    """(each model that fitted any of the systems, best first; how many systems they have in common)."""
    fitted = [system for system in systems if not system.failure]
    missing = ModelResult("")
    aards = {model: np.array([s.results.get(model, missing).aard for s in fitted]) for model in models_of(fitted)}
    aards = {model: values for model, values in aards.items() if np.isfinite(values).any()}
    counts = {model: int(np.isfinite(values).sum()) for model, values in aards.items()}
    # A model that fitted few systems, for want of Mw say, would leave the others few to be compared on.
    compared = [model for model in aards if 2 * counts[model] >= max(counts.values())]
    common = np.isfinite([aards[model] for model in compared]).all(axis=0)
    points = np.array([system.n_points for system in fitted])
    by_aard, by_aicc = ([model for s in fitted for model in s.winners(name)] for name in ("aard", "aicc"))
    rows = []
    for model, values in aards.items():
        has = np.isfinite(values)
        rows.append(
            Standing(
                model,
                counts[model],
                by_aard.count(model),
                by_aicc.count(model),
                float(values[has].mean()),
                float(np.average(values[has], weights=points[has])),
                float(np.median(values[has])),
                float(values[common].mean()) if model in compared and common.any() else math.nan,
                _classes(values[has]),
            )
        )
    rows.sort(key=_place)
    rows = [replace(row, p_value=_paired_t_test(aards[rows[0].model], aards[row.model])) for row in rows]
    return rows, int(common.sum()) if rows else 0
