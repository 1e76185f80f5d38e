"""Finished batches, kept on disk: memory stays bounded, and an interrupted ensemble resumes."""

import hashlib
import os
import pickle
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from coupling.ensemble.batch import record_type
from scenarios.problems import InputError
from scenarios.scenario import Scenario
from sdmodel.model import BUNDLED_MODEL


class BatchStore:
    """One scenario's batches. Its folder is named by all that their numbers depend on."""

    def __init__(self, root: Path, scenario: Scenario, members: int, version: str) -> None:
        self._type, self._members = record_type(scenario.system), members
        self._folder = root / _fingerprint(scenario, f"{version} {self._type}")
        self._finished: list[range] = []
        for batch in sorted(self._on_disk(), key=lambda batch: batch.start):
            follows = not self._finished or self._finished[-1].stop <= batch.start
            if follows and batch.stop <= members:
                self._finished.append(batch)

    @property
    def finished_members(self) -> int:
        return sum(map(len, self._finished))

    def missing(self, most: int) -> Iterator[range]:
        """Batches of about equal size, for the members that are not yet there."""
        starts = [0, *(batch.stop for batch in self._finished)]
        stops = [*(batch.start for batch in self._finished), self._members]
        for start, stop in zip(starts, stops, strict=True):
            count = -(-(stop - start) // most)
            for n in range(count):
                yield range(*(start + (stop - start) * end // count for end in (n, n + 1)))

    def save(self, batch: range, records: np.ndarray) -> None:
        unready = self._file(batch).with_suffix(".part")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with unready.open("wb") as file:
                np.save(file, records)
                file.flush()
                os.fsync(file.fileno())
            unready.replace(self._file(batch))
        except OSError as error:
            cause = f"cannot keep a finished batch here ({error.strerror or error})"
            raise InputError(f"{self._folder.parent}: {cause}") from error
        self._finished = sorted([*self._finished, batch], key=lambda batch: batch.start)

    def read(self, field: str, part: slice = slice(None)) -> np.ndarray:
        """A field of all members in order, or the `part` of it along its first axis."""
        return np.concatenate([self._mapped(b)[field][:, part].copy() for b in self._finished])

    def _file(self, batch: range) -> Path:
        return self._folder / f"{batch.start}-{batch.stop}.npy"

    def _mapped(self, batch: range) -> np.ndarray:
        return np.load(self._file(batch), mmap_mode="r")

    def _on_disk(self) -> Iterator[range]:
        """A damaged file is passed over, and its members run again."""
        for file in self._folder.glob("*.npy"):
            if ends := re.fullmatch(r"(\d+)-(\d+)", file.stem):
                batch = range(int(ends[1]), int(ends[2]))
                with suppress(OSError, ValueError, EOFError):
                    records = self._mapped(batch)
                    if (records.dtype, records.shape) == (self._type, (len(batch),)):
                        yield batch


def _fingerprint(scenario: Scenario, program: str) -> str:
    """The weather stands for the files behind it, which may change and keep their names."""
    model = Path(scenario.settings.model or BUNDLED_MODEL).read_bytes()
    index = scenario.system.monthly["enso_index"].tobytes()
    parts = program, scenario.name, scenario.to_toml(), model, index
    return hashlib.sha256(pickle.dumps(parts, protocol=4)).hexdigest()[:24]
