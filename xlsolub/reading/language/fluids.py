"""Fluids other than CO2 that a table may be about. No model here holds for them."""

import re
from functools import lru_cache

from xlsolub.reading.language.solvent_names import SOLVENT
from xlsolub.units.spelling import tidy
from xlsolub.units.words import CARBON_DIOXIDE

_GASES = (
    r"(?:[\d,]+-)?(?:[a-z]{0,16}fluoro|n-|iso)?(?:m?ethane|propane|butane)|eth(?:yl)?ene|prop(?:yl)?ene"
    r"|ethan|propan|nitrous oxide|nitrogen|argon|xenon|krypton|helium|hydrogen(?: sul(?:f|ph)ide)?|ammonia|steam"
    r"|fluoroform|dimethyl ether|sul(?:f|ph)ur hexafluoride|freon(?:[ -]?\d+)?|(?:hf[coe]|h?cfc)-?\d{2,4}[a-z]{0,2}"
    r"|r-?(?:13|22|23|32|116|125|218|1[345]\d[ab]|2[234]\d[ef]a|123\d[yz][a-z]|410a|600a)"
    r"|n2o|c2h[46]|c3h[68]|ch4|chf3|cclf3|sf6|nh3|dme"
)
# A longer chemical name, such as ethylene glycol or propane-1,2-diol, is no gas.
_GAS = (
    rf"(?:(?<![^\W_])|(?<=\bsc))(?:{_GASES})"
    r"(?![^\W_]|-\d| (?:glycol|oxide|carbonate|di\w+|\w+ide|content|atoms?)\b)"
)
_ANY = rf"(?:{_GAS}|{SOLVENT.pattern})"
_STATE = (
    r"(?:(?:super|sub|near)[ -]?critical|(?:über|unter)kritische\w?|compressed|pressuri[sz]ed|superheated|liquefied)"
)
_NOT_AN_ADDITIVE = r"(?![ -](?:modified|saturated|doped|entrained|as|co-?solvent))"
# Patterns that list the gases or the solvents are slow to compile, so they are left as text until they are used.
_OUTRIGHT = (
    rf"(?i)(?:{_STATE} (?:hot |liquid |fluid )?|\bsc[ -]?|\b(?:fluid|medium|scf) ?[:=] ?"
    rf"|^(?:the )?(?:solvent|fluid) (?:used )?(?:is|was) )({_ANY}){_NOT_AN_ADDITIVE}"
)
_UNKNOWN = re.compile(
    r"(?i)\bin (?:super|sub|near)[ -]?critical (?!(?:fluid|condition|state|region|phase|medi|solvent|gas|carbon|co\b"
    r"|extract|mix|solution|system|process|range|and|or|at|with|$))([^\s,;.]+)"
)
_IN = (
    rf"(?i)(?:solub|löslich|fraction).{{0,120}}? in (?:\w+ )?({_ANY})(?! bath)|\bin (?:\w+ )?({_GAS})"
    rf"|^(?:\S+ ){{1,3}}(?:\(\d\) )?(?:in|\+) ({_ANY})(?: \(\d\))?(?: system)?\.?$"
)
_INSIDE = r"\b(?:in|en|dans|em) (?:(?:the|an?|pure|liquid|dense|hot|l[ea]|el|de[mr]) )*"
_ENDS_A_NAME = r"(?= (?:at|as|from|between|under|over|in|with|by|for|and|bei|an?|à)\b| ?[(\[;:]|[,.](?!\S)|$)"
_ANYTHING = rf"(?i){_INSIDE}([^\s(\[].{{0,40}}?){_ENDS_A_NAME}"
# What follows 'in' and is no medium: a unit, a place in a paper, an apparatus or a turn of speech.
_NO_MEDIUM = (
    r"(?i)(?!.*\b(water|oil)\b).*(fraction|bruch|unit|\bper|%|/|pp[mb]|range|region|table|fig|ref|work|study"
    r"|paper|article|literat|et al|text|column|row|sheet|cell|vessel|apparat|autoclave|lab|plicate|order|terms"
    r"|function|fonction|función|depend|abhängig|relation|comparison|agreement|addition|general|total|equilibri"
    r"|excess|presence|absence|parenthes|bracket|bold|italic|scale|mode|experiment|runs?\b|series"
    r"|critical|kritisch|critique|crític|scf|phase|condition|state|pressure|isotherm|solvents?\b|fluids?\b"
    r"|gas\b|mixture|system).*"
    r"|\d+(\W.*)?|(k|kelvin|°?[cf]|bar[ag]?|[mk]?pa|psi[ag]?|atm|mol|moles?|mass|wt|log|ln|it|this|which|each|all)\b.*"
)
_OF_AN_ANALYSIS = re.compile(
    r"(?i)\b(by|was|were|collect\w*|stored|standards?|absorb\w*|trap\w*|dissolv\w*|dilut\w*|analy\w*|calibr\w*|recryst\w*|wash\w*|uv|hplc)\b"
)
# 'In B' in Chinese, Japanese and Russian.
_IN_OTHER_SCRIPTS = re.compile(
    r"(?i)在(?:[超亚近]临界)?(?![超亚近]临界|流体|不同)(\w{1,12}?)中的?溶解度|[超亜]臨界(?!流体)(\w{1,12}?)(?:中|への|に)"
    r"|растворимост.* в (?:сверх|суб)критическ\w+ (?!флюид|услови|сред|област)(\w+)"
)
_BLANKET_GASES = ("nitrogen", "argon", "helium", "hydrogen", "steam", "ammonia")
_LISTED = rf"(?i)(?:[+/(\[:_]|\s-) ?({_GAS})|({_GAS}) ?(?:\(\d\) ?)?[+/]"
_ALONE = rf"(?i)(?:{_STATE} |sc[ -]?|pure )?{_GAS}"
_AS_A_WORD = rf"(?i)(?<![^\W_])({_GAS})"
_IN_OR_PER = rf"(?i)(?:\bin|/ ?(?:100 ?)?(?:k?g|m?l|mol)(?: of)?) ({_ANY})"
_OF_CO2 = re.compile(r"(?i)(solubility|molality) of (co ?2|carbon dioxide)|^(co ?2|carbon dioxide) (solub|load|molal)")
_CO2_DISSOLVES = re.compile(
    rf"(?:(?:solubilit(?:y|ies)|fraction|molality|loading) of (?:{CARBON_DIOXIDE.pattern})(?: \(\w+\))?"
    rf"|(?:{CARBON_DIOXIDE.pattern})[ _](?:solubility|loading)(?: \([^()]*\))?|^(?:{CARBON_DIOXIDE.pattern}))"
    r" in (?!the |mol|mass|wt|k?g\b|%|bar|mpa)([^,;(]{2,40})",
    re.I,
)


def is_about_co2(header: str) -> bool:
    """Whether a header may give how much CO2 dissolves, and not how much dissolves in it."""
    return bool(_OF_CO2.search(tidy(header).replace("_", " ")))


def is_gas(text: str) -> bool:
    """Whether the whole of some text names a gas other than CO2."""
    return bool(re.fullmatch(_ALONE, tidy(text)))


def mentions_gas(text: str) -> bool:
    """Whether text has a gas in it anywhere, other than one that a laboratory dries or purges with."""
    return any(gas.lower() not in _BLANKET_GASES for gas in re.findall(_AS_A_WORD, text))


@lru_cache(maxsize=4096)
def fluid_named(text: str) -> str | None:
    """The fluid that text says outright is the solvent: 'supercritical ethane', or water in 'CO2 in water'."""
    text = tidy(text)
    match = _CO2_DISSOLVES.search(text) or re.search(_OUTRIGHT, text)
    if not (match or CARBON_DIOXIDE.search(text)):
        match = _UNKNOWN.search(text)
    return match[1].strip(" .") if match else None


@lru_cache(maxsize=4096)
def fluid_implied(text: str) -> str | None:
    """The fluid of 'Solubility in ethanol' or 'naphthalene + ethane', in text that does not speak of CO2."""
    text = tidy(text)
    if CARBON_DIOXIDE.search(text):
        return None
    if (match := re.search(_IN, text) or _IN_OTHER_SCRIPTS.search(text)) and not _OF_AN_ANALYSIS.search(
        text[: match.end()]
    ):
        return match[match.lastindex or 0]
    if _OF_AN_ANALYSIS.search(text):
        return None
    if match := re.search(_LISTED, text):
        return match[1] or match[2]
    said = re.search(r"(?i)solub|löslich|fraction", text)
    return medium_after_in(text[said.start() :]) if said else None


def medium_after_in(text: str) -> str | None:
    """The B of 'A in B', unless that is CO2 or plainly no medium. It need not be a known one."""
    if CARBON_DIOXIDE.search(text) or _OF_AN_ANALYSIS.search(text):
        return None
    return next((name for name in re.findall(_ANYTHING, text) if not re.fullmatch(_NO_MEDIUM, name)), None)


@lru_cache(maxsize=4096)
def fluid_in_header(text: str) -> str | None:
    """The fluid of a solubility's or a density's header: 'y in ethane', 'g/kg water', 'ρ ethane'."""
    text = tidy(text).replace("_", " ")
    if CARBON_DIOXIDE.search(text):
        return fluid_named(text)
    if re.search(r"(?i)\baqueous\b", text):
        return "water"
    match = re.search(_AS_A_WORD, text) or re.search(_IN_OR_PER, text)
    return match[1] if match else fluid_named(text)
