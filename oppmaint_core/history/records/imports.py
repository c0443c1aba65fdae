"""These records list the imports of a type, and say which of them were undone."""

from collections.abc import Mapping
from datetime import date

from pydantic import Field, StrictInt

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.history.records.listing import Listing


class Import(ValidatedBody):
    """This describes an import for one unit type. An import of several types stores one for each."""

    # The same for all the types of one import.
    import_id: str
    # One more than that of any import of this type on file when it was made.
    number: StrictInt
    # How many imports of this type had been undone by then.
    undone: StrictInt = 0
    # The name and the form of each file.
    files: tuple[str, ...]
    forms: tuple[str, ...]
    as_of: date | None
    # The number of the type's revision, if the import stored one.
    revision: StrictInt = 0
    listings: tuple[Listing, ...] = ()
    # What it added, changed and dropped when it was made.
    counts: Mapping[str, StrictInt] = {}
    # Release 2 stored a sentence in place of the counts, and no listings.
    summary: str = ""

    def content(self) -> dict[str, object]:
        return self.model_dump(mode="json", exclude_defaults=True)


class Undo(ValidatedBody):
    """This says that an import no longer counts. Release 2 gave one to each of its units as well."""

    import_id: str


class Release2Entry(ValidatedBody):
    """This is what an import of release 2 did to one unit. It names facts by the start of their ids."""

    import_id: str = Field(alias="import")
    number: StrictInt
    # The facts in its files: the new ones, those already on file, and those on file that had stopped
    # counting. Each is a list of ids with spaces between.
    adds: str = ""
    keeps: str = ""
    restores: str = ""
    # The facts of earlier imports that it withdrew.
    drops: str = ""
    # For job logs and sales lists: a unit that was shipped is known to have run until this day.
    until: date | None = None
    # The job log records no failures before this day.
    watched_from: date | None = None
    # The row of its file that each of `adds` came from.
    rows: str = ""


IMPORT = RecordKind("import", Import, of_one_unit=False)
UNDO = RecordKind("undo", Undo, of_one_unit=False)
RELEASE_2_ENTRY = RecordKind("import entry", Release2Entry)
