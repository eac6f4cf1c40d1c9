"""The size of every unit, stated once for the reader, for arguments and for answers."""

from xlsolub.properties import co2, solute

ATMOSPHERE = 1.01325  # bar
_PSI = 0.06894757293168  # bar

# (factor, offset) to K and to bar.
TEMPERATURES = solute.TEMPERATURES  # kept there, as a solute reads its own melting point
BARS = {
    "bar": 1.0, "MPa": 10.0, "kPa": 0.01, "Pa": 1e-5, "GPa": 1e4, "hPa": 1e-3, "mbar": 1e-3, "kbar": 1e3,
    "atm": ATMOSPHERE, "psi": _PSI, "ksi": 1e3 * _PSI, "mmHg": ATMOSPHERE / 760, "torr": ATMOSPHERE / 760,
    "kgf/cm²": 0.980665,
}  # fmt: skip
PRESSURES = {name: (factor, 0.0) for name, factor in BARS.items()} | {
    f"{name} gauge": (factor, ATMOSPHERE) for name, factor in BARS.items()
}

# These go by their tidied, lower-case spellings, in which µ is u.
GRAMS = {"ng": 1e-9, "ug": 1e-6, "mcg": 1e-6, "mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6, "tonne": 1e6, "lb": 453.59237}
KILOGRAMS = {name: size / 1e3 for name, size in GRAMS.items()}
MOLES = {"nmol": 1e-9, "umol": 1e-6, "mmol": 1e-3, "mol": 1.0, "kmol": 1e3}
LITRES = {"ml": 1e-3, "cm3": 1e-3, "cc": 1e-3, "dl": 0.1, "l": 1.0, "dm3": 1.0, "m3": 1e3}
HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "hr": 1.0, "hour": 1.0, "d": 24.0, "day": 24.0}
DURATIONS = HOURS | {"sec": HOURS["s"], "seconds": HOURS["s"], "minutes": HOURS["min"], "hours": 1.0, "days": 24.0}
HOURS_PER_YEAR = 8760.0
YEARS = dict.fromkeys(("y", "yr", "year", "a"), HOURS_PER_YEAR)  # only in a flow
VOLUMES = LITRES | {"litre": 1.0, "litres": 1.0, "liter": 1.0, "liters": 1.0, "ft3": 28.316846592}
_BTU = 1.05505585262  # kJ
_KILOJOULES = {"j": 1e-3, "kj": 1.0, "mj": 1e3, "gj": 1e6, "kcal": 4.1868, "btu": _BTU, "mmbtu": 1e6 * _BTU}
KILOWATT_HOURS = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3} | {name: size / 3600 for name, size in _KILOJOULES.items()}
KILOWATTS = {"w": 1e-3, "kw": 1.0, "mw": 1e3, "hp": 0.74569987158227} | {
    f"{name}/h": size / 3600 for name, size in _KILOJOULES.items()
}
GRAMS_PER_MOLE = {"g/mol": 1.0, "kg/kmol": 1.0, "da": 1.0, "kg/mol": 1e3}

# kg/m³ of CO2, for the two bases to which any ratio to a volume reduces.
CO2_DENSITIES = {"g/L": 1.0, "mol/L": co2.MW}
POUND_DENSITIES = dict.fromkeys(("lb/ft3", "lb/cuft", "pcf"), GRAMS["lb"] / VOLUMES["ft3"])  # in kg/m³
