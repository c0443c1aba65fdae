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
    """Components renewed on one day, and any ages stated for the unit as it arrived."""

    day: date
    failed: tuple[str, ...] = ()
    preventive: tuple[str, ...] = ()
    ages: Mapping[str, float] = field(default_factory=dict)
    # Those of `ages` that are guesses.
    estimated: tuple[str, ...] = ()
    step: int = 0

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
        )

    def check(self, record: Record) -> None:
        lists = (record.content().get(key, []) for key in ("failed", "preventive", "estimated"))
        names = (*self.failed, *self.preventive, *self.estimated)
        require(all_are(list, *lists) and all_are(str, *names), "its components are not a list of ids")
        require(all(0 <= days <= MAX_DAYS for days in self.ages.values()), "an age in it is impossible")
        require(all_are(int, self.step), "its order within the day is not a whole number")


REPAIR = RecordKind("repair", Repair)


class RecordedRepair(NamedTuple):
    repair: Repair
    record: Record


def recorded_repairs(records: Iterable[Record]) -> list[RecordedRepair]:
    """Pair each repair among the records with its record."""
    return [RecordedRepair(REPAIR.body(record), record) for record in REPAIR.among(records)]
