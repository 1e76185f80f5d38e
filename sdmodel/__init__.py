"""The stock-and-flow model, its two engines, and hydrology."""
