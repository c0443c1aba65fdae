"""These records say which import brought which facts, so that any import can be undone.

An imported fact has an id made from its content, and several imports may list the same one. It is therefore
never superseded by an import. Each import instead leaves an entry with every unit that it touched.
"""

from datetime import date
from typing import Any, NamedTuple

from pydantic import StrictInt

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody, all_are, parse_body, require
from oppmaint_core.history.storage.records import Record

_SHORT_ID = 12


def short_id(record: Record) -> str:
    """Give the start of a record's id, which is enough to find it among the records of one unit."""
    return record.id[:_SHORT_ID]


class Import(ValidatedBody):
    """This is one import as the list of imports shows it. It belongs to the whole unit type."""

    import_id: str
    # One more than that of any import of this type on file when it was made. No clock orders imports.
    number: StrictInt
    # The name and the form of each file.
    files: tuple[str, ...]
    forms: tuple[str, ...]
    as_of: date | None
    summary: str
    # The number of the type's revision, if the import stored one.
    revision: StrictInt = 0


class ImportEntry(NamedTuple):
    """This is what one import did to one unit. The facts are named by their short ids."""

    import_id: str
    number: int
    # The facts that its files had: those it stored, those on file, and those on file that no longer counted.
    adds: tuple[str, ...] = ()
    keeps: tuple[str, ...] = ()
    restores: tuple[str, ...] = ()
    # The facts of earlier imports that it withdrew.
    drops: tuple[str, ...] = ()
    # For job logs and sales lists: a unit that was shipped is known to have run until this day.
    until: date | None = None
    # The job log records no failures before this day.
    watched_from: date | None = None
    # The row of its file that each of `adds` came from, in the order of their ids and parted by spaces.
    rows: str = ""

    def row_of(self, fact: str) -> int | None:
        """Give the row from which this import stored a fact, if it did."""
        row = dict(zip(sorted(self.adds), self.rows.split(), strict=False)).get(fact, "")
        return int(row) if row.isdecimal() else None

    @property
    def has(self) -> tuple[str, ...]:
        return (*self.adds, *self.keeps, *self.restores)

    def content(self) -> dict[str, Any]:
        optional = {
            "adds": " ".join(sorted(self.adds)),
            "keeps": " ".join(sorted(self.keeps)),
            "restores": " ".join(sorted(self.restores)),
            "drops": " ".join(sorted(self.drops)),
            "until": self.until and self.until.isoformat(),
            "watched_from": self.watched_from and self.watched_from.isoformat(),
            "rows": self.rows,
        }
        return {"import": self.import_id, "number": self.number} | {k: v for k, v in optional.items() if v}

    @classmethod
    def from_json(cls, text: str) -> "ImportEntry":
        content = parse_body(text)
        return cls(
            content["import"],
            content["number"],
            tuple(content.get("adds", "").split()),
            tuple(content.get("keeps", "").split()),
            tuple(content.get("restores", "").split()),
            tuple(content.get("drops", "").split()),
            date.fromisoformat(content["until"]) if "until" in content else None,
            date.fromisoformat(content["watched_from"]) if "watched_from" in content else None,
            content.get("rows", ""),
        )

    def check(self, record: Record) -> None:
        require(all_are(str, self.import_id) and all_are(int, self.number), "it names no import")
        require(all_are(str, self.rows), "its rows are not text")


class Undo(ValidatedBody):
    """This says that an import no longer counts. One goes to its type, and one to each of its units."""

    import_id: str


IMPORT = RecordKind("import", Import, of_one_unit=False)
IMPORT_ENTRY = RecordKind("import entry", ImportEntry)
UNDO = RecordKind("undo", Undo, of_one_unit=False)
