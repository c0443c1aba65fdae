"""Whether repaired units lasted their floor period."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Literal

from oppmaint_core.history.catalogue import current_revision
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.timeline import Timeline, build_timeline
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.records.decision import Summary
from oppmaint_core.storage.records import serial_key
from oppmaint_core.storage.store import Store

# early: failed within the floor period, in service time.  lasted: the records show that it ran that long.
# unseen: it may have, and no failure is on file.  recent, recent_early: it cannot have run that long yet.
# redone: the unit was recorded on a bench again before it ran, or this repair's record was withdrawn.
Outcome = Literal["early", "lasted", "unseen", "recent", "recent_early", "redone"]


def outcome_of(summary: Summary, timeline: Timeline, today: date) -> Outcome:
    """Whether a repair is recent depends on dates alone: letting in early failures sooner would bias."""
    ids = [record.id for _, record in timeline.repairs]
    position = next((n for n, identity in enumerate(ids) if identity in summary.fact_ids), None)
    if position is None:
        return "redone"
    moment, service = (summary.day, summary.step), timeline.in_service
    stays = [stay for stay, _ in service.stays if stay.span[1] > moment]
    later = [repair for repair, _ in timeline.repairs[position + 1 :]]
    after_service = [repair for repair in later if stays and stays[0].span[1] <= repair.moment]
    if any(repair.step for repair in later[: len(later) - len(after_service)]):
        return "redone"

    failure = next((repair for repair in after_service if repair.failed), None)
    clock = service.days_until(failure.moment) if failure else timeline.running_days()
    if clock - service.days_until(moment) >= summary.floor_days:
        return "lasted" if _is_due(summary, stays[0].start, today) else "recent"
    if _is_due(summary, stays[0].start if stays else summary.day, today):
        return "early" if failure else "unseen"
    return "recent_early" if failure else "recent"


def _is_due(summary: Summary, installed: date, today: date) -> bool:
    return (today - max(installed, summary.day)).days >= summary.floor_days


def outcomes(
    store: Store, decisions: Sequence[RecordedDecision], today: date, progress: Progress = no_progress
) -> dict[str, Outcome]:
    """By the id of each decision's record."""
    units = defaultdict[str, defaultdict[str, list[RecordedDecision]]](lambda: defaultdict(list))
    for decision in decisions:
        units[decision.record.part_number][serial_key(decision.record.serial)].append(decision)
    found: dict[str, Outcome] = {}
    for part_number, by_serial in units.items():
        unit_type = current_revision(store, part_number).unit_type
        for records in store.of_units(part_number, by_serial):
            progress(len(found) / len(decisions), "Following the repaired units…")
            timeline = build_timeline(unit_type, records)
            for decision in by_serial[serial_key(timeline.serial)]:
                found[decision.record.id] = outcome_of(decision.summary, timeline, today)
    return found
