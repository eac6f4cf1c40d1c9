"""Atom count and molar mass from a molecular formula."""

import re
from collections import Counter

from xlsolub.errors import InputError

# Standard atomic weights in g/mol, up to californium; for an unstable element, its longest-lived isotope.
_WEIGHTS = {
    "H": 1.008, "He": 4.0026, "Li": 6.94, "Be": 9.0122, "B": 10.81, "C": 12.011, "N": 14.007, "O": 15.999,
    "F": 18.998, "Ne": 20.18, "Na": 22.990, "Mg": 24.305, "Al": 26.982, "Si": 28.085, "P": 30.974, "S": 32.06,
    "Cl": 35.45, "Ar": 39.948, "K": 39.098, "Ca": 40.078, "Sc": 44.956, "Ti": 47.867, "V": 50.942, "Cr": 51.996,
    "Mn": 54.938, "Fe": 55.845, "Co": 58.933, "Ni": 58.693, "Cu": 63.546, "Zn": 65.38, "Ga": 69.723, "Ge": 72.630,
    "As": 74.922, "Se": 78.971, "Br": 79.904, "Kr": 83.798, "Rb": 85.468, "Sr": 87.62, "Y": 88.906, "Zr": 91.224,
    "Nb": 92.906, "Mo": 95.95, "Tc": 98, "Ru": 101.07, "Rh": 102.91, "Pd": 106.42, "Ag": 107.87, "Cd": 112.41,
    "In": 114.82, "Sn": 118.71, "Sb": 121.76, "Te": 127.60, "I": 126.90, "Xe": 131.29, "Cs": 132.91, "Ba": 137.33,
    "La": 138.91, "Ce": 140.12, "Pr": 140.91, "Nd": 144.24, "Pm": 145, "Sm": 150.36, "Eu": 151.96, "Gd": 157.25,
    "Tb": 158.93, "Dy": 162.5, "Ho": 164.93, "Er": 167.26, "Tm": 168.93, "Yb": 173.05, "Lu": 174.97, "Hf": 178.49,
    "Ta": 180.95, "W": 183.84, "Re": 186.21, "Os": 190.23, "Ir": 192.22, "Pt": 195.08, "Au": 196.97, "Hg": 200.59,
    "Tl": 204.38, "Pb": 207.2, "Bi": 208.98, "Po": 209, "At": 210, "Rn": 222, "Fr": 223, "Ra": 226, "Ac": 227,
    "Th": 232.04, "Pa": 231.04, "U": 238.03, "Np": 237.05, "Pu": 244.06, "Am": 243.06, "Cm": 247.07, "Bk": 247.07,
    "Cf": 251.08,
}  # fmt: skip
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉[]", "0123456789()", " ")
_TOKEN = r"(\()|([A-Z][a-z]?|\))([1-9][0-9]{0,3})?"


def _elements(formula: str) -> Counter[str]:
    text = formula.strip().translate(_PLAIN)
    refusal = InputError(f"{formula[:40]!r} is not a molecular formula such as C9H8O4 or C6H4(OH)2.")
    if not re.fullmatch(f"(?:{_TOKEN}){{1,200}}", text):
        raise refusal
    groups: list[Counter[str]] = [Counter()]
    for opening, symbol, count in re.findall(_TOKEN, text):
        if opening:
            groups.append(Counter())
            continue
        if symbol != ")" and symbol not in _WEIGHTS:
            raise InputError(f"The formula {formula[:40]!r} holds {symbol}, which is not an element known here.")
        part = groups.pop() if symbol == ")" else Counter([symbol])
        if not groups or not part:
            raise refusal
        groups[-1].update({element: number * int(count or 1) for element, number in part.items()})
    if len(groups) > 1:
        raise refusal
    return groups[0]


def atom_count(formula: str) -> int:
    """The number of atoms, hydrogen included.

    >>> atom_count("C6H4(OH)2")
    14
    """
    return _elements(formula).total()


def molar_mass(formula: str) -> float:
    """In g/mol."""
    return round(sum(_WEIGHTS[element] * count for element, count in _elements(formula).items()), 3)
