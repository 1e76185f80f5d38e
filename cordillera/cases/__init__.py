"""Clearing one market case."""
