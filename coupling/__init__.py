"""The monthly loop that joins the model to a market, and the studies built on it."""
