"""The built add-in's VBA under pyOpenVBA's interpreter, with xlwings' real server object in place of its DLL.

What the interpreter cannot run has a stand-in here, and nowhere else: see `_stand_ins`.
"""

import openpyxl
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.formula._calc import registry
from pyopenvba.formula._calc import values as engine
from pyopenvba.formula._calc.cells import CellError as EngineError
from pyopenvba.interpreter import _intrinsics, _runtime
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt, error

from xlsolub.cells import ERROR_NUMBERS
from xlsolub.functions import FUNCTIONS
from xlsolub.hosts.excel.addin import read_modules

COM_ERROR_BASE = -2146828288
CODES = {number: code for code, number in ERROR_NUMBERS.items()}
MANUAL = -4135  # xlCalculationManual
CANCEL = "<the Cancel button>"
_XLPY = """
Public started As Long
Private connection As Object
Sub Connect(given)
    Set connection = given
End Sub
Function XLPy()
    started = started + 1
    Set XLPy = connection
End Function
"""


def over_com(value):
    """A VBA value as pywin32 delivers it. An object would be a fault in our VBA, which is to pass values."""
    assert not isinstance(value, VBAObject)
    if isinstance(value, VBAErrorValue):
        return COM_ERROR_BASE + value.number
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(over_com, value.elements()))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(over_com(value.get([row, column])) for column in columns) for row in rows)
    return None if value is EMPTY else int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            by_column = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    return EMPTY if value is None else VBAInt(value, "Long") if type(value) is int else value


class Server(VBAObject):
    def __init__(self, real, application):
        self.real, self.application, self.calls, self.failures_to_come = real, application, [], 0
        self.failure = "The remote server machine does not exist or is unavailable"

    @method
    def CallUDF(self, module, name, arguments):
        self.calls.append((name, self.application.status_bar))
        self.sent = over_com(arguments)
        if self.failures_to_come:
            self.failures_to_come -= 1
            raise error(462, self.failure)
        return to_vba(self.real.CallUDF(module, name, self.sent))


class Control(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class PlotSeries(VBAObject):
    """A chart, its frame or one of its series."""

    def __init__(self, formula=None, series=()):
        self.formula, self.series = formula, list(series)

    @member
    def Chart(self):
        return self

    @method
    def SeriesCollection(self):
        return to_vba(self.series)

    @member
    def Formula(self):
        return self.formula

    @setter("Formula")
    def _set_formula(self, formula):
        self.formula = formula


class Excel:
    def __init__(self, addin, real_server, patch):
        self.app = ExcelApplication()
        self.book = self.app.add_workbook()
        self.sheet = self.app.sheet(1)
        self.server = Server(real_server, self.app.application)
        self.links, self.changed_links, self.described, self.timers, self.recalculations = None, [], [], [], 0
        self.caller, self.dll_error, self.is_addin, self.refuses_help = None, 126, True, lambda _: False
        self.charts, self.charts_follow, self.bound, self.replaced = {}, True, True, []
        self.matches_case = False
        self.modules = read_modules(addin)
        for name, source in self.modules.items():
            if name.startswith("Xlsolub"):
                self.app.add_module(source, name=name)
        self.app.add_module(_XLPY, name="xlwings")
        self.app.run("Connect", self.server)
        self._stand_ins(patch)
        for name in FUNCTIONS:
            call = self._from_formula(name)
            patch.setitem(registry.FUNCTIONS, name, registry.Function(name, call, (registry.R,), 0, 255))

    def _stand_ins(self, patch):
        def add(kind, name, work, *parameters, setter=None):
            spec = MemberSpec(name, "method", work, parameters=parameters, setter=setter)
            patch.setitem(kind._vba_members, name.lower(), spec)

        def new_from_file(workbooks, path=MISSING):
            if path is MISSING:
                return _model.Workbooks.Add(workbooks)
            self.opened = openpyxl.load_workbook(path)
            book = workbooks.Open(path)
            for sheet in book.sheets_:  # the interpreter does not read this from the file
                sheet.vba_set("Visible", self.opened[sheet.name].sheet_state == "visible")
            return book

        def copy_sheets(sheets, after):
            for sheet in sheets.book.sheets_:
                assert sheet.name.lower() not in [taken.name.lower() for taken in after.book.sheets_]
                order = after.book.sheets_
                place = max(n for n, one in enumerate(order) if one.vba_get("Visible")) + 1
                after.book.add_sheet(sheet.name)
                order.insert(place, order.pop())  # as in Excel, before any hidden sheets at the end
                source = "" if self.charts_follow else f"[{sheets.book.name}]"
                self.charts[sheet.name] = [
                    PlotSeries(
                        series=[PlotSeries(f"=SERIES(,,{source}{one.yVal.numRef.f},1)") for one in chart.series[:1]]
                    )
                    for chart in self.opened[sheet.name]._charts
                    if chart.tagname == "scatterChart"
                ]
            self.copied_from = sheets.book.vba_get("FullName")

        def link_sources(*_):
            linked = any("[" in one.formula for charts in self.charts.values() for c in charts for one in c.series)
            return to_vba([self.copied_from] if linked else self.links)

        def describe(_, *given):
            if self.refuses_help(given[0]):
                raise error(1004, "Cannot edit a macro on a hidden workbook.")
            self.described.append(given)

        def parse_again(_, *given):
            self.replaced.append(given)
            self.matches_case = given[3]
            self.bound = None if self.bound is None else True

        search = _model.Range._vba_members["find"]

        def find(cells, *given, real=search.getter):
            self.matches_case = given[search.parameters.index("MatchCase")]  # Excel keeps it for Ctrl+F
            return real(cells, *given)

        def recalculate(_):
            self.recalculations += 1

        patch.setitem(_intrinsics.INTRINSICS, "strptr", lambda _, given, __: float(given[0] != CANCEL))
        # Excel gives a range's values in full, where the interpreter stops at the last used cell.
        bounded = _model.Range.bounded
        patch.setattr(
            _model.Range,
            "bounded",
            lambda cells: cells.first if cells.first.rows < 2000 > cells.first.columns else bounded(cells),
        )
        patch.setattr(search, "getter", find)
        add(_model.Workbooks, "Add", new_from_file, "Template")
        add(_model.Sheets, "Copy", copy_sheets, "After")
        add(_model.Workbook, "LinkSources", link_sources, "Type")
        add(_model.Workbook, "ChangeLink", lambda _, *link: self.changed_links.append(link[:2]), "Name", "New", "Type")
        add(_model.Application, "CalculateFull", recalculate)
        add(_model.Application, "OnTime", lambda _, when, macro: self.timers.append(macro), "When", "Macro")
        help_parts = ("Macro", "Category", "Description", "ArgumentDescriptions")
        add(_model.Application, "MacroOptions", describe, *help_parts)
        add(_model.Application, "Caller", lambda _: self.caller or VBAErrorValue(ERROR_NUMBERS["#REF!"]))
        add(_model.Workbook, "IsAddin", lambda _: self.is_addin, setter=lambda _, on: setattr(self, "is_addin", on))
        add(_model.Worksheet, "ChartObjects", lambda sheet: to_vba(self.charts.get(sheet.name, [])))
        add(_model.Range, "Replace", parse_again, "What", "Replacement", "LookAt", "MatchCase", "FormulaVersion")
        add(_runtime.ErrObject, "LastDllError", lambda _: to_vba(self.dll_error))

    def _from_formula(self, name):
        """The interpreter's formulas do not call VBA functions by themselves."""

        def argument(value, book):
            if isinstance(value, engine.Reference):
                area = value.area
                corners = [book.sheet_named(area.sheet).vba_get("Cells", place) for place in
                           ([area.top, area.left], [area.bottom, area.right])]  # fmt: skip
                cells = book.sheet_named(area.sheet).vba_get("Range", corners)
                cells.vba_get("Value2")  # any formulas among them are calculated first, each as its own caller
                return cells
            if isinstance(value, engine.Array):
                return to_vba(value.rows)
            if isinstance(value, EngineError):
                return VBAErrorValue(ERROR_NUMBERS[value.code])
            return MISSING if isinstance(value, engine.Empty) else value

        def call(context, *arguments):
            if not self.bound:
                return EngineError("#NAME?")
            book = next(one for one in self.app.workbooks() if one.calculator is context.book.calculator)
            given = [argument(value, book) for value in arguments]
            cell = book.sheet_named(context.sheet).vba_get("Cells", [context.row, context.column])
            outer, self.caller = self.caller, cell.vba_get("CurrentArray") if cell.vba_get("HasArray") else cell
            try:
                rows = self.call(name, *given, error_as=EngineError)
            finally:
                self.caller = outer
            return rows[0][0] if len(rows) == len(rows[0]) == 1 else engine.Array(rows)

        return call

    def call(self, name, *arguments, error_as=str):
        """Call a wrapper, and return rows. Only a real error value becomes `error_as` of its code."""
        result = self.app.interpreter.run(name, list(arguments))
        if not isinstance(result, VBAArray):
            result = VBAArray([(0, 0)], items=[result])
        height = len(over_com(result)) if result.dimensions == 2 else 1
        cells = [error_as(CODES[v.number]) if isinstance(v, VBAErrorValue) else over_com(v) for v in result.elements()]
        return [cells[row::height] for row in range(height)]

    def range(self, address):
        return self.sheet.sheet.vba_get("Range", [address])

    def paste(self, corner, rows):
        self.range(corner).vba_get("Resize", [len(rows), len(rows[0])]).vba_set("Value", to_vba(rows))

    def formula(self, address, text):
        self.range(address).vba_set("Formula2", text)
        return self.sheet.value(address)

    def open(self, path):
        """Open a workbook as the one that `range` and `click` act on."""
        self.book = self.app.application.workbooks_.Open(str(path))
        self.sheet = self.app.sheet(1)
        self.app.application.calculation = MANUAL

    def click(self, macro, *answers, tag=""):
        """Press a ribbon button, answer its questions, and return the messages that it showed."""
        self.app.dialogs.clear()
        self.app.answer_dialogs(*answers)
        self.app.run(macro, Control(tag))
        return [text for kind, text, *_ in self.app.dialogs if kind == "MsgBox"]

    @property
    def sheet_names(self):
        return [sheet.name for sheet in self.book.sheets_]
