"""This reads a job log's lists of parts used: which are components, how many, and whether they had failed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import repeat
from typing import NamedTuple

from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formatting import count, listing, suggestion
from oppmaint_core.history.importing.reading.forms import CAUSE_OF, VAGUE_CAUSE_OF
from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.reading.part_names import PartNames
from oppmaint_core.history.importing.reading.rows import Names, RowReader, bad_quantity, pieces_in

# With fewer parts listed, it may be chance that none is a component.
_ENOUGH_PARTS, _ENOUGH_ROWS = 3, 20


class Line(NamedTuple):
    """One row has used this many pieces of a component."""

    name: str
    pieces: int
    # "failed", "replaced" for a part that still worked, "mended", or "" if the log does not say.
    cause: str
    # It comes from a list of the job's failed or preventive parts, which every row of the job may repeat.
    of_whole_job: bool = False


class Parts(NamedTuple):
    """This is what the rows of one job add up to."""

    failed: Names
    preventive: Names
    mended: Names
    causes_assumed: bool
    # The job used more pieces of a component than the unit has.
    too_many: bool


class PartsReader:
    def __init__(self, reader: RowReader) -> None:
        self._reader, self._file, self._table = reader, reader.file, reader.table
        self._names = PartNames(reader.unit_type, reader.names)
        self._matched = {c.id for c in reader.unit_type.components if c.replace_together}
        self._other_parts: Counter[str] = Counter()

    def lines(self) -> list[tuple[Line, ...]]:
        """Give the components that each row lists."""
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
        nothing: list[tuple[Line, ...]] = [()]
        lines = lists[0] if lists else nothing * len(self._table)
        self._say_what_was_passed_over(any(lines))
        return lines

    def _listed(self, column: int, quantity: int | None, causes: Iterable[str]) -> list[tuple[Line, ...]]:
        cells = self._table.words(column, self._names.read)
        for cell, rows in Counter(cells).items():
            self._other_parts.update(dict.fromkeys(cell[1] if cell else (), rows))

        @cache
        def lines(cell: tuple[Names, Names] | None, amount: str, cause: str) -> tuple[Line, ...] | None:
            if not cell or not cell[0] or cause == "passed over":
                return ()
            pieces = pieces_in(amount)
            return None if pieces is None else tuple(Line(name, pieces, cause) for name in cell[0])

        amounts = repeat("") if quantity is None else map(as_text, self._table.columns[quantity])
        found = list(map(lines, cells, amounts, causes))
        for row in (row for row, each in enumerate(found) if each is None):
            assert quantity is not None
            self._table.fault(row, quantity, bad_quantity(as_text(self._table.columns[quantity][row])))
        return [each or () for each in found]

    def _flags(self, role: str) -> Sequence[bool | None] | None:
        """Read a column of yes and no. Give None if there is no such column, or if it lists parts."""
        if (column := self._file.column(role)) is None:
            return None
        words = [word for word in map(as_text, self._table.distinct(column)) if len(word) > 1]
        if any(self._names.read(word.partition("#")[0])[0] for word in words if word[0] != "#"):
            return None
        flags = self._table.flags(column)
        # A column that has only ticks says no wherever it is empty.
        return flags if False in flags or True not in flags else [bool(flag) for flag in flags]

    def _causes(
        self, failed: Sequence[bool | None] | None, preventive: Sequence[bool | None] | None, otherwise: str
    ) -> list[str]:
        def cause(word: str | None, has_failed: bool | None, is_preventive: bool | None) -> str:
            if word or has_failed or is_preventive:
                return word or ("failed" if has_failed else "replaced")
            return "failed" if is_preventive is False else "replaced" if has_failed is False else otherwise

        column, blank = self._file.column("event"), self._reader.blank
        words = blank if column is None else self._stated_causes(column)
        return list(map(cache(cause), words, failed or blank, preventive or blank))

    def _stated_causes(self, column: int) -> list[str | None]:
        """Read why parts were replaced. An unknown word matters only beside a component, not on labour."""
        causes = self._table.words(column, self._cause)
        if "unknown" not in causes:
            return causes
        for parts in self._file.columns("component"):
            for row, cell in enumerate(self._table.words(parts, self._names.read)):
                if causes[row] == "unknown" and cell and cell[0]:
                    self._table.fault(row, column, _unknown_cause(as_text(self._table.columns[column][row])))
        return ["" if cause == "unknown" else cause for cause in causes]

    def _cause(self, text: str) -> str:
        word, known = folded(text), VAGUE_CAUSE_OF | CAUSE_OF
        if is_blank(word):
            return ""
        if (cause := self._reader.meaning.events.get(word, known.get(word))) not in ("", *known.values()):
            return "unknown"
        return cause or "passed over"

    def _say_what_was_passed_over(self, any_component: bool) -> None:
        if not (others := self._other_parts):
            return
        unit_type = self._reader.unit_type
        found = listing([f"{word[:40]} ({count(rows, 'row')})" for word, rows in others.most_common()], 12)
        if not any_component and (len(others) >= _ENOUGH_PARTS or others.total() >= _ENOUGH_ROWS):
            raise Unsettled(
                f"{self._table.source}: no part in it is a component of {unit_type.part_number}: {found}.",
                "component",
            )
        self._table.note(
            f"Parts that are not components of {unit_type.part_number} were passed over: {found}."
        )

    def parts_of(self, lines: tuple[Line, ...]) -> Parts:
        """Add up the lines of one job. A part that the log gives no cause for is taken to have failed."""
        by_cause: dict[str, Counter[str]] = {
            cause: Counter() for cause in ("failed", "", "replaced", "mended")
        }
        listed: dict[str, Counter[str]] = {"failed": Counter(), "replaced": Counter()}
        for name, pieces, cause, of_whole_job in lines:
            if of_whole_job:
                listed[cause][name] = max(listed[cause][name], pieces)
            else:
                by_cause[cause][name] += pieces
        failed, preventive, too_many = list[str](), list[str](), False
        for name in sorted({line.name for line in lines}):
            stated, assumed, working = (by_cause[cause][name] for cause in ("failed", "", "replaced"))
            used = max(stated + assumed + working, listed["failed"][name] + listed["replaced"][name])
            stated, assumed = max(stated, listed["failed"][name]), max(0, assumed - listed["replaced"][name])
            most = self._reader.log.quantities.get(name, 1)
            too_many, used = too_many or used > most, min(used, most)
            # A matched set is replaced whole when one piece fails.
            broken = min(used, stated + (min(assumed, 1) if name in self._matched else assumed))
            failed += [name] * broken
            preventive += [name] * (used - max(broken, 0))
        mended = tuple(sorted(+by_cause["mended"] - Counter(failed)))
        return Parts(tuple(failed), tuple(preventive), mended, bool(failed and +by_cause[""]), too_many)


@lru_cache
def _unknown_cause(text: str) -> str:
    cure = suggestion(folded(text), ("failed", "preventive", "mended"))
    return f'"{text[:60]}" does not say whether the part had failed. {cure}'


def _joined(cells: Sequence[tuple[Line, ...]], numbered: int, used: int) -> tuple[Line, ...]:
    """Join one row's columns of parts: the numbered ones, other lists of parts used, then lists by cause."""
    lines = [line for cell in cells[:numbered] for line in cell]
    for cell in cells[numbered:used]:
        lines += [line for line in cell if all(line.name != other.name for other in lines)]
    listed = Counter((line.name, line.cause) for cell in cells[used:] for line in cell)
    return (*lines, *(Line(name, n, cause, of_whole_job=True) for (name, cause), n in listed.items()))
