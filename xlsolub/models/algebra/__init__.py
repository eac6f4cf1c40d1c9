"""Equations as text: read into a tree, solved for the solubility, run by numpy and written out again."""
