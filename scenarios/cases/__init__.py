"""Readers of single market cases."""
