"""Reading a case of coordinated dispatch."""

from scenarios.cases.coordinated.reader import CoordinatedCase, read_coordinated_case

__all__ = ["CoordinatedCase", "read_coordinated_case"]
