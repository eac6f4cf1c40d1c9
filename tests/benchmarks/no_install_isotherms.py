"""no_install.xlsx, in Calc: a whole isotherm ten times off, and warnings of one on the data as published."""

import zlib

import numpy as np

from tests.hosts.editing import running_calc
from tests.reports.no_install.filling import AREAS, WORKBOOK, input_beside, place
from tests.support import co2_data, co2_systems, grouped_data
from xlsolub.dataset import isotherm_labels

SAMPLES = {"CO2 data": 60, "Liquid data": 25}


def _tables():
    """The limits were chosen on the other half of the solutes in CO2, and on no liquids."""
    names = [name for name, solute in co2_systems().solute.items() if zlib.crc32(solute.encode()) % 2]
    mixed = grouped_data("mixed/points.csv", {"f1": "f1", "f2": "f2", "T": "T_K", "x": "x"}).values()
    return {
        "CO2 data": [(one.columns["T"], one.columns["P"], one.solubility) for one in map(co2_data, names)],
        "Liquid data": [(one.columns["T"], one.columns["f1"], one.solubility) for one in mixed],
    }


def _measured(book, sheet, tables):
    _, top, _, bottom = place(AREAS[sheet])
    usable = [one for one in tables if isotherm_labels(one[0]).any() and len(one[0]) <= bottom - top]
    sample = [usable[n] for n in np.unique(np.linspace(0, len(usable) - 1, SAMPLES[sheet]).astype(int))]
    book.write(sheet, f"B{input_beside(sheet, 'Accept warnings')[1]}", [["yes"]])

    def pasted(*columns):
        rows = np.column_stack(columns).tolist()
        book.write(sheet, f"A{top + 1}", rows + [[None] * 3] * (bottom - top - len(rows)))
        shown = book.read(sheet, f"A{top + 1}:F{top + len(rows)}")
        return book.value(sheet, "A3"), np.array(["whole isotherm" in str(row) for row in shown])

    counts = []
    for n, (T, along, y) in enumerate(sample):
        labels = isotherm_labels(T)
        wrong = labels == n // 2 % (labels.max() + 1)
        clean, alarms = pasted(T, along, y)
        status, marked = pasted(T, along, y * np.where(wrong, 0.1 if n % 2 else 10, 1))
        green = clean.startswith("Your points")
        counts.append([alarms.any(), green, green and not status.startswith("Your points"), marked[wrong].any()])
    alarms, green, caught, named = np.sum(counts, axis=0)
    return [
        (f"{sheet}: published tables with a warning of an isotherm", f"{alarms} of {len(sample)}"),
        ("  green as published, and not green with one isotherm ten times off", f"{caught} of {green}"),
        ("  that isotherm is named", f"{named} of {len(sample)}"),
    ]


def measure():
    with running_calc() as calc:
        book = calc.open(WORKBOOK)
        return [row for sheet, tables in _tables().items() for row in _measured(book, sheet, tables)]
