"""This works out all that is shown of an import before it is stored, and then stores it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, islice
from pathlib import Path, PurePath
from typing import NamedTuple, Self

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.circulation import circulation_records
from oppmaint_core.history.exports.versions import parts_of
from oppmaint_core.history.importing.importer import check_units_are_installed, export_of
from oppmaint_core.history.importing.reading.columns.remembered import glossary_record
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.reading.nonsense import passed_over
from oppmaint_core.history.importing.storing.applying import apply_imports
from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.importing.storing.export import Problem, Skip
from oppmaint_core.history.importing.storing.preview import ImportChange, Preview, notes_of, preview_exports
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list
from oppmaint_core.workflows.setup.figures import (
    ImportFigures,
    figures_of,
    with_units,
)
from oppmaint_core.workflows.setup.name_answers import NameAnswers, assumption, open_proposals
from oppmaint_core.workflows.setup.request import ReadImport

MOST_LISTED = 5000
CHANGE_LABELS = {"adds": N_("Adds"), "changes": N_("Changes"), "drops": N_("Drops")}
# If this many jobs would lose the same component, the export was probably filtered, not corrected.
_TOO_MANY_TO_LOSE = 20
# If this many jobs would move to other serials, a column was probably sorted alone.
_TOO_MANY_TO_MOVE = 3


class Effect(NamedTuple):
    """This is what the import would do under one way of treating the rows that cannot be used."""

    headline: str
    # A warning if leaving those rows out would bias the lifetimes, and otherwise empty.
    bias: str
    # The first MOST_LISTED: what is changed and dropped, and then what is added.
    changes: list[ImportChange]
    # Whether it takes away or changes anything that is on file.
    drops: bool


class ImportOutcome(NamedTuple):
    summary: str
    # What needs a supervisor, in a paragraph each.
    attention: list[str]
    # The files of the watched folder that were not imported.
    held_files: Sequence[Path] = ()
    figures: Sequence[ImportFigures] = ()
    # Those that were imported, but have proposed names for the supervisor to confirm.
    files_to_confirm: Sequence[Path] = ()


class StoredImport(NamedTuple):
    # By part number.
    counts: Mapping[str, Counts]
    # The part numbers of the types that are new or have news, other than time passing.
    changed: Sequence[str]
    outcome: ImportOutcome


@dataclass
class ImportReview:
    read: ReadImport
    previews: list[Preview]
    figures: list[ImportFigures]
    # What comparing the files with the history on file has shown.
    findings: list[str]
    # For the window, what each way of treating the rows that cannot be used would do.
    effects: dict[Skip, Effect] = field(default_factory=dict)

    @property
    def names(self) -> list[ForeignName]:
        return self.read.names

    def name_answers(self) -> NameAnswers:
        return self.read.name_answers()

    @property
    def nonsense(self) -> list[Unsettled]:
        return self.read.reading.nonsense

    @property
    def problems(self) -> list[Problem]:
        return [problem for preview in self.previews for problem in preview.problems]

    @property
    def disagreements(self) -> list[Problem]:
        return [each for preview in self.previews for each in preview.disagreements]

    @property
    def assumptions(self) -> list[str]:
        return [assumption(name) for name in self.names if name.is_new and name.is_assumed]

    @property
    def notes(self) -> list[str]:
        """List how the files were read."""
        reading = self.read.reading
        return [
            *reading.warnings,
            *self.read.request.notes,
            *passed_over(self.names),
            *reading.notes,
            *self.findings,
        ]

    @property
    def sample_warning(self) -> str:
        if not is_sample(part_number := self.read.request.only):
            return ""
        return tr(
            "{type} is a sample type: its history is labelled as sample data, and never syncs.",
            type=part_number,
        )

    def total(self, skip: Skip) -> Counts:
        return _added_up([preview.counts(skip) for preview in self.previews])

    def headline(self, counts: Counts, *, done: bool) -> str:
        sentences = []
        if new := sum(preview.export.revision == 1 for preview in self.previews):
            sentences.append(tr_count("{count} new unit type.", "{count} new unit types.", new))
        if (stock := self.read.reading.stock) is not None:
            sentences.append(
                tr_count("Stock on hand of {count} part.", "Stock on hand of {count} parts.", len(stock))
            )
        return " ".join([*sentences, *([counts.sentence(done)] if counts.rows or not sentences else [])])

    def with_effects(self) -> Self:
        skips: tuple[Skip, ...] = ("", "units", "rows") if self.problems else ("",)
        self.effects = {skip: self._effect(skip) for skip in skips}
        return self

    def _effect(self, skip: Skip) -> Effect:
        def changes(*actions: str) -> Iterator[ImportChange]:
            every = (islice(preview.changes(skip), MOST_LISTED) for preview in self.previews)
            return (change for change in chain.from_iterable(every) if change.action in actions)

        counts = self.total(skip)
        drops = bool(counts.changed or counts.dropped)
        listed = list(
            islice(chain(changes("changes", "drops") if drops else (), changes("adds")), MOST_LISTED)
        )
        bias = next(filter(None, (preview.bias(skip) for preview in self.previews)), "")
        return Effect(self.headline(counts, done=False), bias, listed, drops)

    def attention(self, counts: Counts) -> list[str]:
        """List what a supervisor should know or settle once the import is stored."""
        found = [*self.read.reading.warnings, *self.assumptions]
        if proposals := open_proposals(self.names):
            found.append(
                tr(
                    "Jobs count as returns of unknown cause until these are confirmed: {proposals}.",
                    proposals=proposals,
                )
            )
        found += passed_over([name for name in self.names if name.kind == "model" and name.rows])
        if counts.skipped_rows:
            first = self.problems[0]
            found.append(
                tr_count(
                    "{count} row was left out. {file}, row {row}: {cause}",
                    "{count} rows were left out. The first is {file}, row {row}: {cause}",
                    counts.skipped_rows,
                    file=PurePath(first.file).name,
                    row=first.row,
                    cause=first.cause,
                )
            )
        return found


def _added_up(counts: Sequence[Counts]) -> Counts:
    ids = {each.import_id for each in counts}
    totals = (sum(getattr(each, name) for each in counts) for name in Counts._fields[:-1])
    return Counts._make([*totals, min(ids - {UNCHANGED}, default=UNCHANGED)])


def review_import(
    store: Store, read: ReadImport, author: Author, progress: Progress = no_progress
) -> ImportReview:
    """Compare what was read with what is on file. Nothing is stored, and `read` gives up its logs."""
    exports, figures = [], []
    last_day = read.request.meaning.as_of or read.reading.last_day or date.today()
    for number, change in read.changes.items():
        log = read.reading.logs.pop(number)
        circulation, glossary = _circulation(read, number), read.glossaries[number]
        records = circulation_records(store, number, circulation, author) if circulation else []
        if glossary != read.stored_glossaries.get(number, Glossary()):
            records.append(glossary_record(store, number, glossary, author))
        if read.sources[number] or change.records or records:
            figures.append(figures_of(change.unit_type, log, last_day))
            exports.append(export := export_of(log, read.request.meaning, change, read.sources[number]))
            export.type_records = [*change.records, *records]
            # Files that have no row about a type are no reason to drop any of its records.
            export.reconcile = export.reconcile and bool(export.rows)
    read.reading.notes += _about_kept_circulations(read)
    if read.request.only and exports:
        exports[0].rows = read.rows
    previews = preview_exports(store, exports, author, progress)
    for preview in previews:
        check_units_are_installed(preview)
    # An import of one type's job log skips these checks, so that older releases' scripts keep working.
    if read.reading.movements or not read.request.only:
        read.reading.nonsense += filter(None, [_moved_jobs(previews), *map(_lost_parts, previews)])
    figures = [
        with_units(each, preview.assessment("").draft)
        for each, preview in zip(figures, previews, strict=True)
    ]
    return ImportReview(read, previews, figures, notes_of(store, previews))


def _moved_jobs(previews: Sequence[Preview]) -> Unsettled | None:
    """Notice an export in which one column was sorted alone: jobs on file now stand under other serials."""
    assessments = [preview.assessment("") for preview in previews]
    effects = [effect for each in assessments for effect in each.effects]
    lacked = [(effect.serial, drop.fact) for effect in effects for drop in effect.drops]
    lacked += [pair for each in assessments for pair in (*each.seen.missing, *each.seen.earlier)]
    serials = {(job.job, job.day): serial for serial, job in lacked if isinstance(job, Repair) and job.job}
    moved = []
    for effect in effects if len(serials) >= _TOO_MANY_TO_MOVE else ():
        added = (effect.unit.facts[at].fact for at in effect.adds if effect.unit)
        for job in (fact for fact in added if isinstance(fact, Repair)):
            if (was := serials.get((job.job, job.day), effect.serial)) != effect.serial:
                moved.append(f"{job.job} ({was} → {effect.serial})")
    if len(moved) < _TOO_MANY_TO_MOVE:
        return None
    text = tr(
        "Jobs that are on file stand under other serials here: {jobs}. Was one column sorted alone?",
        jobs=fmt.listing(moved, 4),
    )
    return Unsettled(text, "figures")


def _lost_parts(preview: Preview) -> Unsettled | None:
    """Notice an export that was filtered by part: it takes a component out of many jobs that are on file."""
    lost = Counter[str]()
    for effect in preview.assessment("").effects:
        for (new, _), old, _ in effect.changes:
            if isinstance(new, Repair) and isinstance(old, Repair):
                lost.update(set(parts_of(old)) - set(parts_of(new)))
    names = PartNames(preview.unit_type)
    if not (often := [names.component(name) for name, jobs in lost.items() if jobs >= _TOO_MANY_TO_LOSE]):
        return None
    text = tr(
        "Many jobs of {type} that are on file would lose {parts}. Was the export filtered?",
        type=preview.unit_type.part_number,
        parts=fmt.listing(often),
    )
    return Unsettled(text, "figures")


def _circulation(read: ReadImport, part_number: str) -> Circulation | None:
    is_asked = read.request.only or part_number not in read.catalogue.circulations
    return read.request.circulation if is_asked else None


def _about_kept_circulations(read: ReadImport) -> Iterator[str]:
    given = read.request.circulation
    others = [number for number, own in read.catalogue.circulations.items() if own != given]
    if given and not read.request.only and (kept := [each for each in others if read.sources.get(each)]):
        yield tr(
            "Where a repaired unit goes stays as it is on file for {types}. To change that, import for one "
            "type alone.",
            types=fmt.listing(kept, 4),
        )


def store_reviewed(
    store: Store, review: ImportReview, skip: Skip, author: Author, progress: Progress = no_progress
) -> StoredImport:
    """Store the types and their history in one step."""
    request, reading = review.read.request, review.read.reading
    for preview in review.previews:
        preview.author = author
    each_type = apply_imports(store, review.previews, skip, progress)
    counts = {p.unit_type.part_number: each for p, each in zip(review.previews, each_type, strict=True)}
    total = _added_up(each_type)
    attention = review.attention(total)
    if reading.stock is not None:
        source = next(
            PurePath(file.table.source).name for file in request.files if file.layout.form == "stock"
        )
        if not save_stock_list(store, author, reading.stock, request.meaning.as_of or date.today(), source):
            attention.append(tr("A later list of stock is on file, and still counts."))
    new = {preview.unit_type.part_number for preview in review.previews if preview.export.revision == 1}
    changed = [number for number, each in counts.items() if each.has_news or number in new]
    return StoredImport(
        counts, changed, ImportOutcome(review.headline(total, done=True), attention, (), review.figures)
    )
