"""Correlations for CO2 with a few per cent of a cosolvent. rho is the density of pure CO2."""

from functools import partial

from xlsolub.errors import NotApplicableError
from xlsolub.messages import about_model
from xlsolub.models.density import LN_Y, T_LN_YP
from xlsolub.models.expression import correlation
from xlsolub.models.model import States


def _has_cosolvent(measured: States, name: str) -> None:
    if "x_cosolvent" not in measured:
        raise NotApplicableError(about_model(name, "needs a column with the cosolvent's mole fraction."))


def _always_has_cosolvent(measured: States, name: str) -> None:
    _has_cosolvent(measured, name)
    if (measured["x_cosolvent"] == 0).any():
        raise NotApplicableError(
            about_model(
                name,
                "takes the logarithm of the cosolvent fraction, so it cannot fit the rows with "
                "none. Remove them, or use mst_cosolvent.",
            )
        )


_with_cosolvent = partial(correlation, family="cosolvent", check_data=_has_cosolvent)
_UNSEEN = "The customary form; the paper was not seen."
_OURS = "xlsolub: a density model with a cosolvent term added"
MODELS = (
    _with_cosolvent(
        "mst_cosolvent", "Méndez-Santiago-Teja with cosolvent", T_LN_YP, "a0 + a1*rho + a2*T + a3*x_cosolvent",
        "Méndez-Santiago and Teja, Ind. Eng. Chem. Res. 39 (2000) 4767, as extended by Sauceau and co-workers",
        remark=_UNSEEN, in_blend=True, doi="10.1021/ie000339u",
    ),
    _with_cosolvent(
        "gonzalez", "González", LN_Y, "a0 + a1*ln(rho) + a2/T + a3*ln(x_cosolvent)",
        "González, Vieytes, Botana, Vieites and Botana, J. Chromatogr. A 910 (2001) 119",
        remark=f"{_UNSEEN} Written in y, as chrastil is. It cannot take rows with no cosolvent.",
        check_data=_always_has_cosolvent, in_blend=True,
    ),
    _with_cosolvent(
        "chrastil_cosolvent", "Chrastil with cosolvent", LN_Y, "a0 + a1*ln(rho) + a2/T + a3*x_cosolvent", _OURS,
        in_blend=True,
    ),
    _with_cosolvent(
        "chrastil_cosolvent_curved", "Chrastil with a curved cosolvent term", LN_Y,
        "a0 + (a1 + a4*x_cosolvent)*ln(rho) + a2/T + a3*x_cosolvent + a5*x_cosolvent^2", _OURS, in_blend=True,
        remark="Lets the cosolvent's effect level off, and change with density. Needs three fractions.",
    ),
)  # fmt: skip
