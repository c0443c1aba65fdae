"""This PC's settings keep the mapping of earlier imports.

Answers such as the order of day and month are not kept: the next file with the same headers may differ.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import ValidationError

from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.history.importing.reading.forms import EVENTS, Form
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Layout, Meaning
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.schema import Frozen

_LAYOUTS, _WORDS = "import_layouts", "import_words"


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

    def answered(self, table: Table) -> Table:
        """Give the table with last time's answers about its columns, unless it has answers of its own."""
        if table.options.column or table.options.ignore_column:
            return table
        return replace(
            table, options=replace(table.options, column=self.column, ignore_column=self.ignore_column)
        )

    def layout(self) -> Layout:
        return Layout(self.form, self.columns, self.every_row)


class _Words(Frozen):
    events: dict[str, str]
    components: dict[str, str]
    models: tuple[str, ...] = ()


def _signature(table: Table) -> str:
    return "\t".join(sorted(map(folded, table.headers)))


def _saved(settings: Settings, key: str) -> dict[str, Any]:
    return settings.get(key, dict[str, Any]())


def remember(settings: Settings, files: Sequence[HistoryFile], part_number: str, meaning: Meaning) -> None:
    whole = {"continuous": meaning.continuous, "failures_from": meaning.failures_from}
    layouts = {}
    for table, layout in files:
        answers = {"column": table.options.column, "ignore_column": table.options.ignore_column}
        recalled = Recalled.model_validate(vars(layout) | whole | answers)
        layouts[_signature(table)] = recalled.model_dump(mode="json")
    settings.set(_LAYOUTS, _saved(settings, _LAYOUTS) | layouts)
    explained = _Words(
        events=dict(meaning.events), components=dict(meaning.components), models=tuple(meaning.models)
    )
    words = explained.model_dump(mode="json")
    settings.set(_WORDS, _saved(settings, _WORDS) | {part_number: words})


def recall_layout(settings: Settings, table: Table) -> Recalled | None:
    with suppress(ValidationError):
        return Recalled.model_validate(_saved(settings, _LAYOUTS).get(_signature(table)))
    return None


def recall_words(settings: Settings, unit_type: UnitType) -> Meaning:
    """Give the words that were explained for this type, as far as they still fit it."""
    try:
        words = _Words.model_validate(_saved(settings, _WORDS).get(unit_type.part_number))
    except ValidationError:
        return Meaning()
    ids = {"": "", **{name.casefold(): name for name in unit_type.retired_ids}, **unit_type.current_ids()}
    return Meaning(
        events={word: event for word, event in words.events.items() if event in ("", *EVENTS)},
        components={
            word: ids[name.casefold()]
            for word, name in words.components.items()
            if name.casefold() in ids and word not in ids
        },
        models=words.models,
    )
