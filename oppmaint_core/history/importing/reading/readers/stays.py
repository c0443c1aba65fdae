"""This reads the stays form, in which a row is a time at a customer and the repair after it."""

from collections.abc import Iterator, Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.age_columns import age_columns
from oppmaint_core.formats.tables.columns import unused_columns
from oppmaint_core.history.importing.log import AT_INSTALLATION, Work
from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.reading.readers.row_reader import RowReader
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.i18n import tr

_WITH_A_COMPONENT = ("failed", "replaced", "mended")


class StayRows(RowReader):
    def gather(self) -> None:
        file = self.file
        starts, ends = self.dates(file.required("installed"), file.required("removed"))
        used = file.used_columns()
        aged = {
            n: column for n, column in age_columns(self.table, self.unit_type).items() if column not in used
        }
        ages = self._ages(aged)
        by_component = file.column("component") is not None and file.column("failed") is None
        if not by_component:
            self._require_lists([*used, *aged.values()])
        doubts = [suspects.ages(), *([suspects.time_units()] if aged else [])]
        unread = () if by_component else ("component", "event", "quantity")
        self.account_for_columns(aged.values(), doubts, unread)
        events = self.events() if by_component else self.blank
        parts = self.components("component") if by_component else self.blank
        failed, preventive = self.components("failed"), self.components("preventive")
        self.count_repeats_once(lambda row: parts[row] or ())
        cells = zip(starts, ends, failed, preventive, events, parts, ages, self.details(), strict=True)
        for row, unit, (start, end, *lists, event, named, stated, details) in self.usable(
            cells, self._failures(events)
        ):
            listed = zip(("failed", "replaced", event), (*lists, named), strict=True)
            renewals = [(event, names) for event, names in listed if names and event != ""]
            if not start:
                self.log.reject([row], tr("It has no installation date."))
            elif end and end < start:
                days = {"removed": fmt.day(end), "installed": fmt.day(start)}
                self.log.reject(
                    [row], tr("Removed on {removed}, before its installation on {installed}.", **days)
                )
            elif renewals and not end:
                self.log.reject([row], tr("Components were replaced, but it has no removal date."))
            elif any(event not in _WITH_A_COMPONENT for event, _ in renewals):
                self.log.reject([row], tr('A component\'s event must be "failed" or "replaced".'))
            else:
                unit.stays[Stay(start, end or date.max, open=not end)].append(row)
                unit.work += [Work(end or start, 0, e or "", names, 0, row, details) for e, names in renewals]
                if end and not renewals:  # it may contradict a repair on file
                    unit.work.append(Work(end, 0, "visit", (), 0, row))
                unit.work += [Work(start, 0, AT_INSTALLATION, (name,), days, row) for name, days in stated]

    def _require_lists(self, used: Sequence[int]) -> None:
        # A column under an unknown name may hold replacements, which must not be lost unnoticed.
        unknown = set(unused_columns(self.table, used)) - self.table.ignored
        if unknown and "preventive" not in self.file.layout.columns:
            try:
                self.file.required("preventive")
            except Unsettled as doubt:
                if suspects.parts(self.unit_type, self.file.columns("failed")).among(self.table, unknown):
                    raise
                self.table.doubt(doubt, tr("Only failed components count as replaced."))
        if "failed" not in self.file.layout.columns:
            self.file.required("failed")

    def _failures(self, events: Sequence[str | None]) -> Iterator[bool]:
        """Tell of each row whether it has a failure. One with a misspelt component counts too."""
        lists = [self.table.columns[column] for column in self.file.columns("failed")]
        return (event == "failed" or any(cells) for event, *cells in zip(events, *lists, strict=True))

    def _ages(self, columns: dict[str, int]) -> Iterator[Sequence[tuple[str, float]]]:
        """Give, for each row, the ages that its components had at the installation."""
        ages = dict(zip(columns, self.table.ages(*columns.values()), strict=True))
        if {days for column in ages.values() for days in column} - {None, 0} == {1}:
            raise InputError(
                tr(
                    "{file}: columns named after components are read as ages in days, but these "
                    'hold only 0 and 1. Delete them, and list the components under "failed" or "preventive".',
                    file=self.table.source,
                )
            )
        return (
            [(name, days) for name, column in ages.items() if (days := column[row]) is not None]
            for row in range(len(self.table))
        )
