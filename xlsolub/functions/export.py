"""The cell function that writes a fitted equation out."""

from xlsolub.cells import Grid
from xlsolub.functions import log
from xlsolub.functions.arguments import text
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.presentation.export import LANGUAGES, LONGEST_LINE, export_equation


@cell_function(
    "Fitting",
    uses=FIT,
    model="A model id, such as chrastil; best; or an equation of your own.",
    language=f"One of {', '.join(LANGUAGES)}.",
)
def export(data: Grid, model: Grid, language: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """The fitted equation with its constants, units and valid range, as a column of lines to copy."""
    fit = cached_fit(data, model, solute, options)
    lines = export_equation(fit, text("language", language))
    log.warn(*fit.messages)
    for number, line in enumerate(list(lines), start=1):
        if line.startswith("=") and len(line) > LONGEST_LINE:  # a formula cannot be broken over lines
            lines.append(f"Excel may cut line {number} short. Here it is in parts, to join in one cell:")
            lines += [line[start : start + LONGEST_LINE] for start in range(0, len(line), LONGEST_LINE)]
    return [[line] for line in lines]


FUNCTIONS = (export,)
