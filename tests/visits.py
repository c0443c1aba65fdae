"""Units with a known past, for tests of the bench and of what it records."""

from datetime import date

from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.workflows.bench.finishing import record_visit
from oppmaint_core.workflows.bench.last_stay import LastStay
from oppmaint_core.workflows.bench.opening import open_visit
from oppmaint_core.workflows.bench.visit import SignOff, Visit
from oppmaint_core.workflows.bench.worksheet import Worksheet

TODAY = date(2026, 12, 1)
# 2,000 days in service, then a new fan.
FIRST_STAY = Stay(date(2015, 1, 1), date(2020, 6, 23))
FIRST_REPAIR = Repair(date(2020, 7, 1), ("FAN",))


def add_unit(store, unit_type, author, serial, facts=(FIRST_STAY, FIRST_REPAIR)):
    save_revision(store, unit_type, author)
    kinds = {Stay: "stay", Repair: "repair"}
    store.add(author.record(kinds[type(f)], unit_type.part_number, serial, f.content()) for f in facts)


def worksheet(store, visit, today=TODAY, **last_stay):
    known_unit, visit = open_visit(store, visit, today)
    if last_stay:
        visit = visit.changed(last_stay=LastStay(since=known_unit.question.since, **last_stay))
    return Worksheet(known_unit, visit)


def record(store, sheet, author, today=TODAY, **words):
    """Record the sheet's plan. `words` are those of the SignOff; a reason for the floor is at hand."""
    decision = decide(sheet.unit_type, sheet.state())
    if sheet.own_plan() is not None:
        decision = override(decision, sheet.own_plan())
    sign_off = SignOff(**{"outcome": "repaired", "floor_reason": "Needed urgently", **words})
    signed = Worksheet(sheet.known_unit, sheet.visit.changed(sign_off=sign_off))
    return record_visit(store, signed, decision, author, today)


def repair_only(store, author, serial, failed, today=TODAY, **last_stay):
    """Record a visit at which only what failed is replaced."""
    visit = Visit(part_number="PSU-11", serial=serial, failed={failed}, own_plan=())
    return record(store, worksheet(store, visit, today, **last_stay), author, today, reason="No time")
