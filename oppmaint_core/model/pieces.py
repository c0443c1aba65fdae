"""The physical pieces of a unit. A component with a quantity of four is four pieces, each with its age."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Component, UnitType


class Piece(NamedTuple):
    id: str
    component: Component
    # Its place among the component's pieces, from 1.
    number: int

    @property
    def mark(self) -> str:
        """Give its position on the board, such as "C3", or else "#3". A lone piece may have neither."""
        return self.component.mark(self.number)

    @property
    def label(self) -> str:
        return f"{self.component.label} {self.mark}".rstrip()


def pieces_of(unit_type: UnitType) -> list[Piece]:
    """List every piece, in the order of `unit_type.piece_ids`."""
    return [
        Piece(name, component, number)
        for component in unit_type.components
        for number, name in enumerate(component.piece_ids, 1)
    ]


def piece_links(unit_type: UnitType) -> dict[str, tuple[str, ...]]:
    """Give, for each piece, the pieces that come out directly before it.

    A bare id in `remove_first` means all of that component's pieces, except those in another copy of the
    piece's own assembly: reaching a capacitor takes out its own inverter, not the other one.
    """
    members = {component.id: component.piece_ids for component in unit_type.components}
    nesting, links, by_id = unit_type.nesting(), {}, unit_type.by_id()
    for component in unit_type.components:
        named = component.remove_first
        earlier = tuple(dict.fromkeys(other for name in named for other in members.get(name, (name,))))
        for piece in component.piece_ids:
            links[piece] = earlier
            if component.inside and by_id[component.inside].quantity > 1:
                links[piece] = tuple(o for o in earlier if o in named or not nesting.are_apart(piece, o))
    return links


def pieces_by_position(unit_type: UnitType) -> dict[str, str]:
    """Map each position, such as C3, to its piece. One that is not unique among all names is left out."""
    positioned = [piece for piece in pieces_of(unit_type) if piece.component.positions]
    uses = Counter(piece.mark.casefold() for piece in positioned)
    uses.update([*unit_type.current_ids(), *(c.name.casefold() for c in unit_type.components)])
    return {piece.mark: piece.id for piece in positioned if uses[piece.mark.casefold()] == 1}


class PieceNames:
    """Finds the pieces that a name means. It ignores case, and knows former ids and positions."""

    def __init__(self, unit_type: UnitType) -> None:
        self._unit_type = unit_type
        self._pieces: dict[str, tuple[str, ...]] = {}
        for component in unit_type.components:
            for name in (component.id, *component.former_ids):
                for number, piece in enumerate(component.piece_ids, 1):
                    self._pieces.setdefault(f"{name}#{number}".casefold(), (piece,))
                # An id may itself end in #1. It then means that component.
                self._pieces[name.casefold()] = component.piece_ids
        self._pieces |= {mark.casefold(): (piece,) for mark, piece in pieces_by_position(unit_type).items()}

    def find(self, name: str) -> tuple[str, ...]:
        """Give one piece for `ID#2`, all the component's pieces for `ID`, and none for an unknown name."""
        return self._pieces.get(name.strip().casefold(), ())

    def resolve(self, name: str, place: str) -> tuple[str, ...]:
        """Do as `find` does, but refuse an unknown name. `place` says where the name was given."""
        if found := self.find(name):
            return found
        if pieces := self.find(name.rpartition("#")[0]):
            cure = tr("Give {pieces}.", pieces=choice_of(pieces))
        else:
            cure = suggestion(name, self._unit_type.ids)
        raise InputError(f"{place}: {self._unit_type.no_such_component(name)} {cure}")


def choice_of(pieces: Sequence[str]) -> str:
    """Word a choice among one component's pieces, such as "CAP#1 to CAP#4"."""
    if len(pieces) == 1:
        return pieces[0]
    if len(pieces) == 2:
        return tr("{first} or {last}", first=pieces[0], last=pieces[-1])
    return tr("{first} to {last}", first=pieces[0], last=pieces[-1])


def matched_sets(unit_type: UnitType) -> list[tuple[str, ...]]:
    """List the sets of pieces that are replaced as one. Each piece of an assembly has a set of its own."""
    by_id, sets = unit_type.by_id(), []
    for component in unit_type.components:
        if component.replace_together:
            size = component.quantity // (by_id[component.inside].quantity if component.inside else 1)
            pieces = component.piece_ids
            sets += [pieces[first : first + size] for first in range(0, len(pieces), size)]
    return sets


def with_mates(unit_type: UnitType, piece_ids: Iterable[str]) -> frozenset[str]:
    """Give these pieces, and all the others of any matched set to which one of them belongs."""
    named = frozenset(piece_ids)
    return named.union(*(pieces for pieces in matched_sets(unit_type) if not named.isdisjoint(pieces)))


def describe_pieces(unit_type: UnitType, piece_ids: Iterable[str]) -> list[str]:
    """Name these pieces with a phrase for each component: "Fan M2", "2 × Capacitor (C1, C3)", "4 × Diode".

    Users' names are never put in the plural, since their language is not known.
    """
    wanted, phrases = set(piece_ids), []
    for component in (each for each in unit_type.components if not wanted.isdisjoint(each.piece_ids)):
        marks = [component.mark(n) for n, name in enumerate(component.piece_ids, 1) if name in wanted]
        if len(marks) == 1:
            phrases.append(f"{component.label} {marks[0]}".rstrip())
        else:
            which = "" if len(marks) == component.quantity else f" ({', '.join(marks)})"
            phrases.append(f"{len(marks)} × {component.label}{which}")
    return phrases
