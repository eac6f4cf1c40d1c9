"""Solvents that a header or a title may name."""

import re
from itertools import pairwise

from xlsolub.properties.solvents import NAMES, known_solvent
from xlsolub.units.spelling import key
from xlsolub.units.words import CARBON_DIOXIDE

_ANY_NAME = "|".join(map(re.escape, sorted(NAMES, key=len, reverse=True)))
SOLVENT = re.compile(rf"(?<![^\W_])(?:{_ANY_NAME}|peg[ -]?\d00|transcutol|carbitol)(?![^\W_])", re.IGNORECASE)


def is_solvent(name: str) -> bool:
    return bool(SOLVENT.fullmatch(key(name)) or known_solvent(name))


def molar_mass(name: str | None) -> float | None:
    solvent = known_solvent(name or "")
    return solvent.Mw if solvent else None


def added_to_co2(text: str) -> str | None:
    """The cosolvent of 'in CO2 + ethanol' or 'in CO2 modified with ethanol'."""
    pattern = rf"\bin (?:\w+ )?(?:{CARBON_DIOXIDE.pattern}) ?(?:\+|(?:modified )?with) ?({SOLVENT.pattern})"
    return match[1] if (match := re.search(pattern, text, re.IGNORECASE)) else None


def mixture_in(text: str) -> tuple[str, ...]:
    """The solvents of 'ethanol (1) + water (2)', 'ethanol-water' or 'in methanol', in order."""
    found = list(SOLVENT.finditer(text))
    gaps = [text[first.end() : second.start()] for first, second in pairwise(found)]
    if len(found) > 3 or not all(re.fullmatch(r" ?(\(\d\))? ?[-+/:–] ?", gap) for gap in gaps):
        return ()
    if len(found) == 1 and not re.search(r"\bin (pure )?$", text[: found[0].start()]):
        return ()
    return tuple(match[0] for match in found)
