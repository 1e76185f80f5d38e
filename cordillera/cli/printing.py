"""Short summaries on the terminal."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

WIDTH = 100


def print_sentences(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(textwrap.fill(sentence, WIDTH, subsequent_indent="  ", break_on_hyphens=False))
    print()


def print_table(table: "pd.DataFrame", decimals: int = 1) -> None:
    """The first column stands to the left, and the others to the right."""

    def text(value: object) -> str:
        if not isinstance(value, float):
            return str(value)
        return "-" if value != value else f"{round(value, decimals) + 0.0:,.{decimals}f}"

    columns = [[str(name), *map(text, values.tolist())] for name, values in table.items()]
    widths = [max(map(len, column)) for column in columns]
    for first, *others in zip(*columns, strict=True):
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ")


def print_trade_totals(summary: Mapping[str, float]) -> None:
    for title, key in (
        ("Cost with trade", "cost_usd"),
        ("Cost in isolation", "isolated_cost_usd"),
        ("Tolls", "toll_usd"),
        ("Congestion rent", "rent_usd"),
    ):
        print(f"{title + ' (USD)':24}{summary[key]:>18,.2f}")


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(textwrap.fill(f"Note: {note}", WIDTH, subsequent_indent="  "))


def print_where(out: Path) -> None:
    print(f"\nResults: {out}")
    if (out / "figures").is_dir():
        print(f"Figures: {out / 'figures'}")
    if (out / "report.html").is_file():
        print(f"Report:  {out / 'report.html'}")
