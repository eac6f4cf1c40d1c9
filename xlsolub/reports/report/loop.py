"""The CO2 loop's duties and cost, in plain formulas. They follow `design.extraction.loop`."""

from collections.abc import Mapping

from xlsolub.design.extraction.loop import KJ_PER_KWH, Duties
from xlsolub.reports.report import isobars
from xlsolub.reports.report.isobars import DENSITY, ENTHALPY, ENTROPY, Isobar
from xlsolub.reports.report.workings import Workings, between
from xlsolub.reports.workbook.formulas import Expr, Operand, as_expr, native


class LoopFormulas:
    def __init__(self, workings: Workings, inputs: Mapping[str, Expr], highest: float) -> None:
        """`inputs` are in the standard units, and `highest` is the extractor's highest pressure."""
        self._workings, self._inputs, self._stored = workings, inputs, isobars.store_isobars(workings, highest)
        T, P = inputs["T_separator"], inputs["P_separator"]
        self.low_side = Isobar.typed(workings, "Low side", self._stored, P, isobars.T, ENTHALPY, ENTROPY, DENSITY)
        self._h_separator, self.separator_density = self.low_side.at(isobars.T, T, ENTHALPY, DENSITY)
        self._h_inlet, self._s_inlet = self.low_side.at(isobars.T, inputs["T_pump"], ENTHALPY, ENTROPY)
        self.warmest_liquid = workings.step("Low side: the warmest liquid (K)", self.low_side.warmest_liquid(P))
        in_table = between(P, isobars.LOWEST_P, self._stored.axes["P"].value[0][-1])
        self.knows_separator = native("AND", in_table, isobars.coldest(P) < T, T < isobars.HOTTEST)

    def _pump(self, isobar: Isobar) -> Expr:
        ideal = native("MAX", isobar.at(ENTROPY, self._s_inlet, ENTHALPY)[0] - self._h_inlet, 0)
        return self._workings.step("Pump (kJ/kg)", ideal / native("MAX", self._inputs["pump_efficiency"], 1e-9))

    def pump_to(self, P: float) -> Expr:
        return self._pump(Isobar.fixed(self._workings, f"{P:.4g} bar", P, ENTHALPY, ENTROPY))

    def typed_extractor(self) -> tuple[Expr, Expr]:
        """Its enthalpy, and the pump's work."""
        isobar = Isobar.typed(
            self._workings, "High side", self._stored, self._inputs["P"], isobars.T, ENTHALPY, ENTROPY
        )
        return isobar.at(isobars.T, self._inputs["T"], ENTHALPY)[0], self._pump(isobar)

    def duties(self, h: Operand, pump: Expr) -> dict[str, Expr]:
        """In kJ/kg, for an extractor of this enthalpy."""
        found = pump, as_expr(h) - self._h_inlet - pump, self._h_separator - h, self._h_separator - self._h_inlet
        return dict(zip(Duties._fields, found, strict=True))

    def cost(self, duties: Mapping[str, Expr]) -> Expr:
        """For each kg of CO2."""
        paid = duties["pump"] * self._inputs["electricity_price"]
        heating, cooling = self._inputs["heating_price"], self._inputs["cooling_price"]
        for added in (duties["heater"], duties["evaporator"], duties["condenser"] * -1):
            paid += native("MAX", added * heating, added * cooling * -1)
        return paid / KJ_PER_KWH
