"""A solute of the library as a fit, which needs no data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import NormalDist
from typing import overload

import numpy as np

from xlsolub.cells import Cell, Grid, error_in
from xlsolub.dataset import DataSet, Floats
from xlsolub.errors import InputError, NotApplicableError, counted
from xlsolub.fitting.domain import Domain, sorted_domain
from xlsolub.fitting.predictors.constants import ConstantsFit
from xlsolub.fitting.predictors.cosolvent import with_cosolvent
from xlsolub.fitting.predictors.monotone import into_domain, outside
from xlsolub.fitting.predictors.population import beyond_domain
from xlsolub.fitting.states import range_of
from xlsolub.learned.co2.library import Entry, Source, entry_named
from xlsolub.learned.co2.population import TERMS, terms
from xlsolub.messages import (
    Listed,
    Message,
    Severity,
    as_message,
)
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute
from xlsolub.system import System
from xlsolub.units import STANDARD, Units

LIBRARY = "library"
EQUATION = "ln(y) = Σ constant × term, with u = ln(rho/700), v = (rho - 700)/300 and t = 16*(1 - 320/T)"
BEYOND = "Take the terms at the nearest measured T and rho, and add Σ outward × the change of each term from there."
_POOR_AARD = 25.0  # per cent
_MOST_ISOTHERMS, _PRESSURES = 3, 5  # of the grid over an entry's range
_CLEAR_OF_BOILING = 1.001  # a pressure just above the vapour pressure has a density


def no_points(name: str) -> NotApplicableError:
    return NotApplicableError(
        f"The library holds constants for {name}, and no points to fit, rank or check. Leave the model out, and ask "
        "for an estimate, a prediction or a design answer; or paste measured points."
    )


def describe_source(source: Source) -> Message:
    spans = Listed(range_of(name, *source.range[name]) for name in ("T", "P"))
    return Message("{points} at {spans}", points=counted(source.points, "point"), spans=spans)


def library_rows(entries: Iterable[Entry], units: Units = STANDARD) -> list[Sequence[Cell]]:
    """Headings, then a row for each source of each entry."""
    limits = [f"{name} {end} ({units.name(name)})" for name in ("T", "P") for end in ("from", "to")]
    rows: list[Sequence[Cell]] = [
        ("Solute", "CAS number", "Mw (g/mol)", *limits, "Points", "Scatter, AARD (%)", "Source", "DOI", "Note")
    ]
    for entry in entries:
        for source in entry.sources:
            ends = (units.show(name, end) for name in ("T", "P") for end in source.range[name])
            scatter = round(entry.aard, 1) if source.used else None
            facts = source.points, scatter, source.citation, source.doi, source.note
            rows.append((entry.name, entry.cas, entry.Mw, *ends, *facts))
    return rows


def _domain(entry: Entry) -> Domain:
    """A grid that spans the measured range."""
    (coldest, hottest), (lowest, highest), densities = (entry.range[name] for name in ("T", "P", "rho"))
    isotherms = np.linspace(coldest, hottest, max(min(entry.isotherms, _MOST_ISOTHERMS), 1 + (hottest > coldest)))
    first, last = (co2.pressure(isotherms, rho) for rho in densities)
    boiling = np.isnan(co2.density(isotherms, first)) | (isotherms < co2.TC)
    first, last = np.clip([np.where(boiling, first * _CLEAR_OF_BOILING, first), last], lowest, highest)
    T, P = np.tile(isotherms, _PRESSURES), np.geomspace(first, last, _PRESSURES).ravel()
    return sorted_domain({"T": T, "P": P, "rho": co2.density(T, P)})


class LibraryFit(ConstantsFit):
    """`params` are the entry's constants, and `aard` is theirs on the sources' points."""

    model, uses_prior = LIBRARY, True

    def __init__(self, entry: Entry) -> None:
        self.entry, self.name, self.options = entry, f"the library's {entry.name}", Options()
        self.solute = Solute(entry.name, entry.Mw)
        self.params = dict(zip(TERMS, entry.constants.tolist(), strict=True))
        self._limits, domain = entry.domain, _domain(entry)
        system = System(domain.medium, domain.medium.name, entry.name, entry.Mw, entry.citation)
        super().__init__(system, domain, len(TERMS), sum(one.points for one in entry.sources if one.used), entry.aard)

    def no_points(self) -> NotApplicableError:
        return no_points(self.entry.name)

    @cached_property
    def data(self) -> DataSet:
        """The curve over its range, for programs that look at it. No answer rests on this."""
        entry, states = self.entry, self.domain.states
        columns = {"T": states["T"], "P": states["P"], "y": np.exp(entry.ln_y(states))}
        note = "These points are computed from the library's constants; they are not measurements."
        return DataSet(columns, np.arange(1, len(self.domain) + 1), entry.name, entry.Mw, [note], (), entry.citation)

    def __repr__(self) -> str:
        return f"<Fit library: {self.entry.name}, {counted(len(self.entry.sources), 'source')}>"

    @property
    def description(self) -> str:
        return f"the library's constants for {self.entry.name}"

    @property
    def source_text(self) -> str:
        return f"{self.n_points} published points, of which the library keeps only constants."

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        rows: list[Sequence[Cell]] = [
            ("Equation", EQUATION),
            ("Beyond the range", BEYOND),
            ("Term", "Constant", "Outward"),
        ]
        rows += zip(TERMS, self.entry.constants.tolist(), self.entry.outward.tolist(), strict=True)
        for source in self.entry.sources:
            label = "Source" if source.used else "Source, not used"
            rows.append((label, source.reference, describe_source(source).render(units)))
        return rows

    @property
    def caveat(self) -> str:
        others = "" if len(self.entry.sources) > 1 else " No second source confirms this one."
        return (
            "Laboratories usually agree within a factor of 2, which the interval allows for; but of solutes measured "
            f"twice, about one in seven had a source wrong by over 10.{others}"
        )

    @cached_property
    def _messages(self) -> list[Message]:
        cited = f"This is the library's estimate for {self.entry.name}. Read {self.entry.citation}."
        found: list[Message | str] = [*self.entry.messages, cited, self.caveat]
        if self.aard > _POOR_AARD:
            found.append(f"The sources' points scatter widely: the constants miss them by {self.aard:.0f}% on average.")
        return list(map(as_message, found))

    def ln_predicted(self, states: States) -> Floats:
        near, gain = into_domain(self._limits, states)
        return self.entry.ln_y(near) + gain

    def ln_half_width(self, states: States, level: float) -> Floats:
        return np.asarray(NormalDist().inv_cdf((1 + level) / 2) * np.sqrt(self.entry.variance(states)))

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        loadings = terms(states) @ self.entry.root
        return loadings @ loadings.T + self.entry.between_labs**2, np.full(len(loadings), self.entry.scatter**2)

    def validity(self, states: States) -> dict[int, Message]:
        found = super().validity(states)
        if self.entry.suspicion:
            why = Message(
                "the only source is suspect, since {why}", why=self.entry.suspicion, severity=Severity.UNRELIABLE
            )
            beyond = dict.fromkeys(found, why.with_severity(Severity.UNSUPPORTED))
            found = dict.fromkeys(range(len(states["T"])), why) | beyond
        return found | beyond_domain(self._limits, states)

    def solubility_at(self, states: States) -> Floats:
        return np.where(outside(self._limits, states), np.nan, super().solubility_at(states))


@overload
def lookup(name: str) -> LibraryFit: ...
@overload
def lookup(name: str, *, cosolvent: str | None) -> ConstantsFit: ...
def lookup(name: str, *, cosolvent: str | None = None) -> ConstantsFit:
    """A solute of the library: a fit in CO2 that needs no data.

    Args:
        name: Its name, CAS number or InChIKey. A name that is only similar is an error.
        cosolvent: Such as 'ethanol'. You may then ask for `x_cosolvent` too.

    Returns:
        A fit with `predict`, `interval` and `flags` (K, bar, mole fraction), which the design answers also take. The
        interval allows for the disagreement between laboratories, and `warnings` cite the papers.

    >>> low, high = xlsolub.lookup("aspirin").interval(T=318, P=200)
    >>> low < xlsolub.lookup("50-78-2").predict(T=318, P=200) < high
    True
    """
    if not isinstance(name, str):
        raise InputError("Give the solute's name, CAS number or InChIKey, as text.")
    return with_cosolvent(LibraryFit(entry_named(name)), {"cosolvent": cosolvent})


def named_in(block: Grid) -> LibraryFit | None:
    """The solute that stands for data, where they are one cell with one line of text."""
    cell = block[0][0] if len(block) == len(block[0]) == 1 else None
    if not isinstance(cell, str) or "\n" in cell.strip() or error_in(cell):
        return None
    return lookup(cell)
