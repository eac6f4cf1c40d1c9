"""The lists that help a user to find a function."""

from collections import Counter

from xlsolub.functions import FUNCTIONS
from xlsolub.functions.everyday import EVERYDAY, SUPERSEDED, WHICH_PREDICTION, category
from xlsolub.models.catalogue import MODELS


def test_the_lists_name_functions_that_exist_and_recommend_none_that_is_superseded():
    recommended = {*EVERYDAY, *WHICH_PREDICTION, *SUPERSEDED.values()}
    assert recommended | set(SUPERSEDED) <= set(FUNCTIONS)
    assert not recommended & set(SUPERSEDED)


def test_the_function_wizard_keeps_the_everyday_twelve_apart():
    counts = Counter(map(category, FUNCTIONS.values()))
    assert counts["Solubility"] == 12
    assert counts["Solubility: one model"] == len(MODELS)
    assert counts["Solubility: superseded"] == len(SUPERSEDED)
    assert max(map(len, counts)) <= 32  # Excel's limit
