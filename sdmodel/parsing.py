"""PySD's parse of a model file. It takes longer than a run, so it is kept between commands."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from warnings import catch_warnings, simplefilter

import platformdirs
import pysd
from pysd.translators.structures.abstract_model import AbstractModel
from pysd.translators.vensim.vensim_file import VensimFile

from sdmodel.errors import ModelError


@contextmanager
def pysd_errors(file: str | Path, doing: str) -> Iterator[None]:
    """PySD reports a faulty model through many kinds of exception, and warns of routine things."""
    try:
        with catch_warnings():
            simplefilter("ignore")
            yield
    except ModelError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split("Parse tree:")[0].split())[:600]
        raise ModelError(f"{file}: PySD could not {doing} the model: {cause}") from error


@lru_cache(maxsize=8)
def parse(path: Path, content: bytes) -> AbstractModel:
    """`content` is what the file at `path` holds. A cache that cannot be used is done without."""
    folder = Path(os.environ.get("CORDILLERA_CACHE") or platformdirs.user_cache_dir("cordillera"))
    kept = folder / f"{hashlib.sha256(content).hexdigest()[:32]}-{pysd.__version__}.pickle"
    with suppress(Exception):  # a damaged pickle fails in any of a dozen ways
        return replace(pickle.loads(kept.read_bytes()), original_path=path)
    with pysd_errors(path, "read"):
        file = VensimFile(path, _encoding(content))
        file.parse()
        parsed = file.get_abstract_model()
    with suppress(OSError, RecursionError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as unready:
            pickle.dump(parsed, unready)
        Path(unready.name).replace(kept)
    return parsed


def _encoding(content: bytes) -> str:
    """Told to PySD, which would otherwise drop the bytes that it cannot decode."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return "utf-16"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"
