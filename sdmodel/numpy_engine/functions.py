"""Vensim's operators and functions on arrays, with PySD's meaning."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sdmodel.curve import Curve, Floats

# Vensim's threshold for a zero denominator, and for two times being the same.
SMALL = 1e-6

ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
LOGIC = {
    "=": np.equal,
    "<>": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    ":AND:": np.logical_and,
    ":OR:": np.logical_or,
    ":NOT:": np.logical_not,
}


def as_number(condition: np.ndarray) -> Floats:
    return np.asarray(condition, float)


def xidz(numerator: Floats, denominator: Floats, otherwise: Floats | float = 0.0) -> Floats:
    return np.where(np.abs(denominator) < SMALL, otherwise, numerator / denominator)


def quantum(value: Floats, unit: Floats) -> Floats:
    return np.where(unit < SMALL, value, unit * np.trunc(value / unit))


# name -> (number of arguments, function)
ELEMENTWISE: dict[str, tuple[int, Callable[..., Any]]] = {
    "abs": (1, np.abs),
    "arctan": (1, np.arctan),
    "cos": (1, np.cos),
    "exp": (1, np.exp),
    "integer": (1, np.trunc),
    "ln": (1, np.log),
    "log": (2, lambda value, base: np.log(value) / np.log(base)),
    "max": (2, np.maximum),
    "min": (2, np.minimum),
    "modulo": (2, lambda value, unit: value - quantum(value, unit)),
    "power": (2, np.power),
    "quantum": (2, quantum),
    "sin": (1, np.sin),
    "sqrt": (1, np.sqrt),
    "tan": (1, np.tan),
    "tanh": (1, np.tanh),
    "xidz": (3, xidz),
    "zidz": (2, xidz),
}

# These also receive the time and the time step, first.
OF_TIME: dict[str, tuple[int, Callable[..., Any]]] = {
    "step": (2, lambda time, step, height, start: height * (time + step / 2 > start)),
    "pulse": (
        2,
        lambda time, _, start, width: as_number((start - SMALL <= time) & (time < start + width)),
    ),
    "ramp": (
        3,
        lambda time, _, slope, start, end: (
            (time + SMALL > start) * slope * (np.minimum(end, time) - start)
        ),
    ),
}

REDUCTIONS = {"sum": np.add, "prod": np.multiply, "vmin": np.minimum, "vmax": np.maximum}


def interpolator(curves: list[Curve], axis: int | None) -> Callable[[Floats], Floats]:
    """One curve for the whole array, or one for each position along `axis`."""
    if axis is None:
        (curve,) = curves
        # Transposed in and out, which keeps members next to each other in memory.
        return lambda x: np.interp(x.T, curve.x, curve.y).T

    def each(x: Floats) -> Floats:
        parts = np.broadcast_to(x.swapaxes(0, axis), (len(curves), *x.swapaxes(0, axis).shape[1:]))
        ys = [np.interp(part, curve.x, curve.y) for part, curve in zip(parts, curves, strict=True)]
        return np.array(ys).swapaxes(0, axis)

    return each
