"""The options' declarations, and what must agree with them."""

import inspect
from pathlib import Path

import pytest

import xlsolub
from tests.support import dye_frame
from xlsolub.cli import main
from xlsolub.functions import FUNCTIONS
from xlsolub.models.catalogue import MODELS
from xlsolub.options import OPTIONS, Scope, make_options, option_names, pairs_in_text


@pytest.mark.parametrize("option", OPTIONS.values(), ids=OPTIONS)
def test_an_example_sets_its_option_alone(option):
    assert make_options(pairs_in_text(option.example)).given() == [option.name]


def test_the_manual_has_each_option_as_it_is_declared():
    page = (Path(__file__).parents[1] / "docs" / "fitting.md").read_text(encoding="utf-8")
    rows = [line for line in page.partition("## Options")[2].splitlines() if line.startswith("| `")]
    of_the_reader = 1
    assert rows[:-of_the_reader] == [
        f"| `{one.example}` | {one.scope.value} | {one.help} |" for one in OPTIONS.values()
    ]


def test_only_declared_options_are_said_to_be_used():
    assert set().union(*(model.own_options for model in MODELS.values())) <= set(option_names(Scope.MODEL))
    named = {use for function in FUNCTIONS.values() for use in function.uses if isinstance(use, str)}
    assert named <= {*OPTIONS, "T_unit", "P_unit", "y_unit"}


def test_a_flag_is_checked_as_its_option_is(capsys):
    assert main(["fit", "--example", "--objective", "least"]) == 2
    assert "choose from log, aard, relative" in capsys.readouterr().err


def test_a_model_left_out_is_the_one_that_suits_though_the_signature_names_the_blend():
    few = dye_frame((318,), (150, 200))
    assert inspect.signature(xlsolub.fit).parameters["model"].default == "blend"
    assert xlsolub.fit(few).model == "population"
    with pytest.raises(xlsolub.InputError):
        xlsolub.fit(few, "blend")
