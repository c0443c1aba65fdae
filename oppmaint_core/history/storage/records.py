"""A record holds a JSON body, with who stored it, when, and for which unit. Everything is stored as one.

Its id is a hash, so that a change shows. Imported facts and types hash only their content, and so get the
same id on every PC. Bench work starts its id with random digits, since two equal repairs are still two.
"""

import hashlib
import json
import re
import unicodedata
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import repeat
from typing import Any, NamedTuple

_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False)
ID_LENGTH = 32
_RANDOM_DIGITS = 12
_RANDOM_UUID = re.compile("[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")


class Record(NamedTuple):
    """A record never changes. A correction is a new record that lists the old one in `supersedes`."""

    id: str
    # The name of a kind in `oppmaint_core.history.records`, which reads the body.
    kind: str
    part_number: str
    serial: str
    # UTC, by the clock of the PC that made it: for people to read, never for ordering.
    created_at: str
    station: str
    person: str
    supersedes: tuple[str, ...]
    body: str

    def content(self) -> Any:
        return json.loads(self.body)


@dataclass(frozen=True, eq=False)
class TypeRecords:
    """These belong to a whole type, as its imports do.

    The store returns the same object until they change, so it can be the key of a cache.
    """

    records: tuple[Record, ...] = ()


class UnitRecords(list[Record]):
    """These are all the records of one unit. Which of them count depends on those of its type too."""

    def __init__(self, records: Iterable[Record], of_type: TypeRecords) -> None:
        super().__init__(records)
        self.of_type = of_type


def serial_key(serial: str) -> str:
    """Give the form in which serials are compared. Case is ignored; leading zeros are not."""
    return (serial if serial.isascii() else unicodedata.normalize("NFKC", serial)).strip().casefold()


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Author:
    """An author is the person who is adding records, with the place and the time."""

    station: str
    person: str
    time: str = field(default_factory=_now)

    def record(
        self,
        kind: str,
        part_number: str,
        serial: str,
        content: Mapping[str, Any],
        supersedes: Sequence[str] = (),
        *,
        id_from_content: bool = False,
    ) -> Record:
        """Make a record. With `id_from_content`, the same facts get the same id on every PC."""
        body = as_json(content)
        replaced = tuple(sorted(supersedes))
        fields = (kind, part_number, serial, self.time, self.station, self.person, replaced, body)
        if id_from_content:
            return Record(content_id(kind, part_number, serial, replaced, body), *fields)
        return Record(_sealed_id(Record(uuid.uuid4().hex, *fields)), *fields)


def as_json(content: Mapping[str, Any]) -> str:
    """Write a body in the one form that is stored, so that equal facts get equal ids."""
    return _ENCODER.encode(content)


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode("utf-8", "surrogatepass")).hexdigest()


def short_hash(*texts: str) -> str:
    return _digest(*texts)[:12]


def content_id(kind: str, part_number: str, serial: str, supersedes: Sequence[str], body: str) -> str:
    return _digest(kind, part_number, serial_key(serial), *supersedes, body)[:ID_LENGTH]


def content_ids(
    kinds: Iterable[str], part_number: str, keys: Iterable[str], bodies: Iterable[str]
) -> list[str]:
    """Do as `content_id` does for many records that supersede nothing, given the keys of their serials."""
    return [digest[:ID_LENGTH] for digest in map(_digest, kinds, repeat(part_number), keys, bodies)]


def _sealed_id(record: Record) -> str:
    """Keep the random beginning of the record's id, and end it with a hash of everything in the record."""
    envelope = (
        record.kind,
        record.part_number,
        record.serial,
        record.created_at,
        record.station,
        record.person,
    )
    # The 8 stands where a random UUID has a 4, so that this id never passes for one.
    start = f"{record.id[:_RANDOM_DIGITS]}8"
    return (start + _digest(start, *envelope, *record.supersedes, record.body))[:ID_LENGTH]


def id_fits(record: Record) -> bool:
    """Tell whether the id matches the record. Release 1's random ids cannot be checked, and always pass."""
    return _is_from_content(record) or record.id == _sealed_id(record) or _is_release_1_bench_work(record)


def _is_from_content(record: Record) -> bool:
    return record.id == content_id(
        record.kind, record.part_number, record.serial, record.supersedes, record.body
    )


def _is_release_1_bench_work(record: Record) -> bool:
    """Release 1 gave a random UUID, which proves nothing, to all but types, pictures and imported facts."""
    if record.kind in ("stay", "repair"):
        return '"step":' in record.body and bool(_RANDOM_UUID.fullmatch(record.id))
    return record.kind in ("decision", "snapshot", "review", "withdrawal") and bool(
        _RANDOM_UUID.fullmatch(record.id)
    )


def say_the_same(first: Record, second: Record) -> bool:
    """Tell whether two records of one id agree. An id from content leaves the author and the time free."""
    return first == second or (_is_from_content(first) and _is_from_content(second))


def superseded_ids(records: Iterable[Record]) -> set[str]:
    return {old for record in records for old in record.supersedes}


def standing(records: Sequence[Record]) -> list[Record]:
    """Keep the records that still count: those that no other of them supersedes."""
    gone = superseded_ids(records)
    return [record for record in records if record.id not in gone] if gone else list(records)
