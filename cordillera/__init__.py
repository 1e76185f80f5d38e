"""Cordillera: a simulator of interconnected, hydro-dominated electricity markets."""
