"""The columns that are named after components, and hold their ages."""

import re

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.columns import doubt_column
from oppmaint_core.formats.tables.suspects import is_figure
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.time_units import TimedHeader, split_unit
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

_AGE_WORDS = ("age", "of", "âge", "alter", "operating", "running", "run", "runtime")
_MOST_WORDS = 12


def age_columns(table: Table, unit_type: UnitType) -> dict[str, int]:
    """Find, by component or piece id, the column headed with its id or name.

    The header may add the word "age" and a unit of time, which `table.ages` then applies.
    """
    names, found, others = ComponentNames(unit_type), dict[str, int](), []
    for column, header in enumerate(table.headers):
        if column in table.ignored:
            continue
        for heading in (TimedHeader(header, None), split_unit(header)):
            if name := _named(heading.name, names):
                break
        else:
            others.append(column)
            continue
        if name in found:
            raise InputError(
                tr("{file}: two columns hold the age of {name}. Delete one.", file=table.source, name=name)
            )
        table.known_units[column] = heading.unit
        if name not in unit_type.retired_ids:
            found[name] = column
    _ask_about_near_misses(table, others, names, {*map(names.component_of, found), *unit_type.retired_ids})
    return found


def _named(header: str, names: ComponentNames) -> str | None:
    words = [
        word for word in header.replace("_", " ").split() if word.casefold().strip("()") not in _AGE_WORDS
    ]
    return names.find(header) or names.find(" ".join(words)) or names.find("_".join(words))


def _ask_about_near_misses(
    table: Table, columns: list[int], names: ComponentNames, settled: set[str]
) -> None:
    """Ask about a column of numbers such as "FAN (cycles)", if its component has no column of ages."""
    for column in columns:
        header = table.headers[column]
        words = re.findall(r"[^\s_()\[\]:,/]+", header)[:_MOST_WORDS]
        phrases = [" ".join(part) for cut in range(1, len(words)) for part in (words[:cut], words[cut:])]
        mentioned = (names.find(phrase) for phrase in phrases if len(phrase) > 1 and not phrase.isdigit())
        name = next((name for name in mentioned if name and names.component_of(name) not in settled), None)
        if name and (cells := table.distinct(column)) and 2 * sum(map(is_figure, cells)) >= len(cells):
            finding = tr(
                'It may hold the age of {name}. If so, name it "{name} (days)" or "{name} (h)".', name=name
            )
            doubt_column(table, column, finding)
