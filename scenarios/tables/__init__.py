"""The one reader of users' tables: text files and workbooks, however they were saved."""

from scenarios.tables.layout import Column, Layout
from scenarios.tables.options import ReadOptions
from scenarios.tables.records import MonthlyRecords, monthly_records
from scenarios.tables.settings_sheet import settings_from_sheet
from scenarios.tables.source import TableSource, open_tables, read_table
from scenarios.tables.table import Table

__all__ = [
    "Column",
    "Layout",
    "MonthlyRecords",
    "ReadOptions",
    "Table",
    "TableSource",
    "monthly_records",
    "open_tables",
    "read_table",
    "settings_from_sheet",
]
