"""The density of CO2, from Span and Wagner's equation (J. Phys. Chem. Ref. Data 25 (1996) 1509) as CoolProp holds it.

With δ = ρ/ρc and τ = Tc/T, it is the root of δ (1 + δ ∂α/∂δ) = P/(ρc R T). The search is by secants on the logarithms
of the distances from an anchor: the critical density, or below Tc a density just past the saturated one on the proper
side. In those the equation is nearly a straight line, even beside the critical point.
"""

import json
from dataclasses import dataclass
from typing import Any

from xlsolub.properties import co2
from xlsolub.reports.no_install.formulas import NOTHING, E, first_fault, first_of, said, tidy
from xlsolub.reports.no_install.pages import StateColumn, StateTable, Steps

_STEPS, _SETTLED = 9, 1e-7  # the relative step at which the search stops
_PAST_SATURATION = 0.98  # the anchor is the saturated δ to this power
_CRITICAL_ANCHOR = 1 + 1e-9  # at the critical T, δ = 1 would raise zero to a negative power
_LONGEST_STEPS = -3, 0.5  # towards the anchor and away from it, in the logarithm
_OVERSHOT = 99  # stands for the miss at a trial density where it has no logarithm
_BOILING = 1e-4  # relative to the vapour pressure, which is known ten times better
_CRITICAL_T, _CRITICAL_P = 0.02, 0.05  # K and bar


@dataclass(frozen=True)
class DensityColumns:
    rho: StateColumn  # kg/m³, or 0
    phase: StateColumn
    fault: StateColumn  # a sentence, where a state was given and has no density


def _fluid() -> Any:
    from CoolProp.CoolProp import get_fluid_param_string

    return json.loads(get_fluid_param_string("CO2", "JSON"))[0]


class _Equation:
    def __init__(self, steps: Steps, terms: list[dict[str, Any]], tau: StateColumn) -> None:
        power, gaussian, self._critical = terms
        power["c"] = [float(exponent > 0) for exponent in power["l"]]
        self._tau = tau
        self._power, self._gaussian, self._singular = (
            steps.constants(f"Span and Wagner: {title} terms", {name: part[name] for name in wanted.split()})
            for title, part, wanted in (
                ("power", power, "n d t c l"),
                ("Gaussian", gaussian, "n d t eta epsilon beta gamma"),
                ("critical", self._critical, "n a b B C"),
            )
        )

    def _shared(self, name: str) -> float:
        (value,) = set(self._critical[name])
        return float(value)

    def pressure(self, delta: StateColumn) -> str:
        """P/(ρc R T)."""
        tau, (n, d, t, c, el) = self._tau, self._power.values()
        power = f"{n}*{tau}^{t}*{delta}^{d}*({d}-{el}*{delta}^{el})/{E}^({c}*{delta}^{el})"
        n, d, t, eta, epsilon, beta, gamma = self._gaussian.values()
        bell = f"{E}^({eta}*({delta}-{epsilon})^2+{beta}*({tau}-{gamma})^2)"
        gaussian = f"{n}*{tau}^{t}*{delta}^{d}*({d}-2*{delta}*{eta}*({delta}-{epsilon}))/{bell}"
        n, a, b, B, C = self._singular.values()
        A, width, D = (self._shared(name) for name in ("A", "beta", "D"))
        off, product = f"ABS({delta}-1)", f"{delta}*({delta}-1)"
        theta = f"(1-{tau}+{A}*{off}^(1/{width}))"
        distance = f"({theta}^2+{B}*{off}^(2*{a}))"
        slope = f"(2*{A}/{width}*{theta}*{off}^(1/{width}-2)+2*{B}*{a}*{off}^(2*{a}-2))"
        singular = f"{n}*{distance}^({b}-1)*({distance}*(1-2*{product}*{C})+{product}*{b}*{slope})/{E}^({C}*{off}^2)"
        fading = f"{delta}*EXP(-{D:g}*({tau}-1)^2)"
        return f"{delta}*(1+SUMPRODUCT({power})+SUMPRODUCT({gaussian})+{fading}*SUMPRODUCT({singular}))"


def _search(
    table: StateTable, equation: _Equation, start: StateColumn, anchor: StateColumn, wanted: StateColumn
) -> str:
    """δ, or 0 if the search does not settle. A row whose `start` is its anchor is not searched."""
    rows = table.rows
    base = table.column("P/(ρc R T) at the anchor", rows, f"IF({start}={anchor},0,{equation.pressure(anchor)})")

    def miss(delta: StateColumn) -> str:
        return f"IFERROR(LN(({equation.pressure(delta)}-{base})/({wanted}-{base})),{_OVERSHOT})"

    def moved(delta: StateColumn, step: str) -> str:
        return f"{anchor}+({delta}-{anchor})*EXP(MAX({_LONGEST_STEPS[0]},MIN({_LONGEST_STEPS[1]},{step})))"

    old, old_miss = start, table.column("Miss 0", rows, f"IF({start}={anchor},0,{miss(start)})")
    new = table.column("δ 1", rows, moved(old, f"-{old_miss}/2"))
    for step in range(1, _STEPS):
        settled = f"ABS({new}-{old})<{_SETTLED:G}*{new}"
        new_miss = table.column(f"Miss {step}", rows, f"IF({settled},{old_miss},{miss(new)})")
        secant = moved(new, f"{new_miss}*LN(({new}-{anchor})/({old}-{anchor}))/({old_miss}-{new_miss})")
        after = table.column(f"δ {step + 1}", rows, f"IF({settled},{new},IFERROR({secant},0))")
        old, old_miss, new = new, new_miss, after
    return f"IF(AND(ABS({new}-{old})<{_SETTLED:G}*{new},{old_miss}<>{_OVERSHOT}),{new},0)"


def solve_density(
    steps: Steps, table: StateTable, given: StateColumn, T: StateColumn, P: StateColumn
) -> DensityColumns:
    """In each row where `given` is 1, from T in K and P in bar."""
    fluid, rows = _fluid(), table.rows
    eos, curves = fluid["EOS"][0], fluid["ANCILLARIES"]
    reducing, melting = eos["STATES"]["reducing"], curves["melting_line"]["parts"][0]
    Tc, Pc, molar = reducing["T"], reducing["p"] / 1e5, reducing["rhomolar"]
    tau = table.column("τ", rows, f"IF({T}>=1,{Tc}/{T},1)")
    equation = _Equation(steps, eos["alphar"], tau)

    def saturated(curve: str, title: str) -> str:
        n, t = steps.constants(title, {name: curves[curve][name] for name in "nt"}).values()
        return f"SUMPRODUCT({n}*(1-1/{tau})^{t})"

    cold = f"AND({T}>={co2.T_MIN},{T}<{Tc})"
    boils = table.column(
        "Vapour pressure (bar)", rows, f"IF({cold},{Pc}*EXP({tau}*{saturated('pS', 'Vapour pressure')}),0)"
    )
    rise = "+".join(f"{a}*({T}/{melting['T_0']}-1)^{t}" for a, t in zip(melting["a"], melting["t"], strict=True))
    state = f"«{tidy(T)}» K and «{tidy(P)}» bar"
    faults = [
        (f"{given}=0", NOTHING.strip('"')),
        (f"{T}<{co2.T_MIN}", f"T is «{tidy(T)}» K, and CO2 freezes at {co2.T_MIN:.1f} K. Is the unit right?"),
        (f"{T}>{co2.T_MAX:g}", f"T is «{tidy(T)}» K, above the limit of {co2.T_MAX:g} K. Is the unit right?"),
        (f"{P}<=0", "P is not above zero."),
        (f"{P}>{co2.P_MAX:g}", f"P is «{tidy(P)}» bar, above the limit of {co2.P_MAX:g} bar. Is the unit right?"),
        (f"{P}>{melting['p_0'] / 1e5}*(1+{rise})", f"CO2 is solid at {state}. Are the units right?"),
        (f"ABS({P}-{boils})<{_BOILING}*{boils}", f"CO2 is boiling at {state}, so it has no single density."),
        (f"AND(ABS({T}-{Tc})<{_CRITICAL_T},ABS({P}-{Pc})<{_CRITICAL_P})",
         f"{state} is CO2's critical point, where the density is uncertain."),
    ]  # fmt: skip
    impossible = table.column("Why there is no such state", rows, first_fault(faults))
    idle = f"OR({given}=0,{said(impossible)})"
    wanted = table.column("P/(ρc R T)", rows, f"IF({idle},0,{P}*1E5/({molar}*{eos['gas_constant']}*{T}))")
    liquid, vapour = f"1+{saturated('rhoL', 'Saturated liquid')}", f"EXP({tau}*{saturated('rhoV', 'Saturated vapour')})"
    saturation = f"IF({P}>{boils},{liquid},{vapour})^{_PAST_SATURATION}"
    anchor = table.column("Anchor δ", rows, f"IF(OR({idle},{boils}=0),{_CRITICAL_ANCHOR},{saturation})")
    dense = f"IF({boils}>0,{P}>{boils},{wanted}>{equation.pressure(anchor)})"
    start = table.column("δ 0", rows, first_of([(idle, anchor), (dense, f"{anchor}+0.5")], f"MIN({wanted},{anchor}/2)"))
    delta = _search(table, equation, start, anchor, wanted)
    rho = table.column("Density (kg/m³)", rows, f"IF({idle},0,{delta}*{molar}*{eos['molar_mass']})")
    phases = [(f"{rho}=0", NOTHING), (f"AND({T}>={Tc},{P}>={Pc})", '"supercritical"'),
              (f"AND({boils}>0,{P}>{boils})", '"liquid"')]  # fmt: skip
    unsettled = first_fault([(f"{rho}=0", f"The density of CO2 at {state} could not be found.")])
    return DensityColumns(
        rho,
        table.column("Phase", rows, first_of(phases, '"gas"')),
        table.column("Why there is no density", rows, f"IF({idle},{impossible},{unsettled})"),
    )
