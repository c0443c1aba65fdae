"""This finds the words in history files that need the user's explanation."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.forms import CAUSE_OF, VAGUE_CAUSE_OF
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.importing.reading.own_rows import own_rows
from oppmaint_core.history.importing.reading.part_names import PartNames
from oppmaint_core.model.unit_type import UnitType

_MOST_WORDS = 2000


class Word(NamedTuple):
    kind: Literal["event", "component"]
    text: str


def foreign_words(files: Sequence[HistoryFile], unit_type: UnitType, meaning: Meaning) -> list[Word]:
    """List the words that are no event or component by themselves, even if `meaning` explains them."""
    plain, explained = ComponentNames(unit_type), ComponentNames(unit_type, meaning.components)
    found: list[Word] = []
    for file in (own_rows(each, unit_type, meaning) for each in files):
        if file.layout.form == "jobs":
            found += _in_job_log(file, PartNames(unit_type, plain))
            continue
        events = [] if file.layout.every_row else _values(file, "event")
        found += [Word("event", text) for text in events if Meaning().event_of(text) is None]
        for text in _values(file, "component", "failed", "preventive"):
            found += [Word("component", word) for word in explained.split(text) if plain.find(word) is None]
    return sorted({(word.kind, folded(word.text)): word for word in reversed(found)}.values())[:_MOST_WORDS]


def _in_job_log(file: HistoryFile, names: PartNames) -> list[Word]:
    causes = (text for text in _values(file, "event") if not is_blank(text))
    found = [Word("event", text) for text in causes if folded(text) not in CAUSE_OF | VAGUE_CAUSE_OF]
    for text in _values(file, "component"):
        with suppress(InputError):  # the row is listed as a problem
            found += [Word("component", word) for word in names.read(text)[1]]
    return found


def _values(file: HistoryFile, *roles: str) -> list[str]:
    columns = (column for role in roles for column in file.columns(role))
    return [as_text(cell) for cell in file.table.distinct(*columns)]
