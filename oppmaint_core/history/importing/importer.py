"""An import has two steps: preview everything, then store it in one transaction."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain
from pathlib import PurePath

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import as_text
from oppmaint_core.formatting import count
from oppmaint_core.history.importing import notes
from oppmaint_core.history.importing.against_jobs import job_of
from oppmaint_core.history.importing.ahead import map_ahead
from oppmaint_core.history.importing.earlier_imports import EarlierImports
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.only_sales import Sold, only_sales
from oppmaint_core.history.importing.past_imports import next_number, standing_imports
from oppmaint_core.history.importing.plan import UnitPlan
from oppmaint_core.history.importing.planning import Planner
from oppmaint_core.history.importing.preview import UNCHANGED, Counts, Preview, Skip
from oppmaint_core.history.importing.reading.event_rows import EventRows
from oppmaint_core.history.importing.reading.forms import Form
from oppmaint_core.history.importing.reading.job_rows import JobRows, SaleRows
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, Unsettled
from oppmaint_core.history.importing.reading.own_rows import own_rows
from oppmaint_core.history.importing.reading.rows import RowReader
from oppmaint_core.history.importing.reading.serials import check_leading_zeros
from oppmaint_core.history.importing.reading.stay_rows import StayRows
from oppmaint_core.history.importing.type_change import type_change
from oppmaint_core.history.importing.unit_facts import NEVER_INSTALLED
from oppmaint_core.history.records.imports import IMPORT, Import
from oppmaint_core.history.storage.records import Author, Record, serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

# A new form of history needs its roles in forms.py, and a reader here.
_READERS: dict[Form, type[RowReader]] = {
    "jobs": JobRows,
    "sales": SaleRows,
    "stays": StayRows,
    "events": EventRows,
}
_UNITS_A_REPORT = 100
# A unit with more records than this takes long enough to report on by itself.
_LONG_HISTORY = 100
_RECORDS_A_BATCH = 5000
_ID_LENGTH = 12


def preview_import(
    store: Store,
    pictured: PicturedType,
    files: Sequence[HistoryFile],
    meaning: Meaning,
    author: Author,
    progress: Progress = no_progress,
) -> Preview:
    """Find what importing would add, change and drop, and the rows that stand in its way."""
    change = type_change(store, pictured, author)
    unit_type, part_number = change.unit_type, change.unit_type.part_number
    kinds, imports = tuple(file.layout.kind for file in files), standing_imports(store, part_number)
    sold = only_sales(store, part_number, imports) if set(kinds) == {"jobs"} else {}
    known = set(sold) or {serial_key(unit.serial) for unit in store.search_units(part_number=part_number)}
    log = _gather(files, unit_type, meaning, known, part_of(progress, 0, 0.4))
    remarks = [*change.notes, *notes.about_the_files(files, meaning.as_of, log.last_day), *log.notes]

    names = tuple(PurePath(file.table.source).name for file in files)
    # A file of the same name is taken for the same log only if the user has said that it corrects one.
    earlier = EarlierImports(imports, kinds, names if meaning.reconcile else ())
    number = next_number(store, part_number)
    first_job = min((job_of(job).day for unit in log.units.values() for job in unit.jobs), default=None)
    until = meaning.as_of if "jobs" in kinds else _latest_export(earlier, meaning.as_of)
    planner = Planner(
        log, unit_type, meaning, author, earlier, number=number, until=until, has_job_log="jobs" in kinds
    )
    # A unit that the files do not name may have run on, or have lost a job.
    others = known - log.units.keys() if "jobs" in kinds or earlier.any_of_these_kinds() else ()
    # In the order of the database's index of units, which makes storing a million rows much quicker.
    keys = sorted([*log.units, *others])
    sold = {} if log.has_sales else sold
    _plan(store, part_number, log, planner, keys, known, sold, part_of(progress, 0.4, 1))
    # Other faults come first, since an unexplained word may be the one for "installed".
    nothing_usable = not any(plan.adds or plan.already_on_file for plan in planner.plans)
    if nothing_usable and set(log.rejected.values()) == {NEVER_INSTALLED}:
        raise Unsettled(f"{files[0].table.source}: no unit is ever installed.", "continuous")

    verdict = earlier.verdict(planner.plans, meaning.covers_from, meaning.as_of or log.last_day)
    incomplete = any(not log.serials[row] for row in log.rejected)
    if meaning.reconcile and not incomplete:
        verdict.drop()
    remarks += notes.about_jobs_and_sales(planner.tally, set(kinds), earlier, meaning, first_job)
    remarks += notes.about_what_is_missing(verdict, meaning.reconcile, incomplete)
    listed = Import(
        import_id="",
        number=number,
        files=names,
        forms=kinds,
        as_of=meaning.as_of,
        summary="",
        revision=change.revision,
    )
    return Preview(
        unit_type=unit_type,
        author=author,
        type_records=change.records,
        listed=listed,
        digest=_digest(files, meaning),
        log=log,
        rows=sum(len(file.table) for file in files),
        plans=planner.plans,
        earlier=earlier.by_id,
        problems=log.problems(),
        disagreements=planner.disagreements(),
        notes=remarks,
    )


def apply_import(store: Store, preview: Preview, skip: Skip = "", progress: Progress = no_progress) -> Counts:
    """Store all of it or, if anything fails or `progress` cancels, nothing."""
    if preview.problems and not skip:
        raise InputError(f"{count(len(preview.problems), 'row')} cannot be used. Nothing was imported.")
    part_number, number = preview.unit_type.part_number, preview.listed.number
    if next_number(store, part_number) != number:
        raise InputError(
            "Another import was stored meanwhile, so nothing was imported. Check the files again."
        )
    plans = [plan for plan in preview.kept(skip) if plan.does_anything or plan.keeps or plan.quiet_drops]
    counts = preview.counts(skip)
    if not any(plan.does_anything for plan in plans):
        store.add(preview.type_records)
        return counts._replace(import_id=UNCHANGED)
    # Two PCs that import the same files in the same state thus make the same records.
    what = (part_number, number, preview.digest, skip if preview.problems else "")
    import_id = hashlib.sha256(repr(what).encode()).hexdigest()[:_ID_LENGTH]
    listed = preview.listed.model_copy(update={"import_id": import_id, "summary": counts.sentence(done=True)})

    def make(batch: slice) -> tuple[int, list[Record]]:
        made = (
            plan.records(preview.author, part_number, import_id, number, preview.log) for plan in plans[batch]
        )
        return batch.stop, list(chain.from_iterable(made))

    def records() -> Iterator[list[Record]]:
        yield preview.type_records
        yield [IMPORT.record(preview.author, part_number, "", listed, id_from_content=True)]
        for done, made in map_ahead(make, _in_batches(plans)):
            yield made
            progress(done / len(plans), f"Stored {count(done, 'unit')} of {len(plans)}")

    store.add(chain.from_iterable(records()))
    return counts._replace(import_id=import_id)


def _in_batches(plans: Sequence[UnitPlan]) -> Iterator[slice]:
    """Divide the plans into runs that each make about as many records as the store writes in one step."""
    start = records = 0
    for end, plan in enumerate(plans, 1):
        records += len(plan.adds) + 1
        if records >= _RECORDS_A_BATCH or end == len(plans):
            yield slice(start, end)
            start, records = end, 0


def _gather(
    files: Sequence[HistoryFile], unit_type: UnitType, meaning: Meaning, known: set[str], progress: Progress
) -> Log:
    quantities = {c.id: c.quantity for c in unit_type.components if c.quantity > 1}
    log = Log(
        quantities, known, only_jobs_and_sales=all(file.layout.form in ("jobs", "sales") for file in files)
    )
    own = [own_rows(file, unit_type, meaning) for file in files]
    # A serial that has its zeros in one file shows that another file has lost them.
    texts = (as_text(c) for file in own if len(own) > 1 for c in file.table.distinct(file.required("serial")))
    padded = {text for text in texts if text.isdigit() and text[0] == "0"}
    for index in range(len(files)):
        file, share = own.pop(0), part_of(progress, index / len(files), (index + 1) / len(files))
        try:
            check_leading_zeros(file, known, padded)
            _READERS[file.layout.form](log, file, unit_type, meaning, share).gather()
        except Question as question:
            question.file_index = index
            raise
        log.notes += file.table.notes
    log.has_repairs = any(unit.work for unit in log.units.values())
    log.has_stays = any(unit.stays or unit.moves for unit in log.units.values())
    log.has_jobs = log.has_repairs or any(unit.jobs for unit in log.units.values())
    log.has_sales = any(unit.sale for unit in log.units.values())
    return log


def _plan(
    store: Store,
    part_number: str,
    log: Log,
    planner: Planner,
    keys: Sequence[str],
    known: set[str],
    sold: dict[str, Sold],
    progress: Progress,
) -> None:
    found = store.of_units(part_number, () if sold else (key for key in keys if key in known))
    # The units come in the order of the keys, so this seldom holds more than one.
    stored: dict[str, list[Record]] = {}
    for done, key in enumerate(keys):
        while key in known and key not in stored and (following := next(found, None)):
            stored[serial_key(following[0].serial)] = following
        logged, records = log.units.pop(key, None), stored.pop(key, ())
        if not done % _UNITS_A_REPORT or len(records) > _LONG_HISTORY:
            progress(done / len(keys), f"Checked {count(done, 'unit')}")
        if key in sold:
            planner.plan_sold(logged, sold[key])
        elif logged or records:
            planner.plan(logged, records)


def _latest_export(earlier: EarlierImports, as_of: date | None) -> date | None:
    """Let the units of a sales list run until the job log's day, as they would had it come second."""
    days = [as_of, *(each.as_of for each in earlier.by_id.values() if "jobs" in each.forms)]
    return max(filter(None, days), default=None)


def _digest(files: Sequence[HistoryFile], meaning: Meaning) -> str:
    """Sum up the cells of the files and how they are read, whatever the files are called."""
    digests = []
    for table, layout in files:
        digest = hashlib.sha256(repr((layout.kind, sorted(layout.columns.items()), table.options)).encode())
        for cells in table.columns:
            digest.update(repr(cells).encode())
        digests.append(digest.hexdigest())
    words = sorted(meaning.events.items()), sorted(meaning.components.items()), sorted(meaning.models)
    return repr(
        (sorted(digests), words, replace(meaning, events={}, components={}, models=(), reconcile=False))
    )
