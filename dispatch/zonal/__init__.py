"""Zonal market coupling: least-cost trade between zones, by two methods with one price rule."""
