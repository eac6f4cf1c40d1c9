"""Exported equations, run in their own languages, against the fits that they came from."""

import inspect
import re
import shutil
import subprocess

import formualizer
import numpy as np
import pytest

import xlsolub
from tests.models.test_own_equation import EXPLICIT, SOLUTE, data_for
from tests.support import DYE_MW, block, dye_frame
from xlsolub.hosts.excel.values import for_excel
from xlsolub.presentation.export import LANGUAGES, export_equation

# Signs, powers and names that one language or another reads in its own way.
AWKWARD = "-log10(y) = -T^2/end + lambda*(-P)^2 - (t - 1/2*sqrt(rho))*2^(-P/100)"
LONG = "ln(y) = a + b/T + c*ln(rho) + " + " + ".join(f"0.00012345678*(P/{n})^0.5" for n in range(100, 112))
FITS = [(model.id, data_for(model)) for model in EXPLICIT] + [(own, dye_frame(noise=0.03)) for own in (AWKWARD, LONG)]
every_fit = pytest.mark.parametrize(("model", "data"), FITS, ids=[model for model, _ in FITS])


def at_a_point(model, data):
    """A fit, the inputs at one of its points, and its solubility there."""
    fit = xlsolub.fit(data, model, SOLUTE)
    states = {name: values[3:4] for name, values in fit.points.states.items()}
    given = {name: float(np.ravel(value)[0]) for name, value in (states | fit.equation.inputs(states)).items()}
    return fit, given, pytest.approx(float(np.exp(fit.ln_predicted(states))[0]), rel=1e-9, abs=0)


@every_fit
def test_the_python_form_gives_our_numbers(model, data):
    fit, given, expected = at_a_point(model, data)
    scope = {}
    exec("\n".join(export_equation(fit, "python")), scope)
    assert scope["solubility"](*map(given.get, inspect.signature(scope["solubility"]).parameters)) == expected


@every_fit
def test_the_excel_forms_give_our_numbers(model, data):
    """Calculated by formualizer, not by Excel."""
    fit, given, expected = at_a_point(model, data)
    by_name, places, by_cell = export_equation(fit, "excel")[:3]
    workbook = formualizer.Workbook()
    workbook.add_sheet("S")
    for column, (name, cell) in enumerate(re.findall(r"(\w+) in ([A-Z]2)", places), start=1):
        workbook.set_value("S", 2, column, given[name])
        by_name = re.sub(rf"\b{re.sub(r'([0-9])', '_' + name[-1], name)}\b", cell, by_name)
    workbook.set_formula("S", 3, 1, by_cell)
    assert workbook.evaluate_cell("S", 3, 1) == expected
    assert by_name == by_cell


@every_fit
def test_the_matlab_form_gives_our_numbers_once_its_operators_are_pythons(model, data):
    fit, given, expected = at_a_point(model, data)
    lines = "\n".join(export_equation(fit, "matlab")).replace(" ...\n", "").splitlines()
    statements = [line.strip() for line in lines if line.endswith(";") and "%" not in line]
    scope = vars(np) | given
    exec("\n".join(statements).replace(".^", "**").replace(".*", "*").replace("./", "/"), scope)
    assert scope[fit.data.symbol] == expected


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
def test_the_fortran_form_gives_our_numbers(tmp_path):
    modules, uses, calls, expected = [], [], [], []
    for number, (model, data) in enumerate(FITS):
        fit, given, value = at_a_point(model, data)
        lines = export_equation(fit, "fortran")
        arguments = ", ".join(f"{given[name]!r}d0" for name in re.findall(r"\w+", lines[0].partition("(")[2]))
        modules += [f"module m{number}", "contains", *lines, "end module"]
        uses.append(f"use m{number}, s{number} => solubility")
        calls.append(f"print *, s{number}({arguments})")
        expected.append(value)
    (tmp_path / "all.f90").write_text("\n".join([*modules, "program main", *uses, *calls, "end program"]))
    subprocess.run(["gfortran", "-std=f2008", "all.f90", "-o", "all"], cwd=tmp_path, check=True)
    assert list(map(float, subprocess.check_output([tmp_path / "all"]).split())) == expected


def test_latex_shows_the_equation_as_written_and_a_table_of_constants():
    fit = xlsolub.fit(dye_frame(noise=0.03), "mst")
    text = "\n".join(export_equation(fit, "latex"))
    assert r"T \, \ln\left(y \, P\right) = a_{\mathrm{0}} + a_{\mathrm{1}} \, \rho + a_{\mathrm{2}} \, T" in text
    assert f"${fit.params['a1']}$" in text


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_form_states_units_and_range_and_keeps_a_name_in_its_comment(language):
    data = xlsolub.read(dye_frame(), name="dye\nimport os\r\x0c\u2028boom", Mw=DYE_MW)
    lines = export_equation(xlsolub.fit(data, "chrastil_gl"), language)
    assert all(part in " ".join(lines) for part in ("308 to 338 K", "120 to 280 bar", "kg/m", "mole fraction", "g/L"))
    if language != "excel":
        assert all(line.strip()[0] in "#%!" for line in "\n".join(lines).splitlines() if "boom" in line)


def test_what_has_no_formula_says_so():
    with pytest.raises(xlsolub.InputError, match="not one equation"):
        export_equation(xlsolub.fit(dye_frame(), "blend"), "python")
    implicit = xlsolub.fit(dye_frame(), "srk_hv_const", DYE_MW)
    with pytest.raises(xlsolub.InputError, match="solved by iteration"):
        export_equation(implicit, "python")
    assert "Vs = 364.32" in " ".join(export_equation(implicit, "latex"))
    with pytest.raises(xlsolub.InputError, match="choose from excel"):
        export_equation(implicit, "C")


def test_the_cell_function_gives_a_column_of_lines():
    lines = export_equation(xlsolub.fit(dye_frame(), "bartle"), "python")
    assert xlsolub.call("SOLUB_EXPORT", block(dye_frame()), "bartle", "Python") == [[line] for line in lines]


@every_fit
def test_no_line_is_too_long_for_a_table_in_excel(model, data):
    fit = xlsolub.fit(data, model, SOLUTE)
    for language in ("latex", "python", "matlab", "fortran"):
        grid = [[line] for line in export_equation(fit, language)]
        assert for_excel(grid) == grid, language
    latex = " ".join(export_equation(fit, "latex"))
    assert (latex.count("{"), latex.count(r"\left")) == (latex.count("}"), latex.count(r"\right"))


def test_a_long_formula_reaches_excel_whole_in_parts():
    grid = xlsolub.call("SOLUB_EXPORT", block(dye_frame(noise=0.03)), LONG, "excel")
    shown = "".join(line for (line,) in for_excel(grid))
    assert len(grid[0][0]) > 255
    assert grid[0][0] in shown and grid[2][0] in shown


def test_the_doi_of_a_citation_that_excel_cuts_is_whole():
    grid = xlsolub.call("SOLUB_LIBRARY")
    source, doi = grid[0].index("Source"), grid[0].index("DOI")
    cut = [(row, shown) for row, shown in zip(grid, for_excel(grid), strict=True) if row != shown]
    assert all(row[doi] and row[source + 1 :] == shown[source + 1 :] for row, shown in cut)
