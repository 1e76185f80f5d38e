"""When two spellings are the same name."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=65536)
def fold(name: str) -> str:
    """The key under which a name is matched: " Perú " and "peru" share one.

    Letter case, accents and the choice of space or underscore do not count.
    """
    letters = unicodedata.normalize("NFKD", name)
    plain = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub(r"[\s_]+", "_", plain.strip().casefold())
