"""This reads the files of one import, and gathers what they say of each unit type.

Each file is prepared as a whole and divided among the types. Then a reader for its form adds each share to
that type's log. Nothing here looks at the database.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.reading import nonsense
from oppmaint_core.history.importing.reading.columns.recognising import KnownNumbers
from oppmaint_core.history.importing.reading.dividing.by_type import Division
from oppmaint_core.history.importing.reading.dividing.preparing import (
    prepared_among,
    serial_column,
    with_serials_for_equipment,
)
from oppmaint_core.history.importing.reading.dividing.serials import check_leading_zeros, mistyped_serials
from oppmaint_core.history.importing.reading.findings import ForeignName, ReadingFindings
from oppmaint_core.history.importing.reading.forms import Form
from oppmaint_core.history.importing.reading.jobs.job_rows import JobRows
from oppmaint_core.history.importing.reading.jobs.movements import Ledger
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, Unsettled
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.readers.events import EventRows
from oppmaint_core.history.importing.reading.readers.row_reader import Gathering, RowReader
from oppmaint_core.history.importing.reading.readers.stays import StayRows
from oppmaint_core.history.importing.reading.readers.stock import with_stock
from oppmaint_core.history.importing.reading.readers.units import SaleRows, SwapRows
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress, part_of

_READERS: dict[Form, type[RowReader]] = {
    "sales": SaleRows,
    "swaps": SwapRows,
    "stays": StayRows,
    "events": EventRows,
}


@dataclass
class FileScope:
    """This says what a file of history is about."""

    source: str
    # Its form, as `FileLayout.kind` names it.
    kind: str
    # The part numbers of the types that have rows in it.
    types: Collection[str]
    # It names several models or has no rows, as an export for a whole depot does.
    is_for_all_types: bool


@dataclass
class FilesRead:
    # By part number. A type that no file mentions has an empty log.
    logs: dict[str, Log]
    files: list[FileScope]
    names: list[ForeignName]
    notes: list[str]
    # The plausibility checks that failed: each row can be read, but the result would be wrong.
    nonsense: list[Unsettled]
    # The stock on hand by part number, if one of the files lists it.
    stock: dict[str, float] | None = None
    # The latest date in the files that is not in the future.
    last_day: date | None = None
    # The files of goods movements.
    movements: Sequence[str] = ()
    # What was passed over, and may make ages wrong.
    warnings: Sequence[str] = ()


def read_files(
    files: Sequence[HistoryFile],
    targets: Sequence[ImportTarget],
    meaning: Meaning,
    about: str = "",
    progress: Progress = no_progress,
    *,
    other_types: Collection[str] = (),
    equipment: Callable[[], Mapping[str, str]] = dict,
) -> FilesRead:
    """Read the files for these types. `about` is the part number that rows get if nothing tells their type.

    `other_types` are the part numbers of stored types that take no part. `equipment` gives the serials on
    file by the keys of their equipment numbers.
    """
    findings = ReadingFindings()
    stock = None
    history = []
    ledger = Ledger(findings)
    ready = []
    for place, given in enumerate(files):
        progress(0.15 * place / len(files), tr("Checking the dates"))
        with _asking_about(file := given._replace(place=place)):
            if file.layout.form == "stock":
                stock = with_stock(stock or {}, file, targets)
                continue
            ready.append(file := prepared_among(file, files))
            if file.layout.form == "movements":
                ledger.add(file)
            else:
                history.append(file)
    # Where two exports overlap, the later one must be read last.
    history = sorted(with_serials_for_equipment(history, equipment), key=_last_day_of_jobs)
    _require_parts(history, ledger)
    ledger.join(file for file in history if file.layout.form == "jobs")
    shares = Division(targets, about, dict.fromkeys(other_types, "") | dict(meaning.models), findings).shares(
        history
    )
    scopes = [_scope(file, share) for file, share in zip(history, shares, strict=True)]
    # A swap list of several types shows that the files are a whole depot's, even if its orders name few
    # types. Under advance exchange, that list has any failure that the orders lack.
    if any(scope.kind == "swaps" and len(scope.types) > 1 for scope in scopes):
        scopes = [replace(scope, is_for_all_types=True) for scope in scopes]
    unmatched = [
        scope.source
        for scope, file in zip(scopes, history, strict=True)
        if len(file.table) and not scope.types
    ]
    logs = {}
    for done, target in enumerate(targets):
        own = [share.pop(target.part_number) for share in shares if target.part_number in share]
        gathering = Gathering(_empty_log(target, own), target.unit_type, target.meaning(meaning), findings)
        step = part_of(progress, 0.2 + 0.8 * done / len(targets), 0.2 + 0.8 * (done + 1) / len(targets))
        logs[target.part_number] = _gathered(gathering, own, ledger, target, step)
    _share_proposals(findings.names(), targets)
    notes = [*(note for file in ready for note in file.table.notes), *findings.notes()]
    if history and all(map(_lists_only_failures, history)):
        notes.insert(0, tr('There is no column "preventive", so only failed components count as replaced.'))
    errors = list(nonsense.in_the_jobs(logs, targets, ledger, findings))
    if unmatched and (about or not any(scope.types for scope in scopes)):
        errors.insert(0, nonsense.no_model_fits(unmatched[0], targets, findings.names()))
    last_day = max(filter(None, (file.last_date() for file in ready)), default=None)
    notes = list(dict.fromkeys(notes))
    warnings = [*_about_missing_orders(ledger, targets), *mistyped_serials(logs.values())]
    return FilesRead(logs, scopes, findings.names(), notes, errors, stock, last_day, ledger.sources, warnings)


def _about_missing_orders(ledger: Ledger, targets: Sequence[ImportTarget]) -> Iterator[str]:
    other_names = (name for each in targets for name, meant in each.glossary.components.items() if meant)
    parts = {*KnownNumbers.of(each.unit_type for each in targets).parts, *map(number_key, other_names)}
    if orders := ledger.orders_missing(parts):
        yield tr(
            "Components were booked on orders that these files lack, and do not count: {orders}. If those "
            "are repairs, import the movements again together with them.",
            orders=listing(orders, 8),
        )


@contextmanager
def _asking_about(file: HistoryFile) -> Iterator[None]:
    """Mark a question with the place of its file among those of the import."""
    try:
        yield
    except Question as question:
        question.file_index = file.place
        raise


def _share_proposals(names: Sequence[ForeignName], targets: Sequence[ImportTarget]) -> None:
    """Extend one type's guess at an unknown part number to the others, which may have too few rows."""
    for name in names:
        if name.kind == "part" and len(meant := set(name.proposed.values())) == 1:
            users = (each for each in targets if each.part_number in name.types)
            for target in users:
                if meant <= set(target.unit_type.ids) and folded(name.text) not in target.glossary.components:
                    name.proposed[target.part_number] = min(meant)


def _lists_only_failures(file: HistoryFile) -> bool:
    return file.layout.form == "stays" and file.column("preventive") is None and file.column("event") is None


def _last_day_of_jobs(file: HistoryFile) -> date:
    return (file.layout.form == "jobs" and file.last_date()) or date.min


def _require_parts(history: Sequence[HistoryFile], ledger: Ledger) -> None:
    """Refuse goods movements without their orders, and orders that have no parts and no movements."""
    logs = [file for file in history if file.layout.form == "jobs"]
    if ledger and not logs:
        text = tr(
            "{file}: goods movements need their orders. Import the two together.", file=ledger.sources[0]
        )
        raise Unsettled(text, "orders")
    for file in logs:
        if ledger and not file.lists_parts():
            file.required("job")
        elif not file.lists_parts() and "component" not in file.layout.columns:
            text = tr(
                "{file}: has no column of parts, and there are no goods movements. Its columns are "
                "{headers}.",
                file=file.table.source,
                headers=listing(file.table.headers, 12),
            )
            raise Unsettled(text, "component")


def _scope(file: HistoryFile, types: Collection[str]) -> FileScope:
    model = file.column("model")
    models = len(types) if model is None else len(file.table.distinct(model))
    return FileScope(file.table.source, file.layout.kind, set(types), models > 1 or not len(file.table))


def _empty_log(target: ImportTarget, files: Sequence[HistoryFile]) -> Log:
    quantities = {c.id: c.quantity for c in target.unit_type.components if c.quantity > 1}
    plain = all(file.layout.form not in ("stays", "events") for file in files)
    return Log(quantities, target.serials, only_jobs_and_sales=plain)


def _gathered(
    gathering: Gathering,
    files: Sequence[HistoryFile],
    ledger: Ledger,
    target: ImportTarget,
    progress: Progress,
) -> Log:
    log = gathering.log
    log.movements = ledger.period
    # A serial that has its zeros in one file shows that another file has lost them.
    cells = (cell for file in files if len(files) > 1 for cell in file.table.distinct(serial_column(file)))
    padded = {text for text in map(as_text, cells) if text.isdigit() and text[0] == "0"}
    for index, file in enumerate(files):
        step = part_of(progress, index / len(files), (index + 1) / len(files))
        with _asking_about(file):
            check_leading_zeros(file, log.known, padded)
            if file.layout.form == "jobs":
                JobRows(gathering, file, step, ledger, target).gather()
            else:
                _READERS[file.layout.form](gathering, file, step).gather()
    return log
