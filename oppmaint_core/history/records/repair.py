"""A repair says which components were renewed on one day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple, get_args

from oppmaint_core.history.records.kind import RecordKind, all_are, parse_body, require
from oppmaint_core.history.records.stay import Moment
from oppmaint_core.history.storage.records import Record
from oppmaint_core.schema import MAX_DAYS

# How a visit ended if not with a repair: waiting for parts, scrapped, or returned unrepaired.
Outcome = Literal["", "waiting", "scrapped", "returned"]
# A million imported repairs share this one, and nothing changes it.
_EMPTY: Mapping[str, Any] = {}


def _empty() -> Mapping[str, Any]:
    return _EMPTY


# Never changed once made. It is not frozen only because that makes a million of them seconds slower to build.
@dataclass(slots=True)
class Repair:
    """A repair lists the components renewed on one day, and any ages stated for the unit as it arrived.

    A name is a piece's id. In `failed` and `preventive` it may be the bare id of a component with several
    pieces, once for each piece, where nobody noted which it was. In `ages`, a bare id means all its pieces.
    """

    day: date
    failed: tuple[str, ...] = ()
    preventive: tuple[str, ...] = ()
    ages: Mapping[str, float] = field(default_factory=_empty)
    # Those of `ages` that are guesses.
    estimated: tuple[str, ...] = ()
    # The number of the unit's visit to a bench. It is 0 for what a log says.
    step: int = 0
    # Pieces that failed and were mended, not replaced. They are not in `failed`.
    mended: tuple[str, ...] = ()
    # The age of each replacement that was not new.
    used_ages: Mapping[str, float] = field(default_factory=_empty)
    # The lot or serial of each part fitted, where it was noted.
    lots: Mapping[str, str] = field(default_factory=_empty)
    # The workshop's job or RMA number.
    job: str = ""
    # The fault as it was reported, and the technician as a job log names them.
    fault: str = ""
    technician: str = ""
    notes: str = ""
    # With an outcome, the pieces in `failed` did fail, but were not replaced.
    outcome: Outcome = ""
    # Further work on a unit that failed its final test, with no time in service since the repair before.
    final_test: bool = False
    # A job of a job log: the unit was received on `day`, and is in the workshop until it is `shipped`.
    from_job_log: bool = False
    shipped: date | None = None
    # The log only lists the parts used. That those in `failed` had failed is an assumption.
    causes_assumed: bool = False

    @property
    def moment(self) -> Moment:
        return self.day, self.step

    @property
    def replaced(self) -> tuple[str, ...]:
        """Name the parts that were fitted, whether the old ones had failed or not."""
        return () if self.outcome else (*self.failed, *self.preventive)

    @property
    def is_visit(self) -> bool:
        """Tell a visit to the workshop from a record that only states ages."""
        return bool(self.step or self.failed or self.preventive or self.mended or self.from_job_log)

    def content(self) -> dict[str, Any]:
        optional = {
            "failed": sorted(self.failed),
            "preventive": sorted(self.preventive),
            "ages": self.ages and {name: float(days) for name, days in self.ages.items()},
            "estimated": sorted(self.estimated),
            "step": self.step,
            "mended": sorted(self.mended),
            "used_ages": self.used_ages and {name: float(days) for name, days in self.used_ages.items()},
            "lots": dict(self.lots),
            "job": self.job,
            "fault": self.fault,
            "technician": self.technician,
            "notes": self.notes,
            "outcome": self.outcome,
            "final_test": self.final_test,
            "from_job_log": self.from_job_log,
            "shipped": self.shipped and self.shipped.isoformat(),
            "causes_assumed": self.causes_assumed,
        }
        return {"day": self.day.isoformat()} | {key: value for key, value in optional.items() if value}

    @classmethod
    def from_json(cls, text: str) -> "Repair":
        content = parse_body(text)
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
            content.get("outcome", ""),
            content.get("final_test", False),
            content.get("from_job_log", False),
            date.fromisoformat(content["shipped"]) if "shipped" in content else None,
            content.get("causes_assumed", False),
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
        require(self.outcome in get_args(Outcome), "this version does not know its outcome")
        require(self.day <= (self.shipped or self.day), "it was shipped before it was received")


REPAIR = RecordKind("repair", Repair)


class RecordedRepair(NamedTuple):
    repair: Repair
    record: Record


def recorded_repairs(records: Iterable[Record]) -> list[RecordedRepair]:
    """Pair each repair among the records with its record."""
    return [RecordedRepair(REPAIR.body(record), record) for record in REPAIR.among(records)]
