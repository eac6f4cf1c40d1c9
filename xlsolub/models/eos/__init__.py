"""Equations of state. A model is a choice of parts: a cubic equation and a mixing rule, or a virial series."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from xlsolub.errors import NotApplicableError
from xlsolub.messages import Message, Severity
from xlsolub.models.density import OROUJ
from xlsolub.models.eos.coefficients import OROUJ_C2, REFERENCE_PRESSURE, Adjustable, interaction
from xlsolub.models.eos.cubic import PR, RK, SRK, Cubic
from xlsolub.models.eos.equation import EquationOfState, Parts
from xlsolub.models.eos.inputs import Inputs
from xlsolub.models.eos.limiting import LimitingCase, limiting_seeds
from xlsolub.models.eos.mixing import HuronVidal, KwakMansoori, VanDerWaals
from xlsolub.models.eos.virial import DensitySeries, PressureSeries
from xlsolub.models.model import Equation, Model, Setup
from xlsolub.properties.estimates import KHANSARY
from xlsolub.properties.solute import Solute

MAHESH = "Mahesh and Garlapati, Solubility Modeling of Some Chlorophenols in Supercritical Carbon Dioxide"
_BALANCE = "y = (Psub/P)*exp(Vs*(P - Psub)/(R*T))/phi2"
_PSUB_REMARK = "A0 and B0 follow the constants when Psub is fitted."
_CUBICS = {
    "pr": (PR, "Peng-Robinson (alpha of 1976)", "Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59"),
    "srk": (SRK, "Soave-Redlich-Kwong", "Soave, Chem. Eng. Sci. 27 (1972) 1197"),
}
_DOIS = {"pr": "10.1021/i160057a011", "srk": "10.1016/0009-2509(72)80096-4"}
_INTERACTION = frozenset({"interaction", "isotherms"})
_PHI_AT = frozenset({"phi_at"})
_K_SEEDS = (-2.0, -1.0, -0.5, 0.0, 0.3, 0.6, 0.9)
_SPANS = ((-2.0, 1.0), (-2.0, 0.8))  # of k12 and l12
_OWN_DEPENDENCE = Message("C2 has its own dependence on T, so the option interaction does not apply.")
_NOT_PHYSICAL = Message("None of a22, b22, C1 and C2 is a physical property of the solute.", severity=Severity.NOTE)
_UNRELIABLE = Message(
    "Khansary's virial equation is unreliable and fits poorly: a series in pressure fails at these densities. "
    "Use virial_density or a cubic equation."
)


def _model(
    id: str,
    name: str,
    phi: str,
    parameters: Sequence[str],
    citation: str,
    parts: Callable[[Inputs, Setup], Parts],
    own_options: frozenset[str] = _INTERACTION | _PHI_AT,
    **described: Any,
) -> Model:
    def build(setup: Setup) -> Equation:
        inputs = Inputs(setup.solute, name)
        chosen, sublimation = parts(inputs, setup), inputs.sublimation(setup.measured)
        inputs.check()
        return EquationOfState(chosen, sublimation, setup, inputs.messages)

    model = Model(id, name, "eos", f"{_BALANCE}, with {phi}", tuple(parameters), ("T", "P"), citation, build)
    return replace(model, whole_solute=True, own_options=own_options, remark=_PSUB_REMARK, **described)


def _van_der_waals(key: str, names: Sequence[str]) -> Model:
    cubic, described, citation = _CUBICS[key]

    def parts(inputs: Inputs, setup: Setup) -> Parts:
        fluid = VanDerWaals(cubic, inputs.critical())
        return Parts(
            fluid, interaction(names, setup), inputs.volume(), lambda *_: [[0.1] * len(names)], _SPANS[: len(names)]
        )

    rules = "a12 = (1 - k12)*sqrt(a1*a2), b12 = " + ("(1 - l12)*" if "l12" in names else "") + "(b1 + b2)/2"
    phi = f"phi2 from {described} and van der Waals mixing: {rules}"
    return _model(
        f"{key}_vdw{len(names)}", f"{cubic.name}, vdW{len(names)}", phi, names, citation, parts, doi=_DOIS[key]
    )


def _kwak_mansoori(inputs: Inputs, setup: Setup) -> Parts:
    fluid = KwakMansoori(RK, inputs.critical(with_omega=False))
    return Parts(fluid, interaction(("k12", "l12"), setup), inputs.volume(), lambda *_: [[0.0, 0.0]], _SPANS)


def _limiting_case(inputs: Inputs, setup: Setup) -> Parts:
    if setup.solute == Solute():
        raise NotApplicableError("The limiting case needs the solute's Psub, or Psub=fit to have it fitted.")
    return Parts(LimitingCase(), interaction(("a22", "b22"), setup), None, limiting_seeds)


def _huron_vidal_parts(cubic: Cubic, volume: float, adjustable: Adjustable) -> Parts:
    # C2 grows with the molecule: about 1 for each 5 cm³/mol.
    usual = volume / 5e-6
    return Parts(HuronVidal(cubic, volume), adjustable, volume, lambda *_: [[usual]], [(0.0, 1.5 * usual)])


def _huron_vidal(key: str) -> Model:
    cubic, described, _ = _CUBICS[key]

    def parts(inputs: Inputs, setup: Setup) -> Parts:
        unused = setup.options.interaction != "constant"
        messages = (_OWN_DEPENDENCE,) if unused else ()
        return _huron_vidal_parts(cubic, inputs.volume(), Adjustable((OROUJ_C2,), OROUJ_C2.parameters, messages))

    phi = f"phi2 from {described} and Huron-Vidal mixing: C2 = a1*T + b1 - (a2*T + b2)*ln(P/{REFERENCE_PRESSURE:g} bar)"
    return _model(f"{key}_hv", f"{cubic.name}, Huron-Vidal", phi, OROUJ_C2.parameters, OROUJ, parts, _PHI_AT)


def _huron_vidal_constant(key: str) -> Model:
    cubic, described, _ = _CUBICS[key]
    return _model(
        f"{key}_hv_const",
        f"{cubic.name}, Huron-Vidal with one C2",
        f"phi2 from {described} and Huron-Vidal mixing: C2 is the solute's a/(b*R*T), and its b is Vs",
        ("C2",),
        f"Soave, J. Supercrit. Fluids 19 (2000) 19; {OROUJ}",
        lambda inputs, setup: _huron_vidal_parts(cubic, inputs.volume(), interaction(("C2",), setup)),
    )


def _pressure_series(inputs: Inputs, setup: Setup) -> Parts:
    fluid = PressureSeries(inputs.critical())
    return Parts(fluid, interaction(("K",), setup), inputs.volume(), lambda *_: [[K] for K in _K_SEEDS], [(-2.0, 1.0)])


def _density_series(inputs: Inputs, setup: Setup) -> Parts:
    fluid = DensitySeries(inputs.critical())
    return Parts(fluid, interaction(("K", "C112"), setup), inputs.volume(), lambda *_: [[K, 0.0] for K in _K_SEEDS])


MODELS: tuple[Model, ...] = (
    *(_van_der_waals(key, names) for key in _CUBICS for names in (("k12",), ("k12", "l12"))),
    _model(
        "rk_km", "Redlich-Kwong, Kwak-Mansoori",
        "phi2 from Redlich-Kwong and Kwak-Mansoori mixing: a12 = (1 - k12)*sqrt(a1*a2), "
        "b12 = (1 - l12)*(b1^(1/3) + b2^(1/3))^3/8",
        ("k12", "l12"), MAHESH, _kwak_mansoori,
    ),
    _model(
        "rk_km_limit", "Redlich-Kwong, Kwak-Mansoori limiting case",
        "phi2 from Redlich-Kwong and Kwak-Mansoori mixing at infinite dilution: a2 = a22/sqrt(T), b2 = b22, "
        "Vs = exp(C1*ln(rho) + C2), in SI units",
        ("a22", "b22", "C1", "C2"), MAHESH, _limiting_case, _INTERACTION,
        messages=(_NOT_PHYSICAL,),
    ),
    *map(_huron_vidal, _CUBICS),
    *map(_huron_vidal_constant, _CUBICS),
    _model(
        "virial_khansary", "Khansary's virial equation",
        "ln(phi2) = A1*(P/T) + A2*(P/T)^2/2, from Pitzer's correlations at the mixture's Tc and Pc times (1 - K)",
        ("K",), KHANSARY, _pressure_series, doi="10.3311/PPch.7436",
        messages=(_UNRELIABLE,),
    ),
    _model(
        "virial_density", "Virial series in density",
        "ln(phi2) = 2*B12*d + 1.5*C112*d^2 - ln(Z), with CO2's molar density d in mol/m³ and B12 from Pitzer's "
        "correlation at Tc12 = (1 - K)*sqrt(Tc1*Tc2)",
        ("K", "C112"), f"xlsolub, after {KHANSARY}", _density_series, _INTERACTION,
    ),
)  # fmt: skip
