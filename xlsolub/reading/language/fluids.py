"""Fluids other than CO2 that a table may be about. No model here holds for them."""

import re
from functools import lru_cache

from xlsolub.reading.language.solvent_names import CARBON_DIOXIDE, SOLVENT
from xlsolub.reading.language.spelling import tidy

_GASES = (
    r"(?:(?:tri|di|tetra|penta|hexa|chloro|fluoro)+|n-|iso)?(?:m?ethane|propane|butane)|eth(?:yl)?ene|prop(?:yl)?ene"
    r"|ethan|propan|nitrous oxide|nitrogen|argon|xenon|krypton|helium|hydrogen(?: sul(?:f|ph)ide)?|ammonia|steam"
    r"|fluoroform|dimethyl ether|sul(?:f|ph)ur hexafluoride|freon(?:[ -]?\d+)?|(?:r|hfc|hfo|hcfc)-?\d{2,4}[a-z]{0,2}"
    r"|n2o|c2h[46]|c3h[68]|ch4|chf3|cclf3|sf6|nh3|dme"
)
# A longer chemical name, such as ethylene glycol or propane-1,2-diol, is no gas.
_GAS = rf"(?:{_GASES})(?![^\W_]|-\d| (?:glycol|oxide|carbonate|di\w+|\w+ide|content|atoms?)\b)"
_ANY = rf"(?:{_GAS}|{SOLVENT.pattern})"
_STATE = (
    r"(?:(?:super|sub|near)[ -]?critical|(?:über|unter)kritische\w?|compressed|pressuri[sz]ed|superheated|liquefied)"
)
_NOT_AN_ADDITIVE = r"(?![ -](?:modified|saturated|doped|entrained|as|co-?solvent))"
_OUTRIGHT = re.compile(
    rf"(?:{_STATE} (?:hot |liquid |fluid )?|\bsc[ -]?|\b(?:fluid|medium|scf) ?[:=] ?)({_ANY}){_NOT_AN_ADDITIVE}", re.I
)
_IN = re.compile(rf"(?:solub\w*|löslichkeit|^[^ ]+)(?P<between>.{{0,120}}?) in (?:\w+ )?(?P<fluid>{_ANY})", re.I)
_OF_AN_ANALYSIS = re.compile(
    r"(?i)\b(by|was|were|collect\w*|trap\w*|dissolv\w*|dilut\w*|analy\w*|calibr\w*|recryst\w*|wash\w*|uv|hplc)\b"
)
_LISTED = re.compile(rf"(?:^|[+/(\[:_]|\bin|\s-) ?({_GAS})|({_GAS}) ?(?:\(\d\) ?)?[+/]", re.I)
_ALONE = re.compile(rf"(?:{_STATE} |sc[ -]?|pure )?{_GAS}", re.I)
_AS_A_WORD = re.compile(rf"(?<![^\W_])({_GAS})", re.I)
_CO2_DISSOLVES = re.compile(
    rf"(?:(?:solubilit(?:y|ies)|fraction|molality|loading) of (?:{CARBON_DIOXIDE.pattern})(?: \(\w+\))?"
    rf"|(?:{CARBON_DIOXIDE.pattern})[ _](?:solubility|loading)(?: \([^()]*\))?|^(?:{CARBON_DIOXIDE.pattern}))"
    r" in (?!the |mol|mass|wt|k?g\b|%|bar|mpa)([^,;(]{2,40})",
    re.I,
)


def is_gas(text: str) -> bool:
    """Whether the whole of some text names a gas other than CO2."""
    return bool(_ALONE.fullmatch(tidy(text)))


@lru_cache(maxsize=4096)
def fluid_named(text: str) -> str | None:
    """The fluid that text says outright is the solvent: 'supercritical ethane', or water in 'CO2 in water'."""
    text = tidy(text)
    match = _CO2_DISSOLVES.search(text) or (None if CARBON_DIOXIDE.search(text) else _OUTRIGHT.search(text))
    return match[1].strip(" .") if match else None


@lru_cache(maxsize=4096)
def fluid_implied(text: str) -> str | None:
    """The fluid of 'Solubility in ethanol' or 'naphthalene + ethane', in text that does not speak of CO2."""
    text = tidy(text)
    if CARBON_DIOXIDE.search(text):
        return None
    if (match := _IN.search(text)) and not _OF_AN_ANALYSIS.search(text[: match.start("fluid")]):
        return match["fluid"]
    return match[1] or match[2] if (match := _LISTED.search(text)) else None


@lru_cache(maxsize=4096)
def fluid_in_header(text: str) -> str | None:
    """The fluid of a solubility's or a density's header: 'y in ethane', 'g/kg water', 'ρ ethane'."""
    text = tidy(text).replace("_", " ")
    if CARBON_DIOXIDE.search(text):
        return fluid_named(text)
    match = _AS_A_WORD.search(text) or re.search(rf"(?:\bin|/ ?(?:100 ?)?(?:k?g|m?l|mol)(?: of)?) ({_ANY})", text, re.I)
    return match[1] if match else fluid_named(text)
