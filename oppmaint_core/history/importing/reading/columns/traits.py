"""A trait is a further column of a list of units, such as the site or the revision.

Learning and early warning compare the groups of units that share a value. So any column will do, unless it
cannot form groups: dates, remarks, and numbers that differ for every unit. A status is left out too. It
follows from a unit's failures, and would seem to cause them.
"""

import re
from collections.abc import Iterable

from oppmaint_core.formats.tables.columns import unused_columns
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import as_text, header_key
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.vocabulary import header_keys

# An ERP's own number for a unit is kept among its traits, since later lists of orders may give only that.
EQUIPMENT = "equipment"
_MOST_TRAITS = 12
_LONGEST_VALUE = 80
# In a shorter list, such as one week's new units, every unit may well have a site of its own.
_ROWS_TO_JUDGE_BY = 50
_MOST_DIFFERENT = 0.9
_SAMPLE = 200
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{2,4}\b.*")


def trait_columns(table: Table, used: Iterable[int | None]) -> list[int]:
    """List the unused columns by which the units can be grouped."""
    free = (column for column in unused_columns(table, used) if column not in table.ignored)
    return [column for column in free if _forms_groups(table, column)][:_MOST_TRAITS]


def _forms_groups(table: Table, column: int) -> bool:
    if header_key(table.headers[column]) in header_keys("outcome", "remarks"):
        return False
    cells = table.distinct(column)
    if len(table) >= _ROWS_TO_JUDGE_BY and len(cells) > _MOST_DIFFERENT * len(table):
        return False
    sample = [text for text in map(as_text, cells[:_SAMPLE]) if not is_blank(text)]
    unfit = sum(len(text) > _LONGEST_VALUE or bool(_DATE.fullmatch(text)) for text in sample)
    return 2 * unfit < len(sample)
