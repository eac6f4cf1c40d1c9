"""Cell functions that size and cost a whole extraction plant, from named inputs."""

from dataclasses import replace

from xlsolub.cells import Grid
from xlsolub.design import extraction as answers
from xlsolub.design.extraction.cheapest import CHEAPEST_INPUTS
from xlsolub.design.extraction.costing import LIMIT_INPUTS, PLANT_INPUTS
from xlsolub.design.inputs import Inputs
from xlsolub.errors import InputError
from xlsolub.functions import log
from xlsolub.functions.arguments import named_inputs, pop_options, single
from xlsolub.functions.design.asking import GROUP, USES, Maybe, question
from xlsolub.functions.long_notes import with_note_in_parts
from xlsolub.functions.table import cell_function

_PLANT_WITH_LIMITS = Inputs(*PLANT_INPUTS, *LIMIT_INPUTS)
_OPTIONS_HELP = "Such as units=C, MPa, t/h. Here it also takes model=chrastil."


def plant_inputs(used: Inputs, grid: Maybe, x_cosolvent: Maybe = None) -> dict[str, object]:
    """One block of cells serves the plant, the cheapest conditions and the chart, and each takes its own part."""
    own = {one.name for one in used}
    others = (replace(one, required=False) for one in _PLANT_WITH_LIMITS if one.name not in own)
    typed = named_inputs(Inputs(*used, *others), grid)
    if x_cosolvent and "x_cosolvent" in typed:
        raise InputError("x_cosolvent is given in both inputs and options. Keep one.")
    if x_cosolvent:
        typed["x_cosolvent"] = single("x_cosolvent", x_cosolvent)
    if ignored := [name for name in typed if name not in own]:
        log.warn(f"These inputs do not apply here, and were ignored: {', '.join(ignored)}.")
    return {name: cell for name, cell in typed.items() if name in own}


@cell_function(GROUP, uses=USES, inputs=f"Names, with values beside them: {PLANT_INPUTS.names}.", options=_OPTIONS_HELP)
def plant(data: Grid, inputs: Grid, solute: Maybe = None, options: Maybe = None) -> Grid:
    """A closed CO2 loop's flows, duties and energy cost with their 95% ranges, and a batch, as a labelled table."""
    options, (model, x_cosolvent) = pop_options(options, "model", "x_cosolvent")
    typed = plant_inputs(_PLANT_WITH_LIMITS, inputs, x_cosolvent)
    with question(data, model, solute, options) as asked:
        return with_note_in_parts(asked.from_inputs(answers.plant, PLANT_INPUTS, typed))


@cell_function(
    GROUP, uses=USES, inputs=f"Names, with values beside them: {CHEAPEST_INPUTS.names}.", options=_OPTIONS_HELP
)
def cheapest_conditions(data: Grid, inputs: Grid, solute: Maybe = None, options: Maybe = None) -> Grid:
    """The extractor's T and P at which SOLUB_PLANT has its lowest energy cost, as a labelled table."""
    options, (model, x_cosolvent) = pop_options(options, "model", "x_cosolvent")
    typed = plant_inputs(CHEAPEST_INPUTS, inputs, x_cosolvent)
    with question(data, model, solute, options) as asked:
        return with_note_in_parts(asked.from_inputs(answers.cheapest_conditions, CHEAPEST_INPUTS, typed))


FUNCTIONS = (plant, cheapest_conditions)
