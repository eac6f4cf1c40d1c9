"""Solutes in CO2: what is common to the measured solutes, and a library of each one's constants."""
