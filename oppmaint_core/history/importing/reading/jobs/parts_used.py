"""This reads the parts of each row of a job log, from its own columns and from the goods movements."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache, partial
from itertools import chain, repeat

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.typed_words import cell_word
from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formatting import suggestion
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.forms import NO_CAUSE
from oppmaint_core.history.importing.reading.jobs.adding_up import UNCLEAR, PartLine
from oppmaint_core.history.importing.reading.jobs.movements import Booking
from oppmaint_core.history.importing.reading.jobs.superseded import PartUse, Successors
from oppmaint_core.history.importing.reading.jobs.texts import action_in
from oppmaint_core.history.importing.reading.part_names import Names, StoresNames
from oppmaint_core.history.importing.reading.readers.row_reader import (
    RowReader,
    bad_quantity,
    described,
    pieces_in,
)
from oppmaint_core.history.importing.reading.vocabulary import is_consumable, meaning_in
from oppmaint_core.i18n import N_, tr

Lines = tuple[PartLine, ...]
_ISSUES_NEGATIVE = N_("Most quantities are negative, so those were read as parts issued from stock.")
_KEPT = N_("Parts that were only reseated, resoldered or the like, and so keep their age: {count}.")
# A column of work done is about each row's part if it has only a few short codes.
_MOST_ACTIONS, _MOST_WORDS_IN_ACTION = 30, 3


class PartsReader:
    def __init__(
        self, reader: RowReader, days: Sequence[date | None], bookings: Sequence[Sequence[Booking]]
    ) -> None:
        """`days` are those on which the rows' units were received. `bookings` has each job's movements."""
        self._reader, self._file, self._table = reader, reader.file, reader.table
        self._unexplained_in = cache(partial(_read_leniently, StoresNames(reader.unit_type, {})))
        # Unknown parts that may well be components, until the user has said.
        self._proposed: set[str] = set()
        assumed = self._report_unknown_parts(self._usage(days, chain.from_iterable(bookings)))
        self._names = StoresNames(reader.unit_type, {**assumed, **reader.meaning.components})
        self._read = cache(self._names.read)
        self._is_spare = cache(partial(_may_be_a_spare, self._names))
        self._cause_of_movement = cache(partial(_cause, reader.meaning.events))
        issues = (each for job in bookings for each in job if each.reason and each.pieces > 0)
        explained = (each for each in issues if self._read(each.part)[0])
        for word, rows in Counter(each.reason for each in explained).items():
            if not _known_cause(word):
                reader.assume_event(word, rows, NO_CAUSE)

    def _usage(self, days: Sequence[date | None], bookings: Iterable[Booking]) -> dict[str, PartUse]:
        """Find how often and when each text stands for a part."""
        found: dict[tuple[str, str], list[date | None]] = defaultdict(list)
        for column in self._file.columns("component"):
            descriptions = described(self._table, self._file.column("part_name"))
            for part, description, day in zip(self._table.texts(column), descriptions, days, strict=True):
                found[part, description].append(day)
        for booking in bookings:
            found[booking.part, booking.description].append(booking.day)
        usage: dict[str, PartUse] = defaultdict(PartUse)
        described_as: dict[str, Counter[str]] = defaultdict(Counter)
        for (part, description), each in found.items():
            usage[part].add(len(each), filter(None, set(each)), description)
            described_as[part][description] = len(each)
        for part, counted in described_as.items():
            # A catch-all number has many descriptions, and none of them says what it is.
            commonest, rows = counted.most_common(1)[0]
            usage[part].description = commonest if 2 * rows >= counted.total() else ""
        return usage

    def _report_unknown_parts(self, usage: Mapping[str, PartUse]) -> dict[str, str]:
        """Report the unknown parts. For each that is assumed to be a component, give that component."""
        own, others = defaultdict[str, PartUse](PartUse), defaultdict[str, PartUse](PartUse)
        for text, use in usage.items():
            for words, tally in zip(self._unexplained_in(text), (own, others), strict=True):
                for word in set(words):
                    days = {use.first_day, use.last_day} - {date.min, date.max}
                    tally[word].add(use.rows, days, use.description)
        unit_type = self._reader.unit_type
        assumed = dict[str, str]()
        successors = Successors(unit_type, own)
        for word, use in others.items():
            name = ForeignName("part", word, use.rows, use.description)
            if use.first_day <= use.last_day:
                name.first_day, name.last_day = use.first_day, use.last_day
            if folded(word) not in self._reader.meaning.components:
                component, name.is_assumed = successors.of(use)
                name.proposed = {unit_type.part_number: component} if component else {}
                self._proposed |= {word} if component else set()
                assumed |= {folded(word): component} if name.is_assumed else {}
            self._reader.meet(name)
        return assumed

    def _lines_of(self, text: str, pieces: int, cause: str = "", lot: str = "") -> Lines:
        names, others = self._read(text)
        # A word that had to be explained, and has a digit in it, is the number of the part that was fitted.
        is_number = len(names) == 1 and not self._unexplained_in(text)[0] and any(map(str.isdigit, text))
        lines = tuple(PartLine(name, pieces, cause, False, text if is_number else "", lot) for name in names)
        return lines if self._proposed.isdisjoint(others) else (*lines, UNCLEAR)

    def booked(self, bookings: Sequence[Booking], *, dated: bool = False) -> Lines:
        """Give the lines of a job's movements. A faulty one raises InputError if it is about a component."""
        lines: list[PartLine] = []
        spares: dict[str, int] = {}
        for booking in bookings:
            cause = self._cause_of_movement(booking.reason)
            if cause == "passed over":
                continue
            own = self._lines_of(
                booking.part, booking.pieces, "" if cause == "unknown" else cause, booking.lot
            )
            if own and booking.fault:
                raise InputError(booking.fault)
            lines += (line._replace(day=booking.day) if line.name else line for line in own) if dated else own
            if not own and self._is_spare(booking.part, booking.description):
                spares[booking.part] = spares.get(booking.part, 0) + booking.pieces
        if spares and max(spares.values()) > 0:
            lines.append(UNCLEAR)
        return tuple(lines)

    def lines(self) -> list[Lines]:
        """Give the components that each row lists in its own columns."""
        flags = {role: self._flags(role) for role in ("failed", "preventive")}
        stated = [
            self._listed(column, None, repeat("failed" if role == "failed" else "replaced"))
            for role, column_flags in flags.items()
            for column in (self._file.columns(role) if column_flags is None else ())
        ]
        # Beside a list of the parts that had failed, any other part that was used was still working.
        otherwise = "replaced" if self._file.columns("failed") and flags["failed"] is None else ""
        causes = self._causes(flags["failed"], flags["preventive"], otherwise or self._file.layout.every_row)
        numbered = self._file.numbered_columns("component")
        used = {
            c: self._listed(c, self._reader.quantity_column(c), causes)
            for c in self._file.columns("component")
        }
        lists = [*(used[c] for c in numbered), *(used[c] for c in used if c not in numbered), *stated]
        if len(lists) > 1 or stated:
            joined = cache(lambda *cells: _joined(cells, len(numbered), len(used)))
            lists = [list(map(joined, *lists))]
        nothing: list[Lines] = [()]
        return lists[0] if lists else nothing * len(self._table)

    def _listed(self, column: int, quantity: int | None, causes: Iterable[str]) -> list[Lines]:
        """Give each row's lines from one column of parts. An unreadable quantity is a fault of its row."""
        texts = self._table.words(column, lambda text: text if any(self._read(text)) else "")
        sign = self._sign_of_an_issue(quantity)

        @cache
        def lines(text: str | None, amount: str, cause: str, lot: str) -> Lines | None:
            if not text or cause == "passed over" or not self._lines_of(text, 1):
                return ()
            if cause == "kept":
                return (UNCLEAR,)
            if (pieces := pieces_in(amount)) is None:
                return None
            return self._lines_of(text, pieces if is_blank(amount) else sign * pieces, cause, lot)

        amounts = repeat("") if quantity is None else map(as_text, self._table.columns[quantity])
        found = list(map(lines, texts, amounts, causes, described(self._table, self._file.column("lot"))))
        for row in (row for row, each in enumerate(found) if each is None):
            assert quantity is not None
            self._table.fault(row, quantity, bad_quantity(as_text(self._table.columns[quantity][row])))
        return [each or () for each in found]

    def _sign_of_an_issue(self, quantity: int | None) -> int:
        """Far more parts are issued than are taken back, so the commoner sign is that of an issue."""
        cells = Counter(() if quantity is None else self._table.columns[quantity])
        signs = ((pieces_in(as_text(cell)) or 0, rows) for cell, rows in cells.items() if cell != "")
        if sum(rows if pieces > 0 else -rows for pieces, rows in signs if pieces) >= 0:
            return 1
        self._table.note(tr(_ISSUES_NEGATIVE))
        return -1

    def _flags(self, role: str) -> Sequence[bool | None] | None:
        """Read a column of yes and no. Give None if there is no such column, or if it lists parts."""
        if (column := self._file.column(role)) is None:
            return None
        words = [word for word in map(as_text, self._table.distinct(column)) if len(word) > 1]
        if any(self._read(word.partition("#")[0])[0] for word in words if word[0] != "#"):
            return None
        flags = self._table.flags(column)
        # A column that has only ticks says no wherever it is empty.
        return flags if False in flags or True not in flags else [bool(flag) for flag in flags]

    def _causes(
        self, failed: Sequence[bool | None] | None, preventive: Sequence[bool | None] | None, otherwise: str
    ) -> list[str]:
        def cause(
            action: str | None, word: str | None, has_failed: bool | None, is_preventive: bool | None
        ) -> str:
            if action or word or has_failed or is_preventive:
                return action or word or ("failed" if has_failed else "replaced")
            return "failed" if is_preventive is False else "replaced" if has_failed is False else otherwise

        column = self._file.column("event")
        blank = self._reader.blank
        words = blank if column is None else self._stated_causes(column)
        return list(map(cache(cause), self._actions() or blank, words, failed or blank, preventive or blank))

    def _actions(self) -> list[str]:
        """Read a column of codes such as REPLACE and RESEAT, giving "mended", "kept" or "" for each row."""
        column, parts = self._file.column("work"), self._file.column("component")
        if column is None or parts is None:
            return []
        codes = [as_text(cell) for cell in self._table.distinct(column)]
        if len(codes) > _MOST_ACTIONS or any(len(code.split()) > _MOST_WORDS_IN_ACTION for code in codes):
            return []
        actions = {code: action_in(code) for code in codes}
        # If the column also has "replaced", a "checked" part was kept. Otherwise "checked" may be about the
        # unit.
        denying = {
            "mended": "mended",
            "kept": "kept",
            "checked": "kept" if "replaced" in actions.values() else "",
        }
        denials = {code: denying.get(action, "") for code, action in actions.items()}
        for code in codes:
            if (meant := self._reader.meaning.events.get(folded(code))) is not None:
                denials[code] = {"": "kept", "mended": "mended"}.get(meant, "")
        found = [denials.get(as_text(cell), "") for cell in self._table.columns[column]]
        of_parts = [
            action for action, part in zip(found, self._table.columns[parts], strict=True) if part != ""
        ]
        denied = len(of_parts) - of_parts.count("")
        if denied > max(_MOST_ACTIONS, len(of_parts) / 2):
            return []  # most listed parts would be unreplaced, so the codes must be about something else
        self._reader.count(_KEPT, denied)
        for code, amount in Counter(map(as_text, self._table.columns[column])).items():
            if not is_blank(code) and not action_in(code):
                self._reader.meet(ForeignName("event", code, amount))
        return found

    def _stated_causes(self, column: int) -> list[str | None]:
        """Read why parts were replaced. An unknown word is a fault only in a row that names a component."""
        cells = self._table.columns[column]
        causes = self._table.words(column, partial(_cause, self._reader.meaning.events))
        needed = set()
        for parts in self._file.columns("component") if "unknown" in causes else ():
            for row, named in enumerate(self._table.words(parts, self._read)):
                if causes[row] == "unknown" and named and named[0]:
                    needed.add(cells[row])
                    self._table.fault(row, column, _unknown_cause(as_text(cells[row])))
        for cell, rows in Counter(cells).items():
            if not is_blank(word := as_text(cell)) and not _known_cause(word):
                self._reader.meet(ForeignName("event", word, rows, is_needed=cell in needed))
        return ["" if cause == "unknown" else cause for cause in causes]


def _cause(explained: Mapping[str, str], text: str) -> str:
    if is_blank(text) or explained.get(folded(text)) == NO_CAUSE:
        return ""
    cause = explained.get(folded(text), _known_cause(text) or "unknown")
    return cause if cause in ("failed", "replaced", "mended") else "unknown" if cause else "passed over"


def _may_be_a_spare(stores: StoresNames, part: str, description: str) -> bool:
    """Tell whether a part that is no component may have repaired the unit, as packing or paste cannot.

    Its description decides if it has one, unless it is booked under a plain word such as LABOUR.
    """
    names, others = stores.read(part)
    if names or not others:
        return False
    return meaning_in("hints", part) != "consumable" and not is_consumable(description or part)


def _read_leniently(names: StoresNames, text: str) -> tuple[Names, Names]:
    with suppress(InputError):  # its row is refused later
        return names.read(text)
    return (), ()


def _known_cause(word: str) -> str:
    return meaning_in("cause", word) or meaning_in("vague_cause", word)


def _unknown_cause(text: str) -> str:
    cure = suggestion(folded(text), map(cell_word, ("failed", "preventive", "mended")))
    return tr('"{word}" does not say whether the part had failed. {cure}', word=text[:60], cure=cure)


def _joined(cells: Sequence[Lines], numbered: int, used: int) -> Lines:
    """Join one row's columns of parts: the numbered ones, other lists of parts used, then lists by cause."""
    lines = [line for cell in cells[:numbered] for line in cell]
    for cell in cells[numbered:used]:
        lines += [line for line in cell if all(line.name != other.name for other in lines)]
    listed = Counter((line.name, line.cause) for cell in cells[used:] for line in cell if line.name)
    return (*lines, *(PartLine(name, n, cause, of_whole_job=True) for (name, cause), n in listed.items()))
