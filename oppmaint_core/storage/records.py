"""The envelope that everything stored travels in."""

import hashlib
import json
import unicodedata
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False)


class Record(NamedTuple):
    """Never changed once stored. A correction is a new record that lists the old one in `supersedes`."""

    id: str
    # The name of a kind in `oppmaint_core.records`, which reads the body.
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


def serial_key(serial: str) -> str:
    """What two spellings of one serial share: case is ignored, leading zeros are not."""
    return unicodedata.normalize("NFKC", serial).strip().casefold()


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Author:
    """Who is adding records, where and when."""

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
        """With `id_from_content`, the same facts get the same id on every PC, and so are stored once."""
        body, replaced = _ENCODER.encode(content), tuple(sorted(supersedes))
        if id_from_content:
            facts = "\0".join((kind, part_number, serial_key(serial), *replaced, body))
            identity = hashlib.sha256(facts.encode()).hexdigest()[:32]
        else:
            identity = uuid.uuid4().hex
        return Record(
            identity, kind, part_number, serial, self.time, self.station, self.person, replaced, body
        )


def superseded_ids(records: Iterable[Record]) -> set[str]:
    return {old for record in records for old in record.supersedes}


def standing(records: Sequence[Record]) -> list[Record]:
    """Those that no other of `records` supersedes."""
    gone = superseded_ids(records)
    return [record for record in records if record.id not in gone]
