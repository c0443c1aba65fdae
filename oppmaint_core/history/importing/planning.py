"""This plans an import unit by unit, by setting the facts of the files against the records."""

from collections.abc import Sequence
from datetime import date
from functools import cache, partial

from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.history.importing.against_jobs import compare_jobs, compare_sale, job_of
from oppmaint_core.history.importing.against_repairs import RepairComparison
from oppmaint_core.history.importing.against_stays import compare_stays
from oppmaint_core.history.importing.earlier_imports import EarlierImports, days_of
from oppmaint_core.history.importing.log import Fact, Log, Logged, Problem, UnitLog
from oppmaint_core.history.importing.only_sales import Sold
from oppmaint_core.history.importing.plan import Absent, Comparison, UnitPlan, as_record
from oppmaint_core.history.importing.reading.mapping import Meaning
from oppmaint_core.history.importing.stored_unit import StoredUnit, from_bench, kind_of
from oppmaint_core.history.importing.tally import Tally
from oppmaint_core.history.importing.unit_facts import UnitFacts, needs_as_of, unit_facts
from oppmaint_core.history.records.imports import short_id
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author, Record, serial_key
from oppmaint_core.history.units.account import account_of
from oppmaint_core.history.units.disagreements import disagreements
from oppmaint_core.history.units.facts import facts_of
from oppmaint_core.model.unit_type import UnitType

_NOTHING = UnitFacts({}, [], [], None)


class Planner:
    def __init__(
        self,
        log: Log,
        unit_type: UnitType,
        meaning: Meaning,
        author: Author,
        earlier: EarlierImports,
        *,
        number: int,
        until: date | None,
        has_job_log: bool,
    ) -> None:
        """`until` is the day until which shipped units are known to have run."""
        self._log, self._unit_type, self._meaning, self._author = log, unit_type, meaning, author
        self._earlier, self._number, self._until, self._has_job_log = earlier, number, until, has_job_log
        self._as_record = partial(as_record, author, unit_type.part_number)
        names, retired = ComponentNames(unit_type), set(unit_type.retired_ids)
        self._current_id = cache(lambda name: None if (now := names.find(name)) in retired else now)
        # A unit with an unusable row is not all there, so nothing of it is changed or dropped.
        self._flawed = {serial_key(log.serials[row]) for row in log.rejected}
        self.plans: list[UnitPlan] = []
        self._disagreements: list[tuple[date, Problem]] = []
        self.tally = Tally()

    def disagreements(self) -> list[Problem]:
        """List where the files differ from the bench, the latest first: the others were listed last week."""
        return [problem for _, problem in sorted(self._disagreements, reverse=True)]

    def plan(self, logged: UnitLog | None, records: Sequence[Record]) -> None:
        """Plan for a unit that is in the files, on file, or both."""
        serial = logged.serial if logged else records[0].serial
        on_file = StoredUnit(records, partial(self._as_record, serial)) if records else None
        problems = len(self._log.rejected)
        facts = unit_facts(self._log, logged, on_file, self._meaning) if logged else _NOTHING
        plan, listed = UnitPlan(serial, not on_file or on_file.is_empty, bool(logged)), facts.logged()
        if on_file:
            sound = len(self._log.rejected) == problems and not (
                self._flawed and serial_key(serial) in self._flawed
            )
            comparison = self._compare(plan, facts, logged, on_file, sound)
            self._earlier.related |= comparison.related
            self._earlier.note_unit(plan, listed, comparison.absent if sound else ())
        else:
            plan.adds = listed
            if self._earlier.by_id:
                self._earlier.note_unit(plan, listed, ())
        self._bring_up_to_date(plan, facts, logged, on_file)
        if on_file and listed and (facts.stays or facts.repairs or on_file.has_more_than_jobs):
            self._find_disagreements(plan, listed, on_file)
        if plan.does_anything or plan.already_on_file or on_file:
            self.plans.append(plan)

    def plan_sold(self, logged: UnitLog | None, sold: Sold) -> None:
        """Do as `plan` does, for a job log and a unit that has only its sale on file."""
        facts = unit_facts(self._log, logged, None, self._meaning) if logged else _NOTHING
        plan = UnitPlan(logged.serial if logged else sold.serial, False, bool(logged), list(facts.jobs))
        plan.until, plan.watched_from = self._until, self._meaning.failures_from
        if facts.jobs and not plan.until and job_of(facts.jobs[-1]).shipped:
            raise needs_as_of(self._log, plan.serial, facts.jobs[-1].row)
        plan.brings_up_to_date = _is_later(plan.until, sold.until) or bool(plan.watched_from)
        self.tally.add_unit(facts, None, sold.day)
        self.plans.append(plan)

    def _compare(
        self, plan: UnitPlan, facts: UnitFacts, logged: UnitLog | None, on_file: StoredUnit, sound: bool
    ) -> Comparison:
        reconcile, as_of = self._meaning.reconcile and sound, self._meaning.as_of or self._log.last_day
        comparison = Comparison(self._log, plan, reconcile, as_of, self._earlier.same_kind)
        if on_file.facts.taken_away:
            plan.taken_away = tuple(short_id(r) for r in on_file.records if r.id in on_file.facts.taken_away)
        if self._log.has_sales:
            compare_sale(comparison, facts.sale, on_file)
        if self._log.has_jobs:
            compare_jobs(comparison, facts.jobs, on_file)
        if self._log.has_stays or self._log.has_repairs:
            replaced = compare_stays(comparison, facts.stays, on_file)
            repairs = RepairComparison(comparison, facts.stays, replaced, on_file, self._current_id)
            repairs.compare(facts.repairs, logged)
        plan.keeps += tuple(comparison.kept)
        if reconcile and plan.taken_away:
            dropped = ((stored, days_of(stored.fact)) for stored in on_file.dropped())
            comparison.absent += [Absent(stored, *days, is_dropped=True) for stored, days in dropped if days]
            # Whoever repeats a correction stands by it, even if the import that made it is undone.
            kept = set(plan.keeps)
            corrections = (e for e in on_file.imports.entries if e.drops and e.has and kept.issuperset(e.has))
            plan.quiet_drops += tuple(
                name for e in corrections for name in e.drops if name in plan.taken_away
            )
        return comparison

    def _bring_up_to_date(
        self, plan: UnitPlan, facts: UnitFacts, logged: UnitLog | None, on_file: StoredUnit | None
    ) -> None:
        """Let a shipped unit run until the day of the export. A job log would have it if it had come back."""
        last = facts.jobs[-1] if facts.jobs else facts.sale
        if not last and not (self._has_job_log and on_file and (on_file.jobs or on_file.facts.sales)):
            return
        plan.until = (logged and logged.until) or self._until
        plan.watched_from = (logged and logged.watched_from) or self._meaning.failures_from
        if last and not plan.until and (not facts.jobs or job_of(last).shipped):
            raise needs_as_of(self._log, plan.serial, last.row)
        if on_file:
            known = on_file.imports
            runs_on = _is_later(plan.until, known.until)
            plan.brings_up_to_date = runs_on or _is_later(plan.watched_from, known.watched_from)
        self.tally.add_unit(facts, on_file)

    def _find_disagreements(self, plan: UnitPlan, listed: Sequence[Logged], on_file: StoredUnit) -> None:
        stored: list[Fact] = [stay for stay, _ in on_file.facts.stays]
        stored += [repair for repair, _ in on_file.facts.repairs]
        kinds = {kind_of(fact) for fact in (*stored, *(each.fact for each in listed))}
        if not any(map(from_bench, stored)) and not kinds >= {"jobs", "stays"}:
            return
        known = {record.id for record in on_file.records}
        new = plan.records(self._author, self._unit_type.part_number, "", self._number, self._log)
        records = [*on_file.records, *(record for record in new if record.id not in known)]
        rows = {on_file.as_record(fact).id: row for fact, row in listed}
        for each in disagreements(self._unit_type, account_of(facts_of(records))):
            nearest = min(listed, key=lambda logged: abs(_day_of(logged.fact) - each.day))
            if each.record.id in rows or (isinstance(nearest.fact, Stay) or kind_of(nearest.fact) == "jobs"):
                row = rows.get(each.record.id, nearest.row)
                self._disagreements.append((each.day, self._log.problem(row, each.text)))


def _day_of(fact: Fact) -> date:
    return fact.end if isinstance(fact, Stay) else fact.day


def _is_later(day: date | None, known: date | None) -> bool:
    return day is not None and (known is None or day > known)
