"""Solvents that a header or a title may name."""

import re
from itertools import pairwise
from typing import NamedTuple

from xlsolub.properties.solvents import NAMES, known_solvent
from xlsolub.units.spelling import LONGEST_LABEL, key, tidy
from xlsolub.units.words import CARBON_DIOXIDE, take_fraction

_ANY_NAME = "|".join(map(re.escape, sorted(NAMES, key=len, reverse=True)))
SOLVENT = re.compile(rf"(?<![^\W_])(?:{_ANY_NAME}|peg[ -]?\d00|transcutol|carbitol)(?![^\W_])", re.IGNORECASE)
_SHARE = r"\d+(?:\.\d+)?"
_BASIS = r"(?i)\b(?:by )?(?:v ?/ ?v|[wm] ?/ ?[wm]|mol/mol|vol(?:ume)?|wt|weight|mass|mol(?:e|ar)?)\b\.?"
_RATIO = re.compile(rf"(?<![\w.,-])({_SHARE}) ?[:/] ?({_SHARE})(?![\w.-]| ?[:/] ?\d)")
_PER_CENT = re.compile(rf"(?<![\w.,-])({_SHARE}) ?%")


class NamedMixture(NamedTuple):
    solvents: tuple[str, str]
    fractions: tuple[float, float]
    basis: str | None  # "mole", "mass" or "volume"; None if the name does not say


def is_solvent(name: str) -> bool:
    return bool(SOLVENT.fullmatch(key(name)) or known_solvent(name))


def molar_mass(name: str | None) -> float | None:
    solvent = known_solvent(name or "")
    return solvent.Mw if solvent else None


def added_to_co2(text: str) -> str | None:
    """The cosolvent of 'in CO2 + ethanol' or 'in CO2 modified with ethanol'."""
    pattern = rf"\bin (?:\w+ )?(?:{CARBON_DIOXIDE.pattern}) ?(?:\+|(?:modified )?with) ?({SOLVENT.pattern})"
    return match[1] if (match := re.search(pattern, text, re.IGNORECASE)) else None


def _pair(text: str) -> tuple[str, str] | None:
    """Two known solvents with a sign between them. A hyphen may also be a part of either name."""
    for sign in re.finditer(r"[-+/:]| (?:in|and) ", text):
        first, second = text[: sign.start()].strip(" ,-"), text[sign.end() :].strip(" ,-")
        if is_solvent(first) and is_solvent(second):
            return first, second
    return None


def first_share(text: str) -> float | None:
    """The 0.2 of '20:80' or '1/4'."""
    ratio = _RATIO.fullmatch(tidy(text).replace(",", "."))
    total = float(ratio[1]) + float(ratio[2]) if ratio else 0.0
    return float(ratio[1]) / total if ratio and total else None


def named_mixture(name: str) -> NamedMixture | None:
    """The two solvents and their shares in a name such as 'ethanol/water 80:20 v/v' or '20% ethanol in water'."""
    text = tidy(name[:LONGEST_LABEL])
    stated = re.search(_BASIS, text)
    unit = take_fraction(f"{key(stated[0])} %")[0] if stated else None
    text = " ".join(re.sub(r"[()]", " ", re.sub(_BASIS, " ", text)).split())
    ratio, per_cent = _RATIO.search(text), list(_PER_CENT.finditer(text))
    if ratio:
        shares, rest = (float(ratio[1]), float(ratio[2])), _RATIO.sub("", text).replace("%", "")
    elif len(per_cent) == 2:
        shares, rest = (float(per_cent[0][1]), float(per_cent[1][1])), _PER_CENT.sub("", text)
    elif per_cent and per_cent[0].start() == 0:
        shares, rest = (float(per_cent[0][1]), 100 - float(per_cent[0][1])), text[per_cent[0].end() :]
        rest = re.sub(r"^ ?aq(?:ueous|\.)? (.*)", r"\1 in water", rest)
    else:
        return None
    pair = _pair(" ".join(rest.split()))
    if pair is None or min(shares) < 0 or not sum(shares) or (stated and unit is None):
        return None
    return NamedMixture(pair, (shares[0] / sum(shares), shares[1] / sum(shares)), unit.split()[0] if unit else None)


def mixture_in(text: str) -> tuple[str, ...]:
    """The solvents of 'ethanol (1) + water (2)', 'ethanol-water' or 'in methanol', in order."""
    found = list(SOLVENT.finditer(text))
    gaps = [text[first.end() : second.start()] for first, second in pairwise(found)]
    if len(found) > 3 or not all(re.fullmatch(r" ?(\(\d\))? ?[-+/:–] ?", gap) for gap in gaps):
        return ()
    if len(found) == 1 and not re.search(r"\bin (pure )?$", text[: found[0].start()]):
        return ()
    return tuple(match[0] for match in found)
