"""These rules set a unit's times in service against those on file. docs/importing.md lists them."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.importing.log import Logged, Rows
from oppmaint_core.history.importing.plan import Absent, Comparison
from oppmaint_core.history.importing.stays_and_repairs import Stays
from oppmaint_core.history.importing.stored_unit import Stored, StoredUnit
from oppmaint_core.history.importing.wording import capital, name_of
from oppmaint_core.history.records.imports import short_id
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.time_in_service import DAYS_OF_ROUNDING


class OldStay(NamedTuple):
    stay: Stay
    stored: Stored
    # The short ids of earlier reports of it, from exports made while the unit was still in service.
    reports: tuple[str, ...]


def repeats(stay: Stay, old: Stay) -> bool:
    """The stay is on file as it stands."""
    return (stay.span, stay.open, round(stay.length, 6)) == (old.span, old.open, round(old.length, 6))


def is_older_report(stay: Stay, old: Stay, reconcile: bool) -> bool:
    """The file has the unit still in service, and a later export has already carried that on."""
    if not stay.open or not (stay.start == old.start or old.days is not None):
        return False
    return stay.end <= old.end or not (old.open or reconcile)


def brings_up_to_date(old: Stay, starts: Collection[date]) -> bool:
    """The stay on file is open, and the file goes on from the same installation."""
    return old.open and (old.start in starts or not old.from_new)


def agrees_in_length(stay: Stay, old: Stay) -> bool:
    """One of the two gives only the days run, and the other has as many or is still open."""
    if stay.days is None and old.days is None:
        return False
    return old.open or abs(stay.length - old.length) <= DAYS_OF_ROUNDING


def compare_stays(comparison: Comparison, stays: Stays, unit: StoredUnit) -> list[OldStay]:
    """Plan what becomes of each stay, and give those on file that the files replace."""
    on_file, starts = _latest_reports(unit), {stay.start for stay in stays}
    met: set[str] = set()
    replaced: list[OldStay] = []
    for stay, rows in stays.items():
        # A log is never refused for differing from the bench: the timeline lets the bench win.
        same = [old for old in on_file if repeats(stay, old.stay)]
        others = [old for old in on_file if old.stay.overlaps(stay) and (stay.step or not old.stay.step)]
        met.update(old.stored.short_id for old in same or others)
        if same and not _is_watched_later(stay, unit):
            comparison.keep([old.stored for old in same])
        elif same:
            comparison.plan.adds.append(Logged(stay, rows[0]))
        else:
            others = [old for old in others if old not in replaced]
            replaced += _settle(comparison, stay, rows, others, starts, unit)
    comparison.absent += [
        Absent(old.stored, old.stay.start, old.stay.end, old.reports)
        for old in on_file
        if old.stored.short_id not in met and not old.stay.step
    ]
    return replaced


def _settle(
    comparison: Comparison, stay: Stay, rows: Rows, others: list[OldStay], starts: set[date], unit: StoredUnit
) -> list[OldStay]:
    comparison.meet([old.stored for old in others])
    vaguer = stay.days is not None and any(agrees_in_length(stay, o.stay) and not o.stay.open for o in others)
    older = any(is_older_report(stay, old.stay, comparison.reconcile) for old in others)
    if vaguer or older or unit.is_withdrawn(stay) or _counts_already(stay, unit):
        comparison.keep([])
        return []
    rivals = [o for o in others if not (brings_up_to_date(o.stay, starts) or agrees_in_length(stay, o.stay))]
    if not rivals:
        comparison.plan.adds.append(Logged(stay, rows[0]))
        return []
    cause = f"{capital(name_of(stay))} overlaps {name_of(rivals[0].stay)}, which is on file."
    if not comparison.may_overrule([old.stored for old in rivals], rows, cause):
        return []
    comparison.change(Logged(stay, rows[0]), [old.stored for old in rivals])
    comparison.plan.quiet_drops += tuple(report for old in rivals for report in old.reports)
    return rivals


def _latest_reports(unit: StoredUnit) -> list[OldStay]:
    """List the stays on file, each open one under the report that carried it on furthest."""
    latest: list[OldStay] = []
    by_start: dict[date, int] = {}
    for stay, record in sorted(unit.facts.stays, key=lambda each: (each.stay.open, -each.stay.length)):
        if stay.open and (index := by_start.get(stay.start)) is not None:
            latest[index] = latest[index]._replace(reports=(*latest[index].reports, short_id(record)))
            continue
        if stay.days is None and not stay.step and (stay.open or stay.length):
            by_start.setdefault(stay.start, len(latest))
        latest.append(OldStay(stay, unit.stored(stay, record), ()))
    return latest


def _is_watched_later(stay: Stay, unit: StoredUnit) -> bool:
    """Tell whether the file moves the day from which failures were recorded."""
    on_file = (old.watched_from or date.min for old, _ in unit.facts.stays)
    return stay.watched_from is not None and stay.watched_from > max(on_file)


def _counts_already(stay: Stay, unit: StoredUnit) -> bool:
    """Recognise a stay of this PC's own export, which has stays as they count and not as they are stored."""
    if not any(old.step for old, _ in unit.facts.stays):
        return False
    return any(repeats(stay, counted) for counted, _ in unit.account_without_job_log.in_service.stays)
