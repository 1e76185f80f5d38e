"""The names of the price rules, apart from the code that is slow to import."""

from typing import Literal, get_args

Pricing = Literal["last_accepted", "marginal"]
PRICING_RULES: tuple[str, ...] = get_args(Pricing)
