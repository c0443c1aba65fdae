"""Syncing copies the records that either side lacks.

Records never change, so a bench's history is a grow-only set and syncing is a union of sets. That gives the
same result in any order, and may be repeated or interrupted. A bookmark spares each side what it has seen.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from oppmaint_core.formatting import number
from oppmaint_core.history.exports.survey import survey_arrivals
from oppmaint_core.history.records.imports import IMPORT
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.target import Target
from oppmaint_core.history.sync.vetting import Gate
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.samples import is_sample

PARCEL_RECORDS = 2000
# The bytes of bodies stored in one transaction: about 20,000 imported records, or 50 bench visits.
WRITE_BYTES = 1_000_000


class SyncResult(NamedTuple):
    sent: int
    received: int
    # Says which records were held back or differ between the sides, if any do.
    warning: str = ""

    @property
    def sentence(self) -> str:
        if not self.sent and not self.received:
            return tr("Nothing to send or receive.")
        return tr_count(
            "Sent {count} record and received {received}.",
            "Sent {count} records and received {received}.",
            self.sent,
            received=number(self.received),
        )


class _SyncState(NamedTuple):
    """The target has our records up to position `sent`, and we have its parcels up to number `read`.

    That holds only while the target still has the latest parcel that we saw or wrote.
    """

    sent: int
    read: int
    latest_number: int
    latest_token: str | None


def sync(store: Store, target: Target, progress: Progress = no_progress) -> SyncResult:
    """Copy what either side lacks. If it stops, both sides stay sound, and the next run does the rest."""
    bookmark = store.bookmark(f"sync {target.token(0)}")
    state = _SyncState(*bookmark.value) if bookmark.value else None
    if not state or target.token(state.latest_number) != state.latest_token:
        state = _SyncState(0, 0, 0, None)

    gate = Gate(store)
    read = target.last_number()
    latest = (read, target.token(read))
    theirs: set[str] = set()
    received = 0
    for parcel in _incoming(target, state.read, read, part_of(progress, 0, 0.5)):
        theirs.update(record.id for record in parcel)
        sound = gate.admit(parcel)
        received += (added := store.add(sound, as_filed=True))
        if added < len(sound):
            gate.compare_with_ours(sound)

    survey_arrivals(store)
    position = store.position()
    sent = 0
    for parcel in _outgoing(store, state.sent, position, theirs, part_of(progress, 0.5, 1)):
        if sound := gate.admit(parcel):
            latest = mark = target.append(sound)
            sent += len(sound)
            if mark.number == read + 1:  # nobody wrote in between, so it need not be read back
                read = mark.number
    target.save()
    if not (warning := gate.warning()):
        store.move_bookmark(bookmark, _SyncState(position, read, *latest))
    return SyncResult(sent, received, warning)


def _incoming(target: Target, after: int, until: int, progress: Progress) -> Iterator[list[Record]]:
    """Read parcels in large batches, because each write waits for the disk and rewrites an index."""
    joined: list[Record] = []
    size = 0
    for done, parcel in enumerate(target.read(after, until)):
        progress(done / (until - after), tr("Receiving records…"))
        joined += parcel
        size += sum(len(record.body) for record in parcel)
        if size >= WRITE_BYTES:
            yield joined
            joined, size = [], 0
    if joined:
        yield joined


def _outgoing(
    store: Store, after: int, until: int, theirs: set[str], progress: Progress
) -> Iterator[list[Record]]:
    units = defaultdict(list)
    for identity, kind, part_number, serial in store.arrivals(after, until):
        if identity not in theirs and not is_sample(part_number):
            units[kind == IMPORT.name, serial_key(serial), part_number].append(identity)
    ids: list[str] = []
    # Types have no serial, and so go first. Imports go last, so that none counts before all of it is there.
    for done, unit in enumerate(sorted(units), 1):
        ids += units[unit]
        if len(ids) >= PARCEL_RECORDS or done == len(units):
            progress(done / len(units), tr("Sending records…"))
            yield store.get_many(ids, as_filed=True)
            ids = []
