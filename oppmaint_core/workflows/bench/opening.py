"""The entries that a visit begins with: those of a job log, a work order or an earlier decision."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import stored_age_text
from oppmaint_core.history.decisions.final_tests import later_tests_by_decision
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.own_notes import NONE_REACHES_FLOOR
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.known_unit import KnownUnit, load_known_unit
from oppmaint_core.workflows.bench.last_stay import RECENT, LastStay, StayQuestion
from oppmaint_core.workflows.bench.visit import FinalTestEntries, SignOff, Visit
from oppmaint_core.workflows.bench.work_order import issued
from oppmaint_core.workflows.bench.worksheet import Worksheet


class Opened(NamedTuple):
    known_unit: KnownUnit
    visit: Visit


def open_visit(store: Store, visit: Visit, today: date) -> Opened:
    """Read a visit's unit. A visit with no entries yet begins with what the records say of this repair."""
    known_unit = load_known_unit(store, visit, today)
    if visit.has_work:
        return Opened(known_unit, visit)
    earlier, question, order = known_unit.still_here, known_unit.question, known_unit.printed_order
    if order and order.decisions_before == known_unit.decision_count and not known_unit.has_overtaken(order):
        return Opened(load_known_unit(store, order, today), order)
    if earlier and earlier.summary.details.outcome == "waiting":
        visit = visit_to_correct(store, earlier)
        return Opened(load_known_unit(store, visit, today), visit)
    if known_unit.timeline.whereabouts in ("scrapped", "unrepaired"):
        still_failed = _pieces_meant(known_unit, known_unit.timeline.repairs[-1].repair.failed, taken=set())
        return Opened(known_unit, visit.with_mark("failed", still_failed))
    job_is_this_visit = question and (question.on_file or question.presumed())
    return Opened(known_unit, with_open_job(known_unit, visit) if job_is_this_visit else visit)


def with_open_job(known_unit: KnownUnit, visit: Visit) -> Visit:
    """Mark the parts of the job that a log has the unit in the workshop for."""
    if (job := known_unit.timeline.open_job) is None:
        return visit
    failed = _pieces_meant(known_unit, job.failed, taken=set())
    preventive = _pieces_meant(known_unit, job.preventive, taken=failed)
    return visit.with_mark("failed", failed).with_mark("must_replace", preventive)


def hint_for(store: Store, sheet: Worksheet) -> Hint:
    """Rank the unit's likeliest failed parts. The first call for a unit type takes seconds."""
    from oppmaint_core.analysis.suspects.guide import fault_guide  # NumPy is slow to load

    return fault_guide(store, sheet.known_unit.unit_type).hint(sheet.state_so_far, sheet.complaint)


def _pieces_meant(known_unit: KnownUnit, names: Iterable[str], taken: set[str]) -> set[str]:
    """Find the pieces that a log lists. Where it gives only their number, take the oldest."""
    ages, meant = known_unit.timeline.ages(), set[str]()
    for pieces, amount in sorted(Counter(map(known_unit.names.find, names)).items(), key=lambda n: len(n[0])):
        free = [piece for piece in pieces if piece not in taken | meant]
        free.sort(key=lambda piece: (ages[piece] is not None, -(ages[piece] or 0)))
        meant.update(free[:amount])
    return meant


def visit_to_correct(store: Store, recorded: RecordedDecision) -> Visit:
    """Give the entries of a recorded decision, ready to be corrected or, if it waits, finished."""
    waiting = recorded.summary.details.outcome == "waiting"
    visit = _entries_of(store, recorded).changed(
        corrects=recorded.record.id, reopened="waiting" if waiting else "correction"
    )
    known_unit = load_known_unit(store, visit, recorded.summary.day)
    if (review := known_unit.review_of(recorded)) and review.sent_back and not waiting:
        visit = visit.changed(reopened="sent_back")
    if (question := known_unit.question) is None:
        return visit
    stays = STAY.bodies(store.get_many(recorded.summary.fact_ids))
    if not stays:
        return visit if question.on_file else visit.changed(last_stay=LastStay(since=question.since, days=0))
    stay = stays[-1]
    if stay.days is None:
        answer = LastStay(
            since=question.since, installed=stay.start, removed=stay.end, assumed=stay.end_assumed
        )
    else:
        answer = LastStay(since=question.since, days=stay.days, estimated=stay.estimated)
    return visit.changed(last_stay=answer)


def visit_to_move(store: Store, recorded: RecordedDecision, serial: str) -> Visit:
    """Give the same work under the right serial. That unit has its own ages and its own time in service."""
    visit = _entries_of(store, recorded).changed(
        serial=serial, moves=recorded.record.id, day=recorded.summary.day, device_id=""
    )
    if (question := load_known_unit(store, visit, recorded.summary.day).question) is None:
        return visit  # with no history, the ages that were typed are still the best there are
    if (later := question.since[0]) > recorded.summary.day:
        # Nobody can tell how much of the time in service given then lay before this repair.
        raise InputError(
            tr(
                "The repair was not moved: {serial} has a later record, of {day}. Withdraw that, move this "
                "repair, then record the later one again. If a job log already has this repair under "
                "{serial}, withdrawing it here is enough.",
                serial=serial,
                day=fmt.day(later),
            )
        )
    answer = _until_it_came_in(store, recorded, question)
    return visit.changed(typed_ages={}, estimated=frozenset(), last_stay=answer)


def _until_it_came_in(store: Store, recorded: RecordedDecision, question: StayQuestion) -> LastStay | None:
    """End the right unit's time in service when the repaired unit left it, which may be before the repair."""
    if not question.open_stay:
        return None
    stays = STAY.bodies(store.get_many(recorded.summary.fact_ids))
    last = max(stays, key=lambda stay: stay.end, default=None)
    left = last.end if last else _first_day_on_bench(store, recorded)
    if not question.since[0] <= left < recorded.summary.day or left - question.open_stay.end > RECENT:
        return None
    typed = last and last.days is None and not last.end_assumed
    return LastStay(since=question.since, installed=question.open_stay.start, removed=left, assumed=not typed)


def _first_day_on_bench(store: Store, recorded: RecordedDecision) -> date:
    """Give the day on which the repair was set aside to wait for parts, or else its own date."""
    day, decision = recorded.summary.day, recorded
    while earlier := DECISION.among(store.get_many(decision.record.supersedes)):
        completes = decision.summary.details.reopened == "waiting"
        decision = RecordedDecision.of(earlier[0])
        if completes:
            day = min(day, decision.summary.day)
    return day


def _test_entries(store: Store, recorded: RecordedDecision) -> FinalTestEntries:
    """Give a repair's latest final test, with its own date if it was made later."""
    records = store.of_unit(recorded.record.part_number, recorded.record.serial)
    later = later_tests_by_decision(records).get(recorded.record.id)
    if not (test := later[-1].test if later else recorded.summary.details.test):
        return FinalTestEntries()
    readings, day = {each.name: each.value for each in test.readings}, later[-1].day if later else test.day
    return FinalTestEntries(passed=test.passed, tester=test.tester, readings=readings, day=day)


def _entries_of(store: Store, recorded: RecordedDecision) -> Visit:
    snapshot, details = recorded.snapshot(store), recorded.summary.details
    decision, state = snapshot.decision, snapshot.decision.state
    repair = REPAIR.bodies(store.get_many(recorded.summary.fact_ids))[0]
    is_waiting = details.outcome == "waiting"
    found_nothing = details.work_done and not state.failed
    visit = Visit(
        part_number=recorded.record.part_number,
        serial=recorded.record.serial,
        typed_ages={name: stored_age_text(days) for name, days in repair.ages.items()},
        failed=state.failed,
        mended=state.mended,
        finding="unlisted" if details.unlisted_fault else "no_fault" if found_nothing else "",
        estimated=frozenset(repair.estimated),
        must_replace=state.must_replace,
        out_of_stock=state.out_of_stock,
        used_ages={name: stored_age_text(days) for name, days in state.used_ages.items()},
        used_prices=state.used_prices,
        policy=decision.unit_type.policy if snapshot.changed_policy else None,
        job=details.job,
        complaint=details.complaint,
        device_id=details.device_id,
        notes=details.notes,
        lots=details.lots,
        sign_off=SignOff(
            outcome=None if is_waiting or details.work_done else details.outcome,
            reason=recorded.summary.reason,
            floor_reason="" if details.floor_reason == NONE_REACHES_FLOOR else details.floor_reason,
            test=_test_entries(store, recorded),
        ),
    )
    if is_waiting and visit.is_diagnosed:
        return issued(visit, decision)
    # What was done stays done, whatever the new entries would have advised.
    return visit.changed(own_plan=frozenset(decision.chosen.replace)) if details.work_done else visit
