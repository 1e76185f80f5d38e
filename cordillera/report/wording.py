"""Numbers and lists as they stand in sentences, tables and axes."""

import math
from collections.abc import Sequence

from cordillera.language import current_language, tr

MOST_NAMES = 6


def number(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """Spanish groups thousands by a space: a comma is the decimal mark of half its readers."""
    if not math.isfinite(value):
        return "\u2013"
    rounded = round(float(value), decimals) + 0.0
    text = f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}"
    return text if current_language() == "en" else text.replace(",", "\u00a0")


def listed(names: Sequence[str], most: int = MOST_NAMES) -> str:
    """As in "a, b and c"; a long list ends with how many more there are."""
    if len(names) > most:
        names = [*names[: most - 1], tr("{count} more", count=len(names) - most + 1)]
    if len(names) < 2:
        return "".join(names)
    return tr("{first} and {last}", first=", ".join(names[:-1]), last=names[-1])
