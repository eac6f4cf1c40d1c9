"""Units and scales from headers. Each expected factor is the unit's definition."""

import math

import pytest

from tests.reading.tables import assert_points, cells, notes, table
from xlsolub import InputError, read
from xlsolub.properties import co2


def each_header(names, cases):
    split = [(header, *rest) for headers, *rest in cases for header in headers.split(";")]
    return pytest.mark.parametrize(f"header, {names}", split)


def one(T="T (K)", P="P (bar)", y="y", values=(308.15, 120, 2e-6), **keywords):
    return read([[T, P, y], list(values)], **keywords)


@each_header(
    "value",
    [
        ("T/K;T [K];T, K;T_K;temp_k;Temperature in K;TK;T (kelvin);T/Kᵃ;T (K) c;𝑇/K;T (°K);Temp. (K);TempK", 308.15),
        ("T (°C);t/°C;T (℃);T (ºC);T oC;T (C);T_C;temp_degC;T (deg C);Temperatur [°C];θ/°C;温度/℃;°C;T(°C)", 35),
        ("Temperature (Celsius);Température (°C);Температура, °С;Oven temperature (°C);T (Â°C);T (�C)", 35),
        ("X1=T(°C);X1: Temperature (°C);Extractor T (°C);Extraction T/°C", 35),
        ("T (°F);T_F;Temp degF;temperature (fahrenheit)", 95),
    ],
)
def test_temperature(header, value):
    data = one(T=header, values=(value, 120, 2e-6))
    assert (data.columns["T"][0], data.notes) == (pytest.approx(308.15), [])


@each_header(
    "value",
    [
        ("P/bar;p [bar];P_bar;Pbar;Pressure (bara);P (bar abs);Druck in bar;P (bars);bar;P (10^5 Pa);P/10⁵ Pa", 120),
        ("P × 10^-5 (Pa);10^-5 P/Pa;P (0.1 MPa);CO2 pressure (bar);pressureBar", 120),
        ("p (MPa);P/Mpa;p_mpa;PMPa;Presión (MPa);Давление, МПа;压力/MPa;p/MPa a;P (MN/m2)", 12),
        ("P (kPa);p/kPa;P (k Pa);Pressure in kilopascals", 12000),
        ("X2 = P (bar);Vessel P (bar)", 120),
        ("P (Pa);P [N/m²]", 12e6),
        ("P (atm)", 120 / 1.01325),
        ("P (psi);P (psia);P/psi(a)", 1740.45285),
        ("P (psig);P (psi g);Gauge pressure (psi);P, psi(g)", 1740.45285 - 14.69595),
        ("P (barg);P [bar(g)];P (bar gauge);P_barg;p (barü)", 118.98675),
        ("P (MPaG);P (MPa g)", 11.898675),
        ("P (kgf/cm2);P (kg/cm²)", 120 / 0.980665),
    ],
)
def test_pressure(header, value):
    data = one(P=header, values=(308.15, value, 2e-6))
    assert data.columns["P"][0] == pytest.approx(120, rel=1e-7)
    assert "assumed" not in notes(data)


@each_header(
    "value",
    [
        ("y;y2;y₂;Y;y_2;y exp;y2exp;y_exp;y2,exp;sol_mol_frac;Mole fraction;y (mol/mol);y [-];x;y2ᵃ;y2*;x2", 2e-6),
        ("Solubility (mole fraction);Solubility, y;molefraction;Molenbruch;y2 (exp.);y of aspirin;y2 [12]", 2e-6),
        ("Solubility in CO2 (mol/mol);Mole fraction of solute;y (mol·mol⁻¹);mole_frac;y_solute;y ± SD", 2e-6),
        ("10^6 y;10⁶y₂;10^6·y2;y × 10^6;y2 x 10^6;y2x10^6;y*1e6;1e6*y;y·10⁶;106 y2;y2 × 106;106y;y×10^{6}", 2),
        ("y (10^-6);y/10⁻⁶;y (×10⁻⁶);y × 10−6;y2 (x10-6);y [1E-06];y (E-6);y_x1e6;y_1e6;y2_e6;y*10**6;y (x 10^6)", 2),
        ("y (µmol/mol);y (ppm mol);Solubility (ppmv);mole fraction (ppm);1000000 y;y × 1,000,000;y (millionths)", 2),
        ("Solubility (10^6 y);Mole fraction × 10^6;(y2 ± u) × 10^6;10^6 (y ± σ);10^6 x;x 10^6;y2 10^6;y2×10^+6", 2),
        ("y2106;y₂·106;y × 10^(6);10^6 y2 a;$10^6 y_2$;y<sub>2</sub> × 10<sup>6</sup>;y2 X 10^6;y2 (Ã—10^6)", 2),
        ("10^4 y2;104 y2;10000y;y × 10 4", 0.02),
        ("1000 y;y (mmol/mol);10³ y;y (‰)", 0.002),
        ("100 y;y (mol %);y (%);Solubility (mol%);102 y2", 2e-4),
        ("ln y;ln(y2);lny;LN y;log_e y;ln_y", math.log(2e-6)),
        ("log y;log10(y);lg y;log₁₀ y₂;Log10 mole fraction;log10y", math.log10(2e-6)),
        ("-ln y;−ln(y2)", -math.log(2e-6)),
        ("ln(10^6 y);ln (y × 10^6)", math.log(2)),
    ],
)
def test_mole_fraction(header, value):
    assert one(y=header, values=(308.15, 120, value)).columns["y"][0] == pytest.approx(2e-6)


@each_header(
    "multiple, by_volume",
    [
        ("S (g/L);c/g·L⁻¹;Solubility (kg/m3);S (mg/mL);sol_g_L;conc g per L;S (g dm-3);c [g/l];S/(kg·m–3)", 1, True),
        ("S (mg/L);S (µg/mL);10^3 S (g/L);S × 10^3 (g/L);S (10^-3 g/L);c (g/m³);S/(10⁻³ g L⁻¹)", 1e3, True),
        ("c (mol/L);c (M);c/mol dm-3;c (kmol/m3);Molarity", 1 / 200, True),
        ("c (mM);c (mmol/L);c (mol/m3)", 1e3 / 200, True),
        ("S (g/kg);S (mg/g);Solubility (g solute/kg CO2);S/g·kg⁻¹", 1e3, False),
        ("S (g/100 g);Solubility (g/100g CO2)", 100, False),
        ("S (kg/kg);S (g/g)", 1, False),
    ],
)
def test_concentration(header, multiple, by_volume):
    mass_ratio = 2e-3 / (1 - 2e-3) * 200 / 44.01
    value = mass_ratio * multiple * (float(co2.density(308.15, 120)) if by_volume else 1)
    assert one(y=header, values=(308.15, 120, value), Mw=200).columns["y"][0] == pytest.approx(2e-3)


@pytest.mark.parametrize(
    ("header", "multiple"),
    [("Mass fraction", 1), ("w2", 1), ("Solubility (wt %)", 100), ("10^4 w", 1e4), ("S (ppm w/w)", 1e6), ("ppmw", 1e6)],
)
def test_mass_fraction(header, multiple):
    w = 2e-3 * 200 / (2e-3 * 200 + 0.998 * 44.01)
    assert one(y=header, values=(308.15, 120, w * multiple), Mw=200).columns["y"][0] == pytest.approx(2e-3)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"y": "y (ppm)"}, "by mole or by mass"),
        ({"y": "Solubility (%)"}, "by mole or by mass"),
        ({"y": "Solubility (oz/gal)"}, "unit"),
        ({"y": "Solubility (g/Nm3)", "Mw": 200}, "unit"),
        ({"y": "Solubility (g/L at STP)", "Mw": 200}, "unit"),
        ({"y": "S × 10^-3 (g/L)", "Mw": 200}, "power of ten"),
        ({"y": "y × 5"}, "number"),
        ({"y": "10^3 y × 10^3"}, "number"),
        ({"y": "y/y0"}, "unit|solubility"),
        ({"y": "y calc"}, "measured solubility"),
        ({"P": "P (furlongs)"}, "furlongs"),
        ({"P": "P (K)"}, "unit"),
        ({"P": "P (Pa)"}, "next to nothing"),
        ({"P": "Psub (Pa)"}, "nothing gives the pressure"),
        ({"T": "1000/T"}, "temperature"),
        ({"T": "T (°C)"}, "Were these K"),
        ({"T": "T", "values": (104, 120, 2e-6)}, "°C or °F"),
        ({"P": "P", "values": (308, 7500, 2e-6)}, "kPa or psi"),
        ({"y": "Solubility", "values": (308, 120, 0.5)}, "g/L"),
        ({"values": (308, 120, -13.1)}, "ln y"),
        ({"values": (308, 12000, 2e-6)}, "kPa"),
    ],
)
def test_what_would_be_a_guess_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        one(**keywords)


@pytest.mark.parametrize(
    ("row", "assumed"),
    [("{T}|{P}|{y}", ("K", "bar")), ("{C}|{MPa}|{y}", ("°C", "MPa")), ("{T}|{P}00|{y}", ("K", "kPa"))],
)
def test_a_unit_is_assumed_where_one_alone_makes_sense(row, assumed):
    data = read(cells(table("T|P|y", row)))
    assert_points(data)
    assert all(f"so {unit} was assumed" in notes(data) for unit in assumed)


def test_a_bare_column_has_one_unit_for_all_its_solutes():
    text = table("Solute|T|P|y", "A|{T}|{P}|{y}") + "\nB|308.15|20|1e-6\nB|308.15|40|2e-6"
    with pytest.raises(InputError, match="MPa or bar"):
        read(cells(text), name="B")


@pytest.mark.parametrize(
    ("header", "row", "keywords"),
    [
        ("T (K)|P (bar)|y", "{C}|{MPa}|{y6}", {"units": {"T": "C", "p": "MPa", "y": "1e-6"}}),
        ("T|P|y (ppm)", "{F}|{P}|{y6}", {"units": {"T": "°F", "y": "ppm mole"}}),
        ("T|P (furlongs)|10^6 y", "{T}|{P}|{y6}", {"units": {"P": "bar", "y": "mole fraction"}}),
        ("T|P|10^3 y", "{T}|{P}|{y6}", {"units": {"y": "10^6 y"}}),
        ("alpha|beta (MPa)|gamma", "{T}|{MPa}|{y}", {"columns": {"T": "alpha", "P": "beta (MPa)", "y": "Gamma"}}),
        ("", "{y}|{T}|{P}", {"columns": {"y": "C", "T": "D", "P": "3"}, "origin": "C7"}),
        ("T|P|y|10^6 y calc", "{T}|{P}|0.1|{y6}", {"columns": {"y": "10^6 y calc"}}),
        ("T|P set (bar)|P cell (bar)|y", "{T}|100|{P}|{y}", {"columns": {"P": "C"}}),
    ],
)
def test_overrides(header, row, keywords):
    assert_points(read(cells(table(header, row)), **keywords))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"units": {"P": "K"}}, "not a known unit"),
        ({"units": {"y": "spoons"}}, "not a known unit"),
        ({"units": {"Q": "K"}}, "no quantity"),
        ({"columns": {"y": "nothing"}}, "not a column"),
        ({"origin": "7C"}, "address"),
        ({"Mw": -1}, "above zero"),
    ],
)
def test_bad_overrides(keywords, message):
    with pytest.raises(InputError, match=message):
        one(**keywords)


def with_density(header, P_factor=1.0, rho_factor=1.0):
    rows = [[308.15, P * P_factor, float(co2.density(308.15, P)) * rho_factor, 1e-6] for P in (120, 150, 180)]
    return read([header.split("|"), *rows])


@pytest.mark.parametrize(
    ("header", "factor"), [("ρ/kg·m–3", 1), ("Density (g/cm³)", 1e-3), ("ρCO2 (mol/L)", 1 / 44.01), ("rho", 1e-3)]
)
def test_density_is_kept_in_standard_units(header, factor):
    data = with_density(f"T (K)|P (bar)|{header}|y", rho_factor=factor)
    assert data.columns["rho"] == pytest.approx(co2.density(308.15, [120, 150, 180]))


def test_density_catches_a_wrong_unit():
    with pytest.raises(InputError, match="P in MPa"):
        with_density("T (K)|P (bar)|rho (kg/m3)|y", P_factor=0.1)
    with pytest.raises(InputError, match="P in bar"):
        with_density("T (K)|P (MPa)|rho (kg/m3)|y")
    with pytest.raises(InputError, match="g/cm³"):
        with_density("T (K)|P (bar)|rho (kg/m3)|y", rho_factor=1e-3)
    assert "differs from CoolProp's" in notes(with_density("T (K)|P (bar)|rho (kg/m3)|y", rho_factor=1.07))
