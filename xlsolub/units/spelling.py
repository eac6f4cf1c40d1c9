"""One spelling for the many ways in which the same text is typed."""

import re
import unicodedata

LONGEST_LABEL = 200  # characters; longer text is prose, and never a header, a unit or a number

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SUPERSCRIPT_RUN = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PERSIAN_POINT = re.compile("(?<=[۰-۹])/(?=[۰-۹])")
_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIbcnops]|\[[^\[\]]+\]|[-=#()/\\.@+%\d])+")
_IDENTIFIER = re.compile(r"\d{2,7}-\d\d-\d|InChI=\S+|[A-Z]{14}-[A-Z]{10}-[A-Z]|(doi:)?10\.\d{4,}/\S+|https?://\S+")
_SAME = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("·⋅∙•✕✖⨯∗", "×")
    | dict.fromkeys("º˚◦", "°")
    | dict.fromkeys("µμ", "u")
    | dict.fromkeys("ᵃᵇᶜᵈᵉᶠᵍʰª†‡§¶", "†")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\ufeff\u00ad\u061c", "")
    | {"٫": ".", "٬": "'", "،": ",", "٪": "%", "’": "'", "⁄": "/", "∕": "/"}
    | {chr(first + digit): str(digit) for first in (0x660, 0x6F0, 0x966) for digit in range(10)}
)


def tidy(text: str) -> str:
    """Text with ASCII digits and minus signs, powers as ^n, raised letters as †, and single spaces."""
    if not text.isascii():
        text = _PERSIAN_POINT.sub(".", text)
        text = _SUPERSCRIPT_RUN.sub(lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
        text = unicodedata.normalize("NFKC", text.translate(_SAME)).translate(_SAME)
    return " ".join(text.replace("+/-", "±").replace("+-", "±").split())


def key(text: object) -> str:
    """What two spellings of one name share."""
    return tidy(str(text)).casefold()


def name_key(name: str) -> str:
    """What two spellings of one substance share. Letter case counts in a SMILES or a code, and not in a word."""
    text = tidy(name)
    return text.casefold().rstrip(".") if re.search(r"[^\W\d_]{3}", text) and not _SMILES.fullmatch(text) else text


def is_identifier(text: str) -> bool:
    """Whether text is a CAS number, an InChI or its key, a DOI, a link or a SMILES."""
    is_smiles = bool(_SMILES.fullmatch(text)) and ("C" in text or "c1" in text or text == "O")
    return is_smiles or bool(_IDENTIFIER.fullmatch(text))


def quoted(text: object) -> str:
    """A user's text, short enough for a message."""
    plain = " ".join(str(text).split())
    return repr(plain if len(plain) <= 60 else f"{plain[:57]}...")
