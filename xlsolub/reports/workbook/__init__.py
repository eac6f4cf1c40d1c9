"""The writer through which every workbook goes, and its language of formulas."""
