"""Every message in the source can be written in any units: its temperatures and pressures are typed values."""

import ast
import re
from functools import cache
from string import Formatter

import pytest

from tests.support import ROOT
from xlsolub import messages
from xlsolub.units import make_units

PSI = 0.45359237 * 9.80665 / 0.0254**2 / 1e5  # bar
# A value of each kind in its standard unit, and the same in °F, psig and lb/h by their definitions.
SAMPLES = {
    "Temperature": (313.15, 104, "°F"),
    "TemperatureDifference": (5, 9, "°F"),
    "Pressure": (1.01325 + 2000 * PSI, 2000, "psi gauge"),
    "PressureDifference": (20 * PSI, 20, "psi"),
    "Flow": (30 * 0.45359237, 30, "lb/h"),
}
FIGURE_WITH_UNIT = re.compile(r"[\d}] ?(?:K|bar|kg/h)(?![\w/])")
NOT_VALUES = {"code", "severity", "rows"}


@cache
def source():
    """(file and line, node) for the whole package."""
    found = []
    for path in sorted((ROOT / "xlsolub").rglob("*.py")):
        name, nodes = path.relative_to(ROOT / "xlsolub").as_posix(), ast.walk(ast.parse(path.read_bytes()))
        found += [(f"{name}:{node.lineno}", node) for node in nodes if hasattr(node, "lineno")]
    return found


def name_of(node):
    return getattr(node, "attr", None) or getattr(node, "id", None) or getattr(node, "name", None) or ""


def called(node):
    return name_of(node.func) if isinstance(node, ast.Call) else ""


@cache
def assigned():
    """For each file and name, what is assigned to it anywhere in the file."""
    found = {}
    for place, node in source():
        if isinstance(node, ast.Assign | ast.AugAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                found.setdefault((place.split(":")[0], name_of(target)), []).append(node.value)
    return found


def texts(place, node, follow=True):
    """The texts that an expression may give, with {} for an f-string's fields. A name is followed once."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    elif isinstance(node, ast.Name) and follow:
        for value in assigned().get((place.split(":")[0], node.id), []):
            yield from texts(place, value, follow=False)
    elif isinstance(node, ast.IfExp | ast.BinOp | ast.BoolOp):
        for child in ast.iter_child_nodes(node):
            yield from texts(place, child, follow)


def kind_of(node):
    return name_of(node.args[0]) if called(node) == "Span" else called(node)


def values_of(call):
    return {one.arg: one.value for one in call.keywords if one.arg not in NOT_VALUES}


def makes_a_message(node):
    """A call of Message, or of a helper that is handed a template and typed values."""
    return called(node) == "Message" or (called(node) and any(kind_of(v) in SAMPLES for v in values_of(node).values()))


def templates():
    """(place, template, the expression of each value) for each template that a call with values may be given."""
    for place, node in source():
        if makes_a_message(node) and (values := values_of(node)):
            yield from ((place, text, values) for argument in node.args for text in texts(place, argument))


def test_every_field_of_a_template_has_a_value():
    missing = [
        (place, name)
        for place, node in source()
        if called(node) == "Message" and isinstance(node.args[0], ast.Constant) and None not in values_of(node)
        for _, name, _, _ in Formatter().parse(node.args[0].value)
        if name is not None and name not in values_of(node)
    ]
    assert missing == []


def test_no_template_with_values_is_an_f_string():
    """A brace in a user's text would be taken for a field."""
    with_values = [(place, node) for place, node in source() if called(node) == "Message" and values_of(node)]
    assert [place for place, node in with_values if isinstance(node.args[0], ast.JoinedStr)] == []


def test_every_typed_value_is_written_in_fahrenheit_and_psig():
    units, seen = make_units("F, psig, lb/h"), set()
    for place, template, values in templates():
        for _, name, spec, conversion in Formatter().parse(template):
            node = values.get(name)
            if (kind := kind_of(node)) in SAMPLES:
                (standard, expected, unit), quantity = SAMPLES[kind], getattr(messages, kind)
                value = messages.Span(quantity, standard, standard) if called(node) == "Span" else quantity(standard)
                figure, written = messages.Message(f"{{x:{spec}}}", x=value).render(units).split(" ", 1)
                assert (float(figure.replace(",", "")), written) == (pytest.approx(expected), unit), place
                assert not conversion, place
                seen.add(kind)
    assert seen >= {"Temperature", "Pressure", "PressureDifference"}


def test_no_message_or_error_has_a_figure_in_kelvin_or_bar_in_its_text():
    """The reader is exempt: it quotes the table as it was typed, and says what that came to in K and bar."""
    written_out = [
        (place, text)
        for place, node in source()
        if makes_a_message(node) or re.fullmatch(r"joined|warn|\w+Error", called(node))
        if not place.startswith("reading/")
        for argument in (*node.args, *(one.value for one in node.keywords))
        for text in texts(place, argument)
        if FIGURE_WITH_UNIT.search(text)
    ]
    assert written_out == []


def test_no_sentence_about_a_fit_is_put_together_in_kelvin_or_bar():
    """Where messages are made, an f-string with a unit would reach one by some way that the test above cannot see."""
    parts = ("fitting/", "diagnostics/", "design/", "functions/", "problem.py", "api.py")
    built = [(place, node) for place, node in source() if isinstance(node, ast.JoinedStr) and place.startswith(parts)]
    # A figure and its unit with no words are an argument, which is read back and not shown.
    worded = [(place, text) for place, node in built for text in texts(place, node) if text not in ("{} K", "{} bar")]
    assert [place for place, text in worded if FIGURE_WITH_UNIT.search(text)] == []


def test_no_typed_value_is_put_in_an_f_string():
    """There it would be written in the standard unit, whatever was asked for."""
    fields = [(place, node.value) for place, node in source() if isinstance(node, ast.FormattedValue)]
    assert [place for place, value in fields if called(value) in (*SAMPLES, "Span", "Message")] == []


def test_no_code_converts_a_finished_sentence():
    assert [place for place, node in source() if name_of(node).startswith(("reword", "speaking"))] == []
