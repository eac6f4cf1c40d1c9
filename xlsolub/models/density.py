"""Correlations of solubility with the density of CO2. T in K, P in bar, rho in kg/m³, c in g/L."""

from xlsolub.models import amooey
from xlsolub.models.expression import correlation
from xlsolub.models.model import Model
from xlsolub.properties import co2

LN_Y, LN_YP, T_LN_YP, LN_C, _LN_REDUCED_C = "ln(y)", "ln(y*P)", "T*ln(y*P)", "ln(c)", f"ln(c/{co2.RHO_C})"
_RHO_R, _T_R = f"(rho/{co2.RHO_C})", f"(T/{co2.TC})"

_BELGHAIT = "Belghait, Si-Moussa, Laidi and Hanini, C. R. Chimie 21 (2018) 494"
_BELGHAIT_DOI = "10.1016/j.crci.2018.02.006"
_CHRASTIL, _CHRASTIL_DOI = "Chrastil, J. Phys. Chem. 86 (1982) 3016", "10.1021/j100212a041"
# Papers often give these equations' constants for g/L, and in y those are wrong by orders of magnitude.
_IN_Y = "Its constants are for the mole fraction y, not for g/L."
_IN_Y_AS_CHRASTIL = f"{_IN_Y} For a paper's k, a and b in g/L, use chrastil_gl."
OROUJ = "Abolghasemi, Orouj, Mahdavian and Vatani, on a photochromic dye in supercritical CO2 (in Persian)"

MODELS = (
    correlation(
        "chrastil", "Chrastil", LN_Y, "a0 + a1*ln(rho) + a2/T", _CHRASTIL,
        remark="Written in y, so a1 is one less than the k of chrastil_gl.", in_blend=True, doi=_CHRASTIL_DOI,
        caution=_IN_Y_AS_CHRASTIL,
    ),
    correlation(
        "adachi_lu", "Adachi-Lu", LN_Y, "a0 + (a1 + a2*rho + a3*rho^2)*ln(rho) + a4/T",
        "Adachi and Lu, Fluid Phase Equilib. 14 (1983) 147", in_blend=True, caution=_IN_Y,
    ),
    correlation(
        "del_valle_aguilera", "del Valle-Aguilera", LN_Y, "a0 + a1*ln(rho) + a2/T + a3/T^2",
        "del Valle and Aguilera, Ind. Eng. Chem. Res. 27 (1988) 1551", in_blend=True, caution=_IN_Y,
    ),
    correlation(
        "kumar_johnston", "Kumar-Johnston", LN_Y, "a0 + a1*rho + a2/T",
        "Kumar and Johnston, J. Supercrit. Fluids 1 (1988) 15", in_blend=True,
    ),
    correlation(
        "bartle", "Bartle", LN_YP, "a0 + a1*(rho - 700) + a2/T",
        "Bartle, Clifford, Jafar and Shilstone, J. Phys. Chem. Ref. Data 20 (1991) 713", in_blend=True,
        doi="10.1063/1.555893",
    ),
    correlation(
        "gordillo", "Gordillo", LN_Y, "a0 + a1*P + a2*P^2 + a3*P*T + a4*T + a5*T^2",
        "Gordillo, Blanco, Molero and de la Ossa, J. Supercrit. Fluids 15 (1999) 183", in_blend=True,
        doi="10.1016/s0896-8446(99)00008-x",
    ),
    correlation(
        "mst", "Méndez-Santiago-Teja", T_LN_YP, "a0 + a1*rho + a2*T",
        "Méndez-Santiago and Teja, Fluid Phase Equilib. 158 (1999) 501", in_blend=True,
    ),
    correlation(
        "sung_shim", "Sung-Shim", LN_Y, "(a0 + a1/T)*ln(rho) + a2/T + a3",
        "Sung and Shim, J. Chem. Eng. Data 44 (1999) 985", in_blend=True, doi="10.1021/je990018t",
    ),
    correlation(
        "jouyban", "Jouyban", LN_Y, "a0 + a1*P + a2*P^2 + a3*P*T + a4*T/P + a5*ln(rho)",
        "Jouyban, Chan and Foster, J. Supercrit. Fluids 24 (2002) 19", in_blend=True,
    ),
    correlation(
        "sparks", "Sparks", _LN_REDUCED_C,
        f"(a0 + a1*{_RHO_R} + a2*{_RHO_R}^2)*ln{_RHO_R} + a3 + a4/{_T_R} + a5/{_T_R}^2",
        "Sparks, Hernandez and Estévez, Chem. Eng. Sci. 63 (2008) 4292", in_blend=True,
    ),
    correlation(
        "garlapati_madras_2009", "Garlapati-Madras 2009", LN_Y, "a0*ln(rho) + a1/T + a2",
        "Garlapati and Madras, Fluid Phase Equilib. 283 (2009) 97",
        same_as="chrastil", remark="The curve of chrastil, with its constants in another order.",
        caution=_IN_Y_AS_CHRASTIL,
    ),
    correlation(
        "garlapati_madras_2010", "Garlapati-Madras 2010", LN_Y,
        "a0 + (a1 + a2*rho)*ln(rho) + a3/T + a4*ln(rho*T)",
        "Garlapati and Madras, Thermochim. Acta 500 (2010) 123", in_blend=True,
    ),
    correlation(
        "jafari_nejad", "Jafari Nejad", LN_Y, "a0 + a1*P^2 + a2*T^2 + a3*ln(rho)",
        "Jafari Nejad, Abolghasemi, Moosavian and Maragheh, Chem. Eng. Res. Des. 88 (2010) 893", in_blend=True,
    ),
    correlation(
        "ch_madras", "Ch-Madras", LN_Y, "(k - 1)*ln(P) + a0/T + a1*rho + a2",
        "Ch and Madras, Thermochim. Acta 507 (2010) 99", in_blend=True,
    ),
    correlation(
        "bian_2011", "Bian 2011", LN_C, "(a0 + a1*rho + a2/ln(T))*ln(rho) + (a3 + a4*rho)/T + a5",
        "Bian, Du and Tang, Thermochim. Acta 519 (2011) 16", in_blend=True,
    ),
    correlation(
        "keshmiri", "Keshmiri", LN_Y, "a0 + a1/T + a2*P^2 + (a3 + a4/T)*ln(rho)",
        "Keshmiri, Vatanara and Yamini, Fluid Phase Equilib. 363 (2014) 8", in_blend=True,
    ),
    Model(
        "amooey", "Amooey", "density", amooey.EQUATION, amooey.PARAMETERS, ("rho", "T"),
        "Amooey, Fluid Phase Equilib. 375 (2014) 332", lambda _: amooey.Amooey(),
        remark="As Belghait prints it; not confirmed in the original. Keep every digit of its constants.",
    ),
    correlation(
        "hozhabr", "Hozhabr", LN_Y, "a0 + a1/T + a2*rho/T - a3*ln(P)",
        "Hozhabr, Mazloumi and Sargolzaei, Chem. Eng. Res. Des. 92 (2014) 2734", in_blend=True,
    ),
    correlation(
        "khansary", "Khansary 2015", LN_Y, "a0/T + a1*P + a2*P^2/T + (a3 + a4*P)*ln(rho)",
        "Khansary, Amiri, Hosseini, Sani and Shahbeig, Chem. Eng. Res. Des. 93 (2015) 355",
        remark="It has no intercept, so its fit depends on the units of y and rho.", in_blend=True,
    ),
    correlation(
        "bian_2016", "Bian 2016", LN_Y, "a0 + a1/T + a2*rho/T + (a3 + a4*rho)*ln(rho)",
        "Bian, Zhang, Du, Chen and Jaubert, Fluid Phase Equilib. 411 (2016) 74", in_blend=True,
    ),
    correlation(
        "si_moussa", "Si-Moussa", LN_Y, "a0 + a1*rho + a2*rho^2 + a3*rho*T + a4*T/rho + a5*ln(rho)",
        "Si-Moussa, Belghait, Khaouane, Hanini and Halilali, C. R. Chimie 20 (2017) 559", in_blend=True,
    ),
    correlation(
        "belghait", "Belghait", LN_Y,
        "a0 + a1*rho + a2*rho^2 + a3*rho*T + a4*T + a5*T^2 + a6*ln(rho) + a7/T", _BELGHAIT,
        remark="Needs four isotherms. The constants of the paper's Table 3 are too rounded to predict with.",
        in_blend=True, doi=_BELGHAIT_DOI,
    ),
    correlation(
        "gordillo_density", "Gordillo in density", LN_Y, "a0 + a1*rho + a2*rho^2 + a3*rho*T + a4*T + a5*T^2",
        f"{_BELGHAIT}, eq 31", in_blend=True, doi=_BELGHAIT_DOI,
    ),
    correlation(
        "chrastil_gl", "Chrastil in g/L", LN_C, "k*ln(rho) + a/T + b", _CHRASTIL,
        parameters="k a b", same_as="chrastil", remark="Chrastil's original form.", doi=_CHRASTIL_DOI,
    ),
    correlation(
        "chrastil_modified", "Modified Chrastil", LN_C, "(n*T + m)*ln(rho) + alpha/T + beta", OROUJ,
        parameters="n m alpha beta", in_blend=True,
    ),
    correlation(
        "mst_modified", "Modified Méndez-Santiago-Teja", T_LN_YP, "A + (n*T + m)*rho + C*T", OROUJ,
        parameters="A n m C", in_blend=True,
    ),
    correlation(
        "sodeifian", "Sodeifian", LN_Y,
        "a0 + a1*P^2/T + a2*ln(rho*T) + a3*rho*ln(rho) + a4*P*ln(T) + a5*ln(rho)/T",
        "Sodeifian and co-workers (2019)",
        remark="Its form agrees with an independent implementation; the paper was not seen.", in_blend=True,
    ),
)  # fmt: skip

# The numbers of the equations in Belghait's tables.
BELGHAIT_EQUATIONS = {
    10: "chrastil", 11: "adachi_lu", 12: "del_valle_aguilera", 13: "kumar_johnston", 14: "bartle", 15: "gordillo",
    16: "mst", 17: "sung_shim", 18: "jouyban", 19: "sparks", 20: "garlapati_madras_2009", 21: "garlapati_madras_2010",
    22: "jafari_nejad", 23: "ch_madras", 24: "bian_2011", 25: "keshmiri", 26: "amooey", 27: "hozhabr", 28: "khansary",
    29: "bian_2016", 30: "si_moussa", 32: "belghait",
}  # fmt: skip
