"""Page layout makes millions of objects that live to its end, so scanning them is wasted time."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(*, last_work: bool = False) -> Iterator[None]:
    """With `last_work`, the process is about to end, and what was made is never scanned at all."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if last_work:
            # Freezing and thawing files everything as old, which spares it the next collection.
            gc.freeze()
            gc.unfreeze()
            atexit.register(gc.freeze)
        if was_running:
            gc.enable()
