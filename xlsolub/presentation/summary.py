"""How well a solubility is known, and where, in a few plain lines: the same in a report, the terminal and a sheet."""

import math

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.design.answer import SOLUBILITY
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.liquids.mixture_fit import left_out_compositions
from xlsolub.fitting.states import describe_range, query_like
from xlsolub.media.variables import COMPOSITION
from xlsolub.presentation.describing import Extent, count_points, extents, fraction_unit
from xlsolub.system import System
from xlsolub.units import Units

POINTS, ISOTHERMS, COMPOSITIONS = "points", "isotherms", "compositions"
# Along each variable, by their number, of the states at which the interval is sampled. They miss round values, which
# were measured and so are the surest.
_STEPS = {0: 1, 1: 48, 2: 24, 3: 8}
_MUCH_WIDER = 1.3  # than the usual interval
_FEWEST_TO_TEST = 5  # states; with fewer, the error at left-out ones is chance
_PLAIN = (1e-3, 1e7)  # the sizes that are written without an exponent


def figure(value: float, digits: int = 3) -> str:
    """A number as an engineer writes it: 0.0409, 1,250, 3.1e-5."""
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or _PLAIN[0] <= abs(rounded) < _PLAIN[1]:
        return f"{rounded:,.10g}"
    mantissa, _, power = f"{rounded:.{digits - 1}e}".partition("e")
    return f"{float(mantissa):g}e{int(power)}" if power else mantissa


def spread(ln_half_width: float) -> str:
    """An interval about a prediction, from low to high as every other is: '−11% to +12%'."""
    half = min(max(ln_half_width, 1e-4), 600)
    return f"−{figure(-100 * math.expm1(-half), 2)}% to +{figure(100 * math.expm1(half), 2)}%"


def subject(fit: Fit) -> str:
    """'Solubility of aspirin in CO2'."""
    name = fit.system.name or fit.solute.name
    return f"Solubility {f'of {name} ' if name else ''}in {fit.system.medium_text}"


def left_out_errors(fit: Fit) -> dict[str, float]:
    """The AARD at what the fit did not see, by what was left out. The fairest test comes first."""
    if fit.measured is None or fit.domain.n_states < _FEWEST_TO_TEST:
        return {}
    errors = {
        COMPOSITIONS: left_out_compositions(fit),
        POINTS: fit.aard_left_out_points,
        ISOTHERMS: fit.aard_left_out_isotherms,
    }
    # Where each point has its own temperature, leaving out an isotherm is no other test.
    if fit.domain.n_isotherms == fit.domain.n_states:
        del errors[ISOTHERMS]
    return {name: aard for name, aard in errors.items() if not math.isnan(aard)}


def _half_widths(fit: Fit) -> Floats:
    """Of the 95% interval, at supported states spread over the range and, failing any, at the measured ones."""
    domain = fit.domain
    steps = _STEPS[sum(map(domain.varies, domain.medium.free))]
    lines = {name: np.linspace(*fit.range[name], steps if domain.varies(name) else 1) for name in domain.medium.free}
    query = query_like(domain, dict(zip(lines, np.meshgrid(*lines.values()), strict=True)))
    with np.errstate(all="ignore"):
        found = np.array(fit.half_width(query.states, 0.95))
        found[[*query.faults, *fit.validity(query.states)]] = np.nan
        if not np.isfinite(found).any():
            found = fit.half_width(query_like(domain, {name: domain.states[name] for name in lines}).states, 0.95)
    return found[np.isfinite(found)]


def _error_within(fit: Fit) -> float:
    """The AARD at left-out points, less those at an end of their isotherm, which had to be extrapolated."""
    points = fit.points
    along = points.states[points.medium.axis]
    run = points.isotherm if points.n_isotherms < points.n_states else np.zeros_like(points.isotherm)
    starts = np.flatnonzero(np.diff(run, prepend=-1))
    within = (along > np.minimum.reduceat(along, starts)[run]) & (along < np.maximum.reduceat(along, starts)[run])
    return float(np.abs(fit.left_out_deviations(points.point_folds)[within]).mean()) if within.any() else math.nan


def _tested(fit: Fit, name: str, aard: float, usual: float) -> str:
    """The error at what was left out; and if that is more than the usual interval allows, how the two can differ."""
    if aard <= usual:
        return f"When {name} were left out, the rest predicted them to {figure(aard, 2)}% on average."
    if name == POINTS and (within := _error_within(fit)) < usual:
        return (
            f"When points within the range were left out, the rest predicted them to {figure(within, 2)}% on average. "
            f"Points at its edge were missed by more, which brings the average to {figure(aard, 2)}%."
        )
    return f"But when {name} were left out, the rest missed them by {figure(aard, 2)}% on average: allow for that."


def _how_well(fit: Fit) -> str:
    sentences, usual = [], math.inf
    if len(widths := _half_widths(fit)):
        usual, widest = float(np.median(widths)), float(widths.max())
        worst = f", and {spread(widest)} where it is least sure" if widest > _MUCH_WIDER * usual else ""
        where = " between the points" if fit.measured is not None and fit.domain.n_states > 1 else ""
        if fit.without_cosolvent is not fit and not fit.system.present:
            where += ", in pure CO2,"
        sentences.append(f"A new measurement{where} should fall within {spread(usual)} of the prediction (95%){worst}.")
    for name, aard in list(left_out_errors(fit).items())[:1]:
        sentences.append(_tested(fit, name, aard, 100 * math.expm1(min(usual, 600))))
    cause = "the constants come with no AARD" if fit.measured is None else "there are too few points to tell"
    return " ".join(sentences) or f"Not known: {cause}."


def fraction_meaning(system: System, name: str) -> str:
    """'mole fraction of ethanol'."""
    solvent = dict(zip(FRACTIONS, system.solvents, strict=False)).get(name, f"solvent {name[1]}")
    return f"{fraction_unit(name, system.basis)} of {solvent}"


def with_unit(figures: str, unit: str) -> str:
    """'1.41 g/kg', '12%' or '3.1e-5 (mole fraction)'."""
    if unit.endswith("fraction"):
        return f"{figures} ({unit})"
    return figures + unit if unit == "%" else f"{figures} {unit}".rstrip()


def _ends(extent: Extent, multiple: float = 1) -> str:
    return " to ".join(dict.fromkeys(figure(multiple * end) for end in (extent.least, extent.greatest)))


def _pure_and_mixed(fit: Fit, units: Units) -> str:
    """The states without a cosolvent and those with it, unless they span the same T and P."""
    states = fit.domain.states
    x = states.get("x_cosolvent", np.zeros(1))
    if x.all() or not x.any():
        return ""
    pure, mixed = (
        " and ".join(describe_range(name, states[name][part].min(), states[name][part].max(), units) for name in "TP")
        for part in (x == 0, x > 0)
    )
    fractions = " to ".join(dict.fromkeys(figure(100 * end) for end in (x[x > 0].min(), x.max())))
    return "" if pure == mixed else f"{pure} in pure CO2, and at {mixed} with {fractions} mol% of cosolvent"


def measured_states(fit: Fit, units: Units) -> str:
    """'35 to 55 °C and 12 to 25 MPa, with CO2 at 505 to 901 kg/m³'."""
    found, medium = extents(fit, units.of_states), fit.domain.medium

    def span(name: str) -> str:
        if name in FRACTIONS:
            return f"{name} = {_ends(found[name])} ({fraction_meaning(fit.system, name)})"
        if name in COMPOSITION:
            return f"{_ends(found[name], 100)} mol% of cosolvent" if found[name].greatest else "no cosolvent"
        return found[name].text

    is_pure = any(found[name].least == 1 for name in medium.fractions[:1])
    *first, last = [span(name) for name in medium.free if not (is_pure and name in FRACTIONS)] or ["one state"]
    text = f"{', '.join(first)} and {last}" if first else last
    if apart := _pure_and_mixed(fit, units):
        return apart
    return text + "".join(f", with {medium.name} at {found[name].text}" for name in medium.derived)


def _data(fit: Fit, units: Units) -> list[tuple[str, str]]:
    points = fit.measured
    if points is None:
        return [("Data", fit.source_text)]
    data, text = points.data, count_points(points)
    if len(sources := set(data.sources)) > 1:
        text += f", from {len(sources)} sources"
    if data.excluded:
        text += f". Excluded, as the table asks: {data.excluded.places(range(len(data.excluded)))}"
    ends = _ends(extents(fit, units)[SOLUBILITY])
    return [("Data", f"{text}."), ("Measured solubility", f"{with_unit(ends, units.unit)}.")]


def summary_lines(fit: Fit, units: Units) -> list[tuple[str, str]]:
    """Up to four labelled lines. What to beware of is in the fit's `messages`."""
    beyond = "Beyond that it is less sure." if fit.uses_prior else "Do not rely on it beyond that."
    return [
        *_data(fit, units),
        ("How well it is known", _how_well(fit)),
        ("Where", f"At {measured_states(fit, units)}. {beyond}"),
    ]


def predicted_by(fit: Fit) -> str:
    first, rest = fit.description[0], fit.description[1:]
    return f"{first.upper() if first.isascii() else first}{rest}."  # λh has no capital
