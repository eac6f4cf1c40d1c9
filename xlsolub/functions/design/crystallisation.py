"""Cell functions that answer a crystallisation's design questions."""

from collections.abc import Sequence

from xlsolub.cells import Cell, Grid
from xlsolub.dataset import FRACTIONS
from xlsolub.design import crystallisation
from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions.arguments import table
from xlsolub.functions.design.asking import GROUP, Maybe, asking, each, numbers
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function

_HELP = {
    "model": MODEL_HELP,
    "x": "The target solubility, in the unit of the data.",
    "T_start": "The saturated solution's temperature in K.",
    "T_end": "The final temperature in K; unchanged if omitted.",
    "f1_start": "The fraction of solvent 1 at the start, on the basis of the data.",
    "f1_end": "The fraction of solvent 1 after adding solvent; unchanged if omitted.",
    "f2_start": "The fraction of solvent 2 at the start; only for three solvents.",
    "f2_end": "The fraction of solvent 2 at the end; only for three solvents.",
    "f3": "The fraction of solvent 3 to hold; only for three solvents.",
}


def _compositions(fit: Fit, found: Sequence[crystallisation.Composition]) -> Grid:
    headings: list[Cell] = [state_heading(fit.points, name) for name in FRACTIONS if name in fit.range]
    return table([[*headings, f"x ({fit.unit})"], *((*one.fractions, one.x) for one in found)])


@cell_function(GROUP, **_HELP)
def best_composition(
    data: Grid,
    T: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
) -> Grid:
    """The solvent mixture of highest solubility at T: headings, then its fractions and solubility."""
    with asking(data, model, solute, options) as (fit, extrapolate):
        return _compositions(fit, [crystallisation.best_composition(fit, **numbers(T=T), extrapolate=extrapolate)])


@cell_function(GROUP, **_HELP)
def composition_for(
    data: Grid,
    x: Grid,
    T: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    f3: Maybe = None,
) -> Grid:
    """The solvent mixtures that give the target solubility x at T: headings, then a row for each."""
    with asking(data, model, solute, options) as (fit, extrapolate):
        given = numbers(x=x, T=T, f3=f3)
        return _compositions(fit, crystallisation.composition_for(fit, **given, extrapolate=extrapolate))


@cell_function(GROUP, **_HELP)
def crystal_yield(
    data: Grid,
    T_start: Maybe = None,
    T_end: Maybe = None,
    f1_start: Maybe = None,
    f1_end: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    f2_start: Maybe = None,
    f2_end: Maybe = None,
) -> Grid:
    """The per cent of the solute that leaves a saturated solution on cooling, adding an antisolvent, or both."""
    fractions = {"f1_start": f1_start, "f1_end": f1_end, "f2_start": f2_start, "f2_end": f2_end}
    with asking(data, model, solute, options) as asked:
        return each(crystallisation.crystal_yield, asked, T_start=T_start, T_end=T_end, **fractions)


FUNCTIONS = (best_composition, composition_for, crystal_yield)
