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


def describe_pieces(unit_type: UnitType, piece_ids: Iterable[str]) -> list[str]:
    """Name these pieces with a phrase for each component, such as "2 of 4 Capacitors (#1, #3)"."""
    wanted, phrases = set(piece_ids), []
    for component in unit_type.components:
        numbers = [f"#{number}" for number, name in enumerate(component.piece_ids, 1) if name in wanted]
        if not numbers:
            continue
        if component.quantity == 1:
            phrases.append(component.label)
        elif len(numbers) == component.quantity:
            phrases.append(f"{'both' if len(numbers) == 2 else f'all {len(numbers)}'} {_several(component)}")
        else:
            phrases.append(
                f"{len(numbers)} of {component.quantity} {_several(component)} ({', '.join(numbers)})"
            )
    return phrases


def _several(component: Component) -> str:
    """Put a name in the plural where that is safe. "Fan 80 mm" and "CAP" are left as they are."""
    name = component.label
    last_word = name.split()[-1]
    plain_word = (
        last_word.isascii() and last_word.isalpha() and len(last_word) > 2 and last_word[1:].islower()
    )
    if not plain_word or any(letter.isdigit() for letter in name):
        return f"× {name}"
    if name.endswith(("ss", "x", "ch", "sh", "us")):
        return f"{name}es"
    if name.endswith("y") and name[-2] not in "aeiou":
        return f"{name[:-1]}ies"
    return name if name.endswith("s") else f"{name}s"
