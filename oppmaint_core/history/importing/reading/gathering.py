"""This reads the files of one import, and gathers what they say of a unit type."""

from collections.abc import Sequence

from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import as_text
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.reading.event_rows import EventRows
from oppmaint_core.history.importing.reading.forms import Form
from oppmaint_core.history.importing.reading.job_rows import JobRows, SaleRows
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.importing.reading.own_rows import own_rows
from oppmaint_core.history.importing.reading.rows import RowReader
from oppmaint_core.history.importing.reading.serials import check_leading_zeros
from oppmaint_core.history.importing.reading.stay_rows import StayRows
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, part_of

_READERS: dict[Form, type[RowReader]] = {
    "jobs": JobRows,
    "sales": SaleRows,
    "stays": StayRows,
    "events": EventRows,
}


def gather(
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
