"""A repair says which components were renewed on one day."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from oppmaint_core.records.kind import RecordKind, all_are, require
from oppmaint_core.records.stay import Moment
from oppmaint_core.schema import MAX_DAYS
from oppmaint_core.storage.records import Record


@dataclass(frozen=True, slots=True)
class Repair:
    """Components renewed on one day, and any ages stated for the unit as it arrived.

    A name is a piece's id. In `failed` and `preventive` it may be the bare id of a component with several
    pieces, once for each piece, where nobody noted which it was. In `ages`, a bare id means all its pieces.
    """

    day: date
    failed: tuple[str, ...] = ()
    preventive: tuple[str, ...] = ()
    ages: Mapping[str, float] = field(default_factory=dict)
    # Those of `ages` that are guesses.
    estimated: tuple[str, ...] = ()
    step: int = 0
    # Pieces that failed and were mended, not replaced. They are not in `failed`.
    mended: tuple[str, ...] = ()
    # The age of each replacement that was not new.
    used_ages: Mapping[str, float] = field(default_factory=dict)
    # The lot or serial of each part fitted, where it was noted.
    lots: Mapping[str, str] = field(default_factory=dict)
    # The workshop's job or RMA number.
    job: str = ""
    # The fault as it was reported, and the technician as a job log names them.
    fault: str = ""
    technician: str = ""
    notes: str = ""

    @property
    def moment(self) -> Moment:
        return self.day, self.step

    def content(self) -> dict[str, Any]:
        optional = {
            "failed": sorted(self.failed),
            "preventive": sorted(self.preventive),
            "ages": {name: float(days) for name, days in self.ages.items()},
            "estimated": sorted(self.estimated),
            "step": self.step,
            "mended": sorted(self.mended),
            "used_ages": {name: float(days) for name, days in self.used_ages.items()},
            "lots": dict(self.lots),
            "job": self.job,
            "fault": self.fault,
            "technician": self.technician,
            "notes": self.notes,
        }
        return {"day": self.day.isoformat()} | {key: value for key, value in optional.items() if value}

    @classmethod
    def from_json(cls, text: str) -> "Repair":
        content = json.loads(text)
        return cls(
            date.fromisoformat(content["day"]),
            tuple(content.get("failed", ())),
            tuple(content.get("preventive", ())),
            content.get("ages", {}),
            tuple(content.get("estimated", ())),
            content.get("step", 0),
            tuple(content.get("mended", ())),
            content.get("used_ages", {}),
            content.get("lots", {}),
            content.get("job", ""),
            content.get("fault", ""),
            content.get("technician", ""),
            content.get("notes", ""),
        )

    def check(self, record: Record) -> None:
        lists = (record.content().get(key, []) for key in ("failed", "preventive", "estimated", "mended"))
        names = (*self.failed, *self.preventive, *self.estimated, *self.mended)
        require(all_are(list, *lists) and all_are(str, *names), "its components are not a list of ids")
        texts = (self.job, self.fault, self.technician, self.notes, *self.lots.values())
        require(all_are(str, *texts), "a note in it is not text")
        ages = (*self.ages.values(), *self.used_ages.values())
        require(all(0 <= days <= MAX_DAYS for days in ages), "an age in it is impossible")
        require(all_are(int, self.step), "its order within the day is not a whole number")


REPAIR = RecordKind("repair", Repair)


class RecordedRepair(NamedTuple):
    repair: Repair
    record: Record


def recorded_repairs(records: Iterable[Record]) -> list[RecordedRepair]:
    """Pair each repair among the records with its record."""
    return [RecordedRepair(REPAIR.body(record), record) for record in REPAIR.among(records)]
