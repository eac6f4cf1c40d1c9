"""Seeded properties: a table reads the same however it is written, and junk raises only InputError."""

import contextlib
import csv
import datetime
import math
import random
from pathlib import Path

import pytest
import xlsxwriter

from tests.reading.tables import assert_points, cells
from tests.reading.test_layouts import LAYOUTS, TEXTS
from xlsolub import InputError, read, read_all
from xlsolub.properties import co2

MW = 250.0
TEMPERATURES, PRESSURES = (308.15, 318.15, 333.15), (110.0, 145.0, 200.0, 275.0)
Y = {(T, P): 2.3e-7 * (P / 100) ** 2.7 * (T / 300) ** 9 for T in TEMPERATURES for P in PRESSURES}
T_UNITS = {"K": lambda T: T, "°C": lambda T: T - 273.15, "°F": lambda T: 1.8 * T - 459.67}
P_UNITS = {
    "bar": lambda P: P,
    "MPa": lambda P: P / 10,
    "kPa": lambda P: 100 * P,
    "atm": lambda P: P / 1.01325,
    "psia": lambda P: P * 14.503773773,
    "barg": lambda P: P - 1.01325,
}
Y_HEADERS = {
    "y": lambda y, rho: y,
    "Mole fraction": lambda y, rho: y,
    "10^6 y2": lambda y, rho: 1e6 * y,
    "y₂ × 10⁵": lambda y, rho: 1e5 * y,
    "y (10^-7)": lambda y, rho: 1e7 * y,
    "ln y": lambda y, rho: math.log(y),
    "log10(y)": lambda y, rho: math.log10(y),
    "S (g/L)": lambda y, rho: rho * MW * y / (44.01 * (1 - y)),
    "Solubility (mg/kg)": lambda y, rho: 1e6 * MW * y / (44.01 * (1 - y)),
    "c/mol·L⁻¹": lambda y, rho: rho * y / (44.01 * (1 - y)),
}


class Writer:
    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        self.T_unit, self.P_unit = pick.choice(list(T_UNITS)), pick.choice(list(P_UNITS))
        form = pick.choice(["{} ({})", "{}/{}", "{} [{}]", "{}, {}", "{} in {}"])
        self.T_header = form.format(pick.choice(["T", "Temp", "Temperature"]), self.T_unit)
        self.P_header = form.format(pick.choice(["P", "p", "Pressure"]), self.P_unit)
        self.y_header = pick.choice(list(Y_HEADERS))
        self.spelling = pick.choice(["number", "number", "text", "comma", "power", "persian"])

    def spelt(self, value):
        if self.spelling == "number":
            return value
        mantissa, exponent = f"{value:.9e}".split("e")
        text = f"{value:#.10g}"
        return {
            "comma": text.replace(".", ","),
            "power": f"{mantissa} × 10^{int(exponent)}".replace("-", "−"),
            "persian": text.translate(str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")),
        }.get(self.spelling, text)

    def T(self, T):
        return self.spelt(T_UNITS[self.T_unit](T))

    def P(self, P):
        return self.spelt(P_UNITS[self.P_unit](P))

    def y(self, T, P):
        return self.spelt(Y_HEADERS[self.y_header](Y[T, P], float(co2.density(T, P))))

    def isotherm(self, T):
        return self.random.choice(["T = {:.2f} {}", "{:.2f} {}"]).format(T_UNITS[self.T_unit](T), self.T_unit)

    def long(self):
        once = self.random.random() < 0.4
        rows = [[self.T_header, self.P_header, self.y_header, "y calc", "Remark"]]
        for T, P in Y if once else self.random.sample(list(Y), len(Y)):
            shown = None if once and PRESSURES[0] != P else self.T(T)
            rows.append([shown, self.P(P), self.y(T, P), self.spelt(0.001), self.random.choice(["", "ok", "new cell"])])
        order = self.random.sample(range(5), 5)
        return [[row[column] for column in order] for row in rows]

    def sections(self):
        rows = [[self.P_header, self.y_header]]
        for T in TEMPERATURES:
            rows += [[self.isotherm(T)], *([self.P(P), self.y(T, P)] for P in PRESSURES)]
        return rows

    def matrix(self):
        body = [[self.P(P), *(self.y(T, P) for T in TEMPERATURES)] for P in PRESSURES]
        return [[self.y_header], [self.P_header, *map(self.isotherm, TEMPERATURES)], *body]

    def turned_matrix(self):
        body = [[self.T(T), *(self.y(T, P) for P in PRESSURES)] for T in TEMPERATURES]
        return [[self.y_header], [None, self.P_header], [self.T_header, *map(self.P, PRESSURES)], *body]

    def side_by_side(self):
        gap = [None] * self.random.randrange(2)
        rows = [[cell for T in TEMPERATURES for cell in (self.isotherm(T), None, *gap)]]
        rows.append([self.P_header, self.y_header, *gap] * len(TEMPERATURES))
        return rows + [[cell for T in TEMPERATURES for cell in (self.P(P), self.y(T, P), *gap)] for P in PRESSURES]

    def source(self, folder):
        pick = self.random
        rows = pick.choice([self.long, self.long, self.sections, self.matrix, self.turned_matrix, self.side_by_side])()
        title = pick.choice([[], [["Table 4. Results for the dye"], []], [["Lab book 7, page 12"], []]])
        footnote = pick.choice([[], [[], ["a Mean of three runs."]]])
        margin = [None] * pick.randrange(3)
        rows = [[*margin, *row] for row in (*title, *rows, *footnote)]
        medium = pick.choice(["block", "block", ",", ";", "\t", "xlsx"])
        if medium == "block":
            return rows
        path = folder / ("table.xlsx" if medium == "xlsx" else "table.csv")
        if medium == "xlsx":
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet()
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        else:
            with path.open("w", encoding=pick.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
                csv.writer(file, delimiter=medium).writerows(rows)
        return path


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_one_table_reads_the_same_however_it_is_written(tmp_path, first):
    for seed in range(first, first + 100):
        data = read(Writer(seed).source(tmp_path), Mw=MW)
        assert_points(data, [(T, P, y) for (T, P), y in Y.items()], rtol=1e-6)


JUNK = [
    *[None, "", " ", 0, -1.0, 1, 0.5, 1e308, 1e-320, 10**400, math.nan, math.inf, True, b"\xff", 1j, [1], {"a": 1}],
    *[datetime.date(2026, 1, 1), "#N/A", "n.d.", "±", "=", "(", "T = ", "Mw", "\0", "\ud800", "9" * 400, "1,234", "5%"],
    *[
        "10^99 y",
        "ln y",
        "w1",
        "f3",
        "u",
        "rho",
        "S (g/L)",
        "Solvent",
        "ethanol",
        "Solute",
        "x",
        "P",
        "T",
        "y3",
        "35 °C",
    ],
]


@pytest.mark.filterwarnings("ignore:Left out")
def test_fuzzed_grids_raise_only_input_error():
    pick = random.Random(1)
    grids = [cells(text) for text in LAYOUTS.values()]
    pool = JUNK * 8 + [cell for grid in grids for row in grid for cell in row]
    outcomes = set()
    for _ in range(1500):
        grid = [list(row) for row in pick.choice(grids)]
        for _ in range(pick.choice([1, 2, 4, 20])):
            row = pick.choice(grid[: pick.choice([2, 99])])
            at = pick.randrange(len(row) + 1)
            row[at : at + pick.randrange(2)] = [pick.choice(pool)]
        try:
            outcomes.add(
                all(0 < data.solubility.min() < math.inf for data in read_all(grid, Mw=pick.choice([None, MW])))
            )
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.filterwarnings("ignore:Left out")
def test_fuzzed_bytes_raise_only_input_error(tmp_path):
    pick = random.Random(2)
    here = Path(__file__).parent
    samples = [path.read_bytes() for path in sorted([*here.glob("typed/**/*.[ctx]*"), *here.glob("saved/*")])]
    samples += [text.encode() for text in TEXTS.values()]
    read_some = False
    for _ in range(600):
        raw = bytearray(pick.choice(samples))
        for _ in range(pick.choice([1, 3, 30])):
            at = pick.randrange(len(raw) + 1)
            new = pick.choice([pick.randbytes(1), b"", b"\n", b" ", b",", b'"', b"-", pick.randbytes(8)])
            raw[at : at + pick.choice([len(new), 1, 12])] = new
        (tmp_path / "fuzzed").write_bytes(raw)
        with contextlib.suppress(InputError):
            read_some |= bool(read_all(tmp_path / "fuzzed"))
    assert read_some
