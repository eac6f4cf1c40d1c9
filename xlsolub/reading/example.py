"""Example points. They are computed, not measured, and say so wherever they appear."""

from dataclasses import replace

import numpy as np

from xlsolub.dataset import DataSet, Floats
from xlsolub.messages import Message
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import Setup
from xlsolub.notes import EXAMPLE, flagged, noted
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

DYE_MW = 473.62
DYE_CONSTANTS = [0.0377, -2.4929, 17630.75, -123.0075]  # Orouj's modified Chrastil
LIQUID_CONSTANTS = [4.0, -2300.0, 3.0, -3100.0, 1300.0, 250.0, 100.0]  # Jouyban-Acree-van't Hoff, invented
_MARK = "0271828"
EXAMPLE_NOTE = "These are a template's example points: computed, not measured."


def scatter(count: int, size: float) -> Floats:
    """Factors within 1 ± size that look random, yet are the same on every machine."""
    return np.asarray(1 + size * np.sin(np.arange(1, count + 1) ** 2 * 1.7))


def _computed(model: str, constants: list[float], states: dict[str, Floats], size: float) -> Floats:
    equation = MODELS[model].build(Setup(Solute(Mw=DYE_MW), count=len(constants)))
    exact = np.exp(equation.ln_solubility(np.array(constants), states))
    return np.array([float(f"{value:.3g}") for value in exact * scatter(len(exact), size)])


def _note(origin: str) -> list[Message]:
    return [noted(f"These example points are computed, not measured: {origin}, with a little scatter added.")]


def co2_example() -> DataSet:
    T = np.repeat([308.15, 318.15, 328.15, 338.15], 6)
    P = np.tile([140.0, 170.0, 200.0, 230.0, 260.0, 290.0], 4)
    y = _computed("chrastil_modified", DYE_CONSTANTS, {"T": T, "rho": co2.density(T, P)}, 0.05)
    notes = _note("the modified Chrastil equation for a photochromic dye")
    return DataSet({"T": T, "P": P, "y": y}, np.arange(2, len(T) + 2), "Example dye (computed)", DYE_MW, messages=notes)


def liquid_example() -> DataSet:
    f1 = np.tile(np.arange(6) / 5, 3)
    states = {"f1": f1, "f2": 1 - f1, "T": np.repeat([288.15, 298.15, 308.15], 6)}
    x = _computed("jouyban_acree_vant_hoff", LIQUID_CONSTANTS, states, 0.02)
    notes = _note("the Jouyban-Acree-van't Hoff equation for an invented solute")
    return DataSet(
        states | {"x": x}, np.arange(2, len(x) + 2), "Example solute (computed)", messages=notes, basis="mole"
    )


EXAMPLES = {"co2": co2_example, "liquid": liquid_example}


def marked(values: Floats) -> Floats:
    """Computed solubilities for a template: three figures, then digits that no measurement ends in."""
    return np.array([float(f"{value:.2e}".replace("e", f"{_MARK}e")) for value in values])


def with_example_note(data: DataSet) -> DataSet:
    """The data, with a note if any point is a template's example, whatever has become of its remark."""
    count = sum(f"{value:.9e}"[4:].startswith(_MARK) for value in data.solubility)
    if not count:
        return data
    note = noted(EXAMPLE_NOTE, EXAMPLE)
    if count < len(data):
        note = flagged(
            f"{count} of the {len(data)} points are a template's computed examples. Clear them and fit again."
        )
    return replace(data, messages=[note, *data.messages])
