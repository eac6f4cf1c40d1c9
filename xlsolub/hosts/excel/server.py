"""What the add-in's VBA calls, through xlwings' COM server."""

import functools
import inspect
from collections.abc import Callable, Sequence

import xlwings as xw

from xlsolub.functions import call
from xlsolub.hosts.excel import macros
from xlsolub.hosts.excel.reasons import Reasons
from xlsolub.hosts.excel.values import for_excel
from xlsolub.properties import co2

co2.prefer_quick_start()
_reasons = Reasons()


def _served(function: Callable[..., object]) -> object:
    """`function` as a UDF whose arguments arrive untouched: xlwings' default would turn #N/A into a blank."""

    @functools.wraps(function, assigned=("__name__", "__doc__"))
    def udf(*arguments: object) -> object:
        return function(*arguments)

    udf.__annotations__ = {}  # xlwings would take them for converters
    served = xw.func(udf)
    for name in inspect.signature(function).parameters:
        served = xw.arg(name, "raw")(served)
    return served


def _cell(name: str, *arguments: object) -> object:
    return for_excel(call(name, *arguments))


# No parameter may be named "caller", which xlwings fills in itself.
def _cell_at(asker: Sequence[str], request: tuple[str, *tuple[object, ...]]) -> object:
    return for_excel(_reasons.call(asker, *request))


def _why_table(asker: Sequence[str], formulas: Sequence[object]) -> object:
    return for_excel(_reasons.table(asker, formulas))


cell = _served(_cell)  # for doctor, and for add-ins that an earlier version built
cell_at = _served(_cell_at)
why_places = _served(_reasons.places)
why_table = _served(_why_table)
why_cell = _served(_reasons.of_cell)
fit_questions = _served(macros.fit_questions)
fit = _served(macros.fit)
new_from_template = _served(macros.new_from_template)
links_to_repair = _served(macros.links_to_repair)
check_installation = _served(macros.check_installation)
discard_files = _served(macros.discard_files)
