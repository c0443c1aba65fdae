"""An import begins with a request: files, the user's answers, and any new types. This reads it.

The result has a log for each type that the files speak of. `review` then sets those against what is on file.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, partial
from pathlib import PurePath

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.importing.reading.columns.remembered import stored_glossaries
from oppmaint_core.history.importing.reading.columns.traits import EQUIPMENT
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.gathering import FileScope, FilesRead, read_files
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.importing.storing.export import SourceFile
from oppmaint_core.history.importing.type_change import TypeChange, type_change
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.records.imports import IMPORT
from oppmaint_core.history.records.listing import LISTED_KINDS
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.units.facts import facts_of
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.workflows.setup.catalogue import Catalogue
from oppmaint_core.workflows.setup.name_answers import NameAnswers
from oppmaint_core.workflows.setup.new_types import NewType

# If a type has no rows where its past rate predicts this many, the export must have been filtered.
_TOO_MANY_TO_MISS = 8


@dataclass(frozen=True)
class ImportRequest:
    files: Sequence[HistoryFile]
    meaning: Meaning
    # Types that are stored together with the history: those of a bill, or that of a type file.
    types: Sequence[NewType] = ()
    # The part number of the one type to import for, or "" for all.
    only: str = ""
    # Where repaired units go. It holds for the `only` type, and otherwise for those that have no answer yet.
    circulation: Circulation | None = None
    # What the user has said of the files' names, by part number.
    glossaries: Mapping[str, Glossary] = field(default_factory=dict)
    notes: Sequence[str] = ()


@dataclass
class ReadImport:
    # Its files have only their headers, which frees the memory of their `rows`.
    request: ImportRequest
    rows: int
    catalogue: Catalogue
    reading: FilesRead
    # These are by part number, and have every type that could take part.
    changes: dict[str, TypeChange]
    sources: dict[str, list[SourceFile]]
    stored_glossaries: dict[str, Glossary]
    glossaries: dict[str, Glossary]

    @property
    def names(self) -> list[ForeignName]:
        return self.reading.names

    def name_answers(self) -> NameAnswers:
        return NameAnswers([change.unit_type for change in self.changes.values()], self.glossaries)


def read_import(
    store: Store, settings: Settings, request: ImportRequest, author: Author, progress: Progress = no_progress
) -> ReadImport:
    catalogue, stored = Catalogue.of(store), stored_glossaries(store, settings)
    candidates = catalogue.unit_types if request.only else catalogue.real_types
    changes = {each.part_number: TypeChange(each, [], []) for each in candidates}
    for new in request.types:
        changes[new.unit_type.part_number] = type_change(
            store, PicturedType(new.unit_type, new.picture), author
        )
    if request.only:
        changes = {request.only: changes[request.only]}
    if not changes:
        raise InputError(
            tr(
                "You have no unit type of your own yet. Add its bill of materials: part numbers and prices "
                "are enough."
            )
        )
    of_bills = {new.unit_type.part_number: new.glossary for new in request.types}
    glossaries = {number: stored.get(number, Glossary()) for number in changes}
    for added in (of_bills, request.glossaries):
        glossaries |= {number: glossaries[number].updated(added[number]) for number in added.keys() & changes}
    targets = [_target(store, change, glossaries[number]) for number, change in changes.items()]
    # Rows that name no model are about the only type, or else the only new one.
    about = next((next(iter(each)) for each in (changes, of_bills) if len(each) == 1), "")
    elsewhere = [number for number in catalogue.part_numbers if number not in changes]
    reading = read_files(
        request.files,
        targets,
        request.meaning,
        about,
        progress,
        other_types=elsewhere,
        equipment=partial(_serials_by_equipment, store),
    )
    sources = {number: _sources(store, number, reading, request.meaning.as_of) for number in changes}
    rows = sum(len(file.table) for file in request.files)
    headers = [HistoryFile(file.table.only(()), file.layout) for file in request.files]
    read = ReadImport(
        replace(request, files=headers), rows, catalogue, reading, changes, sources, stored, glossaries
    )
    _keep_what_was_given(read)
    return read


def _target(store: Store, change: TypeChange, glossary: Glossary) -> ImportTarget:
    part_number = change.unit_type.part_number
    serials = unit_keys(store, part_number)

    @cache
    def jobs_of(serial: str) -> dict[date, Repair]:
        repairs = facts_of(store.of_unit(part_number, serial)).repairs if serial in serials else ()
        return {job.day: job for job, _ in repairs if job.source is Source.JOB_LOG}

    until = coverage_of(index_of(store.of_type(part_number))).until
    return ImportTarget(change.unit_type, serials, glossary, jobs_of, until)


def _serials_by_equipment(store: Store) -> dict[str, str]:
    stored = store.values_of([LISTED_KINDS[Sale].name], f"traits.{EQUIPMENT}")
    return {number_key(number): unit.serial for number, unit in stored}


def _sources(store: Store, part_number: str, reading: FilesRead, as_of: date | None) -> list[SourceFile]:
    """List the files that speak of a type. Goods movements go with any job log."""
    scopes = [
        each
        for each in reading.files
        if part_number in each.types or _is_quiet(store, part_number, each, as_of)
    ]
    sources = [
        SourceFile(PurePath(each.source).name, each.kind, part_number in each.types) for each in scopes
    ]
    has_jobs = any(each.kind == "jobs" for each in scopes)
    return [
        *sources,
        *(SourceFile(PurePath(name).name, "movements") for name in reading.movements if has_jobs),
    ]


def _is_quiet(store: Store, part_number: str, scope: FileScope, as_of: date | None) -> bool:
    """Tell whether a depot's job log or swap list covers a type although it has no row about it.

    If so, the type's units count as having run without failure until the export's day. That would be wrong
    for a filtered export, so it holds only if few rows were to be expected.
    """
    if scope.kind not in ("jobs", "swaps") or not scope.is_for_all_types or not as_of:
        return False
    imports = IMPORT.bodies(store.of_type(part_number).records)
    listings = [each for made in imports for each in made.listings if each.subject == scope.kind]
    if not listings:
        return False
    rows = sum((Counter(made.counts) for made in imports), Counter[str]())[scope.kind]
    until = max(each.day for each in listings)
    days_on_file = max(1, (until - min(each.first for each in listings)).days)
    return as_of > until and rows * (as_of - until).days / days_on_file < _TOO_MANY_TO_MISS


def _keep_what_was_given(read: ReadImport) -> None:
    """Add to the glossaries what the flags of a command say about names that the files do have."""
    meaning, answers = read.request.meaning, read.name_answers()
    for name in read.names:
        given = {"model": meaning.models, "event": meaning.events}.get(name.kind, meaning.components)
        if (word := folded(name.text)) in given and "#" not in given[word]:
            answers.give(name, given[word])
    for number, added in answers.glossaries().items():
        read.glossaries[number] = read.glossaries[number].updated(added)
