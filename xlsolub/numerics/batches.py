"""Evaluation of many states a batch at a time, which bounds the memory that a large range needs."""

from collections.abc import Callable, Mapping

import numpy as np

from xlsolub.dataset import Floats


def in_batches(work: Callable[[Mapping[str, Floats]], Floats], states: Mapping[str, Floats], size: int) -> Floats:
    """`work` gives a value or a row for each state, and is given at most `size` of them."""
    count = len(next(iter(states.values())))
    if count <= size:
        return work(states)
    starts = range(0, count, size)
    return np.concatenate([work({name: values[i : i + size] for name, values in states.items()}) for i in starts])
