"""A preview says what importing one type's export would do. Nothing is stored until it is applied."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import Literal, NamedTuple

from oppmaint_core.formatting import listing
from oppmaint_core.history.exports.circulation import (
    circulation_among,
    circulation_in_force,
    circulation_records,
)
from oppmaint_core.history.exports.claims import is_from_bench
from oppmaint_core.history.exports.extracts import find_extracts
from oppmaint_core.history.exports.fleet_facts import Judged, with_late_starts
from oppmaint_core.history.exports.versions import known_since, says_the_same
from oppmaint_core.history.importing.storing import notes
from oppmaint_core.history.importing.storing.assessment import Assessment
from oppmaint_core.history.importing.storing.counts import Counts
from oppmaint_core.history.importing.storing.draft import ImportDraft
from oppmaint_core.history.importing.storing.export import (
    NEEDS_RECONCILING,
    Contradiction,
    Export,
    ExportedUnit,
    Logged,
    Problem,
    Skip,
)
from oppmaint_core.history.importing.storing.listed import ListedUnit, UnitLister
from oppmaint_core.history.importing.storing.notes import TypeSeen
from oppmaint_core.history.importing.storing.objections import Objection
from oppmaint_core.history.importing.storing.on_file import OnFile
from oppmaint_core.history.importing.storing.wording import describe, difference
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.listing import FleetFacts
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.history.storage.records import Author, Record, serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.account import account_without_job_log
from oppmaint_core.history.units.facts import facts_of
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress, part_of

_UNITS_A_STEP = 200


class ImportChange(NamedTuple):
    action: Literal["changes", "drops", "adds"]
    # For a drop, these are the file and row of the earlier import.
    file: str
    row: int | None
    serial: str
    text: str


class Preview:
    def __init__(
        self, store: Store, export: Export, author: Author, progress: Progress = no_progress
    ) -> None:
        """This empties the export's units, so that they are not in memory twice."""
        self.export, self.author = export, author
        self.unit_type, self.rows = export.unit_type, export.rows
        self._on_file = OnFile(store, export.unit_type.part_number)
        # An export's setting gives way to one that a user stated, but not to the guess from a swap list.
        is_stated = circulation_among([*self._on_file.of_type.records, *export.type_records])
        is_new = export.circulation != circulation_in_force(self._on_file.of_type)
        if export.circulation and is_new and not is_stated:
            stated = circulation_records(store, self._on_file.part_number, export.circulation, author)
            export.type_records = [*export.type_records, *stated]
        self.units = self._listed(part_of(progress, 0, 0.5))
        # The rows that only the comparison with what is on file has shown to be unusable, by unit.
        self._refused: dict[str, set[int]] = {}
        self.problems = list(export.problems)
        self._complete = export.reconcile and all(problem.serial for problem in self.problems)
        first = self._assess("", part_of(progress, 0.5, 1))
        self._assessments: dict[Skip, Assessment] = {"": first}
        self._refuse(first.objections)
        # How many repairs cannot be used because nothing tells when their unit was in service.
        self.never_installed = sum(each.never_installed for _, each in first.objections)
        # Where the files differ from what the bench recorded, the latest first. The bench's record counts.
        self.disagreements = [
            Problem(*export.locate(row), serial, text)
            for _, serial, row, text in sorted(first.disagreements, reverse=True)
        ]

    def _listed(self, progress: Progress) -> dict[str, ListedUnit]:
        units: dict[str, ListedUnit] = {}
        exported = self.export.units
        keys = sorted(self.export.units)
        lister = UnitLister(self._on_file.filed_under)
        for start in range(0, len(keys), _UNITS_A_STEP):
            progress(start / len(keys), tr("Comparing with what is on file…"))
            some = {key: exported.pop(key) for key in keys[start : start + _UNITS_A_STEP]}
            for key in some.keys() & self._on_file.with_other_records:
                serial, facts = some[key]
                if any(is_from_bench(fact) for fact, _ in facts):
                    records = self._on_file.store.of_unit(self._on_file.part_number, key)
                    some[key] = ExportedUnit(serial, _without_derived_stays(facts, records))
            units.update(zip(some, lister.listed(some), strict=True))
        exported.clear()
        return units

    def _refuse(self, objections: Sequence[tuple[str, Objection]]) -> None:
        for key, (row, cause, needs_reconciling, _) in objections:
            if row not in (rows := self._refused.setdefault(key, set())):
                rows.add(row)
                place = (*self.export.locate(row), self.units[key].serial)
                cure = tr(NEEDS_RECONCILING)
                self.problems.append(
                    Contradiction(*place, f"{cause} {cure}") if needs_reconciling else Problem(*place, cause)
                )
        files = [file.name for file in self.export.files]
        if objections:
            self.problems.sort(
                key=lambda each: ([each.file.endswith(name) for name in files[::-1]], each.row)
            )

    def _flawed_units(self) -> dict[str, str]:
        return {serial_key(problem.serial): problem.serial for problem in self.problems if problem.serial}

    def _assess(self, skip: Skip, progress: Progress = no_progress) -> Assessment:
        units = self.units
        flawed = self._flawed_units()
        if skip == "units":
            units = {key: unit for key, unit in units.items() if key not in flawed}
        elif skip == "rows":
            units = units | {key: self._without_refused_rows(units[key]) for key in self._refused}
        draft = ImportDraft(self.export, units, flawed, self._on_file, complete=self._complete)
        assessment = Assessment(draft, progress)
        if extracts := list(find_extracts(draft.index, assessment.absences, draft.days_of)):
            draft.add_surveyed(extracts)
            return Assessment(draft, no_progress)
        return assessment

    def _without_refused_rows(self, unit: ListedUnit) -> ListedUnit:
        facts = [each for each in unit.facts if each.row not in self._refused[unit.key]]
        return next(
            UnitLister(self._on_file.filed_under).listed({unit.key: ExportedUnit(unit.serial, facts)})
        )

    def assessment(self, skip: Skip) -> Assessment:
        """Give the assessment of what is left once these rows or units are left out."""
        if not (self._refused if skip == "rows" else self.problems):
            skip = ""
        if skip not in self._assessments:
            self._assessments[skip] = self._assess(skip)
        return self._assessments[skip]

    def own_notes(self) -> list[str]:
        """List the notes that cannot be added up with those of other types."""
        first = self._assessments[""]
        found = list(self.export.notes)
        for each in (placed.listing for placed in first.draft.placed if not placed.is_known):
            found += notes.about_dates(each, self._on_file.index, first.draft.index)
            found += notes.about_a_quiet_end(each, first.draft.days_of)
        return list(dict.fromkeys([*found, *notes.about_what_is_missing(first.seen, self._why_kept())]))

    def seen(self, facts: FleetFacts) -> TypeSeen:
        """Give this type's part of the notes on all types. `facts` has the type's late start settled."""
        first = self._assessments[""]
        number = self._on_file.part_number
        is_news = first.is_first or facts.late_start != self._on_file.index.fleet_facts.late_start
        start = facts if is_news and not first.draft.index.stating_failures_from else FleetFacts()
        return TypeSeen(number, first.seen, notes.has_dated(first.draft.index, "sales"), start)

    def _why_kept(self) -> str:
        """Say what would make the import drop the facts on file that it lacks."""
        if not self.export.reconcile:
            return tr("To drop it, reconcile with the earlier import.")
        if not self._complete:
            return tr("To drop it, correct the rows that have no serial.")
        return tr(
            "So much is missing that this is taken for an extract. To drop it, give the day from which the "
            "export covers the log."
        )

    def counts(self, skip: Skip = "") -> Counts:
        assessment = self.assessment(skip)
        effects = assessment.effects
        listed = [each for each in effects if each.adds or each.changes or each.already_on_file]
        outlines = (each.unit.outlines[at] for each in listed if each.unit for at in each.adds)
        added = Counter(map(attrgetter("subject", "kind"), outlines))
        return Counts(
            rows=self.rows,
            units=len(listed),
            new_units=sum(each.is_new for each in listed),
            stays=added["stays", Stay] + added["stays", Removal],
            repairs=added["stays", Repair] + added["jobs", Repair],
            already_on_file=sum(each.already_on_file for each in listed),
            skipped_rows=len(self.problems),
            skipped_units=len(self._flawed_units()) if skip == "units" else 0,
            jobs=added["jobs", Repair],
            sales=added["sales", Sale],
            swaps=added["swaps", Swap],
            changed=sum(len(each.changes) for each in effects),
            dropped=sum(len(each.drops) for each in effects),
            brought_up_to_date=assessment.brought_up_to_date,
        )

    def changes(self, skip: Skip = "") -> Iterator[ImportChange]:
        """List what the import changes, then what it drops, then what it adds."""
        effects = self.assessment(skip).effects
        locate = self.export.locate
        for effect in effects:
            for (new, row), old, _ in effect.changes:
                yield ImportChange("changes", *locate(row), effect.serial, difference(old, new))
        for effect in effects:
            for drop in effect.drops:
                source = listing(drop.files) or tr("an earlier import")
                yield ImportChange("drops", source, drop.row, effect.serial, describe(drop.fact))
        for effect in effects:
            for fact, row in (effect.unit.facts[at] for at in effect.adds if effect.unit):
                yield ImportChange("adds", *locate(row), effect.serial, describe(fact))

    def bias(self, skip: Skip) -> str:
        """Say how leaving out rows or units would bias the lifetimes. The text is empty if it would not."""
        return self.export.bias(skip, self.problems) if skip and self.problems else ""


def notes_of(store: Store, previews: Sequence[Preview]) -> list[str]:
    """List the notes of all the types of an import. One that is not about all of them names its types."""
    types_by_note: dict[str, list[str]] = {}
    for preview in previews:
        for note in preview.own_notes():
            types_by_note.setdefault(note, []).append(preview.unit_type.part_number)
    settled = with_late_starts(store, judged([preview.assessment("").draft for preview in previews]))
    seen = [preview.seen(settled[preview.unit_type.part_number]) for preview in previews]
    types_by_note.update(notes.about_fleets(seen))
    return [
        note if len(types) == len(previews) else f"{listing(types, 4)}: {note}"
        for note, types in types_by_note.items()
    ]


def judged(drafts: Sequence[ImportDraft]) -> Judged:
    return {draft.part_number: (draft.index, draft.fleet.facts) for draft in drafts}


def preview_exports(
    store: Store, exports: Sequence[Export], author: Author, progress: Progress = no_progress
) -> list[Preview]:
    """Preview each type's share of one set of files."""
    units = (unit for export in exports for unit in export.units.values())
    repairs = (fact for unit in units for fact, _ in unit.facts if isinstance(fact, Repair))
    last_repair = max(map(known_since, repairs), default=date.min)
    for export in exports:
        export.last_repair = last_repair
    shares = (part_of(progress, at / len(exports), (at + 1) / len(exports)) for at in range(len(exports)))
    return [Preview(store, export, author, share) for export, share in zip(exports, shares, strict=True)]


def _without_derived_stays(exported: list[Logged], records: Sequence[Record]) -> list[Logged]:
    """Leave out stays that this PC's own export wrote after merging the bench's records with a log.

    They are derived from records that are on file, so importing them would store the same time twice.
    """
    facts = facts_of(records)
    counted = account_without_job_log(facts).in_service.stays
    derived = [each.stay for each in counted if each not in facts.stays]
    return [each for each in exported if not any(says_the_same(each.fact, stay) for stay in derived)]
