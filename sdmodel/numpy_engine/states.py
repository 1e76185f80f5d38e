"""What a model remembers from one step to the next."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from sdmodel.curve import Floats
from sdmodel.numpy_engine.functions import SMALL
from sdmodel.numpy_engine.graph import Node


@dataclass
class State:
    """`node` starts as `initial`, and becomes `following` a step later, or `delay` later."""

    owner: str
    node: Node
    shape: tuple[int, ...]
    initial: Node
    following: Node
    delay: Node | None = None


class Pipeline:
    """A fixed delay, whose length may differ between members."""

    def __init__(self, initial: Floats, delay_in_steps: Floats) -> None:
        self._steps = np.rint(np.maximum(delay_in_steps.ravel(), 1) + SMALL).astype(int)
        longest = int(self._steps.max())
        self._queue: deque[Floats] | None = None
        if (self._steps == longest).all():
            self._queue = deque([initial] * (longest - 1))
        else:
            self._ring = np.empty((longest, len(self._steps), *initial.shape[1:]))
            self._ring[:] = initial
            self._members = np.arange(len(self._steps))
            self._count = 0

    def push(self, entering: Floats) -> Floats:
        """Take this step's input, and give the next step's output."""
        if self._queue is not None:
            self._queue.append(entering)
            return self._queue.popleft()
        self._ring[self._count % len(self._ring)] = entering
        self._count += 1
        return self._ring[(self._count - self._steps) % len(self._ring), self._members]
