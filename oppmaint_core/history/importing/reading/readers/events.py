"""This reads the events form, with a row for each thing that happened to a unit. OppMaint exports it too."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.typed_words import cell_word
from oppmaint_core.history.importing.log import Move, UnitLog, Work
from oppmaint_core.history.importing.reading.forms import FINDING_EVENTS, OUTCOME_EVENTS
from oppmaint_core.history.importing.reading.part_names import Names
from oppmaint_core.history.importing.reading.readers.row_reader import RowReader
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.listing import first_day
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.i18n import N_, tr

# Columns that only OppMaint's own export has.
VISIT, SINCE, SINCE_VISIT, SHIPPED, NOTES = "bench visit", "since", "since bench visit", "shipped", "notes"
MOVES = ("installed", "removed", "assumed removed", "last seen")
_RUNS = ("ran", "estimated run")
# These tell of the whole type. Each names a field of its circulation.
CIRCULATION_EVENTS = {
    "exchange": "exchange",
    "days in transit": "transit_days",
    "days on the shelf": "shelf_days",
}
# Between a trait's name and its text, in the column of notes.
TRAIT_SEPARATOR = " = "
_WITH_DAYS = ("age", "estimated age", "used part", "days in transit", "days on the shelf", *_RUNS)
_WITH_A_COMPONENT = (
    "failed",
    "replaced",
    "mended",
    "part listed",
    "age",
    "estimated age",
    "used part",
    "lot",
    "part number",
)
_ABOUT_THE_VISIT = ("visit", "job received", "final test", *OUTCOME_EVENTS, *FINDING_EVENTS)
_PART_INSTALLED = N_('Only a whole unit is installed. Write "replaced" for a new part, or name no component.')


class EventRows(RowReader):
    def gather(self) -> None:
        file = self.file
        table = self.table
        events = self.events()
        kinds = set(events)
        if kinds.intersection(_WITH_A_COMPONENT):
            file.required("component")
        exported = {SINCE: kinds.intersection(_RUNS), SHIPPED: "job received" in kinds}
        further = {name: table.require(name) for name, is_needed in exported.items() if is_needed}
        days, *others = self.dates(file.required("date"), *further.values())
        dates = dict(zip(further, others, strict=True))
        self._since, self._since_steps = dates.get(SINCE, self.blank), self._steps(SINCE_VISIT)
        has_days = kinds.intersection(_WITH_DAYS)
        lengths = table.ages(file.required("days"))[0] if has_days else self.blank
        notes = None if table.find(VISIT) is None else table.find(NOTES)
        also_used = [*further.values(), notes, *map(table.find, (VISIT, SINCE_VISIT))]
        self.account_for_columns(also_used, [suspects.time_units()] if has_days else [])
        if not has_days and (column := file.column("days")) is not None and table.distinct(column):
            table.note(
                tr(
                    'The column "{header}" was not used, since no row is an event "age".',
                    header=table.headers[column],
                )
            )
        parts = self.components("component")
        # A unit may be installed, removed and installed again on one day.
        self.count_repeats_once(lambda row: parts[row] or (), may_repeat=lambda row: events[row] in MOVES)
        details = self.details(notes, dates.get(SHIPPED, ()))
        cells = zip(range(len(table)), days, events, parts, lengths, self._steps(VISIT), details, strict=True)
        failures = (event in ("failed", "part listed") for event in events)
        fitted: dict[tuple[str, date], dict[int, Names]] = defaultdict(dict)
        traits: dict[UnitLog, dict[str, str]] = defaultdict(dict)
        for row, unit, (index, day, event, names, length, step, about) in self.usable(cells, failures):
            if event == "":
                continue
            if not day or not event:
                self.log.reject([row], tr("It has no event.") if day else tr("It has no date."))
            elif event in MOVES:
                unit.moves.append(Move(day, event, row, step or 0))
                if names and event == "installed":
                    fitted[unit.serial, day][row] = names
            elif length is None and event in _WITH_DAYS:
                self.log.reject(
                    [row], tr('The event "{event}" needs a number of days.', event=cell_word(event))
                )
            elif names is None and event in _WITH_A_COMPONENT:
                self.log.reject([row], tr('The event "{event}" needs a component.', event=cell_word(event)))
            elif event in _WITH_A_COMPONENT or event in _ABOUT_THE_VISIT:
                unit.work.append(Work(day, step or 0, event, names or (), length or 0, row, about))
            elif event in _RUNS:
                self._add_run(unit, Work(day, step or 0, event, (), length or 0, row), index)
            elif event in ("swapped in", "swapped out"):
                unit.swaps += (Logged(Swap(day, event == "swapped in", about.notes if about else ""), row),)
            elif event == "trait":
                name, _, text = (about.notes if about else "").partition(TRAIT_SEPARATOR)
                traits[unit][name] = text
            elif event in CIRCULATION_EVENTS:
                self.log.circulation[CIRCULATION_EVENTS[event]] = event == "exchange" or round(length or 0)
            else:
                _add_date(unit, event, day, row)
        for unit, named in traits.items():
            if unit.sale:
                unit.sale = Logged(Sale(first_day(unit.sale.fact), named), unit.sale.row)
        self._reject_installed_parts(fitted)

    def _reject_installed_parts(self, fitted: dict[tuple[str, date], dict[int, Names]]) -> None:
        """Reject installations that name components, unless a day's rows name all and so mean the unit."""
        for rows in fitted.values():
            named = {self.names.component_of(name) for names in rows.values() for name in names}
            if not named.issuperset(self.unit_type.ids):
                self.log.reject(rows, tr(_PART_INSTALLED))

    def _add_run(self, unit: UnitLog, run: Work, index: int) -> None:
        if not (start := self._since[index]) or start > run.day:
            self.log.reject(
                [run.row],
                tr('"{header}" must be a date on or before {day}.', header=SINCE, day=fmt.day(run.day)),
            )
            return
        since_step = self._since_steps[index] or 0
        guessed = run.event != "ran"
        stay = Stay(start, run.day, days=run.days, start_step=since_step, step=run.step, estimated=guessed)
        unit.stays[stay].append(run.row)

    def _steps(self, header: str) -> Sequence[int | None]:
        column = self.table.find(header)
        return self.blank if column is None else self.table.words(column, _step)


def _add_date(unit: UnitLog, event: str, day: date, row: int) -> None:
    """Note an event that is about the unit as a whole, and has nothing but its date."""
    if event == "first shipped":
        unit.sold(day, row)
    elif event == "used before":
        unit.used_before += (day,)
    elif event == "failures recorded":
        unit.watched_from = max(day, unit.watched_from or day)
    elif event == "known until":
        unit.until = max(day, unit.until or day)


def _step(text: str) -> int:
    if not text.isdecimal() or len(text) > 6:
        raise InputError(
            tr('"{text}" is not the number of a visit. Give a whole number, or nothing.', text=text[:60])
        )
    return int(text)
