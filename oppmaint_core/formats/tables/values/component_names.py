"""The components and pieces that a cell names."""

import re
from collections import Counter
from collections.abc import Mapping

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

_NOTHING = ("nff", "no fault found")
_NUMBERED = re.compile(r"(.+?) ?# ?(\d{1,4})")
_COUNT_FIRST = re.compile(r"(?P<count>[1-9]\d?) ?[x×*] ?(?P<name>.+)")
_COUNT_LAST = re.compile(r"(?P<name>.+?)(?: x| ?[×*]) ?(?P<count>[1-9]\d?)")
# Finding the nearest name is slow, and a column chosen by mistake has a million unknown words.
_MOST_SUGGESTIONS = 500


class ComponentNames:
    """Knows components by id, former id or name, retired ones by id, and pieces as "CAP#2"."""

    def __init__(self, unit_type: UnitType, translations: Mapping[str, str] | None = None) -> None:
        """`translations` gives the id for other words; an empty id means that the word is no component."""
        self._unit_type, self._suggestions = unit_type, 0
        self._pieces = {component.id: component.piece_ids for component in unit_type.components}
        self._owners = {piece: name for name, pieces in self._pieces.items() for piece in pieces}
        uses = Counter(folded(component.name) for component in unit_type.components)
        self._ids = dict.fromkeys(_NOTHING, "")
        self._ids |= {
            folded(c.name): c.id for c in unit_type.components if c.name and uses[folded(c.name)] == 1
        }
        self._ids |= {folded(name): name for name in unit_type.retired_ids}
        self._ids |= {folded(name): current for name, current in unit_type.current_ids().items()}
        self._ids |= {folded(word): meant for word, meant in (translations or {}).items()}

    def find(self, word: str) -> str | None:
        """Give the id of a component or piece, "" for a word such as "none", and None for an unknown word."""
        key = folded(word)
        if (name := self._ids.get(key)) is not None:
            return name
        if "#" in key and (numbered := _NUMBERED.fullmatch(key)):
            pieces, number = self._pieces.get(self._ids.get(numbered[1], ""), ()), int(numbered[2])
            return pieces[number - 1] if 1 <= number <= len(pieces) else None
        return "" if is_blank(key) else None

    def component_of(self, name: str) -> str:
        """Give the component's id for the id of one of its pieces. Any other id is given back as it is."""
        return self._owners.get(name, name)

    def split(self, text: str) -> list[str]:
        """List the words of a cell, known or not. It is split at spaces only if that finds a component.

        A counted word such as "2x CAP" is listed that many times.
        """
        if self.find(text) is not None:
            return [text]
        if len(pieces := re.split(r"[,;|\r\n]", text)) > 1:
            return [word for piece in pieces if piece.strip() for word in self.split(piece.strip())]
        for pattern in (_COUNT_FIRST, _COUNT_LAST):
            if (counted := pattern.fullmatch(folded(text))) and self.find(counted["name"]):
                return [counted["name"]] * int(counted["count"])
        spaced = " ".join(text.split())
        for marks in (r" (?:and|[+/&]) ", r" ", r"[ +/&]+"):
            pieces = [piece for piece in re.split(marks, spaced) if piece]
            if len(pieces) > 1 and any(map(self.find, pieces)):
                return [word for piece in pieces for word in self.split(piece)]
        return [text]

    def mentions(self, text: str) -> tuple[str, ...]:
        """Give the ids in a list, each as often as it is named. An unknown word raises InputError."""
        found = []
        for word in self.split(text):
            if (name := self.find(word)) is None:
                fault = tr(
                    '{part_number} has no component "{name}".',
                    part_number=self._unit_type.part_number,
                    name=word[:60],
                )
                raise InputError(f"{fault} {self._cure(word)}")
            found.append(name)
        return tuple(filter(None, found))

    def ids(self, text: str) -> tuple[str, ...]:
        """Do as `mentions` does, but give each id once. The list may be "FAN BULK" or "Cooling fan; RLY"."""
        return tuple(dict.fromkeys(self.mentions(text)))

    def _cure(self, word: str) -> str:
        if pieces := self._pieces.get(self.find(word.rpartition("#")[0]) or ""):
            if len(pieces) == 1:
                return tr("Give {piece}.", piece=pieces[0])
            return tr("Give one of {first} to {last}.", first=pieces[0], last=pieces[-1])
        self._suggestions += 1
        if self._suggestions > _MOST_SUGGESTIONS:
            return tr("Give a component's id or name.")
        return suggestion(word[:60], self._unit_type.ids)
