"""Compiling with numba."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from dispatch.market import Floats


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the machine code if any cache folder can be written."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        return numba.njit(function, nogil=True, error_model="numpy")


def plain(*arrays: np.ndarray) -> list[Floats]:
    """Contiguous, writable floats: any other kind of array would be compiled for afresh."""
    return [
        array if array.dtype == float and array.flags.carray else np.array(array, float, order="C")
        for array in arrays
    ]
