"""How long-running work reports, and how it is stopped."""

from collections.abc import Callable

# Called often with the share done (0 to 1) and a short status. To cancel, it raises errors.Cancelled.
Progress = Callable[[float, str], None]


def no_progress(share: float, status: str) -> None:
    """Do nothing. This is the default for callers that neither watch nor cancel."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Make a callback for one stage of the work, which takes the whole from `start` to `end`."""
    return lambda share, status: progress(start + (end - start) * share, status)
