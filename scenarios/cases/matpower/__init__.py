"""MATPOWER case files (format version 2) as one-hour nodal cases."""

from scenarios.cases.matpower.case import read_matpower_case

__all__ = ["read_matpower_case"]
