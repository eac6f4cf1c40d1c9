"""What predictors share that rest on constants alone, and have no points."""

import math
from collections.abc import Sequence
from functools import cached_property

from xlsolub.fitting.domain import Domain
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Message
from xlsolub.system import System


class ConstantsFit(Fit):
    """Of the statistics it has only those that its source states. Whatever needs points gets `no_points`."""

    def __init__(
        self, system: System, domain: Domain, n_parameters: float, n_points: int = 0, aard: float = math.nan
    ) -> None:
        self._system, self._domain = system, domain
        self.n_parameters, self.n_points, self.aard = n_parameters, n_points, aard
        self.worst_deviation = self.sse = self.sse_y = math.nan

    @cached_property
    def points(self) -> Points:  # type: ignore[override]
        raise self.no_points()

    @property
    def measured(self) -> None:
        return None

    @property
    def domain(self) -> Domain:
        return self._domain

    @property
    def system(self) -> System:
        return self._system

    @property
    def messages(self) -> list[Message]:
        return self.own_messages

    @property
    def own_messages(self) -> list[Message]:
        return list(self._messages)

    def refit(self, points: Points) -> Fit:
        raise self.no_points()

    def _leave_out(self) -> Sequence[float]:
        return math.nan, math.nan
