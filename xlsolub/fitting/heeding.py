"""Which options of a fit steer it, so that none is dropped in silence."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from xlsolub.fitting.points import Points
from xlsolub.models.model import Model
from xlsolub.options import Options

if TYPE_CHECKING:
    from xlsolub.fitting.predictors.base import Fit

# Those that only some fits heed. The others shape the points, and so every fit.
OF_A_FIT = ("objective", "fixed", "weighted", "density", "phi_at", "interaction", "isotherms", "terms")
OF_A_RANKING = ("models", "left_out")
PASSED_OVER = "ignored."
_DEFAULTS = Options()


def given_in(options: Options, names: Iterable[str]) -> list[str]:
    """Those of the named options that differ from their defaults."""
    return [name for name in names if getattr(options, name) != getattr(_DEFAULTS, name)]


def heeded_by(model: Model | None, options: Options, points: Points) -> set[str]:
    """The options that steer a fit of this equation or, with none, a predictor that is made of several."""
    if model is None:
        return {"weighted", *(("density",) if "rho" in points.states else ())}
    found = {"objective", "fixed", "weighted", *model.heeds}
    if "rho" in model.state:
        found.add("density")
    return found if options.interaction == "isotherm" else found - {"isotherms"}


def chosen_by_ranking(fit: Fit, named: str | None) -> set[str]:
    """The options of a ranking that steer a fit: `models`, if its equation is not one that was named."""
    return {"models"} if fit.published is not None and fit.published.model != named else set()


def not_applying(names: Collection[str], what: str) -> list[str]:
    """A warning that some options were passed over, or none."""
    if len(names) < 2:
        return [f"The option {name} does not apply to {what}, and was {PASSED_OVER}" for name in names]
    return [f"The options {', '.join(names)} do not apply to {what}, and were {PASSED_OVER}"]
