"""From arrays by period to the rows of a table."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def by_period(
    labels: Mapping[str, np.ndarray], periods: Sequence[int] = (), /, **values: np.ndarray
) -> pd.DataFrame:
    """A row for each period and item, from the items' labels and (period, item) arrays.

    Periods count from 1 unless they are given.
    """
    arrays = np.broadcast_arrays(*values.values())
    count, items = arrays[0].shape
    columns = {"period": np.repeat(periods or np.arange(count) + 1, items)}
    columns |= {name: np.tile(label, count) for name, label in labels.items()}
    columns |= {name: array.ravel() for name, array in zip(values, arrays, strict=True)}
    return pd.DataFrame(columns)


def stacked(by_session: Mapping[Any, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(by_session, names=["session"]).reset_index("session").reset_index(drop=True)
