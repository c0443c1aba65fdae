"""Working out a component's `remove_first` after an edit. A link names a whole component or one piece."""

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Component

Links = tuple[str, ...]


def linked_pieces(links: Links, first: Component) -> Links:
    """Give the pieces of `first` that these links name, on their own or through its bare id."""
    return first.piece_ids if first.id in links else tuple(p for p in first.piece_ids if p in links)


def without(links: Links, first: Component) -> Links:
    gone = {first.id, *first.piece_ids}
    return tuple(name for name in links if name not in gone)


def toggled(links: Links, first: Component, name: str) -> Links:
    """Add or delete the link to `name`, which is `first` as a whole or one of its pieces."""
    pieces = set(linked_pieces(links, first))
    if name == first.id:
        return without(links, first) if pieces else (*links, name)
    pieces ^= {name}
    named = [first.id] if len(pieces) == first.quantity else [p for p in first.piece_ids if p in pieces]
    return (*without(links, first), *named)


def following(then: Component, before: Component, after: Component) -> Links:
    """Give the links of `then` once the component `before` has the id and quantity of `after`."""
    renamed = dict(zip(before.piece_ids, after.piece_ids, strict=False)) | {before.id: after.id}
    for number, piece in enumerate(before.piece_ids, 1):
        if piece in then.remove_first and piece not in renamed:
            raise InputError(
                tr(
                    "Quantity: {first} comes out before {then}. Change that link first.",
                    first=f"{before.label} {before.mark(number)}",
                    then=then.label,
                )
            )
    return tuple(dict.fromkeys(renamed.get(name, name) for name in then.remove_first))


def bridging(links: Links, gone: Component) -> Links:
    """Replace the links to a removed component by links to whatever came out before that."""
    names = {gone.id, *gone.piece_ids}
    earlier = (gone.remove_first if name in names else (name,) for name in links)
    return tuple(dict.fromkeys(name for group in earlier for name in group))
