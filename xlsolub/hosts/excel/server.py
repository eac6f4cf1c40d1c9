"""What the add-in's VBA calls, through xlwings' COM server."""

import functools
import inspect
from collections.abc import Callable

import xlwings as xw

from xlsolub.functions import call
from xlsolub.hosts.excel import macros
from xlsolub.hosts.excel.values import for_excel
from xlsolub.properties import co2

co2.prefer_quick_start()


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


cell = _served(_cell)
fit_questions = _served(macros.fit_questions)
fit = _served(macros.fit)
new_from_template = _served(macros.new_from_template)
links_to_repair = _served(macros.links_to_repair)
check_installation = _served(macros.check_installation)
discard_files = _served(macros.discard_files)
