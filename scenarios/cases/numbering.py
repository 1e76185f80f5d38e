"""Giving a number to each distinct thing that the rows of a table name."""

from collections.abc import Hashable, Iterable

import numpy as np

from dispatch.market import Indices


def numbered(keys: Iterable[Hashable]) -> tuple[Indices, Indices]:
    """Each key's number, in order of appearance, and the position at which each first appears."""
    known: dict[Hashable, int] = {}
    numbers = np.array([known.setdefault(key, len(known)) for key in keys], int)
    return numbers, np.unique(numbers, return_index=True)[1]
