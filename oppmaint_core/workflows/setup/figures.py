"""These few figures describe an import, so that a supervisor can check them against what they know."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.circulation import circulation_among, circulation_in_force
from oppmaint_core.history.exports.itineraries import Step
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.storing.draft import ImportDraft
from oppmaint_core.history.records.listing import TagMark
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.history.units.travels import back_in_service
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

# A shorter period says too little about a year.
_SHORTEST_PERIOD = 90
_MOST_PARTS = 3


class ImportFigures(NamedTuple):
    title: str
    # These two count all the type's units after the import. The others count the files' returns.
    units: int
    # It has the retired units too, unless the installed base says which they are.
    in_service: int
    returns: int
    # In the files' last year.
    returns_a_year: float | None
    # The share of finished jobs in which no component was replaced or mended.
    without_part: float | None
    commonest: list[tuple[str, int]]

    def cells(self) -> list[str]:
        """Give a row for the table that `figure_headers` heads."""
        amounts = (self.units, self.in_service, self.returns, self.returns_a_year)
        return [
            self.title,
            *("–" if amount is None else fmt.number(amount) for amount in amounts),
            "–" if self.without_part is None else fmt.percent(self.without_part),
            ", ".join(f"{name} ({fmt.number(amount)})" for name, amount in self.commonest),
        ]


def figure_headers() -> list[str]:
    counts = [tr("Units"), tr("Last seen in service"), tr("Returns in the files"), tr("Returns a year")]
    return [tr("Unit type"), *counts, tr("No part used"), tr("Commonest parts")]


def figures_of(unit_type: UnitType, log: Log, last_day: date) -> ImportFigures:
    """Count what the files say. The units are counted later, once they are set against what is on file."""
    # Each return has its day, whether it is over, and its parts.
    returns: list[tuple[date, bool, tuple[str, ...]]] = []
    for unit in log.units.values():
        jobs = (job for job, _ in unit.jobs if isinstance(job, Repair))
        returns += [(job.day, bool(job.shipped), log.parts_used(job)) for job in jobs]
        by_day: dict[date, tuple[str, ...]] = {}
        for work in unit.work:
            if work.event in ("failed", "replaced", "mended", "part listed", "visit", "job received"):
                by_day[work.day] = by_day.get(work.day, ()) + work.components
        returns += [(day, True, parts) for day, parts in by_day.items()]
    period = min(fmt.DAYS_PER_YEAR, (last_day - min((day for day, _, _ in returns), default=last_day)).days)
    recent = sum((last_day - day).days < period for day, _, _ in returns)
    finished = [parts for _, is_over, parts in returns if is_over]
    names, used = PartNames(unit_type), Counter[str]()
    for name, amount in Counter(name for _, _, parts in returns for name in parts).items():
        used[names.component(name)] += amount
    return ImportFigures(
        unit_type.title,
        0,
        0,
        len(returns),
        recent * fmt.DAYS_PER_YEAR / period if period >= _SHORTEST_PERIOD else None,
        finished.count(()) / len(finished) if finished else None,
        used.most_common(_MOST_PARTS),
    )


def with_units(figures: ImportFigures, draft: ImportDraft) -> ImportFigures:
    """Count the units by what is on file and the files together."""
    coverage, exchange = coverage_of(draft.index), circulation_in_force(draft.of_type)
    if exchange and not circulation_among(draft.of_type.records):
        exchange = draft.fleet.facts.exchange

    def is_in_service(last: Step) -> bool:
        if last.mark is not TagMark.JOB or last.end == date.max:
            return last.mark in (TagMark.SOLD, TagMark.INSTALLED, TagMark.RUNNING)
        return not exchange or bool(
            back_in_service(last.end, coverage.until or last.end, exchange, coverage.swaps)
        )

    steps, on_file = draft.fleet.last_steps, draft.on_file
    listed = {key for key in on_file.serials if on_file.tags(key, -1)}
    return figures._replace(
        units=len(draft.units.keys() | on_file.with_other_records | listed),
        in_service=sum(units for step, units in steps.items() if is_in_service(step)),
    )
