"""Which pieces lie inside which assemblies.

A component's `quantity` counts its pieces in the whole unit. Where its assembly has several pieces too, they
are dealt out in order: of 8 capacitors inside 2 inverters, #1 to #4 are in the first.
"""

from collections.abc import Iterable, Sequence

from oppmaint_core.model.component import Component


class Nesting:
    """Answers questions about a type's assemblies. Every id given or returned is a piece's."""

    def __init__(self, components: Sequence[Component]) -> None:
        by_id = {component.id: component for component in components}
        # For each piece that is inside an assembly, the piece of that assembly which holds it directly.
        self.holders: dict[str, str] = {}
        self._assembly_of: dict[str, str] = {}
        for component in components:
            if component.inside:
                holders = by_id[component.inside].piece_ids
                self._assembly_of |= dict.fromkeys(holders, component.inside)
                for at, piece in enumerate(component.piece_ids):
                    self.holders[piece] = holders[at * len(holders) // component.quantity]

    @property
    def assemblies(self) -> frozenset[str]:
        """Give the pieces that hold others."""
        return frozenset(self._assembly_of)

    def around(self, piece: str) -> list[str]:
        """List the assemblies that hold a piece, from the innermost to the outermost."""
        found = []
        while piece in self.holders:
            piece = self.holders[piece]
            found.append(piece)
        return found

    def contents(self, pieces: Iterable[str]) -> frozenset[str]:
        """Give all that is inside any of these pieces, at any depth."""
        outer = set(pieces)
        return frozenset(piece for piece in self.holders if not outer.isdisjoint(self.around(piece)))

    def with_contents(self, pieces: Iterable[str]) -> frozenset[str]:
        """Give every piece that is renewed when these are replaced."""
        named = frozenset(pieces)
        return named | self.contents(named)

    def outermost(self, pieces: Iterable[str]) -> frozenset[str]:
        """Give the pieces to order so that all of these are renewed: none that is inside another of them."""
        named = frozenset(pieces)
        return named - self.contents(named)

    def are_apart(self, piece: str, other: str) -> bool:
        """Tell whether two pieces lie in different pieces of one assembly, as in two identical inverters."""
        own = {self._assembly_of[name]: name for name in self.around(piece)}
        theirs = (name for name in (other, *self.around(other)) if name in self._assembly_of)
        return any(own.get(self._assembly_of[name], name) != name for name in theirs)
