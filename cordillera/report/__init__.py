"""report.html: one self-contained page, with the answer first."""

from cordillera.report.page import Page, Picture, Section, Table

__all__ = ["Page", "Picture", "Section", "Table"]
