"""Working one step ahead on a second thread."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def map_ahead(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Yield `work(item)` for each item in order, computing the next while the caller uses this one.

    That saves time when the caller waits for SQLite, which does not hold Python's lock.
    """
    with ThreadPoolExecutor(max_workers=1) as thread:
        pending = None
        for item in items:
            ready, pending = pending, thread.submit(work, item)
            if ready:
                yield ready.result()
        if pending:
            yield pending.result()
