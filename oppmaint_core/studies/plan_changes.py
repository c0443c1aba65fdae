"""How one plan differs from another, in words."""

from collections.abc import Collection

from oppmaint_core.formatting import listing
from oppmaint_core.model.unit_type import UnitType


def plan_change(unit_type: UnitType, before: Collection[str], after: Collection[str], most: int = 3) -> str:
    """Such as "also replace Fan; keep Relay"."""
    moves = (("also replace", set(after) - set(before)), ("keep", set(before) - set(after)))
    return "; ".join(f"{verb} {listing(unit_type.labels(ids), most)}" for verb, ids in moves if ids)
