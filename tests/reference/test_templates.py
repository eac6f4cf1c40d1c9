"""With the measured points pasted in, the templates' live cells give the papers' printed figures."""

import pytest

from tests.support import co2_data, needs_reference, reference_table
from tests.template_support import COMMITTED, Filling, calculated, cells, errors, row_of, text_of
from xlsolub.reports.templates import TEMPLATES

pytestmark = needs_reference
ASPIRIN, DYE = "T261", "T055"
CHLOROPHENOLS = {"4cp": "T390", "dcp": "T391", "tcp": "T392"}


def measured(system):
    columns = co2_data(system).columns
    return [["T (K)", "P (bar)", "y"], *zip(*(columns[name].tolist() for name in "TPy"), strict=True)]


def result(filling, tmp_path):
    found = calculated(filling.save(tmp_path / "filled.xlsx"))
    assert errors(found) == {}
    assert "Your points" in text_of(found, "Checks")
    assert "WARNING" not in text_of(found, "Checks")
    return found


def test_aspirin_gives_its_row_of_belghaits_table_4(tmp_path):
    filling = Filling("belghait").clear().paste(measured(ASPIRIN)).type("Solute", "Solute", "Aspirin (40)")
    found = result(filling, tmp_path)
    rows = {name[1:3]: row_of(found, "Solute", name) for (sheet, _, column), name in found.items()
            if (sheet, column) == ("Solute", 1) and str(name).startswith("(")}  # fmt: skip
    # The paper's fits of eqs 12 and 26 did not converge, so a true fit is no worse.
    legible = {number: row for number, row in rows.items() if isinstance(row[0], float)}
    assert len(legible) >= 20
    for number, (printed, fresh, *_) in legible.items():
        assert fresh < printed if number in ("12", "26") else fresh == pytest.approx(printed, rel=0.01), number
    assert rows["32"][2] == "undetermined"  # three isotherms


def test_on_aspirin_peng_robinson_beats_khansarys_virial_equation(tmp_path):
    filling = Filling("khansary").clear().paste(measured(ASPIRIN)).type("Settings", "Built-in solute", "Aspirin")
    found = result(filling, tmp_path)
    assert row_of(found, "Comparison", "pr_vdw2")[0] < row_of(found, "Comparison", "virial_khansary")[0]
    assert "melting point" in text_of(found, "Fit")


def test_the_chlorophenols_give_maheshs_tables_4_and_5(tmp_path):
    filling = Filling("mahesh")
    for suffix, system in CHLOROPHENOLS.items():
        filling.clear(f"xlsolub_data_{suffix}").paste(measured(system), f"xlsolub_data_{suffix}")
    found = result(filling, tmp_path)
    for name in ("4-Chlorophenol", "2,4-Dichlorophenol", "2,4,6-Trichlorophenol"):
        full, limiting = (row_of(found, "Table 4", name, n) for n in (0, 1))
        assert full[9] == pytest.approx(full[7], abs=0.05)
        assert full[10] > full[9]
        statistics = row_of(found, "Table 5", name)
        assert statistics[8] == pytest.approx(statistics[3], abs=0.7)  # AIC, printed as a whole number
        if name == "2,4-Dichlorophenol":  # its printed figure is unexplained
            assert limiting[9] < limiting[7]
        else:
            assert limiting[9] == pytest.approx(limiting[7], abs=0.15)


def test_the_dye_gives_oroujs_table_6_as_nearly_as_the_printed_constants_can(tmp_path):
    found = result(Filling("orouj").clear().paste(measured(DYE)), tmp_path)
    # From a separate implementation, with the corrected constants. The paper prints 6.2, 6.9 and 13.7.
    assert row_of(found, "Table 6", "This paper's constants on the pasted points")[:3] == pytest.approx(
        [6.5, 7.3, 19.0], abs=0.06
    )
    mendez = [row_of(found, "Table 6", f"{owner} models, refitted")[0] for owner in ("Coimbra's", "This paper's")]
    assert mendez == pytest.approx([6.3, 6.2], abs=0.07)


def test_pyrene_gives_jouybans_mpds(tmp_path):
    points = reference_table("mixed/points.csv").query("system_id == 'SDS59_402'")
    rows = [["T (K)", "f1", "x"], *points[["T_K", "f1", "x"]].to_numpy().tolist()]
    found = result(
        Filling("jouyban").paste(rows).type("MPD", "Solvent 1", "Heptane").type("MPD", "Solvent 2", "1-Propanol"),
        tmp_path,
    )
    for method, printed in (("3-5", 1.8), ("6-8", 1.9)):
        live, shown, *_ = row_of(found, "MPD", f"Estimated by eqs {method}")
        assert (live, shown) == (pytest.approx(printed, abs=0.05), printed)


@pytest.mark.parametrize("template", TEMPLATES)
def test_no_measured_point_is_in_a_template(template):
    known = {tuple(row) for row in reference_table("co2/points.csv")[["T_K", "P_bar", "y2"]].to_numpy().tolist()}
    known |= {tuple(row) for row in reference_table("mixed/points.csv")[["T_K", "f1", "x"]].to_numpy().tolist()}
    found = cells(COMMITTED / f"{template}.xlsx")
    assert not known & {tuple(found.get((sheet, row, column + n)) for n in range(3)) for sheet, row, column in found}
