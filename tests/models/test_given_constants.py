"""Every model at given constants, against its source's equation written out here in plain `math`.

A refit absorbs a wrong constant or sign in an equation; a user who types in a paper's constants does not.
"""

from math import exp
from math import log as ln

import numpy as np
import pytest

from tests.models import eos_by_hand as eos
from xlsolub import call
from xlsolub.functions import FUNCTIONS
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import Setup
from xlsolub.properties.solute import make_solute

T, P, rho, Mw = eos.T, eos.P, eos.RHO, 180.16
z = 0.03  # the cosolvent's mole fraction
f1, f2, x1, x2, Tm, Hfus = 0.3, 0.7, 0.02, 0.0004, 403.4, 25.0
L, t, rr, Tr = ln(rho), ln(T), rho / 467.6, T / 304.13
ENDS = f1 * ln(x1) + f2 * ln(x2)
ARGUMENTS = {"T": T, "P": P, "rho": rho, "x_cosolvent": z, "f1": f1, "x1": x1, "x2": x2, "solute": eos.SOLUTE}
ARGUMENTS |= {"V1": 120.0, "V2": 58.7}
PROPERTIES = {"Mw": Mw, "Tm": Tm, "Hfus": Hfus}


def from_c(ln_c):
    """ln y from c = rho Mw y / (44.01 (1 - y)), in g/L."""
    ratio = exp(ln_c) * 44.01 / (rho * Mw)
    return ln(ratio / (1 + ratio))


def redlich_kister(b0, b1, b2):
    return f1 * f2 * (b0 + b1 * (f1 - f2) + b2 * (f1 - f2) ** 2)


LN_IDEAL, RT = 1000 * Hfus / 8.314462618 * (1 / Tm - 1 / T), 8.314462618 * T


def saturated(ln_gamma):
    """By substitution, which converges for a dilute solute."""
    ln_x = LN_IDEAL
    for _ in range(200):
        ln_x = LN_IDEAL - ln_gamma(exp(ln_x), 1 - exp(ln_x))
    return ln_x


def wilson(a12, a21):
    l12, l21 = 58.7 / 120 * exp(-a12 / RT), 120 / 58.7 * exp(-a21 / RT)
    return saturated(lambda a, b: -ln(a + l12 * b) + b * (l12 / (a + l12 * b) - l21 / (b + l21 * a)))


def nrtl(t12, t21):
    g12, g21 = exp(-0.3 * t12), exp(-0.3 * t21)
    return saturated(lambda a, b: b * b * (t21 * (g21 / (a + b * g21)) ** 2 + t12 * g12 / (b + a * g12) ** 2))


# Each model's constants, and ln(solubility) as a function of them.
PINNED = {
    "chrastil": ([-30, 6, -6000], lambda a, b, c: a + b * L + c / T),
    "adachi_lu": ([-30, 5, 1e-3, 2e-7, -6000], lambda a, b, c, d, e: a + (b + c * rho + d * rho * rho) * L + e / T),
    "del_valle_aguilera": ([-30, 6, -5000, -2e5], lambda a, b, c, d: a + b * L + c / T + d / T / T),
    "kumar_johnston": ([3, 8e-3, -6000], lambda a, b, c: a + b * rho + c / T),
    "bartle": ([18, 0.011, -7500], lambda a, b, c: a + b * (rho - 700) + c / T - ln(P)),
    "gordillo": (
        [-20, -0.05, -6e-5, 3e-4, 0.07, -1.5e-4],
        lambda a, b, c, d, e, f: a + b * P + c * P * P + d * P * T + e * T + f * T * T,
    ),
    "mst": ([-11000, 3.2, 22], lambda a, b, c: a / T + b * rho / T + c - ln(P)),
    "sung_shim": ([4, 600, -9000, -21], lambda a, b, c, d: (a + b / T) * L + c / T + d),
    "jouyban": (
        [-30, -0.08, -3e-5, 3e-4, -0.5, 3],
        lambda a, b, c, d, e, f: a + b * P + c * P * P + d * P * T + e * T / P + f * L,
    ),
    "sparks": (
        [4, 1.1, -0.3, 9, -12, -6],
        lambda a, b, c, d, e, f: from_c(ln(467.6) + (a + b * rr + c * rr * rr) * ln(rr) + d + e / Tr + f / Tr / Tr),
    ),
    "garlapati_madras_2009": ([6, -6000, -30], lambda a, b, c: a * L + b / T + c),
    "garlapati_madras_2010": (
        [-50, 3, 4e-4, -4000, 2.5], lambda a, b, c, d, e: a + (b + c * rho) * L + d / T + e * (L + t),
    ),
    "jafari_nejad": ([-47, 4e-6, 7e-5, 4.6], lambda a, b, c, d: a + b * P * P + c * T * T + d * L),
    "ch_madras": ([-5000, 7e-3, -2, 1.4], lambda a, b, c, k: ln(P ** (k - 1)) + a / T + b * rho + c),
    "bian_2011": (
        [3, 2e-4, 12, -6000, 0.4, -19],
        lambda a, b, c, d, e, f: from_c((a + b * rho + c / t) * L + (d + e * rho) / T + f),
    ),
    "keshmiri": ([-21, -9000, 3e-6, 4, 600], lambda a, b, c, d, e: a + b / T + c * P * P + (d + e / T) * L),
    "amooey": (
        [-9, -3000, 2e5, 1.5, -0.2, 40, 0.1, -0.03, 0.002],
        lambda a, b, c, d, e, f, g, h, i: (a + b / rho + c / rho / rho + d * t + e * t * t)
        / (1 + f / rho + g * t + h * t * t + i * t * t * t),
    ),
    "hozhabr": ([9, -8000, 2.9, 0.3], lambda a, b, c, d: a + b / T + c * rho / T - d * ln(P)),
    "khansary": (
        [-5000, -0.3, -0.02, 0.9, 0.047], lambda a, b, c, d, e: a / T + b * P + c * P * P / T + (d + e * P) * L,
    ),
    "bian_2016": ([-12, -5500, -0.7, 2.2, 1.2e-3], lambda a, b, c, d, e: a + b / T + c * rho / T + (d + e * rho) * L),
    "si_moussa": (
        [-40, -0.02, 5e-6, 4e-5, 9, 4],
        lambda a, b, c, d, e, f: a + b * rho + c * rho * rho + d * rho * T + e * T / rho + f * L,
    ),
    "belghait": (
        [-30, -0.01, 4e-6, 2e-5, 0.05, -4e-5, 2, -1500],
        lambda a, b, c, d, e, f, g, h: a + b * rho + c * rho * rho + d * rho * T + e * T + f * T * T + g * L + h / T,
    ),
    "gordillo_density": (
        [-22, -0.01, 4e-6, 2e-5, 0.05, -4e-5],
        lambda a, b, c, d, e, f: a + b * rho + c * rho * rho + d * rho * T + e * T + f * T * T,
    ),
    "chrastil_gl": ([9.2, -7605, -41.3], lambda k, a, b: k * L + a / T + b),  # its cell function gives g/L
    "chrastil_modified": (
        [0.0377, -2.4929, 17630.75, -123.0075], lambda n, m, alpha, beta: from_c((n * T + m) * L + alpha / T + beta),
    ),
    "mst_modified": ([-14766.99, -0.002, 5.4597, 26.3825], lambda A, n, m, C: (A + m * rho) / T + n * rho + C - ln(P)),
    "sodeifian": (
        [-25, 2e-3, 1.8, 6e-4, -1e-3, -450],
        lambda a, b, c, d, e, f: a + b * P * P / T + c * (L + t) + d * rho * L + e * P * t + f * L / T,
    ),
    "mst_cosolvent": ([-11000, 3.2, 22, 9000], lambda a, b, c, d: (a + b * rho + d * z) / T + c - ln(P)),
    "gonzalez": ([-30, 6, -6000, 0.6], lambda a, b, c, d: a + b * L + c / T + d * ln(z)),
    "chrastil_cosolvent": ([-30, 6, -6000, 25], lambda a, b, c, d: a + b * L + c / T + d * z),
    "chrastil_cosolvent_curved": (
        [-30, 6, -6000, 60, -4, -150], lambda a, b, c, d, e, f: a + b * L + c / T + z * (d + e * L + f * z),
    ),
    "pr_vdw1": ([0.12], lambda k12: eos.van_der_waals(eos.PR, k12, 0)),
    "pr_vdw2": ([0.05, -0.1], lambda k12, l12: eos.van_der_waals(eos.PR, k12, l12)),
    "srk_vdw1": ([0.12], lambda k12: eos.van_der_waals(eos.SRK, k12, 0)),
    "srk_vdw2": ([0.05, -0.1], lambda k12, l12: eos.van_der_waals(eos.SRK, k12, l12)),
    "rk_km": ([-0.1, -0.18], eos.kwak_mansoori),
    "rk_km_limit": ([157.44, 2.2379e-4, -2.3398, 4.5515], eos.limiting_case),
    "pr_hv": ([0.02, 12, 0.01, -2], lambda a, b, c, d: eos.huron_vidal(eos.PR, a * T + b - (c * T + d) * ln(P / 100))),
    "srk_hv": (
        [0.02, 10, 0.01, -2], lambda a, b, c, d: eos.huron_vidal(eos.SRK, a * T + b - (c * T + d) * ln(P / 100)),
    ),
    "pr_hv_const": ([17], lambda C2: eos.huron_vidal(eos.PR, C2)),
    "srk_hv_const": ([15], lambda C2: eos.huron_vidal(eos.SRK, C2)),
    "virial_khansary": ([-0.2], eos.pressure_series),
    "virial_density": ([0.1, 2e-8], eos.density_series),
    "jouyban_acree": ([1.2, -0.4, 0.3], lambda *B: ENDS + redlich_kister(*B)),
    "jouyban_acree_t": ([1500, 300, -100], lambda *J: ENDS + redlich_kister(*J) / T),
    "jouyban_acree_vant_hoff": (
        [3, -2400, 1, -2700, 1500, 300, -100],
        lambda A1, B1, A2, B2, *J: f1 * (A1 + B1 / T) + f2 * (A2 + B2 / T) + redlich_kister(*J) / T,
    ),
    "log_linear": ([], lambda: ln(x1**f1 * x2**f2)),
    "modified_wilson": (
        [2.5, 0.6], lambda l12, l21: -(1 - f1 * (1 + ln(x1)) / (f1 + f2 * l12) - f2 * (1 + ln(x2)) / (f1 * l21 + f2)),
    ),
    "vant_hoff": ([4, -2300], lambda A, B: A + B / T),
    "apelblat": ([-80, 1200, 12.5], lambda A, B, C: A + B / T + C * t),
    "lambda_h": ([0.3, 11000], lambda lam, h: ln(lam / (exp(lam * h * (1 / T - 1 / Tm)) - 1 + lam))),
    "ideal": ([], lambda: LN_IDEAL),
    "wilson": ([1500, 800], wilson),
    "nrtl": ([1500, 800], lambda a12, a21: nrtl(a12 / RT, a21 / RT)),
    "nrtl_t": ([0.4, -0.7, 90, 310], lambda a12, a21, b12, b21: nrtl(a12 + b12 / T, a21 + b21 / T)),
}  # fmt: skip


@pytest.mark.parametrize("model", MODELS)
def test_a_model_gives_its_sources_equation(model):
    assert model in PINNED, f"Write {model}'s equation into PINNED, from its source."
    params, ln_solubility = PINNED[model]
    given = ARGUMENTS | PROPERTIES | {"params": params}
    function = FUNCTIONS[f"SOLUB_{model.upper()}"]
    [[found]] = call(function.name, *(given[one.name] for one in function.arguments if not one.optional))
    assert found == pytest.approx(exp(ln_solubility(*params)), rel=1e-7, abs=0)


@pytest.mark.parametrize("model", [model for model in MODELS.values() if model.linear], ids=lambda model: model.id)
def test_a_model_declared_linear_is_its_design_matrix_times_its_constants(model):
    count = len(model.parameters)
    equation = model.build(Setup(make_solute(PROPERTIES), count=count))
    states = {name: np.array([value]) for name, value in (ARGUMENTS | {"f2": f2}).items() if name != "solute"}
    values, design = np.array(PINNED[model.id][0], dtype=float), equation.design(states)
    by_design = design.ln_solubility(design.offset + design.matrix @ values)
    assert by_design == pytest.approx(equation.ln_solubility(values, states), rel=1e-11)


def test_the_blend_takes_only_distinct_linear_models():
    members = [model for model in MODELS.values() if model.in_blend]
    assert len(members) == 28
    assert all(model.linear and not model.same_as for model in members)


def test_a_missing_need_is_named_with_its_unit():
    for model in MODELS.values():
        for need in model.needs:
            others = make_solute({name: value for name, value in PROPERTIES.items() if name != need.name})
            with pytest.raises(ValueError, match=f"needs the solute's {need.meaning}: give {need.name} in {need.unit}"):
                model.build(Setup(others))


def test_lambda_h_against_an_independent_implementation():
    """The constants and result of github.com/josorio398/Solubility_Models_Library."""
    assert call("SOLUB_LAMBDA_H", 298.15, [0.06664, 60345.25814], 403.4) == [[pytest.approx(2.03046e-3, abs=6e-9)]]
