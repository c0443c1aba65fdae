"""The words in history files that need the user's explanation."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from oppmaint_core.importing.mapping import HistoryFile, Meaning
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.tables.cells import as_text, folded
from oppmaint_core.tables.component_names import ComponentNames

_MOST_WORDS = 2000


class Word(NamedTuple):
    kind: Literal["event", "component"]
    text: str


def foreign_words(files: Sequence[HistoryFile], unit_type: UnitType, meaning: Meaning) -> list[Word]:
    """Those that are neither events nor components by themselves, whether or not `meaning` explains them."""
    plain, explained = ComponentNames(unit_type), ComponentNames(unit_type, meaning.components)
    found: list[Word] = []
    for file in files:
        events = [] if file.layout.every_row else _values(file, "event")
        found += [Word("event", text) for text in events if Meaning().event_of(text) is None]
        for text in _values(file, "component", "failed", "preventive"):
            found += [Word("component", word) for word in explained.split(text) if plain.find(word) is None]
    return sorted({(word.kind, folded(word.text)): word for word in reversed(found)}.values())[:_MOST_WORDS]


def _values(file: HistoryFile, *roles: str) -> list[str]:
    columns = (column for column in map(file.column, roles) if column is not None)
    return [as_text(cell) for cell in file.table.distinct(*columns)]
