"""This words the component ids that records hold, which may date from any revision of the type."""

from collections import Counter
from collections.abc import Iterable, Mapping

from oppmaint_core.model.pieces import PieceNames, describe_pieces, pieces_of
from oppmaint_core.model.unit_type import UnitType


class PartNames:
    """This names stored ids by the type in force. `former_labels` has the components that are gone."""

    def __init__(self, unit_type: UnitType | None, former_labels: Mapping[str, str] | None = None) -> None:
        """The type is None while a sync has brought a decision but not yet its type."""
        self._unit_type, self._former_labels = unit_type, former_labels or {}
        self._find = PieceNames(unit_type).find if unit_type else lambda _: ()
        self._pieces = {piece.id: piece for piece in pieces_of(unit_type)} if unit_type else {}

    def component(self, stored: str) -> str:
        """Give the name of the component that an id, or a piece's id, belongs to."""
        for name in (stored, stored.rpartition("#")[0]):
            if pieces := self._find(name):
                return self._pieces[pieces[0]].component.label
            if label := self._former_labels.get(name.casefold()):
                return label
        return stored

    def piece(self, stored: str) -> str:
        """Name one piece, as in "Capacitor #2"."""
        pieces = self._find(stored)
        return self._pieces[pieces[0]].label if len(pieces) == 1 else self.component(stored)

    def phrases(self, stored: Iterable[str]) -> list[str]:
        """Give a phrase for each component: "2 of 4 Capacitors (#1, #3)", or "2 × Capacitor" if not noted."""
        named, unnamed, gone = list[str](), Counter[str](), Counter[str]()
        for name in stored:
            if len(pieces := self._find(name)) == 1:
                named += pieces
            else:
                (unnamed if pieces else gone)[self.component(name)] += 1
        return [
            *(describe_pieces(self._unit_type, named) if self._unit_type else ()),
            *(f"{amount} × {label}" for label, amount in unnamed.items()),
            *(f"{amount} × {label}" if amount > 1 else label for label, amount in gone.items()),
        ]
