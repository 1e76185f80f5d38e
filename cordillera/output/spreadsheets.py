"""Tables for spreadsheets, in which a user's text is never taken for a formula."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_WIDEST_COLUMN = 90  # characters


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


def add_sheet(
    book: "Workbook",
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    wrap: bool = False,
) -> "Worksheet":
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(name)
    for row in (header, *rows):
        append_row(sheet, row)
    sheet.freeze_panes = "A2"
    for cells in sheet.columns:
        cells[0].font = Font(bold=True)
        longest = max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(longest + 3, _WIDEST_COLUMN)
        for cell in cells if wrap else ():
            cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    return sheet
