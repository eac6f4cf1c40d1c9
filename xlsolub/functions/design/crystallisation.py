"""Cell functions that answer a crystallisation's design questions."""

from collections.abc import Sequence

from xlsolub.cells import Cell, Grid
from xlsolub.dataset import FRACTIONS
from xlsolub.design import crystallisation
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import table
from xlsolub.functions.design.asking import GROUP, Maybe, question
from xlsolub.functions.design.screening import crystal_routes, screen
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.presentation.describing import state_heading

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
    return table([[*headings, f"x ({found[0].unit})"], *((*one.fractions, one.x) for one in found)])


@cell_function(GROUP, **_HELP)
def best_composition(
    data: Grid,
    T: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
) -> Grid:
    """The solvent mixture of highest solubility at T: headings, then its fractions and solubility."""
    with question(data, model, solute, options) as asked:
        best = asked.one(crystallisation.best_composition, T=T)
    log.warn(*filter(None, [best.note]))
    return _compositions(asked.fit, [best])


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
    with question(data, model, solute, options) as asked:
        return _compositions(asked.fit, asked.one(crystallisation.composition_for, x=x, T=T, f3=f3))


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
    with question(data, model, solute, options) as asked:
        return asked.each(crystallisation.crystal_yield, T_start=T_start, T_end=T_end, **fractions)


FUNCTIONS = (best_composition, composition_for, crystal_yield, screen, crystal_routes)
