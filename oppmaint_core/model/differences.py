"""What differs between two versions of a unit type, in words."""

from collections.abc import Callable

from oppmaint_core.formatting import listing
from oppmaint_core.model.lineage import namesakes, newcomers
from oppmaint_core.model.unit_type import Component, UnitType

_MOST_NAMES = 4
_ASPECTS: dict[str, Callable[[Component], object]] = {
    "Renamed": lambda c: (c.id, c.name),
    "New price for": lambda c: c.cost,
    "New time for": lambda c: c.disassembly_hours,
    "New lifetime for": lambda c: (c.lifetime, c.lifetime_source),
    "New start of history for": lambda c: c.tracked_since,
}


def describe_changes(old: UnitType, new: UnitType) -> list[str]:
    """Short sentences; none if nothing that a user sets differs."""
    earlier = namesakes(old, new)
    pairs = [(earlier[c.id], c) for c in new.components if c.id in earlier]
    new_id = {before.id: after.id for before, after in pairs}

    def today(names: tuple[str, ...]) -> frozenset[str]:
        return frozenset(new_id.get(name, name) for name in names)

    subjects = {"Added": newcomers(old, new), "Retired": [c for c in old.components if c.id not in new_id]}
    for words, aspect in _ASPECTS.items():
        subjects[words] = [after for before, after in pairs if aspect(before) != aspect(after)]
    subjects["New links to"] = [c for before, c in pairs if today(before.remove_first) != set(c.remove_first)]
    changes = [
        f"{words} {listing([c.label for c in cs], _MOST_NAMES)}." for words, cs in subjects.items() if cs
    ]

    old_groups = {(today(group.components), group.needed) for group in old.redundancy}
    whole = {
        "name": old.name != new.name,
        "currency": old.currency != new.currency,
        "policy": old.policy != new.policy,
        "redundancy": old_groups != {(frozenset(group.components), group.needed) for group in new.redundancy},
        "picture": old.picture != new.picture,
        "layout": any(before.position != after.position for before, after in pairs),
    }
    if differing := [what for what, differs in whole.items() if differs]:
        changes.append(f"Changed the {listing(differing)}.")
    return changes
