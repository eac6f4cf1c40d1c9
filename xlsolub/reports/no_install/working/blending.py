"""Every distinct linear correlation, fitted, and their plain blend.

A member's prediction variance is V = s² (1 + leverage). The blend is the mean of their ln y with weights 1/V, and its
variance the same mean of V + (ln y_member − ln y)². Replicates count as one point in V and in Student's t.
"""

from dataclasses import dataclass

from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.models.catalogue import select_models
from xlsolub.models.model import Model
from xlsolub.problem import make_problem
from xlsolub.reading.example import co2_example
from xlsolub.reports.no_install.formulas import NOTHING, first_fault, said
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.terms import Linear, linear_form, sharing_terms
from xlsolub.reports.no_install.working.isotherms import Isotherms
from xlsolub.reports.no_install.working.regression import Basis, Fitted, Regression

_TYPICAL_CONSTANTS = 4  # taken from the states for the interval's degrees of freedom


@dataclass(frozen=True)
class MemberFormulas:
    form: Linear
    fitted: Fitted
    undetermined: str  # a cell that says why, if it is
    aicc: str
    joins: str  # 1 if it is in the blend
    precision: str  # 1/s², or else 0


def correlations() -> list[Model]:
    return [model for model in select_models(["linear"]) if not model.same_as]


def isotherms_needed(model: Model) -> int:
    """The fewest on which the add-in takes the model as determined."""
    problem = make_problem(co2_example())
    points = problem.points
    return next(
        count
        for count in range(2, points.n_isotherms + 1)
        if EquationFit(model, points.subset(points.isotherm < count), problem.solute, problem.options).determined
    )


class BlendFormulas:
    def __init__(
        self, steps: Steps, basis: Basis, nominal: Basis, y: StateColumn, count: str, isotherms: Isotherms
    ) -> None:
        """`nominal` has each isotherm at its mean T, so that scatter in T cannot pass for more isotherms."""
        self._count, self._isotherms = count, isotherms
        table, rows = basis.table, basis.rows
        forms = sharing_terms([linear_form(model) for model in correlations()])
        nodes = [[term.node for term in form.terms] for form in forms]
        columns = [basis.steps(own, [step.kept for step in nominal.steps(own)]) for own in nodes]
        regression = Regression(basis, y, count)
        self.ln_measured, fits = regression.ln_measured, regression.fit(forms, columns)
        self.members = [self._member(form, fitted) for form, fitted in zip(forms, fits, strict=True)]
        weights = [
            table.column(
                f"1/V, {form.model.name}", rows, f"{member.precision}/(1+{fitted.leverage}*{isotherms.replicates})"
            )
            for form, fitted, member in zip(forms, fits, self.members, strict=True)
        ]
        first, last = fits[0].ln_y, fits[-1].ln_y
        each, weight = first.through(last), weights[0].through(weights[-1])
        joins = table.notes("Is in the blend", first, last)
        self.size = steps.step("Correlations in the blend", f"SUM({joins})")
        constants = f"MIN({_TYPICAL_CONSTANTS},MAX({table.notes('Rank in the blend', first, last)}))"
        t = steps.step("Student's t", f"TINV(0.05,MAX({isotherms.states}-{constants},1))")
        total = table.column("Sum of 1/V", rows, f"SUM({weight})*{basis.live}")
        self.ln_y = table.column("ln y of the blend", rows, f"IF({total}>0,SUMPRODUCT({weight},{each})/{total},0)")
        variance = f"({self.size}+SUMPRODUCT({weight}*({each}-{self.ln_y})^2))/{total}"
        self.half = table.column("95% half-width", rows, f"IF({total}>0,{t}*SQRT({variance}),0)")
        # The weights' sum is Σ (1/s²)/(1 + leverage), so this is a mean of the members' leverages.
        typical = f"(SUM({table.notes('1/s²', first, last)})/{total}-1)/{isotherms.replicates}"
        self.leverage = table.column("Leverage of the blend", basis.points, f"IF({total}>0,{typical},0)")

    def _member(self, form: Linear, fitted: Fitted) -> MemberFormulas:
        count, isotherms, Q, needed = self._count, self._isotherms, len(form.terms), isotherms_needed(form.model)
        reasons = [
            (f"{isotherms.count}<{needed}", f"Not determined: it needs {needed} isotherms."),
            (f"{count}<={Q}", f"Not determined: it needs over {Q} points."),
            (f"OR({fitted.rank}<{Q},{isotherms.states}<{Q})", "Not determined: too few different states."),
        ]
        undetermined = fitted.ln_y.note("Why it is not determined", first_fault(reasons))
        aicc = f"{count}*LN({fitted.squares}/{count})+{2 * Q}+{2 * Q * (Q + 1)}/({count}-{Q + 1})"
        shown = fitted.ln_y.note("AICc", f"IF(OR({said(undetermined)},{count}<={Q + 1}),{NOTHING},{aicc})")
        # On one isotherm no model is determined, and each keeps the terms that it can.
        sound, dof = f"OR({isotherms.count}=1,{undetermined}={NOTHING})", f"({isotherms.states}-{fitted.rank})"
        joins = fitted.ln_y.note("Is in the blend", f"IF(AND({sound},{dof}>1),1,0)")
        fitted.ln_y.note("Rank in the blend", f"{joins}*{fitted.rank}")
        precision = fitted.ln_y.note("1/s²", f"IF({joins}=1,{dof}*{isotherms.replicates}/{fitted.squares},0)")
        return MemberFormulas(form, fitted, undetermined, shown, joins, precision)
