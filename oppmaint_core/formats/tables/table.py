"""A table that has been read, and its columns as text, numbers, lengths of time, dates and yes or no."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple, Self, TypeVar

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.grid import Grid
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import ERROR_STARTS, Cell, Formatted, as_text, folded
from oppmaint_core.formats.tables.values.date_spellings import spelling_of, without_time
from oppmaint_core.formats.tables.values.dates import DateReader
from oppmaint_core.formats.tables.values.numbers import number_reader
from oppmaint_core.formats.tables.values.placeholders import filler_serials, is_blank
from oppmaint_core.formats.tables.values.serials import (
    ask_about_zeros,
    filler_question,
    listed_serials,
    read_serial,
    spoilt_serials,
)
from oppmaint_core.formats.tables.values.spans import span_reader, stated_unit
from oppmaint_core.formats.tables.values.time_units import (
    DAYS,
    UNITS,
    TimeUnit,
    names_another_measure,
    split_unit,
    unit_in_title,
)
from oppmaint_core.formatting import listing, number
from oppmaint_core.i18n import tr
from oppmaint_core.schema import MAX_DAYS

T = TypeVar("T")
# A column is judged by this many of its different values.
_SAMPLE = 200
_YES = "1 1.0 1,0 true yes y x ✓ ✔ failed failure oui vrai ja wahr si sí"
_NO = "0 0.0 0,0 false no n censored suspended working non faux nein falsch"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


class Times(NamedTuple):
    """Columns of times, all in one unit. The unit is None if the file names none."""

    columns: list[list[float | None]]
    unit: TimeUnit | None


class Table(Grid):
    """An empty cell reads as "" in text and as None otherwise.

    A cell that cannot be read raises InputError, unless the table is `collecting` its faults.
    """

    def words(self, column: int, parse: Callable[[str], T]) -> list[T | None]:
        """Do as `read` does, for a column of text."""
        if self.code_page_unknown:
            texts = map(as_text, self.distinct(column))
            place = tr('{file}, column "{header}"', file=self.source, header=self.headers[column])
            self.check_code_page(place, texts)
        shown = self._whole_codes(column) if self.from_workbook else {}
        return self.read(column, lambda cell: parse(shown.get(cell) or as_text(cell)))

    def _whole_codes(self, column: int) -> dict[Cell, str]:
        """Restore 1904 as 1904.00, if the column also has codes with fixed decimals such as 1904.10."""
        cells = self.distinct(column)
        codes = (cell for cell in cells if isinstance(cell, Formatted) and not cell.label and cell.value % 1)
        if len(places := {len(code.partition(".")[2]) for code in codes}) != 1:
            return {}
        zeros = "0" * places.pop()
        return {
            cell: f"{as_text(cell)}.{zeros}" for cell in cells if isinstance(cell, float) and not cell % 1
        }

    def texts(self, column: int) -> list[str]:
        # A long column of plain texts, such as job numbers, needs no work on each different value.
        cells = self.columns[column]
        if not (self.code_page_unknown or self.overlong):
            plain = [cell for cell in cells if type(cell) is str and not cell.startswith(ERROR_STARTS)]
            if len(plain) == len(cells):
                return plain
        return [text or "" for text in self.words(column, str)]

    def serials(self, column: int, known: Collection[str] = ()) -> list[str]:
        """Read a column of serials. One that is `known` is never taken for a filler."""
        cells = self.distinct(column)
        if not self.options.serial_digits:
            ask_about_zeros(cells, self.locator([column]))
        digits, answer = int(self.options.serial_digits or 0), self.options.round_serials
        suspects = () if answer == "real" else filler_serials(set(map(as_text, cells)))
        fillers = {text for text in suspects if text and read_serial(text, digits, ()) not in known}
        if fillers and not answer:
            first = next(cell for cell in cells if as_text(cell) in fillers)
            question = filler_question(as_text(first), self.locator([column])(first))
            self.doubt(question, tr("It was taken as real."))
            fillers = set()
        spoilt = spoilt_serials(cells)

        def parse(text: str) -> str:
            if text in spoilt and text not in known:
                raise InputError(spoilt[text])
            return read_serial(text, digits, fillers)

        return [serial or "" for serial in self.words(column, parse)]

    def one_serial_a_row(self, column: int) -> Self:
        """Give a copy in which a row that lists several serials is repeated for each, as in a sales list."""
        if not (lists := listed_serials(self.distinct(column))):
            return self
        serials: list[tuple[int, Cell]] = [
            (row, serial)
            for row, cell in enumerate(self.columns[column])
            for serial in lists.get(cell) or (cell,)
        ]
        table = self.only([row for row, _ in serials])
        columns = [
            [serial for _, serial in serials] if at == column else cells
            for at, cells in enumerate(table.columns)
        ]
        return replace(table, columns=columns)

    def holds_dates(self, column: int) -> bool:
        """Tell whether most of a column's values are dates, whatever its header says."""
        texts = [text for cell in self.distinct(column)[:_SAMPLE] if not is_blank(text := as_text(cell))]
        spellings = [spelling_of(without_time(text), self.day_zero) for text in texts]
        return 2 * sum(bool(each.readings) or each.is_placeholder for each in spellings) > len(texts) and any(
            each.readings for each in spellings
        )

    def flags(self, column: int) -> list[bool | None]:
        return self.words(column, _flag)

    def numbers(self, *columns: int) -> list[list[float | None]]:
        """Give a list for each column. Ask for all at once: together they settle the decimal mark."""
        parse = number_reader(self.distinct(*columns), self.options.decimal, self.locator(columns))
        return [self.read(column, parse) for column in columns]

    def unit_of(self, column: int) -> TimeUnit | None:
        """Give the unit of time that the column's header names."""
        return self.known_units.get(column, split_unit(self.headers[column]).unit)

    def ages(self, *columns: int) -> list[list[float | None]]:
        """Do as `numbers` does, for ages in days. A header or a cell may name another unit."""
        unstated = any(self.unit_of(column) is None and self._has_bare_number(column) for column in columns)
        return self._spans(columns, self._unit_of_bare_ages() if unstated else DAYS, DAYS, MAX_DAYS)

    def durations(self, *columns: int, unit: TimeUnit) -> list[list[float | None]]:
        """Do as `ages` does, in another unit. A number has that unit too, unless the file names its own."""
        return self._spans(columns, unit, unit, MAX_DAYS)

    def times(self, *columns: int) -> Times:
        """Read times on any scale, cycles included. All are given in the first unit that the file names."""
        units = [unit for column in columns if (unit := self.unit_of(column))]
        units += [UNITS[self.options.time_unit]] if self.options.time_unit else []
        if not units:
            units = list(dict.fromkeys(filter(None, map(stated_unit, self.distinct(*columns)))))
        bare = [c for c in columns if units and not self.unit_of(c) and self._has_bare_number(c)]
        in_cells = bare and not any(map(self.unit_of, columns))
        if bare and (in_cells or len(set(units)) > 1) and not self.options.time_unit:
            question = tr(
                '{file}: some times have a unit, but not all in "{header}".',
                file=self.source,
                header=self.headers[bare[0]],
            )
            raise self._unit_question(question, [*units, DAYS])
        unit = units[0] if units else DAYS
        values = self._spans(columns, UNITS.get(self.options.time_unit, unit), unit, None)
        return Times(values, unit if units else None)

    def _has_bare_number(self, column: int) -> bool:
        texts = (as_text(cell) for cell in self.distinct(column) if not stated_unit(cell))
        return any(text[-1].isdigit() and text.strip("0.,") for text in texts)

    def _unit_of_bare_ages(self) -> TimeUnit:
        if self.options.time_unit:
            return UNITS[self.options.time_unit]
        for title in self.titles:
            if (unit := unit_in_title(title)) and unit != DAYS:
                raise self._unit_question(
                    tr('{file}: above the header it says "{title}".', file=self.source, title=title[:60]),
                    [unit, DAYS],
                )
        return DAYS

    @staticmethod
    def _unit_question(cause: str, units: Sequence[TimeUnit]) -> Question:
        choices = {unit.name: tr(unit.name) for unit in units if unit.name in UNITS}
        return Question(" ".join([cause, tr("Which unit do the plain numbers have?")]), "time_unit", choices)

    def _spans(
        self, columns: Sequence[int], bare: TimeUnit, into: TimeUnit, most_days: float | None
    ) -> list[list[float | None]]:
        read_span = span_reader(
            self.distinct(*columns), self.options.decimal, self.locator(columns), not most_days
        )

        def parse(column_unit: TimeUnit, cell: Cell) -> float | None:
            if (span := read_span(cell, column_unit)) is None:
                return None
            unit = span.unit or column_unit
            if most_days and not 0 <= unit.convert(span.amount, DAYS) <= most_days:
                most = number(DAYS.convert(most_days, unit))
                fault = tr(
                    "{text} is not an age. Give 0 to {most} {unit}.",
                    text=as_text(cell),
                    most=most,
                    unit=tr(unit.name),
                )
                cure = tr('For hours, add "(h)" to the header.') if unit == DAYS and span.amount > 0 else ""
                raise InputError(f"{fault} {cure}".strip())
            return unit.convert(span.amount, into)

        for column in columns:
            if most_days and column not in self.known_units and names_another_measure(self.headers[column]):
                raise InputError(
                    tr(
                        '{file}: the unit of the column "{header}" cannot be turned into days. '
                        'Give the column in days, or in hours with "(h)" in its header.',
                        file=self.source,
                        header=self.headers[column],
                    )
                )
        return [self.read(column, partial(parse, self.unit_of(column) or bare)) for column in columns]

    def dates(
        self, *columns: int, blanks: Sequence[str] = (), open_ended: Collection[int | None] = ()
    ) -> list[list[date | None]]:
        """Give a list for each column. Together they settle the order of day and month.

        "N/A" and the words in `blanks` mean no date. So does a placeholder such as 31.12.9999 in the
        `open_ended` columns, where no date means "not yet". In any other column it is a fault.
        """
        reader = DateReader(self.distinct(*columns), self.day_zero)
        if self.from_workbook and reader.look_half_converted():
            raise InputError(
                tr(
                    "{file}: Excel took some dates for dates and left the others as text, so it has probably "
                    "swapped day and month. Use the file that it was made from, or retype them.",
                    file=self.source,
                )
            )
        reader.settle_order(self.options.date_order, self.locator(columns))
        if not self.options.date_order and (example := reader.assumed_day_first()):
            self.note(
                tr(
                    'Dates such as "{text}" were read with the day first and the year last.',
                    text=as_text(example)[:40],
                )
            )
        return [self._dates(column, reader, blanks, column in open_ended) for column in columns]

    def _dates(
        self, column: int, reader: DateReader, blanks: Sequence[str], is_open: bool
    ) -> list[date | None]:
        placeholders = []

        def parse(cell: Cell) -> date | None:
            try:
                return reader.read(cell)
            except InputError:
                if is_blank(text := as_text(cell)) or folded(text) in blanks:
                    return None
                if not (is_open and reader.is_placeholder(cell)):
                    raise
                placeholders.append(text)
                return None

        days = self.read(column, parse)
        self.note_unread_dates(column, placeholders)
        return days

    def note_unread_dates(self, column: int, texts: Sequence[str]) -> None:
        """Name the texts of a column for which no date was read, if there are any."""
        if texts:
            self.note(
                tr(
                    'In the column "{header}", no date was read for {texts}.',
                    header=self.headers[column],
                    texts=listing([f'"{text}"' for text in texts], 3),
                )
            )


def _flag(text: str) -> bool:
    if folded(text) not in _FLAGS:
        raise InputError(tr('"{text}" is neither yes nor no. Write 1 or 0.', text=text[:60]))
    return _FLAGS[folded(text)]
