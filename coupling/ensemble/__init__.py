"""Many hydrological futures of the same scenarios, run in batches."""
