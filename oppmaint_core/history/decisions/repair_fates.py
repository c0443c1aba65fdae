"""This finds a repair's fate: whether the unit then stayed in service for the reliability floor's period."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Literal

from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.decision import Summary
from oppmaint_core.history.records.repair import Source
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.returns import Cause
from oppmaint_core.history.units.timeline import Timeline, build_timeline
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress

# "early": it failed within the floor's period, counted in time in service.
# "lasted": the records show that it ran that long.
# "unseen": it may have run that long, and no failure is on file.
# "recent", "recent_early": it cannot have run that long yet, and has not, or has, failed already.
# "redone": it never went into service as this repair left it, or the repair's record was withdrawn.
RepairFate = Literal["early", "lasted", "unseen", "recent", "recent_early", "redone"]
_NO_FAULT = (Cause.NO_FAULT, Cause.PLANNED)


def fate_of_decision(summary: Summary, timeline: Timeline, today: date) -> RepairFate:
    """Say how the repair of a recorded decision turned out."""
    ids = [record.id for _, record in timeline.repairs]
    position = next((n for n, identity in enumerate(ids) if identity in summary.fact_ids), None)
    return "redone" if position is None else fate_of_repair(timeline, position, summary.floor_days, today)


def fate_of_repair(timeline: Timeline, position: int, floor_days: float, today: date) -> RepairFate:
    """Say how the repair at this position of the timeline turned out.

    Only dates decide whether a repair is too recent to judge. Judging it as soon as it had failed would
    make early returns seem more common than they are.
    """
    repair = timeline.repairs[position].repair
    service = timeline.in_service
    stays = [stay for stay, _ in service.stays if stay.span[1] > repair.moment]
    later = [each for each, _ in timeline.repairs[position + 1 :]]
    after_service = [
        each
        for each in later
        if service.days_until(each.moment) > service.days_until(repair.moment)
        or (stays and stays[0].span[1] <= each.moment)
    ]
    if repair.outcome or any(
        each.source is Source.BENCH for each in later[: len(later) - len(after_service)]
    ):
        return "redone"

    start = service.days_until(repair.moment)
    faults = [each.clock for each in timeline.returns() if each.clock > start and each.cause not in _NO_FAULT]
    # A unit that was dead on installation has not run, so the timeline takes its return for the same visit.
    faults += [service.days_until(each.moment) for each in after_service if each.failed or each.mended]
    failure = bool(faults)
    clock = min(faults, default=timeline.running_days())
    in_service_from = max(stays[0].start, repair.day) if stays else repair.day
    is_due = (today - in_service_from).days >= floor_days
    if clock - start >= floor_days:
        return "lasted" if is_due else "recent"
    if is_due:
        return "early" if failure else "unseen"
    return "recent_early" if failure else "recent"


def fates_of(
    store: Store, decisions: Sequence[RecordedDecision], today: date, progress: Progress = no_progress
) -> dict[str, RepairFate]:
    """Say how each decision's repair turned out, by the id of the decision's record."""
    units = defaultdict[str, defaultdict[str, list[RecordedDecision]]](lambda: defaultdict(list))
    for decision in decisions:
        units[decision.record.part_number][serial_key(decision.record.serial)].append(decision)
    found: dict[str, RepairFate] = {}
    for part_number, by_serial in units.items():
        unit_type = current_revision(store, part_number).unit_type
        for records in store.of_units(part_number, by_serial):
            progress(len(found) / len(decisions), tr("Following the repaired units…"))
            timeline = build_timeline(unit_type, records)
            for decision in by_serial[serial_key(timeline.serial)]:
                found[decision.record.id] = fate_of_decision(decision.summary, timeline, today)
    return found
