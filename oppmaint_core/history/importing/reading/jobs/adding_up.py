"""This adds up the lines of one job: how many pieces of each component went in, and which had failed."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple

from oppmaint_core.history.exports.bookings import with_listed
from oppmaint_core.history.importing.reading.part_names import Names
from oppmaint_core.history.records.repair import Booked
from oppmaint_core.model.unit_type import UnitType


class PartLine(NamedTuple):
    """One row or movement has used this many pieces of a component."""

    name: str
    # Negative for a part that went back to stock.
    pieces: int
    # "failed", "replaced" for a part that still worked, "mended", or "" if the log does not say.
    cause: str = ""
    # It comes from a list of the job's failed or preventive parts, which every row of the job may repeat.
    of_whole_job: bool = False
    # The number under which the part was booked, if that is not the component's own.
    number: str = ""
    lot: str = ""
    # The day of its goods movement.
    day: date | None = None


# This line marks a job that repaired something unidentified, and so must not count as "no fault found".
UNCLEAR = PartLine("", 0)


class JobParts(NamedTuple):
    failed: Names
    preventive: Names
    mended: Names
    numbers: Mapping[str, str]
    lots: Mapping[str, str]
    causes_assumed: bool
    # The job used more pieces of a component than the unit has.
    too_many: bool

    def __bool__(self) -> bool:
        return bool(self.failed or self.preventive or self.mended)


def add_up(unit_type: UnitType, lines: tuple[PartLine, ...], is_planned: bool) -> JobParts:
    """Add up a job's lines. A part with no stated cause counts as failed, unless the job was planned."""
    components = unit_type.by_id()
    by_cause: dict[str, Counter[str]] = {cause: Counter() for cause in ("failed", "", "replaced", "mended")}
    listed: dict[str, Counter[str]] = {"failed": Counter(), "replaced": Counter()}
    for line in lines:
        if line.of_whole_job:
            listed[line.cause][line.name] = max(listed[line.cause][line.name], line.pieces)
        else:
            by_cause[line.cause or ("replaced" if is_planned else "")][line.name] += line.pieces
    failed, preventive, too_many = list[str](), list[str](), False
    for name in sorted({line.name for line in lines} - {""}):
        stated, assumed, working = (by_cause[cause][name] for cause in ("failed", "", "replaced"))
        used = stated + assumed + working
        used = max(used, listed["failed"][name] + listed["replaced"][name])
        stated = max(stated, listed["failed"][name])
        assumed = max(0, assumed - listed["replaced"][name])
        component = components.get(name)
        most = component.quantity if component else 1
        too_many = too_many or used > most
        used = min(used, most)
        # A matched set is replaced whole when one piece fails.
        broken = min(
            used, stated + (min(assumed, 1) if component and component.replace_together else assumed)
        )
        failed += [name] * broken
        preventive += [name] * (used - max(broken, 0))
    fitted = [line for line in lines if line.pieces > 0 and line.name in (*failed, *preventive)]
    return JobParts(
        tuple(failed),
        tuple(preventive),
        tuple(sorted(+by_cause["mended"] - Counter(failed))),
        {line.name: line.number for line in fitted if line.number},
        {line.name: line.lot for line in fitted if line.lot},
        bool(failed and +by_cause[""]),
        too_many,
    )


def as_booked(unit_type: UnitType, line: PartLine, is_planned: bool) -> Booked:
    """Turn a line into a `Booked`, which `exports.bookings` can add up without knowing the unit type."""
    component = unit_type.by_id().get(line.name)
    most = component.quantity if component else 1
    if line.cause in ("replaced", "mended") or (is_planned and not line.cause):
        most_failed = 0
    else:
        most_failed = 1 if component and component.replace_together and not line.cause else most
    return Booked(line.day, line.name, 0 if line.cause == "mended" else line.pieces, most, most_failed)


def as_listed(own: JobParts) -> list[Booked]:
    """Turn the parts that an order lists itself into `Booked` entries, to be joined with its movements."""
    listed: Literal["parts", "causes"] = "causes" if own.failed and not own.causes_assumed else "parts"
    used = sorted(Counter(own.failed + own.preventive).items())
    return [Booked(None, name, pieces, pieces, own.failed.count(name), listed) for name, pieces in used]


def joined(own: JobParts, issued: JobParts) -> JobParts:
    """Join the parts that an order lists with those of its movements."""
    failed, preventive = with_listed(Counter(issued.failed), Counter(issued.preventive), as_listed(own))
    return JobParts(
        tuple(sorted(failed.elements())),
        tuple(sorted(preventive.elements())),
        tuple(sorted({*own.mended, *issued.mended} - set(failed))),
        {**issued.numbers, **own.numbers},
        {**issued.lots, **own.lots},
        own.causes_assumed if own.failed else issued.causes_assumed,
        own.too_many or issued.too_many,
    )
