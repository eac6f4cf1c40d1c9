"""Whether Excel would offer to repair a file: the Open XML schemas, and Excel's limits on formulas."""

import re
import zipfile
from itertools import accumulate
from xml.etree import ElementTree

from openxml_audit import OpenXmlValidator

# From "Excel specifications and limits". The validator does not look inside formulas.
LONGEST_FORMULA, LONGEST_TEXT_IN_A_FORMULA, DEEPEST_NESTING = 8192, 255, 64
FORMULA_TAGS = {"f", "formula", "formula1", "formula2", "definedName"}
QUOTED = re.compile(r"""  "(?:[^"]|"")*"  |  '(?:[^']|'')*'  """, re.VERBOSE)


def formula_fault(formula):
    if len(formula) > LONGEST_FORMULA:
        return f"is over {LONGEST_FORMULA} characters"
    texts = (text[1:-1].replace('""', '"') for text in QUOTED.findall(formula))
    if any(len(text) > LONGEST_TEXT_IN_A_FORMULA for text in texts):
        return f"holds a text of over {LONGEST_TEXT_IN_A_FORMULA} characters"
    bare = QUOTED.sub("", formula)
    depths = [0, *accumulate(1 if bracket == "(" else -1 for bracket in re.findall(r"[()]", bare))]
    if '"' in bare or min(depths) < 0 or depths[-1] != 0:
        return "has unpaired quotes or brackets"
    if max(depths) > DEEPEST_NESTING:
        return f"is nested over {DEEPEST_NESTING} deep"
    return None


def faults(path):
    """A line for each fault in a workbook or an add-in."""
    found = [str(error) for error in OpenXmlValidator().validate(path).errors]
    with zipfile.ZipFile(path) as package:
        for part in package.namelist():
            if re.fullmatch(r"xl/(workbook|worksheets/\w+|charts/chart\d+)\.xml", part):
                for node in ElementTree.fromstring(package.read(part)).iter():
                    if node.tag.rpartition("}")[2] in FORMULA_TAGS and (fault := formula_fault(node.text or "")):
                        found.append(f"{part}: a formula {fault}: {node.text[:100]}")
    return found


def assert_valid(path):
    found = faults(path)
    assert not found, "\n".join([f"{path} has {len(found)} faults:", *found[:20]])
