"""Jouyban-Acree and its neighbours, for two or three solvents."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np

from xlsolub.dataset import FRACTIONS
from xlsolub.errors import InputError, NotApplicableError, counted
from xlsolub.messages import Message, about_model
from xlsolub.models.liquid import wilson
from xlsolub.models.liquid.one_solvent import CONFIRMED
from xlsolub.models.liquid.pure import OnPureSolvents, PureSolubility
from xlsolub.models.model import Equation, Model, Setup, States

JOUYBAN = "Jouyban, Khoubnasabjafari and Acree, Solubility prediction of pyrene in non-aqueous solvent mixtures"
_REVIEW = "Jouyban, J. Pharm. Pharm. Sci. 11 (2008) 32"
_MOST_TERMS = 3
_RANK_TOLERANCE = 1e-7


def _pairs(solvents: int) -> list[tuple[int, int]]:
    return list(combinations(range(1, solvents + 1), 2))


def _log_linear(solvents: int) -> str:
    return " + ".join(f"f{i}*ln(x{i})" for i in range(1, solvents + 1))


def _interaction(letter: str, solvents: int, terms: int, divisor: str = "") -> tuple[str, list[str]]:
    """The sum over pairs of solvents, and its constants: B0, B1, B2, or B0_12 to B2_23 for three solvents."""
    parts, names = [], []
    for i, j in _pairs(solvents):
        own = [f"{letter}{power}{f'_{i}{j}' if solvents > 2 else ''}" for power in range(terms)]
        powers = ("", f"*(f{i} - f{j})", f"*(f{i} - f{j})^2")
        parts.append(f"f{i}*f{j}{divisor}*({' + '.join(map(str.__add__, own, powers))})")
        names += own
    return " + ".join(parts), names


def _plain(solvents: int, terms: int) -> tuple[str, list[str]]:
    text, names = _interaction("B", solvents, terms)
    return f"{_log_linear(solvents)} + {text}", names


def _over_T(solvents: int, terms: int) -> tuple[str, list[str]]:
    text, names = _interaction("J", solvents, terms, "/T")
    return f"{_log_linear(solvents)} + {text}", names


def _with_vant_hoff(solvents: int, terms: int) -> tuple[str, list[str]]:
    numbers = range(1, solvents + 1)
    text, names = _interaction("J", solvents, terms, "/T")
    ends = " + ".join(f"f{i}*(A{i} + B{i}/T)" for i in numbers)
    return f"{ends} + {text}", [f"{letter}{i}" for i in numbers for letter in "AB"] + names


def _check_data(setup: Setup, name: str, needs_T: bool = False) -> None:
    measured = setup.measured
    if measured is None:
        return
    if setup.count is None and all(np.ptp(measured[f]) == 0 for f in FRACTIONS[: setup.solvents]):
        raise NotApplicableError(about_model(name, "is for mixtures, and these data have one composition."))
    if needs_T and "T" not in measured:
        raise NotApplicableError(about_model(name, "needs the temperature, and the data have no T column."))


def _pure(setup: Setup, name: str) -> list[PureSolubility]:
    if setup.measured is None:
        return []
    return [PureSolubility(setup.measured, number, name) for number in range(1, setup.solvents + 1)]


def _can_fit(equation: Equation, measured: States, solvents: int, terms: int) -> bool:
    """Whether there are more points than constants, and compositions enough to tell the terms apart."""
    f = [measured[name] for name in FRACTIONS[:solvents]]
    shapes = [f[i - 1] * f[j - 1] * (f[i - 1] - f[j - 1]) ** k for i, j in _pairs(solvents) for k in range(terms)]
    matrix = np.column_stack([*f, *shapes])
    taken = len(set(equation.points_used_as_inputs(measured).tolist()) - {-1})
    has_dof = len(matrix) > len(equation.parameters) + taken
    return has_dof and bool(np.linalg.matrix_rank(matrix, tol=_RANK_TOLERANCE) == matrix.shape[1])


def _jouyban_acree(
    id: str, name: str, form: Callable[[int, int], tuple[str, list[str]]], citation: str, remark: str
) -> Model:
    usual, parameters = form(2, _MOST_TERMS)
    needs_T, needs_pure = "/T" in usual, "x1" in usual

    def build(setup: Setup) -> Equation:
        _check_data(setup, name, needs_T)
        pure = _pure(setup, name) if needs_pure else []
        forms = {terms: form(setup.solvents, terms) for terms in range(_MOST_TERMS, 0, -1)}
        equations = {terms: OnPureSolvents(f"ln(x) = {text}", names, pure) for terms, (text, names) in forms.items()}
        if setup.options.terms:
            return equations[setup.options.terms]
        if setup.count is not None or setup.measured is None:
            by_count = {len(equation.parameters): equation for equation in equations.values()}
            if setup.count not in by_count:
                counts = ", ".join(map(str, sorted(by_count)))
                raise InputError(
                    f"With {setup.solvents} solvents {id} takes one of {counts} constants, "
                    f"but params holds {setup.count}."
                )
            return by_count[setup.count]
        for terms, equation in equations.items():
            if _can_fit(equation, setup.measured, setup.solvents, terms):
                if terms < _MOST_TERMS:
                    fewer = f"The data support only {counted(terms, 'constant')} for each pair of solvents, not 3."
                    equation.messages = (*equation.messages, Message(fewer))
                return equation
        return equations[1]

    state = ("f1", "T") if needs_T else ("f1",)
    model = Model(id, name, "liquid", f"ln(x) = {usual}", tuple(parameters), state, citation, build, linear=True)
    return replace(model, pure_solvents=needs_pure, own_options=frozenset({"terms"}), remark=remark)


def _build_log_linear(setup: Setup) -> Equation:
    _check_data(setup, "The log-linear rule")
    return OnPureSolvents(f"ln(x) = {_log_linear(setup.solvents)}", (), _pure(setup, "The log-linear rule"))


def _build_wilson(setup: Setup) -> Equation:
    _check_data(setup, "Modified Wilson")
    return wilson.Wilson(setup.solvents, _pure(setup, "Modified Wilson"))


MODELS = (
    _jouyban_acree(
        "jouyban_acree", "Jouyban-Acree", _plain, JOUYBAN,
        "One to three constants for each pair; with three solvents, the pairs 12, 13 and 23 in turn.",
    ),
    _jouyban_acree(
        "jouyban_acree_t", "Jouyban-Acree with temperature", _over_T, _REVIEW,
        "x1 and x2 are the solubilities in the pure solvents at the same T.",
    ),
    _jouyban_acree(
        "jouyban_acree_vant_hoff", "Jouyban-Acree-van't Hoff", _with_vant_hoff, _REVIEW,
        "Needs no measurement in the pure solvents.",
    ),
    Model(
        "log_linear", "Log-linear", "liquid", f"ln(x) = {_log_linear(2)}", (), ("f1",),
        "Yalkowsky and Roseman, in Techniques of Solubilization of Drugs (1981)", _build_log_linear,
        pure_solvents=True, linear=True,
    ),
    Model(
        "modified_wilson", "Modified Wilson", "liquid", wilson.equation_text(2), wilson.parameters(2),
        ("f1",), "Jouyban-Gharamaleki, Chem. Pharm. Bull. 46 (1998) 1058", _build_wilson, pure_solvents=True,
        remark=f"{CONFIRMED} Its fit depends on the unit of x.",
    ),
)  # fmt: skip
