"""The physical pieces of a unit. A component with a quantity of four is four pieces, each with its age."""

from collections.abc import Iterable
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing, suggestion
from oppmaint_core.model.unit_type import Component, UnitType


class Piece(NamedTuple):
    id: str
    component: Component
    # Its place among the component's pieces, from 1.
    number: int

    @property
    def label(self) -> str:
        label = self.component.label
        return f"{label} #{self.number}" if self.component.quantity > 1 else label


def pieces_of(unit_type: UnitType) -> list[Piece]:
    """List every piece, in the order of `unit_type.piece_ids`."""
    return [
        Piece(name, component, number)
        for component in unit_type.components
        for number, name in enumerate(component.piece_ids, 1)
    ]


def as_pieces(unit_type: UnitType) -> UnitType:
    """Give the type with each piece as a component of its own, for code that treats all pieces alike.

    Links and redundancy groups then name pieces. Which pieces form a matched set is lost: ask `pieces_of`.
    """
    if all(component.quantity == 1 for component in unit_type.components):
        return unit_type
    members = {component.id: component.piece_ids for component in unit_type.components}

    def spelt_out(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(piece for name in names for piece in members.get(name, (name,))))

    links = {component.id: spelt_out(component.remove_first) for component in unit_type.components}
    components = []
    for piece in pieces_of(unit_type):
        single = {"quantity": 1, "replace_together": False, "remove_first": links[piece.component.id]}
        if piece.component.quantity > 1:
            single |= {"id": piece.id, "name": piece.label, "former_ids": (), "position": None}
        components.append(piece.component.model_copy(update=single))
    groups = (g.model_copy(update={"components": spelt_out(g.components)}) for g in unit_type.redundancy)
    return unit_type.model_copy(update={"components": tuple(components), "redundancy": tuple(groups)})


class PieceNames:
    """Finds the pieces that a name means. It ignores case, and knows the components' former ids."""

    def __init__(self, unit_type: UnitType) -> None:
        self._unit_type = unit_type
        self._pieces: dict[str, tuple[str, ...]] = {}
        for component in unit_type.components:
            for name in (component.id, *component.former_ids):
                for number, piece in enumerate(component.piece_ids, 1):
                    self._pieces.setdefault(f"{name}#{number}".casefold(), (piece,))
                # An id may itself end in #1. It then means that component.
                self._pieces[name.casefold()] = component.piece_ids

    def find(self, name: str) -> tuple[str, ...]:
        """Give one piece for `ID#2`, all the component's pieces for `ID`, and none for an unknown name."""
        return self._pieces.get(name.strip().casefold(), ())

    def resolve(self, name: str, place: str) -> tuple[str, ...]:
        """Do as `find` does, but refuse an unknown name. `place` says where the name was given."""
        if found := self.find(name):
            return found
        if pieces := self.find(name.rpartition("#")[0]):
            cure = f"Give {listing(pieces, 4).replace(' and ', ' or ')}."
        else:
            cure = suggestion(name, self._unit_type.ids)
        raise InputError(f'{place}: {self._unit_type.part_number} has no component "{name}". {cure}')


def with_mates(unit_type: UnitType, piece_ids: Iterable[str]) -> frozenset[str]:
    """Give these pieces, and all the others of any matched set to which one of them belongs."""
    named = frozenset(piece_ids)
    sets = (component.piece_ids for component in unit_type.components if component.replace_together)
    return named.union(*(pieces for pieces in sets if not named.isdisjoint(pieces)))


def describe_pieces(unit_type: UnitType, piece_ids: Iterable[str]) -> list[str]:
    """Name these pieces with a phrase for each component, such as "2 of 4 capacitors (#1, #3)"."""
    wanted, phrases = set(piece_ids), []
    for component in unit_type.components:
        numbers = [f"#{number}" for number, name in enumerate(component.piece_ids, 1) if name in wanted]
        if not numbers:
            continue
        if component.quantity == 1:
            phrases.append(component.label)
            continue
        if len(numbers) == 1:
            phrases.append(f"{component.label} {numbers[0]}")
            continue
        several = _several(component)
        if len(numbers) == component.quantity:
            both = len(numbers) == 2 and not several.startswith("×")
            phrases.append(f"{'both' if both else f'all {len(numbers)}'} {several}")
        else:
            phrases.append(f"{len(numbers)} of {component.quantity} {several} ({', '.join(numbers)})")
    return phrases


def _several(component: Component) -> str:
    """Put a name in the plural where that is safe, as in "cooling fans 80 mm". "CAP" is left as it is."""
    words = component.label.split()
    # The noun is the last word before any size or rating.
    count = next((at for at, word in enumerate(words) if not word.isalpha()), len(words))
    noun = words[count - 1] if count else ""
    if not (component.name and noun.isascii() and len(noun) > 2 and noun[1:].islower()):
        return f"× {component.label}"
    if noun.endswith(("ss", "x", "ch", "sh", "us")):
        words[count - 1] += "es"
    elif noun.endswith("y") and noun[-2] not in "aeiou":
        words[count - 1] = f"{noun[:-1]}ies"
    elif not noun.endswith("s"):
        words[count - 1] += "s"
    if not any(word[0].isupper() for word in words[1:count]) and words[0][1:].islower():
        words[0] = words[0].lower()
    return " ".join(words)
