"""This decides which facts on file a new export should have had, and so may drop.

They must come from the same log, and lie in the period that the export covers.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.importing.log import Fact, Logged
from oppmaint_core.history.importing.plan import Absent, UnitPlan
from oppmaint_core.history.importing.stored_unit import Stored, kind_of
from oppmaint_core.history.records.imports import Import
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale

# So many facts in a row that the files lack are a stretch that they do not cover, not so many slips.
_LONG_GAP = 10
_WORKSHOP_KINDS = {"jobs", "sales"}


class Unmatched(NamedTuple):
    plan: UnitPlan
    absent: Absent


class Verdict(NamedTuple):
    # What the files should have had.
    missing: list[Unmatched]
    # What the same log had before the period of the files.
    earlier: list[Unmatched]
    # What they should have had too, had an earlier import not dropped it.
    dropped_before: list[Unmatched]

    def drop(self) -> None:
        """Add what is missing to the plans of its units."""
        for plan, absent in self.missing:
            plan.drops += (absent.stored,)
            plan.quiet_drops += absent.reports
        for plan, absent in self.dropped_before:
            plan.quiet_drops += (absent.stored.short_id,)


class EarlierImports:
    def __init__(self, imports: Sequence[Import], kinds: Iterable[str], file_names: Iterable[str]) -> None:
        """`imports` are those of the type that were not undone. `kinds` are the Layout.kind of the files."""
        self.by_id = {each.import_id: each for each in imports}
        self._kinds = set(kinds)
        names = set(file_names)
        # The imports of which the files are another export.
        self.related = {each.import_id for each in imports if not names.isdisjoint(each.files)}
        self._unmatched: list[Unmatched] = []
        # The first and the last day of each fact in the files, by its kind.
        self._spans: dict[str, list[tuple[date, date]]] = defaultdict(list)

    def has_kind(self, kind: str) -> bool:
        return any(kind in each.forms for each in self.by_id.values())

    def any_of_these_kinds(self) -> bool:
        return any(map(self.has_kind, self._kinds))

    def same_kind(self, stored: Stored) -> bool:
        """Tell whether the files are of the kind that a fact came from, and so could have it."""
        if (kind := kind_of(stored.fact)) in _WORKSHOP_KINDS:
            return kind in self._kinds
        if not stored.import_ids:  # OppMaint 1 did not note the kind, so only a whole log will do
            return not self._kinds.isdisjoint(("stays", "events"))
        known = (self.by_id[name] for name in stored.import_ids if name in self.by_id)
        return any(set(each.forms) - _WORKSHOP_KINDS <= self._kinds for each in known)

    def note_unit(self, plan: UnitPlan, logged: Iterable[Logged], absent: Iterable[Absent]) -> None:
        """Take in what the files have of one unit, and what they lack."""
        for fact, _ in logged:
            if span := days_of(fact):
                self._spans[kind_of(fact)].append(span)
        for each in absent:
            if self.same_kind(each.stored) and (each.stored.import_ids or plan.in_files):
                self._unmatched.append(Unmatched(plan, each))

    def verdict(self, plans: Sequence[UnitPlan], covers_from: date | None, until: date) -> Verdict:
        self._relate_moved_jobs(plans)
        by_kind = defaultdict(list)
        for each in self._unmatched:
            stored, first_day = each.absent.stored, each.absent.first_day
            if first_day <= until and not self.related.isdisjoint(stored.import_ids or ("",)):
                by_kind[kind_of(stored.fact)].append(each)
        verdict = Verdict([], [], [])
        for kind, candidates in by_kind.items():
            first, last = (covers_from, date.min) if covers_from else self._period(kind, candidates)
            for each in candidates:
                absent = each.absent
                if absent.first_day >= first and absent.last_day >= last:
                    (verdict.dropped_before if absent.is_dropped else verdict.missing).append(each)
                elif not absent.is_dropped:
                    verdict.earlier.append(each)
        return verdict

    def _relate_moved_jobs(self, plans: Sequence[UnitPlan]) -> None:
        """Recognise the log by a job that it now has under another serial."""
        numbered = {
            (fact.job, fact.day): each.absent.stored.import_ids
            for each in self._unmatched
            if isinstance(fact := each.absent.stored.fact, Repair) and fact.job
        }
        for fact, _ in (logged for plan in plans for logged in plan.adds) if numbered else ():
            if isinstance(fact, Repair):
                self.related.update(numbered.get((fact.job, fact.day), ()))

    def _period(self, kind: str, candidates: Sequence[Unmatched]) -> tuple[date, date]:
        """Give the earliest first day and the earliest last day in the files.

        An export may have been cut off by either, so a fact is in its period only if it is past both.
        A few old rows before a long gap, such as a corrected job, do not stretch the period.
        """
        days = sorted(self._spans[kind])
        lacked = (absent.first_day for _, absent in candidates if not absent.is_dropped)
        gaps = Counter(bisect_left(days, (day, date.min)) for day in lacked)
        start = max((at for at, lacking in gaps.items() if lacking >= _LONG_GAP and lacking > at), default=0)
        covered = days[start:] or [(date.max, date.max)]
        return covered[0][0], min(last for _, last in covered)


def days_of(fact: Fact) -> tuple[date, date] | None:
    """Give the first and the last day of a fact. Stated ages alone say nothing of an export's period."""
    if isinstance(fact, Sale):
        return fact.day, fact.day
    if not isinstance(fact, Repair):
        return fact.start, fact.end
    if fact.from_job_log:
        return fact.day, fact.shipped or date.max
    return (fact.day, fact.day) if fact.is_visit else None
