"""A target is what a bench syncs with: an exchange file or a site server."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from oppmaint_core.history.storage.records import Record


class ParcelMark(NamedTuple):
    """A parcel's place in a target. The token is random, so a rebuilt or restored target cannot repeat it."""

    number: int
    token: str


class Target(Protocol):
    """A list of parcels, numbered from 1 without gaps. One sync puts a unit's new records in one parcel."""

    # For messages; it holds no password.
    name: str

    def token(self, number: int) -> str | None:
        """Give a parcel's token, or None if there is no such parcel. Number 0 is the target itself."""

    def last_number(self) -> int: ...

    def read(self, after: int, until: int) -> Iterator[list[Record]]:
        """Yield the parcels between two numbers, in order."""

    def append(self, parcel: Sequence[Record]) -> ParcelMark: ...

    def save(self) -> None:
        """Make sure that the appended parcels are stored for good."""
