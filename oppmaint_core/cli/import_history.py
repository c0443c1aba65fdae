"""oppmaint-cli import stores history: for the type of a type file, or else for every stored type."""

import argparse
import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from oppmaint_core.cli import import_report
from oppmaint_core.cli.import_options import (
    add_import_options,
    as_bill,
    circulation_of,
    files_with_answers,
    history_files,
    meaning_of,
    read_tables,
)
from oppmaint_core.cli.table_options import print_warning
from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.formatting import day
from oppmaint_core.history.importing.reading.columns.remembered import remember_layouts
from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.storing.export import Skip
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import read_type_file
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.setup.catalogue import Catalogue
from oppmaint_core.workflows.setup.files import TABLE_SUFFIXES
from oppmaint_core.workflows.setup.follow_up import follow_up
from oppmaint_core.workflows.setup.new_types import NewType
from oppmaint_core.workflows.setup.request import ImportRequest, ReadImport, read_import
from oppmaint_core.workflows.setup.review import (
    ImportOutcome,
    ImportReview,
    StoredImport,
    review_import,
    store_reviewed,
)

_ADVICE = {
    "as_of": N_("Give the day of the export with --as-of."),
    "continuous": N_("If the units run without a break, add --continuous."),
    "not continuous": N_("Leave out --continuous."),
    "models": N_(
        "Give this type's name there with --model NAME. If that column is no model or part number, add "
        "--column model="
    ),
    "type": N_("Give its type file before it."),
    "orders": "",
    "figures": N_("If the files are right, add --force."),
    "event": N_("Name it with --column event=HEADER or, if all rows are one event, use --every-row."),
    "preventive": N_(
        "Name it with --column preventive=HEADER or, if there is none, add --column preventive="
    ),
    "received": N_("Name it with --column received=HEADER or, for a sales list, add --column received="),
    "shipped": N_("Name it with --column shipped=HEADER or, if there is none, add --column shipped="),
    "component": N_(
        "Name the column with --column component=HEADER, or explain its words with --value WORD=ID."
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = tr(
        "job logs, sales lists or an ERP's exports; after TYPE.toml they are for that type, which is stored "
        "too"
    )
    parser.add_argument("files", metavar="[TYPE.toml] FILES", nargs="+", help=files)
    add_import_options(parser)


@contextmanager
def tuned_for_many_rows() -> Iterator[None]:
    """Pause the garbage collector, which would spend seconds scanning millions of objects with no cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(data_dir())
    with Store(data_dir()) as store:
        if _is_type_file(arguments.files):
            _for_one_type(store, settings, arguments)
            return
        unit_types = Catalogue.of(store).real_types
        if not unit_types:
            raise InputError(
                tr("No unit type is stored. Give a type file first, or a bill to oppmaint-cli setup.")
            )
        report = import_and_learn(store, settings, _request(arguments, unit_types, settings), arguments)
    report.print({number: report.of_type(number) for number in report.counts})


def _request(
    arguments: argparse.Namespace, unit_types: Sequence[UnitType], settings: Settings
) -> ImportRequest:
    tables = read_tables(arguments, arguments.files, may_be_empty=True)
    bills = [file.name for table in tables if (file := as_bill(arguments, table))]
    notes = [
        tr("{file} is a bill, and was passed over. oppmaint-cli setup reads bills.", file=name)
        for name in bills
    ]
    tables = [table for table in tables if Path(table.source).name not in bills]
    files = history_files(arguments, tables, unit_types, settings)
    return ImportRequest(files, meaning_of(arguments, unit_types), notes=notes)


def _is_type_file(names: list[str]) -> bool:
    """Tell whether the first of several files is a type file. Any name that is not a table's will do."""
    first = Path(names[0])
    if first.suffix.lower() == ".toml" and len(names) == 1:
        raise InputError(tr("Give the files of history after the type file."))
    return len(names) > 1 and not first.is_dir() and first.suffix.lower() not in TABLE_SUFFIXES


@tuned_for_many_rows()
def _for_one_type(store: Store, settings: Settings, arguments: argparse.Namespace) -> None:
    unit_type, picture = read_type_file(arguments.files[0])
    request = ImportRequest(
        history_files(arguments, read_tables(arguments, arguments.files[1:]), [unit_type], None),
        meaning_of(arguments, [unit_type]),
        [NewType(unit_type, Glossary(), picture)],
        only=unit_type.part_number,
    )
    read = _read(store, settings, request, arguments)
    del request  # frees its tables
    review = _reviewed(store, settings, read, arguments)
    import_report.report_one_type(store, review, _stored(store, settings, review, arguments), arguments)


def import_and_learn(
    store: Store, settings: Settings, request: ImportRequest, arguments: argparse.Namespace
) -> import_report.DepotReport:
    """Import for every type. Then learn, check and search for alarms in those whose history has changed."""
    with tuned_for_many_rows():
        last_day = (
            None
            if request.meaning.as_of
            else max(filter(None, (f.last_date() for f in request.files)), default=None)
        )
        if last_day:
            print_warning(
                tr("The files' last date, {day}, is taken for the day of the export.", day=day(last_day))
            )
            request = replace(request, meaning=replace(request.meaning, as_of=last_day))
        read = _read(store, settings, request, arguments)
        del request
        review = _reviewed(store, settings, read, arguments)
        stored = _stored(store, settings, review, arguments)
        if not arguments.dry_run:
            with suppress(StorageError):  # the history is stored, and must not seem to have failed
                remember_layouts(
                    settings, list(files_with_answers(arguments, read.request.files)), read.request.meaning
                )
        report = import_report.DepotReport.of(review, stored, arguments)
        del read, review
    report.summary, report.attention, *_ = follow_up(store, stored, settings.author())
    return report


@contextmanager
def _advising() -> Iterator[None]:
    """Add to the error about a missing setting the flag that supplies it."""
    try:
        yield
    except Unsettled as error:
        otherwise = tr("Name it with --column {role}=HEADER.", role=error.setting)
        advice = tr(_ADVICE[error.setting]) if error.setting in _ADVICE else otherwise
        raise InputError(f"{error} {advice}".strip()) from None


@_advising()
def _read(
    store: Store, settings: Settings, request: ImportRequest, arguments: argparse.Namespace
) -> ReadImport:
    author, request = settings.author(), replace(request, circulation=circulation_of(arguments))
    read = read_import(store, settings, request, author)
    if arguments.confirm_proposals and any(name.proposed for name in read.names):
        answers = read.name_answers()
        answers.propose(read.names)
        del read
        read = read_import(store, settings, replace(request, glossaries=answers.glossaries()), author)
    _stop_on(read.reading.nonsense, arguments)
    return read


@_advising()
def _reviewed(
    store: Store, settings: Settings, read: ReadImport, arguments: argparse.Namespace
) -> ImportReview:
    review = review_import(store, read, settings.author())
    _stop_on(review.nonsense, arguments)
    import_report.report_problems(review, arguments)
    return review


def _stop_on(nonsense: list[Unsettled], arguments: argparse.Namespace) -> None:
    if nonsense and not arguments.force:
        raise nonsense[0]


def _stored(
    store: Store, settings: Settings, review: ImportReview, arguments: argparse.Namespace
) -> StoredImport:
    skip: Skip = arguments.skip or ""
    if not arguments.dry_run:
        return store_reviewed(store, review, skip, settings.author())
    counts, total = (
        {each.unit_type.part_number: each.counts(skip) for each in review.previews},
        review.total(skip),
    )
    return StoredImport(
        counts,
        [],
        ImportOutcome(review.headline(total, done=False), review.attention(total), (), review.figures),
    )
