"""Nodal market cases kept as tables."""

from scenarios.cases.nodal.reader import NodalDay, read_nodal_case

__all__ = ["NodalDay", "read_nodal_case"]
