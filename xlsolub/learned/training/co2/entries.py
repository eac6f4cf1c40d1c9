"""The library: for each solute, constants that follow its points and, away from them, the population model."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations
from statistics import NormalDist

import numpy as np
from scipy.optimize import nnls

from xlsolub.dataset import Floats, Mask
from xlsolub.learned.co2.library import TRIANGLE, Entry, Ranges, name_key, split_terms
from xlsolub.learned.co2.population import DOMAIN, TERMS, Posterior, Prior, States, terms
from xlsolub.learned.training import Record
from xlsolub.learned.training.co2.labels import NAMES, SUSPECT
from xlsolub.learned.training.co2.systems import System
from xlsolub.properties import co2

Z_95 = NormalDist().inv_cdf(0.975)
CONFLICT = 2.0  # the factor from which sources are shown apart, and not fitted together
FEWEST_POINTS = 3  # constants from fewer would only restate the measurements
GUIDE_POINTS = 3.0  # the population model, over the whole domain, counts as this many points
LEAST_SLOPE = 0.1  # of ln y in ln rho
BAND = 0.7  # in ln y; unmeasured states stay within this of it, or up to twice that where it is unsure
ROOT_WIDENING = 1.25  # for the mixture's heavy tails, and for what the terms cannot carry of its covariance
RIDGE = 0.01  # settles the constants of a term that does not vary, as t on one isotherm
WIDENINGS, ROUNDING = (1, 1.5, 2.5, 4, 8), 1e-6
HUBER, REWEIGHINGS = 0.7, 6  # the residual, in scatters, beyond which a point's pull grows no more
SAME_RANGE = {"T": 0.5, "P": 1.0, "rho": 10.0}  # how far outside a range still counts as in it


def joined(systems: Sequence[System]) -> States:
    return {name: np.concatenate([s.points.states[name] for s in systems]) for name in systems[0].points.states}


def ranges(states: States) -> Ranges:
    """Density is rounded outwards, so that it does not give away a measured state."""
    found = {name: (states[name].min(), states[name].max()) for name in ("T", "P")}
    return found | {"rho": (np.floor(states["rho"].min()), np.ceil(states["rho"].max()))}


def within(limits: Ranges, states: States) -> Mask:
    gaps = [np.abs(states[n] - np.clip(states[n], *ends)) <= SAME_RANGE[n] for n, ends in limits.items()]
    return np.asarray(np.all(gaps, axis=0))


def grid(temperatures: Sequence[float] | Floats, densities: Sequence[float] | Floats) -> dict[str, Floats]:
    T, rho = (axis.ravel() for axis in np.meshgrid(np.unique(temperatures), np.unique(densities), indexing="ij"))
    return {"T": T, "rho": rho, "P": co2.pressure(T, rho)}


def nodes(name: str, count: int, *limits: Ranges) -> Floats:
    return np.concatenate([np.linspace(*one[name], count) for one in limits])


def density_slopes(measured: Ranges, domain: Ranges) -> Floats:
    """Rows that give the slope of ln y in ln rho, all over the domain but for the measured range."""
    just_beyond = np.add(measured["T"], [-1.01 * SAME_RANGE["T"], 1.01 * SAME_RANGE["T"]])
    fine = grid([*domain["T"], *just_beyond, *nodes("T", 5, measured)], nodes("rho", 30, domain, measured))
    fine = {name: values[~within(measured, fine)] for name, values in fine.items()}
    here, steps = split_terms(measured, fine), (0.9999, 1.0001)
    return np.vstack([(split_terms(measured, fine | {"rho": fine["rho"] * h}) - here) / np.log(h) for h in steps])


def least_squares_above(matrix: Floats, target: Floats, bounds: Floats, least: Floats) -> Floats | None:
    """The x of least |matrix x − target| with bounds x ≥ least, through the dual problem; None if there is none."""
    Q, R = np.linalg.qr(matrix)
    free = np.linalg.solve(R, Q.T @ target)
    dual = np.vstack([np.linalg.solve(R.T, bounds.T), least - bounds @ free])
    aim = np.eye(len(dual))[-1]
    residual = dual @ nnls(dual, aim, maxiter=10_000)[0] - aim
    if residual[-1] == 0:
        return None
    found = free - np.linalg.solve(R, residual[:-1] / residual[-1])
    return found if (bounds @ found > least - ROUNDING).all() else None


def constrained_least_squares(
    matrix: Floats, target: Floats, slopes: Floats, guided: Floats, guide: Floats, band: Floats
) -> Floats:
    """As that, with slopes x ≥ LEAST_SLOPE and guided x within the band about the guide, widened only if it must be."""
    for widening in WIDENINGS:
        least = np.concatenate([np.full(len(slopes), LEAST_SLOPE), guide - widening * band, -guide - widening * band])
        found = least_squares_above(matrix, target, np.vstack([slopes, guided, -guided]), least)
        if found is not None:
            return found
    raise ArithmeticError("No constants rise with density and stay near the population model.")


def surface(states: States, Mw: float, prior: Prior) -> tuple[Floats, Floats, float]:
    """Both sets of constants in one array, the root of their covariance, and the scatter about them."""
    ln_y, measured = states["ln_measured"], ranges(states)
    posterior = Posterior(prior, states, ln_y, Mw)
    domain = {n: (min(low, measured[n][0]), max(high, measured[n][1])) for n, (low, high) in DOMAIN.items()}
    wide = grid(*([*nodes(name, 12, domain), *nodes(name, 4, measured)] for name in ("T", "rho")))
    own, guided = split_terms(measured, states), split_terms(measured, wide)
    guide, covariance = posterior.mean(wide), posterior.covariance(wide)
    scatter = np.sqrt(np.median(posterior.scatter(states)))
    trust = (np.diag(covariance) + scatter**2) ** -0.5
    pull, away = trust * np.sqrt(GUIDE_POINTS / len(guide)), ~within(measured, wide)
    constraints = (
        density_slopes(measured, domain),
        guided[away],
        guide[away],
        BAND * (1 + np.minimum(1 / trust, 1))[away],
    )

    weights = np.full(len(ln_y), 1 / scatter)
    for _ in range(REWEIGHINGS):
        matrix = np.vstack([own * weights[:, None], guided * pull[:, None], RIDGE * np.eye(own.shape[1])])
        target = np.concatenate([ln_y * weights, guide * pull, np.zeros(own.shape[1])])
        constants = constrained_least_squares(matrix, target, *constraints)
        residuals = own @ constants - ln_y
        weights = np.sqrt(HUBER / np.maximum(np.abs(residuals) / scatter, HUBER)) / scatter

    # The covariance is the posterior's, with the constants' departure from it, as nearly as the terms can carry it.
    departure = guided @ constants - guide
    projection = np.linalg.pinv(terms(wide) * trust[:, None]) * trust
    carried = projection @ (covariance + np.outer(departure, departure)) @ projection.T
    root = ROOT_WIDENING * np.linalg.cholesky(carried + ROUNDING**2 * np.eye(len(carried)))
    return constants, root, max(scatter, np.sqrt(np.mean(residuals**2)))


def ln_ratios(record: Record, states: States) -> Floats:
    return states["ln_measured"] - as_entry(record, 0.0).ln_y(states)


def fitted(systems: Sequence[System], prior: Prior) -> Record:
    """The part of an entry's record that comes from fitting some systems together."""
    states = joined(systems)
    constants, root, scatter = surface(states, systems[0].Mw, prior)
    record = {
        "range": ranges(states),
        "isotherms": 1 + int((np.diff(np.sort(states["T"])) > 1).sum()),
        "constants": constants[: len(TERMS)],
        "outward": constants[len(TERMS) :],
        "root": root[TRIANGLE],
        "scatter": scatter,
    }
    return record | {"aard": 100 * np.abs(np.expm1(-ln_ratios(record, states))).mean()}


def as_entry(record: Record, spread: float) -> Entry:
    identity = {"name": "", "other_names": [], "cas": "", "inchikey": "", "Mw": 0.0, "aard": 0.0, "sources": []}
    return Entry.of(identity | record | {"between_labs": spread})


def offset(entry: Entry, system: System) -> tuple[float, float]:
    """A system's level over an entry's in ln y, judged where the entry is surest; and how unsure it is there."""
    states = system.points.states
    unsure = np.square(terms(states) @ entry.root).sum(axis=1)
    weights = 1 / entry.variance(states)
    level = np.average(states["ln_measured"] - entry.ln_y(states), weights=weights)
    return level, Z_95 * np.sqrt(np.average(unsure, weights=weights))


def agrees(entry: Entry, system: System) -> bool:
    level, margin = offset(entry, system)
    return system.id not in SUSPECT and abs(level) < np.log(CONFLICT) + margin


def by_solute(systems: Iterable[System]) -> list[list[System]]:
    groups: dict[str, list[System]] = defaultdict(list)
    for system in systems:
        groups[system.about["InChIKey"]].append(system)
    return list(groups.values())


def authors(system: System) -> set[str]:
    """Surnames, which is cautious: namesakes count as one laboratory."""
    return set(re.findall(r"(?:^|; )([^,;]+),", system.about["citation"]))


def other_laboratories(systems: Iterable[System]) -> list[tuple[System, System]]:
    """Each (system, another of its solute with no author in common)."""
    pairs = (pair for group in by_solute(systems) for pair in permutations(group, 2))
    return [(a, b) for a, b in pairs if len(a.points) >= FEWEST_POINTS and not authors(a) & authors(b)]


def between_labs(pairs: Iterable[tuple[System, System]], record_of: Callable[[System], Record]) -> float:
    """The standard deviation whose 95% holds that share of other laboratories' points, a solute counting once.

    Suspect sets are excluded: no useful interval could hold an error of a power of ten.
    """
    misses: dict[str, list[float]] = defaultdict(list)
    for one, other in pairs:
        if not {one.id, other.id} & SUSPECT.keys():
            record, states = record_of(one), other.points.states
            misses[one.about["InChIKey"]].extend(np.abs(ln_ratios(record, states)[within(record["range"], states)]))
    weights = [1 / len(found) for found in misses.values() for _ in found]
    every = np.concatenate(list(misses.values()))
    return float(np.quantile(every, 0.95, weights=weights, method="inverted_cdf") / Z_95)


def names(group: Sequence[System]) -> tuple[list[str], str]:
    """Every name, and the one to show."""

    def plain(name: str) -> str:
        return re.sub(r"\.(alpha|beta|psi)\.", r"\1", name.strip()).replace(".+-.", "±")

    about = group[0].about
    common = [] if re.fullmatch(r"[\d-]*", about["common_name"]) else [about["common_name"]]
    found = [name for system in group for name in NAMES.get(system.id, [])]
    found += sorted([*common, about["solute"]], key=len)
    found += [name for s in group for name in (s.about["solute"], *s.about["archive_names"].split(" | "))]
    return list({name_key(plain(name)): plain(name) for name in reversed(found) if name}.values()), plain(found[0])


def make_record(group: Sequence[System], prior: Prior, spread: float) -> Record:
    """A solute's entry. It rests on the fullest trusted source, and on the others that agree with that."""
    group = sorted(group, key=lambda s: (s.id in SUSPECT, -s.points.n_states, s.id))
    main = fitted(group[:1], prior)
    group = [system for system in group if len(system.points) >= FEWEST_POINTS]
    used = [group[0], *(system for system in group[1:] if agrees(as_entry(main, spread), system))]
    record = fitted(used, prior) if len(used) > 1 else main
    levels = {system: offset(as_entry(record, spread), system)[0] for system in group}
    sources = [
        {
            "citation": system.about["citation"].replace("..", "."),
            "doi": system.about["doi"],
            "points": len(system.points),
            "range": ranges(system.points.states),
            "used": system in used,
            "ratio": float(f"{np.exp(levels[system]):.3g}"),
            "suspicion": SUSPECT.get(system.id, (1, ""))[1],
        }
        for system in sorted(group, key=lambda system: system not in used)
    ]
    # The interval reaches as far as a suspect entry may be out, or a trusted source that contradicts it in its range.
    rivals = [
        s for s in group if s not in used and s.id not in SUSPECT and within(record["range"], s.points.states).any()
    ]
    reach = max([np.log(SUSPECT.get(group[0].id, (1, ""))[0]), *(abs(levels[rival]) for rival in rivals)])
    others, name = names(group)
    return {
        "name": name,
        "other_names": sorted(other for other in others if name_key(other) != name_key(name)),
        "cas": group[0].about["CAS"],
        "inchikey": group[0].about["InChIKey"],
        "Mw": group[0].Mw,
        **record,
        "between_labs": spread + reach / Z_95,
        "sources": sources,
    }


def make_records(systems: Sequence[System], prior: Prior) -> list[Record]:
    spread = between_labs(other_laboratories(systems), lambda system: fitted([system], prior))
    records = [make_record(group, prior, spread) for group in by_solute(systems)]
    keys = Counter(name_key(name) for one in records for name in (one["name"], *one["other_names"], one["cas"]) if name)
    shared = [key for key, count in keys.items() if count > 1]
    if shared:
        raise ValueError(f"These names stand for more than one solute: {shared}")
    return sorted(records, key=lambda one: (re.sub(r"^[^a-z]+", "", one["name"].lower()), one["name"]))
