"""Setting up the processes that are wholly ours: the command line and its workers."""

import atexit
import gc
import os
import signal
import sys
import threading
import time


def start_quickly(needs_dask: bool = False) -> None:
    # Imports make many objects and little garbage, and nothing needs collecting at the exit.
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)
    if not needs_dask:
        # If dask is installed, xarray imports all of it to ask whether an array is one of its own.
        for name in ("dask", "distributed"):
            sys.modules.setdefault(name, None)  # type: ignore[arg-type]


def start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends its workers
    start_quickly()
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end its workers."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
