"""Least squares by modified Gram-Schmidt, a column for each step.

LINEST gives huge constants where the data cannot determine them, and programs differ in when. Here a term that the
earlier ones explain is dropped in plain sight. A step is a combination of terms, so it carries on down into the rows
of the questions, which then get their prediction and leverage with no matrix to invert.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlsolub.models.algebra.tree import Node
from xlsolub.models.algebra.writing import EXCEL, write
from xlsolub.reports.no_install.formulas import E, less, sizes
from xlsolub.reports.no_install.pages import StateColumn, StateTable
from xlsolub.reports.no_install.terms import Linear

NOTES = 36
_DEPENDENT = 1e-9  # what is left of a term, relative to the term; rounding leaves about 1e-13
_LEAST_MEAN_SQUARE = 1e-20  # below this, residuals in ln y are rounding error
LARGEST_LN = 300


@dataclass(frozen=True)
class Step:
    """term = Σ overlap × earlier step + column/scale. The column is of unit length, or zero if the term is dropped."""

    column: StateColumn
    overlaps: list[str]
    scale: str
    kept: str  # 1 or 0


@dataclass(frozen=True)
class Fitted:
    ln_y: StateColumn
    steps: list[Step]
    constants: dict[str, str]
    rank: str
    squares: str  # the sum of the squared residuals in ln y
    aard: str

    @property
    def leverage(self) -> str:
        return f"SUMSQ({','.join(str(step.column) for step in self.steps)})"


class Basis:
    """Orthogonal columns. Models whose terms begin alike share them."""

    def __init__(
        self, table: StateTable, points: range, rows: Sequence[int], live: StateColumn, names: Mapping[str, object]
    ) -> None:
        """`points` are the first of `rows`. Every column is zero in a row whose `live` is 0."""
        self.table, self.points, self.rows, self.live, self._names = table, points, rows, live, names
        self._terms: dict[Node, StateColumn] = {}
        self._steps: dict[tuple[Node, ...], Step] = {}

    def term(self, node: Node) -> StateColumn:
        if node not in self._terms:
            formula = f"IF({self.live}=1,{write(node, EXCEL, lambda name: str(self._names[name]))},0)"
            self._terms[node] = self.table.column(f"Term {write(node, EXCEL)}", self.rows, formula)
        return self._terms[node]

    def overlaps(self, target: str, steps: Sequence[Step], above: StateColumn) -> tuple[list[str], str]:
        """How much of each step some values at the points hold, and what is then left of them."""
        found: list[str] = []
        for number, step in enumerate(steps, 1):
            along = step.column.over(self.points)
            found.append(above.note(f"Overlap with step {number}", f"SUMPRODUCT({along}*({target}))"))
            target = less(target, [(found[-1], along)])
        return found, target

    def steps(self, nodes: Sequence[Node], allowed: Sequence[str] | None = None) -> list[Step]:
        """`allowed` has, for each term, a formula that is 0 if it must be dropped in any case."""
        found: list[Step] = []
        for count in range(1, len(nodes) + 1):
            path = tuple(nodes[:count])
            if path not in self._steps:
                self._steps[path] = self._step(path, found, allowed[count - 1] if allowed else "1")
            found.append(self._steps[path])
        return found

    def _step(self, path: Sequence[Node], earlier: Sequence[Step], allowed: str) -> Step:
        term = self.term(path[-1])
        column = self.table.column(f"Step {len(path)}: " + ", ".join(write(node, EXCEL) for node in path))
        whole = term.over(self.points)
        overlaps, left = self.overlaps(whole, earlier, column)
        length = column.note("Length left", f"SQRT(SUMPRODUCT(({left})^2))")
        kept = column.note("Kept", f"IF({length}>{_DEPENDENT:G}*SQRT(SUMSQ({whole})),{allowed},0)")
        scale = column.note("Scale", f"IF({kept}=1,1/{length},0)")
        column.fill(self.rows, f"({less(term, zip(overlaps, (step.column for step in earlier), strict=True))})*{scale}")
        return Step(column, overlaps, scale, kept)


class Regression:
    """Models fitted to the solubilities of a basis's points."""

    def __init__(self, basis: Basis, solubility: StateColumn, count: str) -> None:
        self._basis, self._solubility, self._count = basis, solubility, count
        self.ln_measured = basis.table.column("ln measured", basis.points, f"IF({basis.live}=1,LN({solubility}),0)")
        self._targets: dict[tuple[Node, bool], StateColumn] = {}

    def _target(self, form: Linear) -> StateColumn:
        basis, key = self._basis, (form.offset, form.odds)
        if not any(key):
            return self.ln_measured
        if key not in self._targets:
            response = f"{self.ln_measured}-LN(1-{self._solubility})" if form.odds else self.ln_measured
            formula = f"IF({basis.live}=1,{response}-{basis.term(form.offset)},0)"
            header = f"{'ln(y/(1-y))' if form.odds else 'ln measured'} less {write(form.offset, EXCEL)}"
            self._targets[key] = basis.table.column(header, basis.points, formula)
        return self._targets[key]

    def fit(self, forms: Sequence[Linear], steps: Sequence[list[Step]]) -> list[Fitted]:
        """Their columns of ln y are side by side."""
        targets = [self._target(form) for form in forms]
        return [self._fit(*one) for one in zip(forms, steps, targets, strict=True)]

    def _fit(self, form: Linear, steps: list[Step], target: StateColumn) -> Fitted:
        basis, points = self._basis, self._basis.points
        column = basis.table.column(f"ln calculated, {form.model.name}")
        shares, _ = basis.overlaps(target.over(points), steps, column)
        response = "+".join(f"{share}*{step.column}" for share, step in zip(shares, steps, strict=True))
        if form.offset:
            response += f"+{basis.term(form.offset)}"
        if form.odds:
            response = f"-LN(1+EXP(MIN({LARGEST_LN},-({response}))))*{basis.live}"
        column.fill(basis.rows, response)
        misses = f"({column.over(points)}-{self.ln_measured.over(points)})"
        return Fitted(
            column,
            steps,
            _constants(form, steps, shares, column),
            column.note("Rank", "+".join(step.kept for step in steps)),
            column.note("Sum of squares", f"MAX(SUMPRODUCT({misses}^2),{self._count}*{_LEAST_MEAN_SQUARE:G})"),
            column.note("AARD (%)", f"100*SUMPRODUCT({sizes(f'{E}^{misses}-1')})/MAX({self._count},1)"),
        )


def _constants(form: Linear, steps: list[Step], shares: list[str], column: StateColumn) -> dict[str, str]:
    """By substituting back from the last step."""
    solved: dict[int, str] = {}
    for n in reversed(range(len(steps))):
        rest = less(shares[n], [(steps[later].overlaps[n], value) for later, value in solved.items()])
        solved[n] = column.note(f"Multiple of term {n + 1}", f"({rest})*{steps[n].scale}")
    by_name = {
        term.constant: solved[n] + ("" if term.size == 1 else f"/{term.size!r}".upper())
        for n, term in enumerate(form.terms)
    }
    return {name: by_name[name] for name in form.model.parameters}
