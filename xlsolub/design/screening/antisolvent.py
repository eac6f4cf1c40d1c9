"""Adding an antisolvent to a saturated solution, at one temperature or with cooling."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats, Mask
from xlsolub.design.screening.measured import CELSIUS, Screen
from xlsolub.design.screening.route import (
    LEAST_LITRES,
    LEAST_YIELD,
    Route,
    avoided_in,
    coldest,
    dissolved,
    form_remarks,
    hottest,
    yield_and_litres,
)
from xlsolub.design.screening.series import SolventSeries
from xlsolub.design.screening.solvents import Estimator
from xlsolub.learned.liquids.mixture import MixtureCurve
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.liquids.shared import molar_volume, normal_multiple, scaled_inverse_T
from xlsolub.learned.liquids.temperature import AT_T, fraction_of, ln_ratio_of, slopes
from xlsolub.messages import Message, Temperature
from xlsolub.properties.solvents import known_to_mix

MOST_GUESSES = 10  # pairs with no measured mixture; more would bury the good ones
_ENOUGH = 0.1  # kg for each litre of a good solvent
_VOLUMES = (0.5, 1.0, 2.0, 3.0, 4.0, 5.0)  # of antisolvent, for one of solvent
_WORTH_MORE = 3.0  # points of yield, for which more antisolvent or cooling is added
_ROUGH = 30.0  # points of yield, across a range
_SAME_MIXTURE = 0.01  # relative, in the mole fraction of the solvent
_LEAST_CONTRAST = np.log(3)  # between a solvent and its antisolvent
_SMALL = 0.07  # a standard deviation of a pure solvent's log ratio that adds nothing to a mixture's
_CANDIDATE = Message("A candidate, as no mixture was measured.")
_MAY_NOT_MIX = Message("The two are not known to mix in all proportions.")


class _Path(NamedTuple):
    start: float  # K
    end: float
    remarks: tuple[Message | None, ...] = ()
    ratio: float | None = None  # the log ratio at the start, unless that is saturated


class _PureSolvents:
    """The log ratio in any pure solvent of a screen, whether it has points, only bounds, or nothing."""

    def __init__(self, screen: Screen) -> None:
        self._screen, self._estimator = screen, Estimator(screen, screen.T)
        self._known: dict[tuple[SolventSeries, tuple[float, ...]], tuple[Floats, Floats]] = {}

    def ratios(self, one: SolventSeries, *T: float) -> tuple[Floats, Floats]:
        """With their covariance."""
        if (one, T) not in self._known:
            self._known[one, T] = self._screen.ratios(one, *T) if len(one.T) else self._estimated(one, np.array(T))
        return self._known[one, T]

    def _estimated(self, one: SolventSeries, T: Floats) -> tuple[Floats, Floats]:
        # It is the high end that lowers a yield.
        middle, _, high = ln_ratio_of(self._estimator.without_points(one, 0.95))
        prior, u, own_u = slopes(), scaled_inverse_T(T), scaled_inverse_T(self._screen.T)
        level, variance = prior.level(middle, own_u), ((high - middle) / normal_multiple(0.95)) ** 2
        return level + prior.rise(level, u), variance + prior.own_slope_variance * np.outer(u - own_u, u - own_u)


class _Pair:
    """A solvent, an antisolvent, and the mixtures of the two that were measured."""

    def __init__(
        self,
        screen: Screen,
        pure: _PureSolvents,
        good: SolventSeries,
        poor: SolventSeries,
        volumes: float | None = None,
    ) -> None:
        self.screen, self.pure, self.good, self.poor = screen, pure, good, poor
        self.solvents = good.solvent, poor.solvent
        self._mixtures = {
            one: one.mixture.fractions[one.mixture.solvents.index(good.solvent)]
            for one in screen.every_series
            if one.mixture
            and set(one.mixture.solvents) == set(self.solvents)
            and screen.solid(one) == screen.solid(good)
        }
        self._points = [(f1, T, x) for one, f1 in self._mixtures.items() for T, x in zip(one.T, one.x, strict=True)]
        self.is_measured = bool(self._points)
        by_volume = molar_volume(poor.solvent) / molar_volume(good.solvent)
        measured = (float(f"{(1 / f1 - 1) * by_volume:.3g}") for f1, _, _ in self._points)
        self._volumes = np.unique([*_VOLUMES, *measured] if volumes is None else [volumes])
        self._moles = 1 + self._volumes / by_volume

    def _curve(self, T: Sequence[float], ends: Floats) -> MixtureCurve:
        """Through the pure solvents' log ratios at each T. A mixture's bound counts as a point if it is broken."""
        points = [*zip(np.repeat([1.0, 0.0], len(T)), np.tile(T, 2), fraction_of(ends), strict=True), *self._points]
        curve = MixtureCurve(pair_model(), self.solvents, *np.array(points).T)
        for f1, limit in ((f1, limit) for one, f1 in self._mixtures.items() for limit in one.limits):
            x, (low, high) = (
                np.exp(curve.ln_x(np.array([f1]), np.array([limit.T]))[0]),
                fraction_of(np.array(limit[1:3])),
            )
            if not low <= x <= high:
                points.append((f1, limit.T, np.clip(x, low, high)))
                curve = MixtureCurve(pair_model(), self.solvents, *np.array(points).T)
        return curve

    def _ln_left(self, paths: Sequence[_Path], level: float) -> tuple[Floats, Floats]:
        """The log ratio at the start, by path and (estimate, worst, best).

        And the log of the share left dissolved, by the same three, path and volume.
        """
        ends = sorted({*(path.end for path in paths), *(float(T) for _, T, _ in self._points)})
        good, of_good = self.pure.ratios(self.good, *(path.start for path in paths), *ends)
        poor, of_poor = self.pure.ratios(self.poor, *ends)
        count, mean = len(paths), np.append(good, poor)
        covariance = np.block(
            [[of_good, np.zeros((len(good), len(poor)))], [np.zeros((len(poor), len(good))), of_poor]]
        )
        for i, path in enumerate(paths):
            limit = self.good.limit_at(path.start)  # start with what is known to dissolve
            known = limit.low if limit and path.ratio is None else path.ratio
            if known is not None and known > -math.inf:
                mean[i], covariance[i], covariance[:, i] = known, 0, 0
        states = np.tile(1 / self._moles, count), np.repeat([path.end for path in paths], len(self._moles))

        def left(ln_x: Floats, starts: Floats) -> Floats:
            with np.errstate(divide="ignore"):
                held = (ln_x - np.log(-np.expm1(np.minimum(ln_x, 0)))).reshape(count, -1)
            return np.asarray(np.minimum(held + np.log(self._moles) - starts[:, None], 50))

        curve = self._curve(ends, mean[count:])
        ln_x, half = curve.ln_x(*states), curve.half_width(*states, level)
        middle, worst, best = (left(ln_x + sign * half, mean[:count]) for sign in (0, 1, -1))
        # What is not known of the pure solvents is carried through the curve, one independent part at a time.
        variances, directions = np.linalg.eigh(covariance)
        moved = (
            mean + np.sqrt(size) * way for size, way in zip(variances, directions.T, strict=True) if size > _SMALL**2
        )
        added = sum((left(self._curve(ends, one[count:]).ln_x(*states), one[:count]) - middle) ** 2 for one in moved)
        multiple, scatter = normal_multiple(level), self.screen.scatter(self.good) if len(self.good.T) else 0.0
        up, down = (np.sqrt((end - middle) ** 2 + multiple**2 * (added + scatter)) for end in (worst, best))
        starts = mean[:count, None] + multiple * np.outer(np.sqrt(np.diag(covariance)[:count] + scatter), [0, -1, 1])
        return starts, np.array([middle, middle + up, middle - down])

    def _remarks(self, path: _Path, volumes: float, is_rough: bool, end_is_known: bool) -> Iterator[Message | None]:
        if not self.is_measured:
            yield _CANDIDATE
        elif not end_is_known:
            yield Message("The final mixture was not measured at {T:.5g}.", T=Temperature(round(path.end, 2)))
        if not end_is_known and (is_rough or not self.is_measured):
            template = "To confirm it, measure {good}/{poor} 1:{volumes:g} v/v at {T:.5g}."
            yield Message(
                template, good=self.good.name, poor=self.poor.name, volumes=volumes, T=Temperature(round(path.end, 2))
            )
        if not known_to_mix(*self.solvents):
            yield _MAY_NOT_MIX
        if (boiling := self.poor.solvent.BP) is not None and path.start > boiling + CELSIUS:
            template = "Add {name} only below its boiling point, {T:.3g}."
            yield Message(template, name=self.poor.name, T=Temperature(boiling + CELSIUS))
        if path.ratio is None and (limit := self.good.limit_at(path.start)):
            yield Message("It starts from the table's bound, {text}.", text=limit.text)
        # Where the final mixture was measured, the pure solvents at that temperature do not matter.
        at_end = [] if end_is_known else [path.end]
        for one, temperatures in ((self.good, [path.start] * (path.ratio is None) + at_end), (self.poor, at_end)):
            if not temperatures:
                continue
            if not len(one.every_T):
                yield Message("The solubility in {name} is estimated.", name=one.name)
            elif assumed := one.assumption_at(*temperatures):
                yield Message("{name}: {said}", name=one.name, said=assumed)
        yield from (*path.remarks, *form_remarks(self.screen, self.good, path.start, path.end))

    def _measured_at(self, T: float) -> Mask:
        """For each amount of antisolvent, whether that mixture was measured at T, or on both sides of it."""
        known = np.array([f1 for one, f1 in self._mixtures.items() if len(one.T) and not one.assumption_at(T)])
        return np.asarray((np.abs(np.outer(self._moles, known) - 1) < _SAME_MIXTURE).any(axis=1))

    def _name(self, path: _Path, volumes: float) -> str:
        good, added = self.screen.label(self.good), f"{volumes:g} volume{'s' * (volumes != 1)} of {self.poor.name}"
        if path.start == path.end:
            return f"{good} + {added}"
        return f"{'Cool' if path.start > path.end else 'Warm'} {good} while adding {added}"

    def routes(self, paths: Sequence[_Path], level: float) -> Iterator[tuple[Route, bool]]:
        """Along each path, with the least antisolvent that gives nearly the most crystals and can be stirred.

        A mixture that was measured is preferred; or follows, if it is not as good. True marks a route that ends in one.
        """
        starts, ln_left = self._ln_left(paths, level)
        for path, start, own in zip(paths, starts, ln_left.swapaxes(0, 1), strict=True):
            yields, litres = yield_and_litres(own, dissolved(self.screen, self.good, start[:, None]), 1 + self._volumes)
            # A guess's low end is mostly zero, and so cannot choose.
            merit = yields[int(self.is_measured and yields[1].any())] - 100 * (litres[0] < LEAST_LITRES)
            known = self._measured_at(path.end)
            columns = [_least_of_the_best(np.where(known, merit, -np.inf))] if known.any() else []
            if not (known & (merit >= merit.max() - _WORTH_MORE)).any():
                columns.insert(0, _least_of_the_best(merit))
            for column in columns:
                volumes, share, is_known = float(self._volumes[column]), yields[:, column], bool(known[column])
                route = Route(
                    self._name(path, volumes),
                    *(self.good.name, self.poor.name, volumes, path.start, path.end, share, litres[:, column]),
                    tuple(self._remarks(path, volumes, share[2] - share[1] > _ROUGH, is_known)),
                    avoided_in(self.good, self.poor),
                    is_estimate=not is_known or bool(self.good.assumption_at(path.start)),
                    is_candidate=not self.is_measured,
                )
                yield route, is_known


def _least_of_the_best(merit: Floats) -> int:
    return int((merit >= merit.max() - _WORTH_MORE).argmax())


def pure_solvents(screen: Screen) -> list[SolventSeries]:
    """The pure solvents that the mixture model knows; also those that the table has only in a mixture."""
    found = [one for one in screen.every_series if one.solvent.hansen]
    for one in screen.series:
        for part in one.mixture.solvents if one.mixture else ():
            if part.hansen and all(part != other.solvent for other in found):
                found.append(
                    replace(one, name=part.name, solvent=part, mixture=None, T=one.T[:0], x=one.x[:0], limits=())
                )
    return found


def _paths(pair: _Pair, cooling: Route | None, T_cold: float) -> Iterator[_Path]:
    screen, good, poor = pair.screen, pair.good, pair.poor
    limit = None if len(good.T) else good.limit_near(screen.T)
    if not len(good.T) and (limit is None or limit.low == -math.inf):
        return  # nothing is known to dissolve
    T, used = limit.T if limit else screen.T, [one for one in (good, poor) if len(one.every_T)]
    if all(coldest(screen, one, T)[0] - AT_T <= T <= hottest(screen, one, T)[0] + AT_T for one in used):
        yield _Path(T, T)
    start = cooling.T_start if cooling else hottest(screen, good, T)[0]
    end, why = max((coldest(screen, one, T_cold) for one in used), key=lambda found: found[0])
    if start - end > ISOTHERM_GAP and all(end <= screen.form_range(one)[1] for one in used):
        yield _Path(start, end, (why,))


def _pairs(screen: Screen) -> tuple[list[_Pair], list[_Pair]]:
    """Those with a measured mixture; and those worth a guess, the most promising first."""
    pure = _PureSolvents(screen)
    ratios = {one: pure.ratios(one, screen.T)[0] for one in pure_solvents(screen)}
    in_mixtures = {frozenset(one.mixture.solvents) for one in screen.series if one.mixture}
    # A good solvent that holds little makes any route dilute. With no Mw, all are alike.
    too_little = {
        one: float(np.nan_to_num(np.log(np.minimum(dissolved(screen, one, ratio) / _ENOUGH, 1))[0]))
        for one, ratio in ratios.items()
    }
    measured, guesses = [], {}
    for good, poor in permutations(ratios, 2):
        contrast, solvents = float((ratios[good] - ratios[poor])[0]), (good.solvent, poor.solvent)
        is_worth_a_guess = contrast > _LEAST_CONTRAST and known_to_mix(*solvents) and not avoided_in(good, poor)
        is_tried = is_worth_a_guess or (contrast > 0 and frozenset(solvents) in in_mixtures)
        if is_tried and screen.solid(good) == screen.solid(poor):
            pair = _Pair(screen, pure, good, poor)
            if pair.is_measured:
                measured.append(pair)
            elif is_worth_a_guess:
                guesses[pair] = np.log1p(contrast) + too_little[good]
    return measured, sorted(guesses, key=guesses.__getitem__, reverse=True)


def chosen_route(
    screen: Screen,
    good: SolventSeries,
    poor: SolventSeries,
    start: float,
    end: float,
    level: float,
    *,
    volumes: float | None,
    ratio: float | None,
) -> Route:
    """Between two of the `pure_solvents`. With no volumes they are chosen, and with no log ratio it is saturated."""
    pair = _Pair(screen, _PureSolvents(screen), good, poor, volumes)
    return next(pair.routes([_Path(start, end, ratio=ratio)], level))[0]


def antisolvent_routes(
    screen: Screen, cooling: Mapping[SolventSeries, Route], T_cold: float, level: float
) -> Iterator[Route]:
    """`cooling` has each solvent's route without an antisolvent, whose start is that for cooling with one."""
    measured, guesses = _pairs(screen)
    for pair in measured + guesses[:MOST_GUESSES]:
        alone = cooling.get(pair.good)
        simpler, paths = alone.yields[0] if alone and alone.is_usable else 0.0, list(_paths(pair, alone, T_cold))
        found, listed = list(pair.routes(paths, level)) if paths else [], []
        for route, was_measured in found:
            gains = route.T_start == route.T_end or route.yields[0] > simpler + _WORTH_MORE
            if was_measured or (gains and route.yields[0] >= LEAST_YIELD):
                listed.append(route)
                simpler = max(simpler, route.yields[0] * route.is_usable)
        # One who has measured a mixture must see what came of it, even if that is little.
        if pair.is_measured and found and not listed:
            listed.append(max((route for route, _ in found), key=lambda route: route.yields[0]))
        yield from listed
