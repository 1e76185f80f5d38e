"""Timing, and the lines of the benchmark table."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and not self.value >= self.at_least
        return too_low or (self.at_most is not None and not self.value <= self.at_most)

    def __str__(self) -> str:
        target = ""
        if self.at_least is not None:
            target = f"at least {self.at_least:g}"
        if self.at_most is not None:
            target = f"at most {self.at_most:g}"
        verdict = "MISSED" if self.missed else "met" if target else ""
        return f"| {self.what} | {self.value:.4g} {self.unit} | {target} | {verdict} |"


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several timings, which is the one least disturbed by other programs."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)
