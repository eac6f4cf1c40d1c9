"""Seeded tables of one or two computed solutes, with extra columns, folded or not, whose right reading is known."""

import math
import random

FOUND_BY = {
    "Solute": ("velorin", "tamsidol"),
    "SMILES": ("OC(=O)CCc1ccncc1", "NC(=O)CCc1ccsc1"),
    "CAS No.": ("1234-56-6", "7654-32-1"),
    "InChIKey": ("ABCDEFGHIJKLMN-UHFFFAOYSA-N", "NMLKJIHGFEDCBA-UHFFFAOYSA-N"),
    "Polymorph": ("I", "II"),
    "Solid phase": ("α", "β"),
    "Code": ("XS-101", "XS-102"),
    "ID": (17, 23),
    "Sorte": ("fein", "grob"),
    "Structure": ("c1ccccc1O", "C1CCCCC1O"),
    "Crystal": (1, 2),
    "Notes": ("first supplier", "second supplier"),
}
# Each gives a cell from a random generator, the row's number and the solute's.
DESCRIPTORS = {
    "Tc (K)": lambda pick, row, solute: 812 + 90 * solute,
    "Pc (bar)": lambda pick, row, solute: 27.4 - 5 * solute,
    "ω": lambda pick, row, solute: 0.43 - 0.12 * solute,
    "acentric factor": lambda pick, row, solute: 0.83 - 0.1 * solute,
    "Tm (K)": lambda pick, row, solute: 431.5 + 20 * solute,
    "LogP solute": lambda pick, row, solute: 1.8 + solute,
    "FractionCSP3": lambda pick, row, solute: 0.25 + 0.125 * solute,
    "C in solvent": lambda pick, row, solute: 2,
    "S": lambda pick, row, solute: solute,
    "δ (MPa^0.5)": lambda pick, row, solute: 22.5 + solute,
    "Dose (mg/kg)": lambda pick, row, solute: 5 + 5 * solute,
    "Crystallinity (%)": lambda pick, row, solute: 92 - solute,
    "Purity (wt %)": lambda pick, row, solute: 99.5,
    "Vm (cm3/mol)": lambda pick, row, solute: 180.0 + solute,
}
OF_EACH_ROW = {
    "No.": lambda pick, row, solute: row + 1,
    "Sample ID": lambda pick, row, solute: f"S{row + 1:03}",
    "Vial": lambda pick, row, solute: 500 + row,
    "Date": lambda pick, row, solute: f"2026-03-{1 + row // 4:02}",
    "Operator": lambda pick, row, solute: pick.choice(["AB", "CD"]),
    "Remark": lambda pick, row, solute: pick.choice([None, None, "ok", "new filter"]),
    "RD (%)": lambda pick, row, solute: round(pick.uniform(-5, 5), 2),
    "Time (h)": lambda pick, row, solute: pick.choice([24, 48]),
    "Peak area": lambda pick, row, solute: pick.randrange(1000, 90000),
    "γ": lambda pick, row, solute: round(pick.uniform(1, 30), 3),
    "Stirrer (rpm)": lambda pick, row, solute: pick.choice([200, 400]),
}
_MEDIA = {
    "co2": {"T": (308, 318, 328), "P": (120, 160, 210, 270)},
    "one liquid": {"T": (283, 291, 298, 305, 313, 323)},
    "two liquids": {"T": (293, 313), "f1": (0, 0.2, 0.4, 0.6, 0.8, 1)},
}
# For each quantity: headers, each with what turns a standard value into the typed one.
_HEADERS = {
    "T": {"T (K)": lambda T: T, "t/°C": lambda T: round(T - 273.15, 2), "Temperature_K": lambda T: T},
    "P": {"P (bar)": lambda P: P, "p/MPa": lambda P: P / 10},
    "f1": {"w1": lambda f: f, "ethanol (wt %)": lambda f: 100 * f},
    "y": {"y": lambda y: y, "10^6 y2": lambda y: 1e6 * y, "Solubility (mole fraction)": lambda y: y},
    "x": {"x": lambda x: x, "10^3 x": lambda x: 1e3 * x, "Solubility (mol/mol)": lambda x: x},
}
# Headers that the reader cannot use unaided, with the option that says what they are.
_OBSCURE = {
    "T": [("Wärme", "column", None), ("T (deg)", "unit", "K")],
    "P": [("Drukk", "column", None), ("P (Skt)", "unit", "bar")],
    "y": [("Messwert", "column", None), ("y (ppm)", "unit", "ppm mole")],
    "x": [("Messwert", "column", None), ("Solubility (%)", "unit", "mol %")],
}
_IN_OBSCURE_UNIT = {"ppm mole": 1e6, "mol %": 100}


def _solubility(state, solute):
    T = state["T"]
    if "P" in state:
        value = 1e-5 * (state["P"] / 120) ** (1 + (T - 308) / 40) * math.exp((308 - T) / 90)
    else:
        value = math.exp(1.85 - 3112 / T + 3 * state.get("f1", 0) - state.get("f1", 0) ** 2)
    return value * (1 + 0.6 * solute)


class Case:
    """`rows` is the table, and `sets` its right reading: for each solute, the sorted values of `names`."""

    def __init__(self, seed, obstacles=False):
        self.pick = pick = random.Random(seed)
        ranges = _MEDIA[pick.choice(list(_MEDIA))]
        self.symbol = "y" if "P" in ranges else "x"
        self.names = (*ranges, self.symbol)
        states = [{}]
        for name, values in ranges.items():
            states = [state | {name: value} for state in states for value in values]
        shift = pick.choice([0, 0, 2])  # the second solute may have other temperatures
        solutes = range(pick.choice([1, 2]))
        records = [(solute, state | {"T": state["T"] + shift * solute}) for solute in solutes for state in states]
        for solute, state in records:
            state[self.symbol] = float(f"{_solubility(state, solute) * pick.uniform(0.98, 1.02):.4g}")
        self.sets = [sorted(tuple(map(state.get, self.names)) for s, state in records if s == one) for one in solutes]
        if pick.random() < 0.3:
            records.sort(key=lambda record: tuple(record[1].values())[:-1])
        self.header_of, self.unit_of, self.identifier = {}, {}, None
        self.rows = self._folded(self._columns(records, len(solutes), obstacles), pick.choice([1, 1, 2, 3]))

    def _columns(self, records, solutes, obstacles):
        pick, columns = self.pick, {}
        for name in self.names:
            header, typed = pick.choice(list(_HEADERS[name].items()))
            values = [typed(state[name]) for _, state in records]
            if obstacles and name in _OBSCURE and pick.random() < 0.3:
                header, _, self.unit_of[name] = pick.choice(_OBSCURE[name])
                values = [state[name] * _IN_OBSCURE_UNIT.get(self.unit_of[name], 1) for _, state in records]
            elif obstacles and name != "f1" and len(columns) == len(self.header_of) and pick.random() < 0.3:
                # A rival that only the user can rule out. Two would make tables side by side.
                header, rival = f"{header} north", f"{header} south"
                header, rival = (header, rival) if name in "TP" else (header[:-6], f"{header[:-6]} ")
                columns[rival] = [round(value * 1.01, 12) for value in values]
            self.header_of[name], columns[header] = header, values
        if solutes > 1 or pick.random() < 0.3:
            self.identifier = pick.choice(list(FOUND_BY))
            columns[self.identifier] = [FOUND_BY[self.identifier][solute] for solute, _ in records]
        extras = DESCRIPTORS | OF_EACH_ROW
        if len(self.names) == 2 and self.identifier in ("Crystal", "Notes"):
            del extras["ω"]  # with no plain name beside it, it could well be a mass fraction
        for header in pick.sample(list(extras), pick.randrange(6)):
            columns[header] = [extras[header](pick, row, solute) for row, (solute, _) in enumerate(records)]
        if pick.random() < 0.4:
            header = f"{self.symbol} {pick.choice(['calc', 'pred', '(NRTL)'])}"
            columns[header] = [1.1 * state[self.symbol] for _, state in records]
        return dict(pick.sample(list(columns.items()), len(columns)))

    def _folded(self, columns, parts):
        gap = [None] * self.pick.randrange(2)
        body = [[*row, *gap] for row in zip(*columns.values(), strict=True)]
        self.headers = [*columns, *gap] * parts
        height = -(-len(body) // parts) + self.pick.randrange(2) * (len(body) > 6)
        return [self.headers, *([cell for row in body[line::height] for cell in row] for line in range(height))]

    def letter(self, header):
        index = self.headers.index(header)
        return ("A" if index >= 26 else "") + chr(65 + index % 26)
