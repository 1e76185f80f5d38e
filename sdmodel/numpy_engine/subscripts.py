"""Subscripts as array indexing. Axis 0 is always the member."""

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from sdmodel.curve import Floats
from sdmodel.errors import UnsupportedError

Ranges = Mapping[str, Sequence[str]]
# The subscripts that an expression runs over, one per axis. Those being summed end in "!".
Scope = tuple[str, ...]
ALL = slice(None)


def positions(ranges: Ranges, dimension: str, subscript: str) -> int | slice | list[int]:
    """Where an element or a subrange lies along a dimension. Raises ValueError if outside it."""
    members = ranges[dimension]
    if (name := subscript.rstrip("!")) not in ranges:
        return members.index(name)
    places = [members.index(member) for member in ranges[name]]
    if len(places) == len(members) and places == sorted(places):
        return ALL
    is_run = places == list(range(places[0], places[0] + len(places)))
    return slice(places[0], places[-1] + 1) if is_run else places


def selector(
    ranges: Ranges, dimensions: Sequence[str], subscripts: Sequence[str], scope: Scope
) -> list[Callable[[Floats], Floats]]:
    """The operations that turn variable[subscripts] into an array with the scope's axes."""
    kept = [s for s in subscripts if s.rstrip("!") in ranges]
    if not set(kept) <= set(scope) or len(set(kept)) < len(kept):
        raise UnsupportedError("mapped or repeated subscripts")
    index: list[Any] = [positions(ranges, *p) for p in zip(dimensions, subscripts, strict=True)]
    operations: list[Callable[[Floats], Floats]] = []
    for axis, place in enumerate(index):
        if isinstance(place, list):
            operations.append(itemgetter((ALL,) * (axis + 1) + (place,)))
            index[axis] = ALL
    if any(place != ALL for place in index):
        operations.append(itemgetter((ALL, *index)))
    in_scope_order = [s for s in scope if s in kept]
    if in_scope_order != kept:
        order = (0, *(1 + kept.index(s) for s in in_scope_order))
        operations.append(lambda array: array.transpose(order))
    if len(kept) < len(scope):
        operations.append(itemgetter((ALL, *(ALL if s in kept else None for s in scope))))
    return operations


def assembler(
    ranges: Ranges, dimensions: Sequence[str], parts: Sequence[Sequence[str]]
) -> Callable[..., Floats]:
    """A function that lays each equation's values into its part of the whole variable."""
    shape = tuple(len(ranges[dimension]) for dimension in dimensions)
    places = [
        (ALL, *(positions(ranges, *pair) for pair in zip(dimensions, subscripts, strict=True)))
        for subscripts in parts
    ]
    covered = np.zeros((1, *shape), int)
    for place in places:
        if any(isinstance(p, list) for p in place):
            raise UnsupportedError("an equation for a subrange whose elements are not adjacent")
        covered[place] += 1
    if (covered != 1).any():
        raise UnsupportedError("equations that leave out or repeat an element")

    def assemble(*values: Floats) -> Floats:
        whole = np.empty((max(map(len, values)), *shape), order="F")
        for place, value in zip(places, values, strict=True):
            whole[place] = value
        return whole

    return assemble
