"""The command line that repeats a result."""

import json
import re
import shlex
from collections.abc import Mapping
from typing import Any


def command_line(*words: object, overrides: Mapping[str, Any] | None = None, **flags: Any) -> str:
    """A flag that is None or False is left out, and one that is a list is repeated."""
    line = ["cordillera", *map(str, words)]
    for key, value in (overrides or {}).items():
        line += ["--set", f"{key}={_toml(value)}"]
    for name, given in flags.items():
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value is not False:
                line += [f"--{name.replace('_', '-')}", *[str(value)] * (value is not True)]
    return " ".join(map(_quoted, line))


def _toml(value: Any, nested: bool = False) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml(key, True)}={_toml(inner, True)}" for key, inner in value.items())
        return "{" + ",".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(_toml(inner, True) for inner in value) + "]"
    if hasattr(value, "item"):  # a NumPy number
        value = value.item()
    if isinstance(value, bool | int | float):
        return repr(value).lower()
    text = str(value)
    is_plain = re.fullmatch(r"[^\W\d][\w-]*|\d{4}-\d\d", text) and not nested
    if is_plain and text not in ("true", "false", "inf", "nan"):
        return text
    return json.dumps(text, ensure_ascii=False)


def _quoted(word: str) -> str:
    """In double quotes where that is safe, since Windows shells know no others."""
    quoted = shlex.quote(word)
    return f'"{word}"' if quoted != word and not re.search(r'["$`!\\]', word) else quoted
