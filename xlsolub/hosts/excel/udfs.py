"""Every cell function as an @xw.func, for xlwings' own add-in and its Import Functions button."""

import inspect

import xlwings as xw

from xlsolub.functions import FUNCTIONS, call
from xlsolub.functions.everyday import category
from xlsolub.functions.table import CellFunction
from xlsolub.hosts.excel.values import for_excel, shortened
from xlsolub.hosts.names import argument_names
from xlsolub.properties import co2

co2.prefer_quick_start()


def _udf(function: CellFunction) -> object:
    def udf(*arguments):  # type: ignore[no-untyped-def]  # xlwings would take annotations for converters
        # An error can only be text here: xlwings' wrappers convert nothing, and pywin32 loses a COM error's number.
        return for_excel(call(function.name, *arguments), str)

    names = argument_names(function)
    parameters, default = [], inspect.Parameter.empty
    for name, argument in zip(names, function.arguments, strict=True):
        default = None if argument.optional else default  # type: ignore[assignment]
        parameters.append(inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default))
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = shortened(function.summary)
    udf.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    for name, argument in zip(names, function.arguments, strict=True):
        # By default xlwings flattens a row or a column, and turns an error into a blank.
        xw.arg(name, ndim=2, err_to_str=True, doc=shortened(argument.help))(udf)
    return xw.func(category=category(function), volatile=function.volatile)(udf)  # last, as xw.arg resets these two


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
