"""Cell functions that answer a crystallisation's design questions."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from xlsolub.cells import Grid
from xlsolub.design import crystallisation
from xlsolub.design import crystalliser as batches
from xlsolub.design.answer import AnswerTable, Role
from xlsolub.design.inputs import Inputs
from xlsolub.design.screening.batch import ROUTE_INPUTS
from xlsolub.errors import InputError
from xlsolub.functions import log, used_options
from xlsolub.functions.arguments import named_inputs, pop_options
from xlsolub.functions.cache import cached_problem
from xlsolub.functions.design.asking import GROUP, USES, Maybe, question
from xlsolub.functions.design.screening import batch_cells, crystal_routes, measured_screen, screen
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import Arguments, cell_function
from xlsolub.presentation.answers import table_cells
from xlsolub.units import Units

_BATCH_INPUTS = Inputs(*batches.CRYSTALLISER_INPUTS, *ROUTE_INPUTS)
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


def _compositions(found: Sequence[crystallisation.Composition], units: Units) -> Grid:
    lines = [[row for row in one.rows() if row.role is not Role.NOTE] for one in found]
    return table_cells(AnswerTable(lines[0], [{row.key: row.value for row in line} for line in lines]), units)


@cell_function(GROUP, uses=USES, **_HELP)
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
    return _compositions([best], asked.units)


@cell_function(GROUP, uses=USES, **_HELP)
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
        return _compositions(asked.one(crystallisation.composition_for, x=x, T=T, f3=f3), asked.units)


@cell_function(GROUP, uses=USES, **_HELP)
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


def _names_a_route(inputs: Maybe) -> bool:
    return any(one.name in named_inputs(_BATCH_INPUTS, inputs) for one in ROUTE_INPUTS)


def _is_screen(data: Grid, solute: Maybe, options: Maybe) -> bool:
    """Whether the table is a screen, and the options pick no one set of it."""
    with suppress(InputError):
        cached_problem(data, solute, options)
        return False
    with suppress(InputError):
        return len(measured_screen(data, solute, None, None)[0].every_series) > 1
    return False


def _options_of_batch(arguments: Arguments) -> Iterator[str]:
    if _names_a_route(arguments["inputs"]):
        yield from (*used_options.reading(arguments), "T_unit")
    else:
        yield from ("extrapolate", *used_options.FIT(arguments))


@cell_function(
    GROUP,
    uses=(_options_of_batch, "units"),
    inputs=f"Names, with values beside them: {_BATCH_INPUTS.names}. The last three are for a screen.",
    options="Such as units=C, mg/mL. Here it also takes model=apelblat.",
)
def crystalliser(data: Grid, inputs: Grid, solute: Maybe = None, options: Maybe = None) -> Grid:
    """A batch's yield with its 95% range, the litres of each solvent and the loss, as a labelled table."""
    options, (model,) = pop_options(options, "model")
    typed = named_inputs(_BATCH_INPUTS, inputs)
    if not _names_a_route(inputs) and not _is_screen(data, solute, options):
        with question(data, model, solute, options) as asked:
            return asked.from_inputs(batches.crystalliser, batches.CRYSTALLISER_INPUTS, typed)
    if extra := [*(name for name in typed if name.startswith("f")), *["model"] * bool(model)]:
        raise InputError(f"{extra[0]} does not apply to a screen. Give solvent, and perhaps antisolvent and volumes.")
    return batch_cells(data, typed, solute, options)


@cell_function(GROUP, uses=USES, model=MODEL_HELP, x="The concentration, in the unit of the data.")
def saturation_t(
    data: Grid,
    x: Grid,
    f1: Maybe = None,
    f2: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
) -> Grid:
    """The temperature in K at which a liquid solution of concentration x is just saturated."""
    with question(data, model, solute, options) as asked:
        return asked.each(batches.saturation_temperature, x=x, f1=f1, f2=f2)


FUNCTIONS = (best_composition, composition_for, crystal_yield, crystalliser, saturation_t, screen, crystal_routes)
