"""A solubility paper's tables as a report, or as part of any report of liquids."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np

from xlsolub.design.answer import AnswerTable
from xlsolub.design.correlation.fits import AARD, RMSD, Correlation, SeriesFit
from xlsolub.design.correlation.series import Series, SeriesTable
from xlsolub.design.correlation.thermodynamics import dissolution_table
from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Severity, Span, Temperature, joined
from xlsolub.presentation.answers import heading, table_cells
from xlsolub.presentation.describing import model_name
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.correlation import series_figure
from xlsolub.presentation.summary import figure
from xlsolub.properties.solute import NUMBERS
from xlsolub.reports.workbook.sheet import Value
from xlsolub.units import UnitsLike
from xlsolub.version import __version__

_TERMINAL_WIDTH = 100
_IN_TERMINAL = 7  # columns of the table of dissolution


def _aligned(rows: Sequence[Sequence[object]], digits: int = 4) -> Iterator[str]:
    texts = [
        [("-" if math.isnan(c) else f"{c:.{digits}g}") if isinstance(c, float) else str(c) for c in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return ("  ".join([name.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip() for name, *others in texts)


def _in_full(constant: Value) -> str:
    """Rounded constants can be far off, so they keep ten digits."""
    return f"{constant:.10g}" if isinstance(constant, float) and math.isfinite(constant) else "-"


def _unit_of(given: str) -> str:
    """Of what an equation takes besides its constants. V1 and V2 are molar volumes, as Vs is."""
    known = NUMBERS.get("Vs" if given in ("V1", "V2") else given)
    return known.unit if known else ""


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return joined(*value).render()
    return None if isinstance(value, float) and not math.isfinite(value) else value


class CorrelationReport:
    """A report by itself, or part of another. `source` says where the table is."""

    def __init__(self, table: SeriesTable, units: UnitsLike, source: str = "") -> None:
        self.units, self.source = table.checked().units(units), source
        with self.units.of_states.rendering_errors():
            self.found = Correlation(table)
        self._series = table.curves

    @classmethod
    def if_any(cls, table: SeriesTable, units: UnitsLike, source: str = "") -> "CorrelationReport | None":
        """None if no series can be fitted, unless a fit was asked for by its options."""
        if table.options.models or table.options.fixed:
            return cls(table, units, source)
        with suppress(NotApplicableError):
            return cls(table, units, source) if table.curves else None
        return None

    @cached_property
    def dissolution(self) -> AnswerTable | Message:
        try:
            return dissolution_table(self.found.table, self.units)
        except NotApplicableError as error:
            return error.message

    @property
    def solutes(self) -> dict[str | None, list[Series]]:
        found: dict[str | None, list[Series]] = {}
        for one in self._series:
            found.setdefault(one.points.data.name, []).append(one)
        return found

    @property
    def title(self) -> str:
        name, *others = self.solutes
        return f"Solubility of {name}, correlated" if name and not others else "Solubility, correlated"

    @property
    def figure(self) -> Figure:
        return series_figure(self.found, self.units)

    def figure_in(self, unit: str) -> Figure:
        """In another unit, if every series can be put in that."""
        other = series_figure(self.found, self.units.with_solubility(unit))
        return other if len(other.series) == len(self._series) else self.figure

    @property
    def summary(self) -> str:
        T = np.concatenate([one.T for one in self._series])
        best = min(self.found.models, key=lambda model: (model.on_request, self.found.mean_aards[model.id]))
        message = Message(
            "{count} series fitted, from {span:.5g}. {model} has a mean AARD of {aard}%.",
            count=len(self._series),
            span=Span(Temperature, float(T.min()), float(T.max())),
            model=best.name[0].upper() + best.name[1:] if best.name.isascii() else best.name,
            aard=figure(self.found.mean_aards[best.id], 2),
        )
        return self.units.render(message)

    @property
    def warnings(self) -> list[Message]:
        return [one for one in self.found.messages if one.severity >= Severity.WARNING]

    @property
    def notes(self) -> list[Message]:
        return [*(one for one in self.found.messages if one.severity < Severity.WARNING), *self.units.assumptions]

    @property
    def model_names(self) -> list[str]:
        return [model_name(model) for model in self.found.models]

    def aards(self) -> tuple[list[str], list[list[Value]]]:
        rows: list[list[Value]] = [
            [series.name, len(series.points), *(one.aard for one in fits)]
            for series, fits in self.found.by_series.items()
        ]
        mean: list[list[Value]] = [["Mean", "", *self.found.mean_aards.values()]]
        return ["Series", "Points", *self.model_names], rows + mean * (len(rows) > 1)

    def constants(self, fits: Sequence[SeriesFit]) -> tuple[list[str], list[list[Value]]]:
        """Of one model. What it takes as given has a column where that differs between series."""
        fitted = [one for one in fits if one.fit]
        given = [name for name in fitted[0].given if len({one.given[name] for one in fitted}) > 1]
        names = [*fitted[0].params, *given]
        rows: list[list[Value]] = [
            [
                one.series.name,
                *((one.params | one.given).get(name, math.nan) for name in names),
                one.aard,
                one.rmsd(self.units),
            ]
            for one in fits
        ]
        with_units = (f"{name} ({_unit_of(name)})" if _unit_of(name) else name for name in given)
        return ["Series", *fitted[0].params, *with_units, heading(AARD, self.units), heading(RMSD, self.units)], rows

    def basis_of_constants(self, fits: Sequence[SeriesFit]) -> str:
        fitted = [one for one in fits if one.fit]
        shared = [
            f"{name} = {x:.6g} {_unit_of(name)}".strip()
            for name, x in fitted[0].given.items()
            if all(one.given[name] == x for one in fitted)
        ]
        usual = min((one.series.unit for one in fitted), key=lambda unit: not unit.endswith("fraction"))
        others = [f"; in {one.series.name}, {one.series.unit}" for one in fitted if one.series.unit != usual]
        given = f" Given: {', '.join(shared)}." if shared else ""
        return f"T is in K, and the unit of x is {usual}{''.join(others)}.{given}"

    def table_lines(self) -> list[str]:
        """The AARDs, the constants of one model, and the functions of dissolution."""
        headings, rows = self.aards()
        found = ["AARD (%) of each model", *_aligned([headings, *rows], 3)]
        shown = (
            self.found.models
            if self.found.table.options.models
            else [m for m in self.found.models if m.id == "apelblat"]
        )
        for model in shown:
            headings, rows = self.constants(fits := self.found.by_model[model.id])
            rows = [[name, *map(_in_full, values), aard, rmsd] for name, *values, aard, rmsd in rows]
            found += [
                "",
                f"{model.name}: {model.equation}",
                self.basis_of_constants(fits),
                *_aligned([headings, *rows], 3),
            ]
        if isinstance(self.dissolution, AnswerTable):
            cells = [row[:_IN_TERMINAL] for row in table_cells(self.dissolution, self.units)]
            found += ["", "Apparent functions of dissolution", *_aligned(cells, 5)]
        said = (one for model in self.found.models for one in self.found.remarks_on(model))
        remarks = (f"Remark: {self.units.render(one)}" for one in said)
        return [*found, *(textwrap.fill(text, _TERMINAL_WIDTH, subsequent_indent="  ") for text in remarks)]

    def lines(self) -> list[str]:
        said = [f"Warning: {self.units.render(one)}" for one in self.warnings]
        said += [f"Note: {self.units.render(one)}" for one in self.notes]
        return [self.title, self.summary, *said, "", *self.table_lines()]

    def tables_as_json(self) -> dict[str, object]:
        """In K, and in the unit that each series was fitted in."""
        standard = self.found.table.units(None)
        fits = [
            {"series": one.series.name, "model": one.model.id, "params": one.params, "unit": one.series.unit}
            | {"aard": _plain(one.aard), "rmsd": _plain(one.rmsd(standard.with_solubility(one.series.unit)))}
            | {"remark": _plain(tuple(one.messages))}
            for one in self.found.fits
        ]
        lines = (
            dissolution_table(self.found.table, standard).lines() if isinstance(self.dissolution, AnswerTable) else []
        )
        return {"correlation": fits, "dissolution": [{row.key: _plain(row.value) for row in line} for line in lines]}

    def as_json(self) -> dict[str, object]:
        said = {"warnings": [one.render() for one in self.warnings], "notes": [one.render() for one in self.notes]}
        return self.tables_as_json() | said | {"version": __version__}

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        from xlsolub.reports.correlation_sheets import write_alone

        return write_alone(path, self, taken)
