"""What a long-lived process keeps between calls, within a budget of memory."""

import gc
import random
from typing import Generic, TypeVar

_T = TypeVar("_T")
_COLLECT_AFTER = 0.1  # of the budget


class Store(Generic[_T]):
    """Once it is full, entries are dropped at random.

    A recalculation asks for everything in turn. Dropping the oldest would always drop what is needed next, so one
    entry too many would lose them all.
    """

    def __init__(self, budget: int) -> None:
        self.budget, self.size = budget, 0  # bytes
        self._entries: dict[bytes, tuple[_T, int]] = {}
        self._keys: list[bytes] = []
        self._chance, self._dropped = random.Random(0), 0

    def __len__(self) -> int:
        return len(self._keys)

    def get(self, key: bytes) -> _T | None:
        found = self._entries.get(key)
        return found[0] if found else None

    def put(self, key: bytes, value: _T, size: int) -> _T:
        """The newest entry is kept, however large it is."""
        while self._keys and self.size + size > self.budget:
            freed = self._entries.pop(self._keys.pop(self._chance.randrange(len(self._keys))))[1]
            self.size, self._dropped = self.size - freed, self._dropped + freed
        if self._dropped > _COLLECT_AFTER * self.budget:
            # Fits and their points refer to each other, and Python frees such objects late.
            self._dropped = 0
            gc.collect()
        if key not in self._entries:
            self._entries[key], self.size = (value, size), self.size + size
            self._keys.append(key)
        return value
