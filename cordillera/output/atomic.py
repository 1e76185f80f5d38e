"""Results appear whole or not at all."""

import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from scenarios.problems import InputError

# Lists what Cordillera wrote to a folder, so that it never removes a file of the user's.
MANIFEST = ".cordillera-files.json"


def refuse_inputs(out: str | Path | None, inputs: Iterable[Path]) -> None:
    """Results must not land among the tables they came from, some of which share their names."""
    if out is not None and Path(out).resolve() in {path.resolve() for path in inputs}:
        raise InputError(f"--out: {out} holds the input tables; choose another folder")


@contextmanager
def staged(out: Path, *, keep_earlier: bool = False, editable: bool = False) -> Iterator[Path]:
    """Yield an empty folder whose files move into `out` if the block succeeds.

    Files of an earlier result that are not written again are removed, so that old figures never
    stand beside new numbers, unless `keep_earlier` is set. A file of the user's is never replaced,
    and `editable` files become the user's.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=".writing-", dir=out))
    except OSError as error:
        raise InputError(f"{out}: cannot write results here ({error.strerror})") from error
    try:
        (work / "new").mkdir()
        yield work / "new"
        with _uninterrupted():
            _swap_in(work / "new", out, work / "old", keep_earlier, editable)
    except OSError as error:
        raise InputError(
            f"{out}: could not write the results ({error}); earlier results are unchanged. "
            "Is the disk full, or a file open in another program?"
        ) from error
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _swap_in(new: Path, out: Path, old: Path, keep_earlier: bool, editable: bool) -> None:
    written = {path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()}
    earlier = _earlier_files(out)
    if foreign := sorted(name for name in written - earlier if (out / name).exists()):
        raise InputError(
            f"{out}: {foreign[0]} is already there and is not an earlier result; "
            "choose another folder, or remove it"
        )
    listed = (earlier if keep_earlier else set()) | written
    if not editable or earlier:
        listed -= written if editable else set()
        (new / MANIFEST).write_text(json.dumps(sorted(listed)), encoding="utf-8")
        written.add(MANIFEST)
    leaving = written if keep_earlier else written | earlier
    moves = [(out / name, old / name) for name in sorted(leaving) if (out / name).is_file()]
    moves += [(new / name, out / name) for name in sorted(written)]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except OSError:
        for source, target in reversed(done):
            target.replace(source)
        raise
    for folder in {(out / name).parent for name in earlier} - {out}:
        with suppress(OSError):
            folder.rmdir()  # only if now empty


def _earlier_files(out: Path) -> set[str]:
    try:
        names = json.loads((out / MANIFEST).read_text(encoding="utf-8"))
        return {name for name in names if (out / name).resolve().is_relative_to(out.resolve())}
    except (OSError, ValueError, TypeError):
        return set()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the files have all moved."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda received, _: held.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in held:
            signal.raise_signal(received)
