"""Why a market could not clear."""


class MarketError(ValueError):
    """The case cannot be cleared. The message says why, in the market's own terms."""
