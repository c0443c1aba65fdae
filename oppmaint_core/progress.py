"""How long-running work reports, and how it is stopped."""

from collections.abc import Callable

# Called often with the share done (0 to 1) and a short status. To cancel, it raises errors.Cancelled.
Progress = Callable[[float, str], None]


def no_progress(share: float, status: str) -> None:
    """The default for callers that neither watch nor cancel."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one stage, whose own 0 to 1 fills start to end of the whole."""
    return lambda share, status: progress(start + (end - start) * share, status)
