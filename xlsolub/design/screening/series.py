"""What a screen's table says of one solid form in one solvent: points, bounds or both, as mole fractions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, MOLE_FRACTION, Bound, DataSet, Floats, isotherm_labels
from xlsolub.errors import InputError
from xlsolub.learned.liquids.shared import molar_volume
from xlsolub.learned.liquids.temperature import AT_T, ln_ratio_of
from xlsolub.messages import Message, Span, Temperature
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solvents import Solvent, change_basis, known_solvent, with_stand_ins
from xlsolub.reading.language.solvent_names import named_mixture
from xlsolub.reading.screens import bounds_in
from xlsolub.units import convert

_NO_POINTS = np.empty(0)


class Limit(NamedTuple):
    """A bound, as logs of the mole ratio. An end that it leaves open is infinite."""

    T: float
    low: float
    high: float
    text: str  # as typed


class Mixture(NamedTuple):
    solvents: tuple[Solvent, ...]
    fractions: tuple[float, ...]  # by moles
    basis_is_assumed: bool


@dataclass(frozen=True, eq=False)
class SolventSeries:
    """The solvent has no properties but its name if it is not built in. A mixture of two has their mean ones."""

    name: str  # as typed
    solvent: Solvent
    mixture: Mixture | None
    form: str
    unit: str  # of the table
    T: Floats
    x: Floats
    limits: tuple[Limit, ...] = ()

    @property
    def is_known(self) -> bool:
        return self.solvent.Mw is not None

    @property
    def has_slope(self) -> bool:
        return bool(len(self.T) and isotherm_labels(self.T).max() > 0)

    @property
    def every_T(self) -> Floats:
        """Of the points and the bounds."""
        return np.append(self.T, [limit.T for limit in self.limits])

    def limit_near(self, T: float) -> Limit | None:
        """All that the bounds say at their temperature nearest to T. Any that contradict each other are joined."""
        if not self.limits:
            return None
        nearest = min((limit.T for limit in self.limits), key=lambda own: abs(own - T))
        there = [limit for limit in self.limits if abs(limit.T - nearest) <= AT_T]
        low, high = sorted([max(limit.low for limit in there), min(limit.high for limit in there)])
        return Limit(nearest, low, high, " and ".join(dict.fromkeys(limit.text for limit in there)))

    def limit_at(self, T: float) -> Limit | None:
        """The bound at T, unless a number was measured there too."""
        limit = self.limit_near(T)
        return limit if limit and abs(limit.T - T) <= AT_T and not (np.abs(self.T - T) <= AT_T).any() else None

    def assumption_at(self, *temperatures: float) -> Message | None:
        """What is assumed in carrying the measurements to these temperatures."""
        own = self.T if len(self.T) else self.every_T
        low, high = float(own.min()), float(own.max())
        if low - AT_T <= min(temperatures) and max(temperatures) <= high + AT_T:
            return None
        # Rounded, so that solvents which were measured alike have equal messages.
        is_range = high - low > ISOTHERM_GAP
        low, high = (round(T, 2) for T in ((low, high) if is_range else [float(own.mean())] * 2))
        if not len(self.T):
            template = "Known only from a bound at {span:.5g}: its slope in T is assumed."
        elif any(map(self.limit_at, self.every_T.tolist())):
            template = (
                "Extrapolated beyond the measured {span:.5g}, with the help of its bound."
                if is_range
                else "It has a value at {span:.5g} only: its slope in T is estimated with the help of its bound."
            )
        elif is_range:
            template = "Extrapolated beyond the measured {span:.5g}."
        else:
            template = "Measured at {span:.5g} only: its slope in T is assumed."
        return Message(template, span=Span(Temperature, low, high))


def _as_one(name: str, mixture: Mixture) -> Solvent:
    parts, shares = mixture.solvents, np.array(mixture.fractions)
    Mw = float(shares @ [one.need("Mw", "A mixture") for one in parts])

    def known(field: str) -> list[float]:
        return [value for one in parts if (value := getattr(one, field)) is not None]

    return Solvent(
        name,
        Mw=Mw,
        density=Mw / float(shares @ list(map(molar_volume, parts))),
        BP=min(known("BP"), default=None),
        MP=max(known("MP"), default=None),
        ich_class=min((one.ich_class for one in parts if one.ich_class), default=None),
    )


def solvent_named(name: str) -> tuple[Solvent, Mixture | None]:
    if (known := known_solvent(name)) and known.density:
        return known, None
    named = named_mixture(name)
    parts = tuple(one for one in map(known_solvent, named.solvents if named else ()) if one and one.density)
    if named is None or len(set(parts)) < 2:
        return Solvent(name), None
    if 1 in named.fractions:
        return parts[named.fractions.index(1)], None
    by_moles = change_basis(list(np.array(named.fractions)), parts, named.basis or "volume", "mole")
    mixture = Mixture(parts, tuple(map(float, by_moles)), named.basis is None)
    return _as_one(name, mixture), mixture


def _mole_fractions(values: Floats, unit: str, solvent: Solvent, Mw: float | None) -> Floats:
    return convert(values, unit, MOLE_FRACTION, in_liquid(Mw, [with_stand_ins(solvent)].copy, [], None))


def _of_points(data: DataSet, Mw: float | None, assumed_T: float) -> SolventSeries:
    solvent, mixture = solvent_named(data.solvents[0])
    x = _mole_fractions(data.solubility, data.unit, solvent, Mw)
    if (impossible := np.flatnonzero(~((x > 0) & (x < 1)))).size:
        raise InputError(f"In {data.places(impossible)}, the solubility is too high to be in {data.unit}.")
    T = data.columns.get("T", np.full(len(data), assumed_T))
    return SolventSeries(data.solvents[0], solvent, mixture, data.form, data.unit, T, x)


def _of_bound(bound: Bound, Mw: float | None, assumed_T: float) -> SolventSeries:
    solvent, mixture = solvent_named(bound.solvents[0])
    with np.errstate(all="ignore"):
        low, high = ln_ratio_of(_mole_fractions(np.array([bound.low, bound.high]), bound.unit, solvent, Mw)).tolist()
    if not low < math.inf:
        raise InputError(f"In row {bound.row}, the solubility is too high to be in {bound.unit}.")
    limit = Limit(bound.state.get("T", assumed_T), low, math.inf if math.isnan(high) else high, bound.text)
    return SolventSeries(bound.solvents[0], solvent, mixture, bound.form, bound.unit, _NO_POINTS, _NO_POINTS, (limit,))


def series_in(sets: Sequence[DataSet], Mw: float | None, assumed_T: float) -> list[SolventSeries]:
    """One for each solvent and solid form. Those with points come first."""
    parts = [_of_points(data, Mw, assumed_T) for data in sets]
    parts += [_of_bound(bound, Mw, assumed_T) for bound in bounds_in(sets) if len(bound.solvents) == 1]
    found: dict[tuple[Solvent, str], SolventSeries] = {}
    for one in parts:
        forms = [form for solvent, form in found if solvent == one.solvent]
        # A sample that dissolves leaves no residue to label.
        key = one.solvent, forms[0] if one.limits and not one.form and len(forms) == 1 else one.form.casefold()
        if old := found.get(key):
            one = replace(old, T=np.append(old.T, one.T), x=np.append(old.x, one.x), limits=old.limits + one.limits)
        found[key] = one
    return list(found.values())
