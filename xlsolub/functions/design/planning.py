"""Cell functions that say what to measure next."""

from xlsolub.cells import Grid
from xlsolub.design import planning
from xlsolub.fitting.describing import state_heading
from xlsolub.functions.arguments import table
from xlsolub.functions.design.asking import GROUP, Maybe, asking
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function


@cell_function(GROUP, model=MODEL_HELP)
def next_measurement(data: Grid, model: Maybe = None, solute: Maybe = None, options: Maybe = None) -> Grid:
    """The state in the measured range where one more point would narrow the intervals most."""
    with asking(data, model, solute, options) as (fit, _):
        found = planning.next_measurement(fit)
    rows = ((state_heading(fit.points, name), value) for name, value in found.state.items())
    return table([*rows, ("Narrows the intervals by (%)", found.narrowing)])


FUNCTIONS = (next_measurement,)
