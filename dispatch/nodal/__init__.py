"""The nodal market: a block auction with unit commitment on a DC network."""
