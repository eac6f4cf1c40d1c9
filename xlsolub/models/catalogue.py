"""Every model, found by its id or, for the user's own equation, by its text."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache

from xlsolub.errors import InputError
from xlsolub.models import cosolvent, density, eos, liquid
from xlsolub.models.algebra.parsing import parse
from xlsolub.models.model import Model
from xlsolub.models.own_equation import own_model

BLEND, BEST, BEST_EXPLICIT = "blend", "best", "best_explicit"
_NEAR_MISS = 0.75  # difflib's ratio; nrtl and bartle have 0.6


def is_equation(text: object) -> bool:
    """Whether some text is an equation, and not an id."""
    return isinstance(text, str) and "=" in text


class _Catalogue(dict[str, Model]):
    """The built-in models. An equation's text is its own id, so it is found too, though never listed."""

    def __missing__(self, key: str) -> Model:
        if not is_equation(key):
            raise KeyError(key)
        return _from_text(key)


MODELS = _Catalogue({model.id: model for model in (*density.MODELS, *cosolvent.MODELS, *eos.MODELS, *liquid.MODELS)})


@lru_cache(maxsize=256)
def _from_text(text: str) -> Model:
    own_model(text)  # names any mistake by its place in the text as typed
    own, written = own_model(" ".join(text.split())), parse(text)
    # A built-in nonlinear equation has a way of fitting that was made for it, which its text gets too.
    for model in MODELS.values():
        if model.parameters == own.parameters and not (model.linear or model.whole_solute or model.on_request):
            built_in = parse(model.equation)
            if (built_in.left, built_in.right) == (written.left, written.right):
                return replace(model, id=own.id, name=own.name)
    return own


def model_id(text: object) -> str:
    """The id that some text names, in any letter case; 'blend', 'best' and 'best_explicit' count as ids.

    >>> model_id("Chrastil"), model_id(" ln(y) =  A + B/T")
    ('chrastil', 'ln(y) = A + B/T')
    """
    if is_equation(text):
        return MODELS[str(text)].id
    key = str(text).strip().lower()
    if key not in MODELS and key not in (BLEND, BEST, BEST_EXPLICIT):
        near = get_close_matches(key[:40], [*MODELS, BLEND], cutoff=_NEAR_MISS)
        near = near or [name for name in MODELS if key in name.split("_")]
        hint = f" Did you mean {near[0]}?" if near else " SOLUB_MODELS() or 'xlsolub models' lists them."
        if any(sign in key for sign in "*/(^"):
            hint = " An equation of your own needs its left side, as in ln(y) = a + b*ln(rho) + c/T."
        raise InputError(f"There is no model {str(text)[:40]!r}.{hint}")
    return key


def find_model(text: object) -> Model:
    """The one equation that an id names, or that some text writes out (see `own_model`)."""
    key = model_id(text)
    if key in (BLEND, BEST, BEST_EXPLICIT):
        raise InputError(f"{key!r} is not one equation with constants. Name a model, such as chrastil.")
    return MODELS[key]


def select_models(names: Sequence[str]) -> list[Model]:
    """The models named by ids, by equations, by families, or by 'linear' for the linear density models."""
    chosen: dict[str, Model] = {}
    for name in names:
        group = [
            model
            for model in MODELS.values()
            if (name == model.family and not model.on_request)
            or (name == "linear" and model.family == "density" and model.linear)
        ]
        chosen |= {model.id: model for model in group or [find_model(name)]}
    return list(chosen.values())
