"""A monthly record."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Series:
    """Values in consecutive months, NaN where missing. A month is year * 12 + month - 1."""

    start: int
    values: np.ndarray

    @staticmethod
    def from_months(months: np.ndarray, values: np.ndarray) -> "Series":
        """The series of values whose months come in any order, perhaps with gaps."""
        start = int(months.min())
        filled = np.full(int(months.max()) - start + 1, np.nan)
        filled[months - start] = values
        return Series(start, filled)

    @property
    def months(self) -> np.ndarray:
        return self.start + np.arange(len(self.values))

    def at(self, months: np.ndarray) -> np.ndarray:
        """The values in those months; NaN outside the series."""
        offsets = months - self.start
        inside = (offsets >= 0) & (offsets < len(self.values))
        return np.where(inside, self.values[np.where(inside, offsets, 0)], np.nan)
