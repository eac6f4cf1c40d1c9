"""What Check installation tries. test_vba_macros.py and test_calc.py calculate it."""

import re

import openpyxl

from xlsolub.functions import FUNCTIONS
from xlsolub.hosts.selftest import write_self_test


def test_it_tries_a_function_of_every_group(tmp_path):
    write_self_test(path := tmp_path / "self-test.xlsx")
    formulas = " ".join(str(row[-1]) for row in openpyxl.load_workbook(path).worksheets[0].values)
    tried = {FUNCTIONS[name].group for name in re.findall(r"SOLUB_\w+", formulas)}
    assert tried == {function.group for function in FUNCTIONS.values()}
