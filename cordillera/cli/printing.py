"""Short summaries on the terminal."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def print_table(table: "pd.DataFrame", decimals: int = 1) -> None:
    def number(value: float) -> str:
        return f"{round(value, decimals) + 0.0:,.{decimals}f}"

    print(table.to_string(index=False, float_format=number, na_rep="-"))


def print_where(out: Path) -> None:
    print(f"\nResults: {out}")
    if (out / "figures").is_dir():
        print(f"Figures: {out / 'figures'}")
    if (out / "report.html").is_file():
        print(f"Report:  {out / 'report.html'}")
