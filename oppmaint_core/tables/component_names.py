"""The components that a cell names."""

import re
from collections import Counter
from collections.abc import Mapping

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.tables.cells import folded

_NOTHING = ("-", "–", "—", "none", "null", "na", "n/a", "nff", "no fault found")


class ComponentNames:
    """Knows components by id, former id or name, and retired ones by id."""

    def __init__(self, unit_type: UnitType, translations: Mapping[str, str] | None = None) -> None:
        """`translations` gives the id for other words; an empty id means that the word is no component."""
        self._unit_type = unit_type
        uses = Counter(folded(component.name) for component in unit_type.components)
        self._ids = dict.fromkeys(_NOTHING, "")
        self._ids |= {folded(c.name): c.id for c in unit_type.components if uses[folded(c.name)] == 1}
        self._ids |= {folded(name): name for name in unit_type.retired_ids}
        self._ids |= {folded(name): current for name, current in unit_type.current_ids().items()}
        self._ids |= {folded(word): meant for word, meant in (translations or {}).items()}

    def find(self, word: str) -> str | None:
        return self._ids.get(folded(word))

    def split(self, text: str) -> list[str]:
        """The words of a list, known or not. Spaces part it only where that finds a component."""
        if self.find(text) is not None:
            return [text]
        if len(pieces := re.split(r"[,;|\r\n]", text)) > 1:
            return [word for piece in pieces if piece.strip() for word in self.split(piece.strip())]
        for marks in (r"\s+(?:and|[+/&])\s+", r"\s+", r"[\s+/&]+"):
            pieces = [piece for piece in re.split(marks, text) if piece]
            if len(pieces) > 1 and any(map(self.find, pieces)):
                return [word for piece in pieces for word in self.split(piece)]
        return [text]

    def ids(self, text: str) -> tuple[str, ...]:
        """The ids in a list such as "FAN BULK" or "Cooling fan; RLY". An unknown word raises InputError."""
        found = []
        for word in self.split(text):
            if (name := self.find(word)) is None:
                cure = suggestion(word, self._unit_type.ids)
                raise InputError(f'{self._unit_type.part_number} has no component "{word[:60]}". {cure}')
            found.append(name)
        return tuple(dict.fromkeys(filter(None, found)))
