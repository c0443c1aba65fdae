"""Who is at the bench."""

from datetime import datetime, timedelta

# After this long without a recorded repair, someone else may well have taken over.
_LONGEST_BREAK = timedelta(hours=6)


class Shift:
    """Keeps the technician's name while they work. It is never carried over a restart or a night."""

    def __init__(self) -> None:
        self._name, self._given_at = "", datetime.min

    def give(self, name: str, now: datetime) -> None:
        self._name, self._given_at = name.strip(), now

    def name(self, now: datetime) -> str:
        return self._name if now - self._given_at <= _LONGEST_BREAK else ""
