"""Three more tables of each of the kinds 17 to 33, in other layouts and languages. Names and numbers are invented.

Rows end with a semicolon or a line break. Each expected result is what the table says, worked out by hand.
"""

from typing import NamedTuple


class Read(NamedTuple):
    text: str
    values: list  # each set's solubilities
    T: float | None = None  # of the first point, in K
    solvents: tuple | None = None  # of the first set
    name: str | None = None
    warns: str | None = None  # a pattern; with none, there may be no warning
    Mw: float | None = None
    f1: list | None = None


class Refused(NamedTuple):
    text: str
    cause: str  # a pattern


CO2 = "308|120|1e-6;308|200|2e-6;318|120|8e-7;318|200|3e-6"
Y = [1e-6, 2e-6, 8e-7, 3e-6]


def _each(row, rows=CO2):
    return ";".join(row.format(line) for line in rows.split(";"))


def _solute(name, omega, factor=1):
    rows = [line.split("|") for line in CO2.split(";")]
    return ";".join(f"{'' if i else name}|{omega}|{T}|{P}|{factor * float(y):g}" for i, (T, P, y) in enumerate(rows))


def _times(factor):
    return [factor * y for y in Y]


KINDS = {
    "17 a bound in a status column": [
        Read("Solvent|Relation|Solubility (g/L);water|<|0.1;ethanol||12;acetone||30;DMF|>|100", [[12], [30]]),
        Read("T (°C)|Löslichkeit (g/L)|Bemerkung;10|4|;20|6|;30|9|;40|10|alles gelöst", [[4, 6, 9]], 283.15),
        Read(
            "Solvent|S (mg/mL)|Uitslag;water|1|gemeten;ethanol|12|gemeten;DMSO|80|boven het bereik",
            [[1], [12], [80]],
            warns="boven het bereik",
        ),
    ],
    "18 the temperature beside the table": [
        Read("Temperatur|35|°C||Lösungsmittel|Löslichkeit (g/L);||||water|2;||||ethanol|9", [[2], [9]], 308.15),
        Read("Solvent|S (g/L)|Temp (K)|318;water|2||;ethanol|9|Mw|180;acetone|4||", [[2], [9], [4]], 318, Mw=180),
        Read(
            "Solvant|Solubilité (g/L)||;water|2||;ethanol|9||Température (°C);acetone|4||50",
            [[2], [9], [4]],
            323.15,
        ),
    ],
    "19 constants in the first row": [
        Read(
            "Unit|Solvent 1|Solvent 2|w1|bath T (°C)|Solubility;mg/mL|ethanol|water|0|25|1;|||0.5||6;|||1||9",
            [[1, 6, 9]],
            298.15,
            ("ethanol", "water"),
        ),
        Read("Temperatur (°C)|Löslichkeit|Einheit|Lösungsmittel;10|4|g/L|ethanol;20|6||;30|9||", [[4, 6, 9]], 283.15),
        Read(
            "exp_T|solv_1|solv_2|mass_frac1|api_solubility|solubility_unit;"
            "308|acetone|water|0.1|2|mM;|||0.5|7|;|||0.9|8|",
            [[2, 7, 8]],
            308,
            ("acetone", "water"),
        ),
    ],
    "20 a row of data that looks like a header": [
        Read(
            "Solubility (g/100 g);Salt|10 °C|20 °C|30 °C;KCl|31|34|37;Y(NO3)3||123|135;NaF|3.9|4|4.2",
            [[31, 34, 37], [3.9, 4, 4.2], [123, 135]],
        ),
        Read(
            "Löslichkeit (g/L);Lösungsmittel|283 K|293 K|303 K;ethanol|3|4|5;p-cymene|1||2;acetone|7|8|9",
            [[3, 4, 5], [1, 2], [7, 8, 9]],
        ),
        Read(
            "Code|S at 10 °C (g/L)|S at 20 °C (g/L)|S at 30 °C (g/L);A7|1|2|3;X2|4|5|;W1||8|9",
            [[1, 2, 3], [4, 5], [8, 9]],
        ),
    ],
    "21 two candidates for the molar mass": [
        Read("mr|Molecular weight|T (K)|P (bar)|y;" + _each("71|262|{}"), [Y], Mw=262),
        Refused("Molmasse|Mw|T (K)|P (bar)|y;" + _each("44|262|{}"), "Molmasse.*Mw.*Mw_column"),
        Read("T (K)|P (bar)|y|MR;" + _each("{}|71"), [Y], warns="MR", Mw=71),
    ],
    "22 two identifiers of one solvent": [
        Read(
            "Solvent CAS|Solvent InChIKey|x;64-17-5|LFQ-N|0.02;67-64-1|CSC-N|0.05", [[0.02], [0.05]], None, ("64-17-5",)
        ),
        Read("Lösungsmittel|Solvent|S (g/L);Wasser 1a|water|2;Äthanol|ethanol|9", [[2], [9]], None, ("water",)),
        Read(
            "solvent_smiles|T (K)|solvent_inchi|x;"
            "CCCl|283|InChI=1S/a|0.01;|293||0.02;CCBr|283|InChI=1S/b|0.03;|293||0.04",
            [[0.01, 0.02], [0.03, 0.04]],
            283,
            ("CCCl",),
        ),
    ],
    "23 several solutes under an unknown header": [
        Read(
            "Harz|Lösungsmittel|Löslichkeit (g/L);R1|water|1;|ethanol|2;R2|acetone|3;|toluene|4",
            [[1], [2], [3], [4]],
            name="R1",
        ),
        Read(
            "Solvent|Pigment|S (g/L);water|red|1;ethanol|blue|2;acetone|red|3;toluene|blue|4",
            [[1], [2], [3], [4]],
            name="red",
        ),
        Read(
            "Solvent|S (g/L)|Kleurstof;water|1|rood;ethanol|2|rood;acetone|3|geel",
            [[1], [2], [3]],
            warns="rood.*geel|geel.*rood",
        ),
    ],
    "24 a row for each quantity, with an unknown label": [
        Refused("Cs_AB|0.02|0.05|0.09;w1|1|0.5|0;w2|0|0.5|1", "Cs_AB"),
        Refused("x1|0.2|0.4|0.6|0.8;x2|0.8|0.6|0.4|0.2;Gehalt|3||5|6", "Gehalt"),
        Refused("Mezclas;f1|0.1|0.5|0.9;f2|0.9|0.5|0.1;Cq|2e-5|5e-5|9e-5;Cz|1e-5|2e-5|3e-5", "Cq"),
    ],
    "25 a matrix with an unknown corner": [
        Read("Löslichkeit (g/L);Wirkstoff|283 K|293 K|303 K;A1|1|2|3;B2||5|6", [[1, 2, 3], [5, 6]], 283, name="A1"),
        Read("Solubility (mg/mL);Oplosmiddel|25 °C|40 °C;water|1|2;ethanol|5|", [[1, 2], [5]], 298.15, ("water",)),
        Read(
            "Solubilité (g/L);Sel|0|10|20|30;nitre|13|21|32|46;alun|3|4|6|8",
            [[13, 21, 32, 46], [3, 4, 6, 8]],
            273.15,
            name="nitre",
        ),
    ],
    "26 one fraction twice": [
        Read(
            "T (K)|x2 (solute-free)|x2|x1;298|0|0|0.01;298|0.3|0.294|0.02;298|0.7|0.665|0.05;298|1|0.92|0.08",
            [[0.01, 0.02, 0.05, 0.08]],
            f1=[0, 0.3, 0.7, 1],
        ),
        Read(
            "Temperatur (K)|Löslichkeit x|x ethanol|x0 ethanol;"
            "298|0.01|0|0;|0.02|0.294|0.3;|0.05|0.665|0.7;|0.08|0.92|1",
            [[0.01, 0.02, 0.05, 0.08]],
            f1=[0, 0.3, 0.7, 1],
        ),
        Read(
            "T = 298 K;x1|x2|x3|x2s;0.01|0|0.99|0;0.02|0.294|0.686|0.3;0.05|0.665|0.285|0.7;0.08|0.92|0|1",
            [[0.01, 0.02, 0.05, 0.08]],
            f1=[0, 0.3, 0.7, 1],
        ),
    ],
    "27 solvents' names that start with a number": [
        Read(
            "Solvent|T (°C)|S (g/L);0.1 M HCl|37|4;5% dextrose|37|2;20% ethanol|37|6",
            [[4], [2], [6]],
            310.15,
            ("0.1 M HCl",),
        ),
        Read("Löslichkeit (g/L)|Lösungsmittel;1|water;3|10% ethanol;8|30% ethanol", [[1], [3], [8]]),
        Read(
            "Solubility (g/L);Solvent|25 °C|37 °C;2 M urea|1|2;40% PEG 400||5;water|0.1|0.2", [[1, 2], [0.1, 0.2], [5]]
        ),
    ],
    "28 a column for each solute": [
        Read(
            "T (K)|Löslichkeit von A (g/L)|Löslichkeit von B (g/L);283|1|5;293|2|;303|3|7",
            [[1, 2, 3], [5, 7]],
            name="A",
        ),
        Read("Solubility of 1 (mg/mL)|Solubility of 2 (mg/mL)|t (°C);1|5|10;2|6|20", [[1, 2], [5, 6]], name="1"),
        Read(
            "T (°C)|10|20|30;Solubility of KCl in water (g/100 g)|31|34|37;Solubility of NaF in water (g/100 g)|3|4|5",
            [[31, 34, 37], [3, 4, 5]],
            name="KCl",
        ),
    ],
    "29 an unknown fluid": [
        Refused("Löslichkeit von Velorin in Novec 649 bei hohem Druck;T (K)|P (bar)|y;" + CO2, "Novec 649"),
        Refused("T (K)|P (bar)|y in Solkane;" + CO2, "Solkane"),
        Refused("Solubilidad de velorina en Fluidex;P (bar)|308 K|318 K;120|1e-6|;200|2e-6|3e-6", "Fluidex"),
    ],
    "30 a logarithm said in words": [
        Read("Endpoint|T (K)|Solubility (g/L);Log solubility|283|1;|293|2", [[10, 100]]),
        Read("T (K)|Löslichkeit|Einheit|Skala;283|1|g/L|log10;293|30|g/L|linear;303|2|g/L|log10", [[10, 30, 100]]),
        Refused("Log solubility of velorin in ethanol;T (K)|S (g/L);283|1.2;293|1.4", "Log solubility"),
    ],
    "31 a block that has lost its name": [
        Read(
            ";".join(
                [
                    "Stoff|w|T (K)|P (bar)|y",
                    _solute("A", 0.4),
                    _solute("", 0.3, 9),
                    _solute("B", 0.2, 2),
                    _solute("C", 0.45, 3),
                ]
            ),
            [_times(2), _times(3)],
            name="B",
        ),
        Read(
            ";".join(
                [
                    "Solute|ω|T (K)|P (bar)|y",
                    _solute("A", 0.4),
                    _solute("B", 0.2, 2),
                    _solute("", 0.3, 2.1),
                    _solute("C", 0.45, 3),
                ]
            ),
            [Y, _times(3)],
        ),
        Read(
            ";".join(
                [
                    "Compuesto|omega|T (K)|P (bar)|y",
                    _solute("A", 0.4),
                    _solute("B", 0.2, 2),
                    _solute("C", 0.1, 3),
                    _solute("", 0.5, 30),
                ]
            ),
            [Y, _times(2)],
        ),
    ],
    "32 a value and a unit column": [
        Read("Solvent|T (K)|Value|Unit;water|283|2|g/L;water|293|3|g/L;ethanol|283|0.1|mol/L", [[2, 3], [0.1]]),
        Read("Stoff|T (K)|Wert|Einheit|x;A|283|||0.01;A|293|||0.02;B|283|4|g/L|;B|293|5|g/L|", [[0.01, 0.02], [4, 5]]),
        Read(
            "unit|solute|T_K|reported_value|x;g/kg|B|283|4|;g/kg|B|293|5|;wt %|A|283|3|0.01;wt %|A|293|6|0.02",
            [[4, 5], [0.01, 0.02]],
        ),
    ],
    "33 placeholders for the temperatures": [
        Refused("Solubility (g/L);Solvent|T1|T2|T3;water|1|2|4;ethanol|20|31|45", "^The temperatures"),
        Refused("w1|x (T1)|x (T2)|x (T3);0|0.001|0.002|0.003;0.5||0.02|0.03;1|0.04|0.05|0.06", "^The temperatures"),
        Refused("Druck (bar)|Temp A|Temp B;120|1e-6|8e-7;200|2e-6|3e-6", "^The temperatures"),
    ],
    "other faults": [
        Read(
            "Solvent 2|Solvent 1|w1|T (K)|x;water|ethanol|0|298|0.001;water|ethanol|1|298|0.02",
            [[0.001, 0.02]],
            solvents=("ethanol", "water"),
        ),
        Read("Solvent|S (g/L);water|1;ethanol|12;water|1.1", [[1, 1.1], [12]]),
        Read("Solvent|S (g/L);water|1;ethanol|10-20;acetone|3;toluene|4", [[1], [3], [4]]),
        Read("Solvent|S (g/L);water|1;ethanol|2;;Temperature (°C)|40", [[1], [2]], 313.15),
        Read("Unit|mg/mL;T (K)|Solubility;283|0.001;293|0.002", [[0.001, 0.002]]),
        *(
            Read(f"T (K)|P (bar)|{unit};308|120|1;308|200|4", [[1 / 1001, 4 / 1004]])
            for unit in ("g oil/kg CO2", "g extract/kg CO2", "mg oil/g CO2", "Solubility (g caffeine/kg CO2)")
        ),
        Read(
            "mole fraction solubility (1000 x) of A in 12 solvents at p = 101.2 kPa;"
            "T/K|methanol|ethanol|acetone;283.15|1|3|5;293.15|2|4|6",
            [[0.001, 0.002], [0.003, 0.004], [0.005, 0.006]],
            solvents=("methanol",),
            name="A",
        ),
        *(
            Read(f"Solute|{name};T (K)|P (bar)|y;{CO2}", [Y], name=name)
            for name in ("p-toluenesulfonamide", "Caffeine 99 wt%", "Compound X", "t-stilbene", "1234")
        ),
        Read("Solvent|S (g/L)|T = 40 °C;water|1|;ethanol|2|", [[1], [2]], 313.15),
        Read("Solvent|S (g/L)|Wärme;water|1|40;ethanol|2|40;THF|3|40", [[1], [2], [3]], warns="Wärme"),
        Read("Slurries were stirred overnight at 40 °C;Solvent|S (g/L);water|1;ethanol|2", [[1], [2]], warns="40 °C"),
        Read("Solvent|S (g/L)||Drying temperature (°C)|60;water|1|||;ethanol|2|||", [[1], [2]], warns="Drying"),
        Read("P (bar)|y at 308 K||Temperature (K)|350;120|1e-6|||;200|2e-6|||", [[1e-6, 2e-6]], 308),
        Read("Solvent|S (g/L);water|0.35;20% PEG 400|12.9;toluene|0.62", [[0.35], [12.9], [0.62]]),
        Read("Solvent|S (g/L);water|n/a;ethanol|2;toluene|3", [[2], [3]], solvents=("ethanol",)),
        Read("Solvent|S (g/L);water|1;|40;toluene|3", [[1, 40], [3]], warns="factor of 40"),
        Refused("Solvent|S (g/L);|1;|2", "solvent's name is missing"),
        Read(
            "Compound:|velorin||Date|2024-01-03;Temperature:|37 °C||Operator|AB;;Medium|S (g/L);FaSSIF|12;water|3",
            [[12], [3]],
            310.15,
            name="velorin",
        ),
        Read("Solvent|S (g/L)|All dissolved?;water|1|no;ethanol|10|no;DMSO|100|yes", [[1], [10]]),
        Read("Solvent|S (g/L)|is_upper_bound;water|1|1;ethanol|10|0;DMSO|100|0", [[10], [100]]),
        Read("Solvent|S (g/L)|censored;water|1|1;ethanol|10|0", [[1], [10]], warns="censored"),
        Read("Solvent|S (g/L);water|1;DMSO|100*;* all solid dissolved", [[1], [100]], warns="all solid dissolved"),
        Read("T (K)|S (g/L)|Grootheid;283|1|logaritme van S;293|2|logaritme van S", [[1, 2]], warns="logaritme"),
        Read("T (K)|x;283|0.01;|see below;303|0.03", [[0.01], [0.03]], warns="see below"),
        Read("velorin + Fluidex;T (K)|P (bar)|y;" + CO2, [Y], warns="Fluidex"),
        Refused("Fluid|Fluidex;T (K)|P (bar)|y;" + CO2, "Fluidex under pressure"),
        Refused("T (K)|P (bar)|y||Medium|Fluidex;" + CO2, "Fluidex under pressure"),
        Refused("T (K)|S (g/L);283|1 %;293|2", "'1 %', which is not a number"),
        Refused("T (K)|T (°C)|x;283.15|20|0.01;293.15|30|0.02", "Both.*could be T"),
        Refused("Mw|4;T (K)|P (bar)|y;" + CO2, "not a molar mass"),
    ],
}
