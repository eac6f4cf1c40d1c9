"""The cell function for a laboratory's extraction curve."""

from typing import Any

from xlsolub.cells import Grid
from xlsolub.design.kinetics import KINETICS_INPUTS, KineticsFit, fit_curve
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, named_inputs, pop_options, table, text
from xlsolub.functions.design.asking import GROUP, Maybe
from xlsolub.functions.long_notes import with_note_in_parts
from xlsolub.functions.table import cell_function
from xlsolub.models.kinetics import KINETIC_MODELS
from xlsolub.presentation.answers import labelled_cells
from xlsolub.units import Units, make_units


def curve_fit(data: Grid, model: Maybe, inputs: Maybe, options: Maybe) -> tuple[KineticsFit, dict[str, Any], Units]:
    from xlsolub.reading.curve import find_curve

    typed, units = named_inputs(KINETICS_INPUTS, inputs), make_units(display_options(options).units).of_states
    with units.rendering_errors():
        fit = fit_curve(find_curve(data), model and text("model", model), typed, units)
    log.warn(*fit.messages, units=units)
    return fit, typed, units


@cell_function(
    GROUP,
    uses=("units",),
    data="Time and the extract collected so far, under headers such as Time (min) and Extract (g).",
    inputs=f"Names, with values beside them: {KINETICS_INPUTS.names}.",
    options=f"Such as units=g, g/min. Here it also takes model: {', '.join(KINETIC_MODELS)}.",
)
def kinetics(data: Grid, inputs: Maybe = None, options: Maybe = None) -> Grid:
    """An extraction curve's fit, the time to a recovery and a larger batch, as a labelled table."""
    options, (model,) = pop_options(options, "model")
    fit, typed, units = curve_fit(data, model, inputs, options)
    batch = fit.batch_from(typed, units)
    rows = labelled_cells([*batch.rows(), *batch.inputs(typed, units), *batch.constants()], units)
    return with_note_in_parts(table([*rows, *(("Warning", warning) for warning in fit.warnings)]))


FUNCTIONS = (kinetics,)
