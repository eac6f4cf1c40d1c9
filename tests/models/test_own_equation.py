"""The user's own equation. The data are computed, and the expected fits are the built-in ones or the generators'."""

import random
import re

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.support import DYE_MW, ROOT, block, cosolvent_frame, dye_frame, liquid_frame
from xlsolub import InputError, call
from xlsolub.cli import main
from xlsolub.models.catalogue import MODELS, find_model
from xlsolub.models.expression import correlation
from xlsolub.models.model import Setup
from xlsolub.problem import make_problem
from xlsolub.properties import co2

CHRASTIL = "ln(y) = a + b*ln(rho) + c/T"
SOLUTE = {"Mw": DYE_MW, "Tm": 420}
EXPLICIT = [model for model in MODELS.values() if not (model.whole_solute or model.on_request)]


def data_for(model):
    if "f1" in model.state:
        return liquid_frame(noise=0.03)
    if model.family == "liquid":
        return liquid_frame(np.linspace(283, 323, 7), fractions=(1,), noise=0.03).drop(columns="f1")
    return cosolvent_frame((0.01, 0.02, 0.04), 0.03) if model.family == "cosolvent" else dye_frame(noise=0.03)


@pytest.mark.parametrize("model", EXPLICIT, ids=lambda model: model.id)
def test_a_built_in_equation_as_text_gives_the_built_in_fit(model):
    built_in, own = (xlsolub.fit(data_for(model), name, SOLUTE) for name in (model.id, model.equation))
    assert own.model == model.equation
    assert own.params == pytest.approx(built_in.params, rel=1e-6)
    assert (own.aicc, own.determined) == (pytest.approx(built_in.aicc, rel=1e-9), built_in.determined)


@pytest.mark.parametrize("model", ["lambda_h", "modified_wilson"])
def test_a_nonlinear_one_in_other_letters_finds_the_same_minimum(model):
    data, text = data_for(MODELS[model]), MODELS[model].equation.replace("lambda", "q")
    assert xlsolub.fit(data, text, SOLUTE).values == pytest.approx(xlsolub.fit(data, model, SOLUTE).values, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "true", "y"),
    [
        ("y = a*rho^b*exp(c/T)", [3e-18, 7, -6000], lambda T, P, r: 3e-18 * r**7 * np.exp(-6000 / T)),
        ("ln(y) = a + b*rho^n + c/T", [-3, 0.4, 0.45, -5000], lambda T, P, r: np.exp(-3 + 0.4 * r**0.45 - 5000 / T)),
        ("ln(y) = b/(T + d) + k*ρ", [-2500, -150, 0.006], lambda T, P, r: np.exp(-2500 / (T - 150) + 0.006 * r)),
        ("y = a + b*P + c*T", [-2e-4, 3e-7, 1e-6], lambda T, P, r: -2e-4 + 3e-7 * P + 1e-6 * T),
        ("1/y = a + b/rho² + c/T", [-50, 9e7, 4e4], lambda T, P, r: 1 / (-50 + 9e7 / r**2 + 4e4 / T)),
        ("LOG10(y2) = A − H/(R×T)", [2, 40000], lambda T, P, r: 10 ** (2 - 40000 / (8.314462618 * T))),
        ("ln(y/(1 - y)) = a + b*P", [-3, 0.01], lambda T, P, r: 1 / (1 + np.exp(3 - 0.01 * P))),
        ("-ln(y) = a - -b*T**-2 - P^0.5", [28, 2e5], lambda T, P, r: np.exp(-28 - 2e5 / T**2 + P**0.5)),
        ("sqrt(y) = a*(1 - exp(-P/b))", [0.02, 150], lambda T, P, r: (0.02 * (1 - np.exp(-P / 150))) ** 2),
        ("y = a*P/(1 + b*P)", [1e-6, 0.004], lambda T, P, r: 1e-6 * P / (1 + 0.004 * P)),
        (
            "ln(y) = a + b*exp(k*rho) + c*T^n", [-20, -30, -0.003, 0.05, 0.9],
            lambda T, P, r: np.exp(-20 - 30 * np.exp(-0.003 * r) + 0.05 * T**0.9),
        ),
    ],
)  # fmt: skip
def test_known_constants_are_found_with_no_guess(text, true, y):
    frame = dye_frame()
    T, P = frame["T (K)"], frame["P (bar)"]
    frame["y"] = y(T, P, co2.density(T, P))
    assert xlsolub.fit(frame, text).values == pytest.approx(true, rel=1e-4)
    assert call("SOLUB_EVAL", text, T[7], P[7], true) == [[pytest.approx(frame.y[7], rel=1e-10)]]


def test_chrastils_original_form_is_seen_to_be_linear():
    own, built_in = (
        xlsolub.fit(dye_frame(noise=0.03), name, DYE_MW) for name in ("c = rho^k*exp(a/T + b)", "chrastil_gl")
    )
    assert own.declaration.linear
    assert own.params == pytest.approx(built_in.params, rel=1e-9)


def test_it_goes_wherever_an_id_goes():
    frame = dye_frame(noise=0.03)
    cells, built_in = block(frame), xlsolub.fit(frame, "chrastil")
    params = call("SOLUB_FIT", cells, CHRASTIL)
    assert [value for [value] in params] == pytest.approx(built_in.values, rel=1e-12)
    assert call("SOLUB_PREDICT", cells, 320, 200, CHRASTIL) == [[pytest.approx(built_in.predict(T=320, P=200))]]
    assert xlsolub.score(frame, CHRASTIL, params).aard == pytest.approx(built_in.aard)
    assert xlsolub.fit(frame, CHRASTIL, fixed={"b": 8}).sse == pytest.approx(
        xlsolub.fit(frame, "chrastil", fixed={"a1": 8}).sse
    )


def test_a_ranking_keeps_each_equation_whole_and_in_its_own_letters():
    named = ["bartle", "y = K*rho^n*exp(B/T)", "ln(y) = A + b*ln(rho) + C/T"]
    frame = dye_frame(noise=0.03)
    assert sorted(xlsolub.rank(frame, models=named).model) == sorted(named)
    table = call("SOLUB_RANK", block(frame), None, f"models={', '.join(named)}, objective=log")
    assert sorted(row[0] for row in table[1:]) == sorted(named)


def test_the_command_line_takes_it_in_a_report_and_a_batch(tmp_path, capsys):
    source, text = str(tmp_path / "dye.csv"), "ln(y) = A + b*rho + C/T"
    dye_frame(noise=0.03).to_csv(source, index=False)
    assert main(["fit", source, "--model", text, "--out", str(tmp_path / "report.xlsx")]) == 0
    assert text in capsys.readouterr().out
    assert main(["batch", source, "--models", f"chrastil,{text}", "--out", str(tmp_path / "batch.xlsx")]) == 0
    assert text in capsys.readouterr().out


def test_with_no_molar_mass_an_equation_in_grams_a_litre_is_exact_and_one_that_needs_it_says_so():
    frame = dye_frame(noise=0.03)
    oil = frame.drop(columns="y").assign(**{"solubility (g/kg)": 1e4 * frame.y})
    for model in ("chrastil_gl", "c = rho^k*exp(a/T + b)"):
        assert xlsolub.fit(oil, model).params == pytest.approx(xlsolub.fit(oil, model, 400).params, rel=1e-9)
    for model, solute in (("pr_hv_const", {"Vs": 300}), ("ln(y) = a + b*rho/Mw", None)):
        with pytest.raises(InputError, match="needs the solute's molar mass"):
            xlsolub.fit(oil, model, solute)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ln(y) = a + b*ln(rho + c/T", r"character 17 .*never closed"),
        ("ln(y) = a + b*rho) + c/T", r"character 18 .*never opened"),
        ("ln(y) = a + b ln(rho)", r"character 15 .*write \* to multiply"),
        ("ln(y) = a + b*sin(rho)", r"character 15 .*sin is not a function"),
        ("ln(y) = a + b*log(rho)", r"character 15 .*ln or log10"),
        ("ln y = a + b*rho", r"character 1 .*needs brackets"),
        ("ln(y) = a + b*lnT", r"character 15 .*needs brackets"),
        ("ln(y) = a + b*rho +", r"character 20 .*its end.*is missing"),
        ("ln(y) = a + 0,5*rho", r"character 14 .*decimal point"),
        ("ln(y) = a*T^2^b", r"character 14 .*power of a power"),
        ("ln(y) = a = b*T", r"character 11 .*second ="),
        ("ln(y) = a + b*Rho", r"character 15 .*write rho"),
        ("ln(y) = a + b/Tr", r"character 15 .*write \(T/304.13\)"),
        ("ln(y) = a + A/T", r"character 13 .*letter case"),
        ("ln(y) = a/T + b*y", r"character 17 .*left side"),
        ("y + ln(y) = a/T", r"character 8 .*cannot be solved for y"),
        ("ln(y) = a*rho + b*f1", r"character 19 .*for liquid solvents"),
        ("ln(y) = 1e999*T", r"character 9 .*too large"),
        ("ln(y) = __import__('os').getcwd()", r"character 9 .*not allowed"),
        ("ln(y) = T.real", r"character 10 .*not allowed"),
        ("ln(y) = " + "(" * 50 + "T" + ")" * 50, "nested more than"),
        ("ln(y) = " + "-" * 300 + "T", "more than 120 operations"),
        ("ln(y) = T" + " " * 600 + "+ a", "may have 600"),
        ("S = a + b*rho", "left side must hold the solubility"),
        ("ln(y) = a", "has no variable"),
        ("a + b*ln(rho)", "needs its left side"),
        ("ln(c) = a + b*ln(rho)", "molar mass"),
        ("ln(y) = a*x_cosolvent", "needs x_cosolvent"),
        ("ln(x) = a + b/T", "liquid solvents"),
    ],
)
def test_a_mistake_is_named_by_its_place(text, message):
    with pytest.raises(InputError, match=message):
        xlsolub.fit(dye_frame(), text)


def test_a_name_that_could_mean_something_else_is_remarked_on():
    fit = xlsolub.fit(dye_frame(), "ln(y) = a*Tc/T + b*ln(rho) + p", {"Tc": 900})
    assert "p is fitted as a constant" in " ".join(fit.warnings)
    assert "Tc = 900 is the solute's critical temperature, not CO2's" in " ".join(fit.warnings)


def test_no_fit_has_a_pole_among_its_points():
    P = np.arange(100.0, 300, 20)
    frame = pd.DataFrame({"T (K)": 318.0, "P (bar)": P, "y": np.exp(-9 + 10 / (P - 190))})
    assert not -280 < xlsolub.fit(frame, "ln(y) = a + b/(P + d)").params["d"] < -100


def fuzzed(generator):
    """Sound equations with wild arithmetic, and the same with characters changed."""

    def term(depth):
        if depth == 0 or generator.random() < 0.2:
            return generator.choice(
                [*"aabbkTP01", "rho", "Mw", "R", "1e300", "1e-300", "2.5", "f1", "x1"][: generator.choice([15, 17])]
            )
        if generator.random() < 0.3:
            return f"{generator.choice(['ln', 'exp', 'sqrt', 'log10', '-'])}({term(depth - 1)})"
        return f"({term(depth - 1)}{generator.choice('+-*/^')}{term(depth - 1)})"

    left = generator.choice(
        ["ln(y)", "ln(y)", "y", "ln(c)", "ln(x)", f"y{generator.choice('+-*/^')}{term(1)}", f"{term(1)}^y"]
    )
    text = list(f"{left} = {term(3)}")
    for _ in range(generator.choice([0, 0, 1, 3])):
        text[generator.randrange(len(text))] = generator.choice(
            [*"()[]{}=.,;'\"\\_%e²٣ςρ\n\0\ud800", "", "**", "lambda"]
        )
    return "".join(text)


@pytest.mark.filterwarnings("error")
def test_fuzzed_text_raises_input_error_and_nothing_else():
    generator, fitted = random.Random(0), 0
    sets = [xlsolub.read(frame) for frame in (dye_frame(noise=0.03), liquid_frame(noise=0.03))]
    for _ in range(600):
        text = fuzzed(generator)
        try:
            fit = xlsolub.fit(sets[find_model(text).family == "liquid"], text, DYE_MW)
        except InputError:
            continue
        assert np.isfinite(fit.values).all(), text
        fitted += bool(fit.standard_errors) and isinstance(fit.warnings, list)
    assert fitted > 20


def test_no_text_is_handed_to_eval():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "xlsolub" / "models").rglob("*.py"))
    assert not any(re.search(r"(?<![\w.])(eval|exec|compile)\(", source) for source in sources)


def test_a_correlation_that_is_not_linear_cannot_be_declared_so():
    with pytest.raises(TypeError, match="declared linear"):
        correlation("bad", "Bad", "ln(y)", "a0 + rho^a1", "").build(Setup())


@pytest.mark.parametrize(
    ("typed", "meant"), [("chrastill", "chrastil"), ("mod_wilson", "modified_wilson"), ("uniquac", None)]
)
def test_only_a_near_id_is_suggested(typed, meant):
    with pytest.raises(InputError) as refusal:
        find_model(typed)
    assert re.findall(r"Did you mean (\w+)", str(refusal.value)) == ([meant] if meant else [])


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_model_declares_just_the_options_that_change_its_equation(model):
    def built(**options):
        problem = make_problem(data_for(model), {"name": "photochromic dye", "Tm": 420, "Hfus": 25}, options)
        equation = model.build(Setup(problem.solute, problem.options, problem.points.states))
        is_limited = model.on_request and equation.constraints(np.zeros(len(equation.parameters)), {}) is not None
        return equation.parameters, equation.predicts, is_limited

    changes = {
        "terms": built(terms=1) != built(),
        "energies": built(energies="ordinary") != built(),
        "phi_at": built(phi_at="measured") != built(),
        "interaction": built(interaction="linear") != built(),
        "isotherms": built(interaction="isotherm", isotherms="300 340") != built(interaction="isotherm"),
    }
    assert model.own_options == {option for option, changed in changes.items() if changed}
