"""A fitted equation as text for a paper, a spreadsheet or a simulator."""

import keyword
import re
import textwrap
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.media.variables import VARIABLES
from xlsolub.models.algebra import tree, writing
from xlsolub.models.algebra.parsing import parse
from xlsolub.models.expression import Expression
from xlsolub.models.liquid.activity import LN_IDEAL, ActivityEquation
from xlsolub.presentation.describing import describe_data, describe_ranges, state_heading
from xlsolub.properties import co2
from xlsolub.properties.solute import NUMBERS

_WIDTH = 100
LONGEST_LINE = 250  # Excel cuts text in a table of results at 255 characters, and a line may be indented
# Words that one of the languages keeps, or that the exported code uses itself.
_RESERVED = {*keyword.kwlist, "end", "function", "case", "switch", "otherwise", "elseif", "catch", "parfor", "spmd"}
_RESERVED |= {"persistent", "classdef", "solubility", "log", "exp", "log10", "sqrt", "none", "true", "false"}
_GREEK = {
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "rho",
    "sigma",
    "tau",
    "omega",
}
# An activity model's x is raised by this factor until the liquid is saturated, and the last step is then halved.
_LEAST_X, _SCAN_FACTOR = 1e-30, 1.02
_UNITS = {name: need.unit for name, need in NUMBERS.items()} | {"R": "J/(mol K)", "V1": "cm3/mol", "V2": "cm3/mol"}
_LATEX_BALANCE = (
    r"y = \frac{P_\mathrm{sub}}{P \, \varphi_2} \exp\left(\frac{V_s \, (P - P_\mathrm{sub})}{R \, T}\right)"
)


@dataclass(frozen=True)
class _Exported:
    """What every language needs."""

    fit: EquationFit
    arguments: dict[str, str]  # each with its meaning and unit
    constants: dict[str, float]  # the fitted ones, then the solute's properties
    remarks: list[str]

    @property
    def solubility(self) -> tree.Node:
        if not isinstance(self.fit.equation, Expression):
            raise NotApplicableError(
                f"{self.fit.name} is solved by iteration, so it has no formula to export as code. "
                f"Export it as latex for its constants, or use SOLUB_{self.fit.model.upper()}."
            )
        return self.fit.equation.solubility

    @property
    def definitions(self) -> dict[str, tree.Node]:
        """Of an activity model: its terms in order, and last the `excess` ln(x γ/x_ideal), zero at saturation."""
        equation = self.fit.equation
        if not isinstance(equation, ActivityEquation):
            return {}
        texts = {**equation.definitions, "excess": f"ln(x) + {equation.ln_gamma} - {LN_IDEAL}"}
        return {name: parse(f"y = {text}").right for name, text in texts.items()}

    def implicit_code(self, notation: writing.Notation) -> tuple[list[str], str]:
        """Assignments of an activity model's constants and terms, and its excess."""
        *terms, (_, excess) = ((name, writing.write(node, notation)) for name, node in self.definitions.items())
        values = [f"{name} = {notation.number(value)}" for name, value in self.constants.items()]
        return [*values, *(f"{name} = {text}" for name, text in terms)], excess

    def commented(self, mark: str) -> list[str]:
        """The remarks in ASCII, on lines of their own: a solute's name must not become code."""
        spelled = (remark.replace("−", "-").replace("φ", "phi").replace("λ", "lambda_") for remark in self.remarks)
        plain = (re.sub(r"[^ -~]", "", re.sub(r"\s", " ", unicodedata.normalize("NFKD", text))) for text in spelled)
        return [f"{mark} {line}" for text in plain for line in textwrap.wrap(text, _WIDTH, break_on_hyphens=False)]

    def code(self, notation: writing.Notation) -> tuple[dict[str, str], str]:
        """Each constant's name and value, and the solubility. Names differ even where letter case does not count."""
        taken, spelled = _RESERVED | {name.lower() for name in self.arguments}, {name: name for name in self.arguments}
        for name in self.constants:
            spelled[name] = name
            while spelled[name].lower() in taken:
                spelled[name] += "_"
            taken.add(spelled[name].lower())
        values = {spelled[name]: notation.number(value) for name, value in self.constants.items()}
        return values, writing.write(self.solubility, notation, spelled.__getitem__)


def _exported(fit: EquationFit) -> _Exported:
    points, equation = fit.points, fit.equation
    inputs = equation.inputs(points.states)
    used = tree.names(equation.solubility) if isinstance(equation, Expression) else list(fit.declaration.state)
    arguments = {
        name: state_heading(points, name) for name in sorted(set(used) & set(VARIABLES), key=list(VARIABLES).index)
    }
    remarks = [
        f"{fit.name}: {fit.equation_text}",
        f"Fitted by xlsolub to {describe_data(points)} AARD {fit.aard:.3g}%.",
    ]
    constants = dict(fit.params)
    for name, value in inputs.items():
        if name == "Mw" and points.data.lacks_mw:
            constants[name] = float(value)
            remarks.append("The solute's molar mass is unknown. Mw is CO2's, which makes y a mass fraction.")
        elif not isinstance(value, np.ndarray):
            constants[name] = value
            remarks.append(f"{name} = {value:g} {_UNITS.get(name, _UNITS['R'])}")
        elif name in used:
            arguments[name] = f"{name} (the solubility in pure solvent {name[1]})"
            firsts = np.unique(points.isotherm, return_index=True)[1]
            T = points.states.get("T")
            each = (f"{value[i]:.15g}" + ("" if T is None else f" at {T[i]:g} K") for i in firsts)
            remarks.append(f"{name} in this fit: {', '.join(each)}.")
    remarks.append(f"Gives the solubility as {fit.unit}, from {', '.join(arguments.values())}.")
    if "f2" in arguments:
        remarks.append("The fractions are those of the solute-free solvent, and must add up to 1.")
    if "rho" in arguments:
        remarks.append("rho is the density of pure CO2 by Span and Wagner's equation, never by a cubic one.")
    if isinstance(equation, Expression) and equation.form.odds:
        remarks.append(f"c = rho*Mw*y/({co2.MW}*(1 - y)), in g/L.")
    remarks += [f"Valid range, {label}: {span}" for label, span in describe_ranges(points)]
    return _Exported(fit, arguments, constants, [*remarks, *(f"Warning: {warning}" for warning in fit.warnings)])


def _implicit_excel(exported: _Exported) -> list[str]:
    *terms, (_, node) = exported.definitions.items()
    for name, value in (*terms[::-1], *exported.constants.items()):
        node = tree.replaced(node, name, value)
    return [
        f"={writing.write(node, writing.EXCEL, {'T': 'A2', 'x': 'B2'}.__getitem__)}",
        "That takes T in A2 and a trial x in B2, and is zero at saturation. Use Goal Seek, from a measured x.",
        *(line for remark in exported.remarks for line in _wrapped(remark)),
    ]


def _implicit_python(exported: _Exported) -> list[str]:
    assignments, excess = exported.implicit_code(writing.PYTHON)
    body = [
        *exported.commented("#"),
        *assignments,
        f"low, high = {_LEAST_X}, None  # the least root is found by a scan, and then by halving",
        "while high is None or high - low > 1e-14*low:",
        f"    x = min({_SCAN_FACTOR}*low, (1 + low)/2) if high is None else (low + high)/2",
        "    if x > 1 - 1e-9:",
        '        return float("nan")',
        f"    if {excess} > 0:",
        "        high = x",
        "    else:",
        "        low = x",
        "return low",
    ]
    return [
        "from numpy import exp, log, vectorize",
        "",
        "",
        "@vectorize",
        "def solubility(T):",
        *(f"    {line}" for line in body),
    ]


def _implicit_matlab(exported: _Exported) -> list[str]:
    assignments, excess = exported.implicit_code(writing.MATLAB)
    body = [
        *exported.commented("%"),
        "% T is one number. The least root is found by a scan, and then by halving.",
        *(f"{line};" for line in assignments),
        f"low = {_LEAST_X}; high = Inf;",
        "while high - low > 1e-14*low",
        f"    if isinf(high), x = min({_SCAN_FACTOR}*low, (1 + low)/2); else, x = (low + high)/2; end",
        "    if x > 1 - 1e-9, x = NaN; return; end",
        f"    if {excess} > 0, high = x; else, low = x; end",
        "end",
    ]
    return ["function x = solubility(T)", *(f"    {line}" for line in body), "end"]


def _implicit_fortran(exported: _Exported) -> list[str]:
    assignments, excess = exported.implicit_code(writing.FORTRAN)
    statement = textwrap.wrap(f"excess = {excess}", _WIDTH, break_long_words=False, break_on_hyphens=False)
    body = [
        *exported.commented("!"),
        "! The least root is found by a scan, and then by halving. Where there is none, the result is -1.",
        "implicit none",
        "double precision, intent(in) :: T",
        f"double precision :: {', '.join([*exported.constants, *exported.definitions])}, x, low, high",
        *assignments,
        f"low = {writing.FORTRAN.number(_LEAST_X)}; high = 2; solubility = -1",
        "do while (high - low > 1d-14 * low)",
        f"    x = merge(min({_SCAN_FACTOR}d0 * low, (1 + low) / 2), (low + high) / 2, high > 1)",
        "    if (x > 1 - 1d-9) return",
        *(f"    {line}" for line in " &\n    ".join(statement).splitlines()),
        "    if (excess > 0) high = x",
        "    if (.not. excess > 0) low = x",
        "end do",
        "solubility = low",
    ]
    return ["double precision function solubility(T)", *(f"    {line}" for line in body), "end function"]


def _wrapped(line: str, continued: str = "") -> list[str]:
    """A line that a cell could not hold whole, broken at spaces. Each part but the last ends in `continued`."""
    if len(line) <= LONGEST_LINE:
        return [line]
    *parts, last = textwrap.wrap(line, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return [*(part + continued for part in parts), last]


def _excel(exported: _Exported) -> list[str]:
    node = exported.solubility
    for name, value in exported.constants.items():
        node = tree.replaced(node, name, value)
    # f1 and x1 are cells, so no name can be spelled so.
    named = {name: re.sub(r"^([fx])(\d)$", r"\1_\2", name) for name in exported.arguments}
    cells = {name: f"{chr(ord('A') + column)}2" for column, name in enumerate(exported.arguments)}
    places = ", ".join(f"{name} in {cell}" for name, cell in cells.items())
    return [
        f"={writing.write(node, writing.EXCEL, named.__getitem__)}",
        f"That takes cells named {', '.join(named.values())}. The next takes {places}, and can be filled down.",
        f"={writing.write(node, writing.EXCEL, cells.__getitem__)}",
        *(line for remark in exported.remarks for line in _wrapped(remark)),
    ]


def _python(exported: _Exported) -> list[str]:
    values, result = exported.code(writing.PYTHON)
    body = [*exported.commented("#"), *(f"{name} = {value}" for name, value in values.items())]
    body += _wrapped(f"return {result}", " \\")
    functions = sorted(set(re.findall(r"(\w+)\(", result)))
    header = [f"from numpy import {', '.join(functions)}", "", "", f"def solubility({', '.join(exported.arguments)}):"]
    return [*header, *(f"    {line}" for line in body)]


def _matlab(exported: _Exported) -> list[str]:
    values, result = exported.code(writing.MATLAB)
    symbol = exported.fit.data.symbol
    body = [
        *exported.commented("%"),
        *(f"{name} = {value};" for name, value in values.items()),
        *_wrapped(f"{symbol} = {result};", " ..."),
    ]
    return [
        f"function {symbol} = solubility({', '.join(exported.arguments)})",
        *(f"    {line}" for line in body),
        "end",
    ]


def _fortran(exported: _Exported) -> list[str]:
    values, result = exported.code(writing.FORTRAN)
    arguments = ", ".join(exported.arguments)
    statement = textwrap.wrap(f"solubility = {result}", _WIDTH, break_long_words=False, break_on_hyphens=False)
    body = [
        *exported.commented("!"),
        "implicit none",
        f"double precision, intent(in) :: {arguments}",
        *(f"double precision, parameter :: {name} = {value}" for name, value in values.items()),
        *" &\n    ".join(statement).splitlines(),
    ]
    return [f"double precision function solubility({arguments})", *(f"    {line}" for line in body), "end function"]


def _symbol(name: str) -> str:
    """a0 is a_{0}, and lambda12 is \\lambda_{12}."""
    letters, index = re.split(r"_|(?=\d)|$", name, maxsplit=1)
    base = f"\\{letters}" if letters in _GREEK else letters if len(letters) == 1 else rf"\mathrm{{{letters}}}"
    return rf"{base}_{{\mathrm{{{index.replace('_', ',')}}}}}" if index else base


def _latex(exported: _Exported) -> list[str]:
    fit, equation = exported.fit, _LATEX_BALANCE
    if isinstance(fit.equation, Expression):
        written = fit.equation.form.written
        equation = " = ".join(writing.write(side, writing.LATEX, _symbol) for side in (written.left, written.right))
    if isinstance(fit.equation, ActivityEquation):
        sides = [part.split(" = ") for part in fit.equation.written_out().split("; ")]
        lines = (
            " = ".join(writing.write(parse(f"y = {s}").right, writing.LATEX, _symbol) for s in two) for two in sides
        )
        equation = r"\begin{array}{l} " + r" \\ ".join(lines) + r" \end{array}"
    rows = []
    for name, value in exported.constants.items():
        error = fit.standard_errors.get(name, np.nan)
        shown = "" if np.isnan(error) else f"${writing.LATEX.number(float(f'{error:.2g}'))}$"
        rows.append(rf"  ${_symbol(name)}$ & ${writing.LATEX.number(value)}$ & {shown} \\")
    table = [r"\begin{tabular}{lrr}", r"  Constant & Value & Standard error \\ \hline", *rows, r"\end{tabular}"]
    displayed = [r"\begin{equation}", *(f"  {line}" for line in _wrapped(equation)), r"\end{equation}"]
    return [*exported.commented("%"), *displayed, *table]


LANGUAGES: dict[str, Callable[[_Exported], list[str]]] = {
    "excel": _excel,
    "latex": _latex,
    "python": _python,
    "matlab": _matlab,
    "fortran": _fortran,
}
_IMPLICIT = {
    "excel": _implicit_excel,
    "python": _implicit_python,
    "matlab": _implicit_matlab,
    "fortran": _implicit_fortran,
}


def has_code(fit: EquationFit) -> bool:
    """Whether it can be exported in every language, and not as latex alone."""
    return isinstance(fit.equation, Expression | ActivityEquation)


def export_equation(fit: Fit, language: str) -> list[str]:
    """A fitted equation with its constants, units, valid range and warnings, as lines of text.

    `language` is excel, latex, python, matlab or fortran. Code defines `solubility`, a function of the variables
    that the equation uses, in K, bar and kg/m³. The first line for Excel is its formula. An equation of state has
    no explicit formula, and raises NotApplicableError for all but latex. An activity model's code solves for x, and its
    Excel formula is the residual for Goal Seek.

    >>> import xlsolub
    >>> data = [["T (K)", "x"], [290, 0.010], [300, 0.014], [310, 0.019], [320, 0.026]]
    >>> export_equation(xlsolub.fit(data, "vant_hoff"), "python")[-1]
    '    return exp(A + B/T)'
    """
    key = language.strip().lower()
    if key not in LANGUAGES:
        raise InputError(f"There is no language {language[:40]!r}; choose from {', '.join(LANGUAGES)}.")
    if fit.published is None:
        raise InputError(f"{fit.model!r} is not one equation with constants. Name a model, or best.")
    exported = _exported(fit.published)
    if fit.published is not fit:
        exported.remarks.append("This is the best equation. The default predictions do not use it, and differ.")
    return (LANGUAGES | _IMPLICIT if exported.definitions else LANGUAGES)[key](exported)
