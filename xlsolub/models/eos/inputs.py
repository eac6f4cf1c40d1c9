"""The solute's properties as an equation of state needs them, with a note on each that was not given."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolub.errors import InputError, NotApplicableError
from xlsolub.messages import Listed, Message, Pressure, Severity, Temperature, about_model
from xlsolub.models.eos.cubic import Critical
from xlsolub.models.model import States
from xlsolub.properties import estimates
from xlsolub.properties.solute import NUMBERS, Solute
from xlsolub.properties.sublimation import ESTIMATE, FIT, Sublimation, estimated_sublimation

_BY_KHANSARY = (
    "estimated from n_atoms and Tb by Khansary's formulas, which are rough: for large molecules Pc can be "
    "three times too high."
)
_DEFAULT_VOLUME = f"a default, Mw over a crystal density of {estimates.CRYSTAL_DENSITY} g/cm³."
_FITTED = (
    "fitted, as ln(Psub/Pa) = A0 − B0/T. It takes up the model's errors, and is not a physical sublimation pressure."
)
_TRUE_CRITICAL = "own Tc, Pc and omega, or its smiles (Khansary's table and formulas can put Psub out by 1e9)"
_MAGNITUDES = {kind.standard_unit: kind for kind in (Temperature, Pressure)}


def _listed(names: Sequence[object]) -> Listed:
    return Listed([Listed(names[:-1], ", "), names[-1]])


def _with_unit(name: str) -> str:
    return f"{name} ({NUMBERS[name].unit})" if NUMBERS[name].unit else name


class Inputs:
    """Hands out properties, estimating where it must. Call `check` before using any of them."""

    def __init__(self, solute: Solute, user: str) -> None:
        self._solute, self._user = solute, user
        self._origins: dict[str, str] = {}
        self._values: dict[str, float] = {}
        self._missing: list[str] = []
        self._warnings: list[Message] = []
        if solute.Tb is not None and solute.Tm is not None and solute.Tb <= solute.Tm:
            self._warnings.append(
                Message(
                    "Tb = {Tb} is not above Tm = {Tm}. Unless the solute sublimes, one is wrong, "
                    "and so is whatever is estimated from it.",
                    Tb=Temperature(solute.Tb),
                    Tm=Temperature(solute.Tm),
                )
            )

    def check(self) -> None:
        if self._missing:
            wanted = "; and ".join(dict.fromkeys(self._missing))
            raise NotApplicableError(about_model(self._user, f"needs the solute's {wanted}."))

    @property
    def messages(self) -> tuple[Message, ...]:
        by_origin: dict[str, list[Message]] = {}
        for name, origin in self._origins.items():
            by_origin.setdefault(origin, []).append(self._with_value(name))
        origins = (
            Message(
                "{names}: {origin}",
                severity=Severity.NOTE if origin in (_DEFAULT_VOLUME, _FITTED) else Severity.WARNING,
                names=_listed(names),
                origin=origin,
            )
            for origin, names in by_origin.items()
        )
        return (*origins, *self._warnings)

    def _with_value(self, name: str) -> Message:
        if name not in NUMBERS:
            return Message(name)
        value, unit = self._values[name], NUMBERS[name].unit
        if unit in _MAGNITUDES:
            return Message("{name} = {value:.5g}", name=name, value=_MAGNITUDES[unit](value))
        return Message(f"{name} = {value:.5g} {unit}".strip())

    def _known(self, name: str) -> float | None:
        value: float | None = getattr(self._solute, name)
        if value is not None and name in self._solute.origins:
            self._origins[name], self._values[name] = self._solute.origins[name], value
        return value

    def _estimated(self, name: str, value: float, origin: str) -> float:
        least, most = NUMBERS[name].least, NUMBERS[name].most
        if not least <= value <= most or (name == "Tc" and value <= max(self._solute.Tb or 0, self._solute.Tm or 0)):
            raise NotApplicableError(
                f"The estimate of {name} for this solute is {value:.4g}, which is not possible. "
                f"Check the properties given, or give {_with_unit(name)}."
            )
        self._origins[name], self._values[name] = origin, float(value)
        return float(value)

    def critical(self, with_omega: bool = True) -> Critical:
        Tc, Pc = self._known("Tc"), self._known("Pc")
        omega = self._known("omega") if with_omega else math.nan
        n, Tb = self._solute.n_atoms, self._solute.Tb
        if n is not None and Tb is not None:
            if Tc is None:
                Tc = self._estimated("Tc", estimates.khansary_tc(n, Tb), _BY_KHANSARY)
            if Pc is None:
                Pc = self._estimated("Pc", estimates.khansary_pc(n, Tb, Tc), _BY_KHANSARY)
            if omega is None and self._solute.Tc is None:
                omega = self._estimated("omega", estimates.khansary_omega(n, Tb, Pc), _BY_KHANSARY)
        if omega is None and Tb is not None and Tc is not None and Pc is not None:
            origin = "estimated from Tb, Tc and Pc by Edmister's rule."
            omega = self._estimated("omega", estimates.edmister_omega(Tb, Tc, Pc), origin)
        if Tc is None or Pc is None or omega is None:
            absent = [name for name, value in (("Tc", Tc), ("Pc", Pc), ("omega", omega)) if value is None]
            self._missing.append(f"{_listed([*map(_with_unit, absent)])}, or n_atoms and Tb (K) for an estimate")
            return Critical(math.nan, math.nan)
        return Critical(Tc, Pc, omega)

    def volume(self) -> float:
        """The solid's molar volume in m³/mol."""
        volume = self._known("Vs")
        if volume is None and self._solute.Mw is not None:
            volume = self._estimated("Vs", self._solute.Mw / estimates.CRYSTAL_DENSITY, _DEFAULT_VOLUME)
        if volume is None:
            self._missing.append("Vs (cm³/mol), or Mw (g/mol) for a default")
            return math.nan
        return volume * 1e-6

    def sublimation(self, measured: States | None = None) -> Sublimation | None:
        """None if Psub is to be fitted."""
        given, Tm, Hfus = self._solute.Psub, self._solute.Tm, self._solute.Hfus
        if measured is not None and Tm is not None and measured["T"].max() > Tm:
            template = "Some points are above Tm = {Tm}, but the equation takes the solute as solid."
            self._warnings.append(Message(template, Tm=Temperature(Tm)))
        if isinstance(given, Sublimation):
            found = given
            if "Psub" in self._solute.origins:
                self._origins["Psub"] = self._solute.origins["Psub"]
        elif given == ESTIMATE or (given != FIT and Tm is not None and Hfus is not None and self._has_true_critical):
            if Tm is None or Hfus is None:
                self._missing.append("Tm (K) and Hfus (kJ/mol), to estimate Psub")
            if not self._has_true_critical:
                self._missing.append(f"{_TRUE_CRITICAL}, to estimate Psub")
            if Tm is None or Hfus is None or self._missing:
                return None
            critical = self.critical()
            found = estimated_sublimation(critical.Tc, critical.Pc, critical.omega, Tm, Hfus)
            self._origins["Psub"] = (
                "estimated from Tc, Pc, omega, Tm and Hfus, and can be wrong by orders of magnitude; "
                "Psub=fit fits it instead."
            )
        else:
            self._origins["Psub"] = _FITTED
            if given != FIT and Tm is not None and Hfus is not None:
                self._warnings.append(
                    Message(f"Psub is not estimated from Tm and Hfus: that needs the solute's {_TRUE_CRITICAL}.")
                )
            return None
        return found if measured is None else self._covering(found, measured)

    @property
    def _has_true_critical(self) -> bool:
        """Whether Tc, Pc and omega can give a vapour pressure, which those from Khansary's work cannot."""
        solute = self._solute
        has_omega = solute.omega is not None or solute.Tb is not None
        return solute.Tc is not None and solute.Pc is not None and has_omega and not solute.unphysical

    def _covering(self, found: Sublimation, measured: States) -> Sublimation:
        self.check()
        T = measured["T"]
        with np.errstate(all="ignore"):
            ln_pressure = found.ln_at(T)
        if found.one_value:
            return replace(found, one_value=False, known=(float(T.min()), float(T.max())))
        if (unknown := T[np.isnan(ln_pressure)]).size:
            template = "Psub is known {span}, but the data need it at {T}."
            raise NotApplicableError(Message(template, span=found.span, T=Temperature(unknown[0])))
        if (boiling := T[ln_pressure >= np.log(measured["P"] * 1e5)]).size:
            template = "Psub at {T} comes out above the pressure itself. Check its form and unit."
            raise InputError(Message(template, T=Temperature(boiling[0])))
        self._warnings += found.messages(T)
        return found
