"""Tables for spreadsheets, in which a user's text is never taken for a formula."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(value: object) -> object:
    is_formula = isinstance(value, str) and value.startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value


def _every_digit(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def write_csv(table: pd.DataFrame, path: Path, *, exact: bool = False) -> None:
    safe = table.rename(columns=_as_text)
    for name, column in list(safe.items()):
        if pd.api.types.is_float_dtype(column):
            safe[name] = column + 0.0  # no "-0"
        elif not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map({value: _as_text(value) for value in column.unique()})
    digits = _every_digit if exact else "%.12g"
    text = safe.to_csv(index=False, float_format=digits, lineterminator="\n")
    # Excel reads accents only after a byte-order mark, which other programs would rather not see.
    path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig")


def write_csvs(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")


def append_row(sheet: "Worksheet", values: Iterable[object]) -> None:
    """Add a row to a worksheet: text stays text, and a missing value is an empty cell."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        text = Cell(sheet, value=ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        return text

    sheet.append([cell(value) for value in values])
