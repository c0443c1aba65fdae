"""This finds components in a job log's cells, which name parts as the stores do: by number or description.

Only a whole name or number matches, apart from case, punctuation and leading zeros. A looser match would take
a "Fan guard" for the fan.
"""

import re
from collections import Counter
from collections.abc import Mapping

from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.serials import without_decimal_zero
from oppmaint_core.model.unit_type import UnitType

Names = tuple[str, ...]
_COUNTED = re.compile(
    r"(?P<n>\d{1,3}) ?(?:[x×*]|pcs?) ?(?P<a>.+)|(?P<b>.+?) ?(?:[x×*] ?|\()(?P<m>\d{1,3})\)?"
)


class StoresNames:
    def __init__(self, unit_type: UnitType, explained: Mapping[str, str]) -> None:
        self._names = ComponentNames(unit_type, explained)
        spellings = [(number_key(c.id), c.id) for c in unit_type.components]
        spellings += [
            (number_key(both), c.id) for c in unit_type.components for both in (c.id + c.name, c.name + c.id)
        ]
        spellings += [(number_key(word), name) for word, name in explained.items() if word.isdigit()]
        owners = Counter(key for key, _ in set(spellings))
        self._loosely = {key: name for key, name in spellings if key and owners[key] == 1}
        # An id with a digit is a stock number, so that whatever follows it describes the same part.
        self._stock_numbers = {folded(c.id): c.id for c in unit_type.components if re.search(r"\d{3}", c.id)}

    def _find(self, word: str) -> str | None:
        if (name := self._names.find(word)) is not None:
            return name
        return None if "#" in word else self._loosely.get(number_key(word))

    def read(self, text: str) -> tuple[Names, Names]:
        """Give the components that a cell lists, once for each piece, and the other parts that it lists."""
        if (name := self._find(text)) is not None:
            return (name,) if name else (), ()
        if len(items := [item.strip() for item in re.split(r"[,;|\r\n]", text) if item.strip()]) > 1:
            found = [self.read(item) for item in items]
            names = tuple(name for names, _ in found for name in names)
            return names, tuple(word for _, words in found for word in words) if names else (text,)
        if (counted := _COUNTED.fullmatch(folded(text))) and (
            name := self._find(counted["a"] or counted["b"])
        ):
            return (name,) * int(counted["n"] or counted["m"]), ()
        listed = [self._names.find(word) for word in self._names.split(text)]
        if None not in listed:
            return tuple(filter(None, listed)), ()
        if name := self._stock_numbers.get(folded(text).split()[0].rstrip(":")):
            return (name,), ()
        if "#" in text and self._names.find(text.rpartition("#")[0]):
            self._names.mentions(text)  # refuses a piece that the component does not have
        return (), (text,)


def number_key(word: str) -> str:
    """Give a part number without its punctuation, and without the leading zeros that spreadsheets drop."""
    word = without_decimal_zero(word)
    return (word if word.isascii() and word.isdigit() else header_key(word)).lstrip("0")
