"""These few figures describe an import, so that a supervisor can check them against what they know."""

from collections import Counter
from datetime import date
from statistics import median_low
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.storing.export import Export
from oppmaint_core.history.records.circulation import USUAL_EXCHANGE, Circulation, Swap
from oppmaint_core.history.records.listing import Fact
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

# A shorter period says too little about a year.
_SHORTEST_PERIOD = 90
_MOST_PARTS = 3
_FEWEST_TIMES = 10
_MOST_DAYS = 3650


class ImportFigures(NamedTuple):
    title: str
    # These two count all the type's units after the import. The others count the files' returns.
    units: int
    in_service: int | None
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
    counts = [tr("Units"), tr("In service"), tr("Returns in the files"), tr("Returns a year")]
    return [tr("Unit type"), *counts, tr("With no part"), tr("Commonest parts")]


def figures_of(unit_type: UnitType, log: Log, last_day: date) -> ImportFigures:
    """Count what the files say. The units are counted later, once they are set against what is on file."""
    # Each return has its day, whether it is over, and its parts.
    returns: list[tuple[date, bool, tuple[str, ...]]] = []
    for unit in log.units.values():
        jobs = (job for job, _ in unit.jobs if isinstance(job, Repair))
        returns += [(job.day, bool(job.shipped), job.failed + job.preventive + job.mended) for job in jobs]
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
        None,
        len(returns),
        recent * fmt.DAYS_PER_YEAR / period if period >= _SHORTEST_PERIOD else None,
        finished.count(()) / len(finished) if finished else None,
        used.most_common(_MOST_PARTS),
    )


def last_seen_in_service(export: Export) -> int:
    """Count the units whose last move in the files is into service. This is quicker than their timelines."""
    has_swaps, count = any(file.form == "swaps" for file in export.files), 0
    for unit in export.units.values():
        moves = [move for fact, _ in unit.facts for move in _moves(fact, by_exchange=has_swaps)]
        count += bool(moves) and max(moves)[1]
    return count


def _moves(fact: Fact, *, by_exchange: bool) -> list[tuple[date, bool]]:
    """Give the days on which a fact has its unit enter service, or leave it."""
    if isinstance(fact, Sale):
        return [(fact.day, True)]
    if isinstance(fact, Swap):
        return [(fact.day, fact.installed)]
    if isinstance(fact, Stay):
        return [(fact.end, fact.open)]
    if isinstance(fact, Repair) and fact.from_job_log:
        return [(fact.shipped or fact.day, bool(fact.shipped) and not fact.outcome and not by_exchange)]
    return []


def typical_exchange(log: Log) -> Circulation:
    """Find the median days in transit and on the shelf, for the jobs that the swap list lacks."""
    transit, shelf = list[int](), list[int]()
    for unit in log.units.values():
        swaps = sorted((swap.day, swap.installed) for swap, _ in unit.swaps if isinstance(swap, Swap))
        for job in (job for job, _ in unit.jobs if isinstance(job, Repair)):
            before = [each for each in swaps if each[0] <= job.day][-1:]
            after = [each for each in swaps if job.shipped and each[0] >= job.shipped][:1]
            transit += [(job.day - day).days for day, installed in before if not installed]
            shelf += [(day - job.shipped).days for day, installed in after if installed and job.shipped]
    usual = USUAL_EXCHANGE.transit_days, USUAL_EXCHANGE.shelf_days
    days = [
        min(median_low(seen), _MOST_DAYS) if len(seen) >= _FEWEST_TIMES else otherwise
        for seen, otherwise in zip((transit, shelf), usual, strict=True)
    ]
    return Circulation(exchange=True, transit_days=days[0], shelf_days=days[1])
