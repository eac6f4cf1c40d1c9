"""The two templates to start from: one for CO2, and one for liquid solvents."""
