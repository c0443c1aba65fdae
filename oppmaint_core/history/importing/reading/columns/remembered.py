"""This keeps the user's answers for the next import.

What the columns of a file are is kept in this PC's settings, by the file's headers. Answers such as the order
of day and month are not kept, since the next file may differ. What words mean is kept in each type's
glossary, which all benches share.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import ValidationError

from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.history.importing.reading.columns.recognising import guess_layout
from oppmaint_core.history.importing.reading.forms import Form
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.records.glossary import GLOSSARY, Glossary
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.schema import Frozen

_LAYOUTS, _WORDS_OF_RELEASE_2 = "import_layouts", "import_words"


class Recalled(Frozen):
    """This is how a file with the same headers was last imported."""

    form: Form
    columns: dict[str, str]
    every_row: str
    continuous: bool
    failures_from: date | None
    # The answers about single columns, as in ReadOptions.
    column: tuple[tuple[str, str], ...] = ()
    ignore_column: tuple[str, ...] = ()

    def applied_to(self, table: Table) -> HistoryFile:
        """Give the table last time's columns, and last time's answers about them unless it has its own."""
        if not (table.options.column or table.options.ignore_column):
            options = replace(table.options, column=self.column, ignore_column=self.ignore_column)
            table = replace(table, options=options)
        return HistoryFile(table, guess_layout(table, self.columns, self.every_row, self.form))


def _signature(table: Table) -> str:
    return "\t".join(sorted(map(folded, table.headers)))


def _saved(settings: Settings, key: str) -> dict[str, Any]:
    return settings.get(key, dict[str, Any]())


def remember_layouts(settings: Settings, files: Sequence[HistoryFile], meaning: Meaning) -> None:
    whole = {"continuous": meaning.continuous, "failures_from": meaning.failures_from}
    layouts = {}
    for table, layout, *_ in files:
        answers = {"column": table.options.column, "ignore_column": table.options.ignore_column}
        recalled = Recalled.model_validate(vars(layout) | whole | answers)
        layouts[_signature(table)] = recalled.model_dump(mode="json")
    settings.set(_LAYOUTS, _saved(settings, _LAYOUTS) | layouts)


def recall_layout(settings: Settings, table: Table) -> Recalled | None:
    with suppress(ValidationError):
        return Recalled.model_validate(_saved(settings, _LAYOUTS).get(_signature(table)))
    return None


def stored_glossaries(store: Store, settings: Settings) -> dict[str, Glossary]:
    """Give the glossaries by part number. Where two benches changed one, both benches' words count."""
    found = {}
    for part_number, words in _saved(settings, _WORDS_OF_RELEASE_2).items():
        with suppress(ValidationError, AttributeError, TypeError, KeyError):
            models = dict.fromkeys(map(folded, words.get("models", ())), True)
            found[part_number] = Glossary(
                models=models, components=words["components"], events=words["events"]
            )
    for record in sorted(standing(store.of_kind(GLOSSARY.name))):
        found[record.part_number] = found.get(record.part_number, Glossary()).updated(GLOSSARY.body(record))
    return found


def glossary_record(store: Store, part_number: str, glossary: Glossary, author: Author) -> Record:
    """Make the record that puts a type's glossary in force. The caller stores it."""
    earlier = [record.id for record in standing(store.of_kind(GLOSSARY.name, part_number))]
    return GLOSSARY.record(author, part_number, "", glossary, earlier, id_from_content=True)
