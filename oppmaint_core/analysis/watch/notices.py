"""What the bench says of a scanned unit that an alarm concerns."""

from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.unit_type import UnitType


def warnings_about(store: Store, unit_type: UnitType, serial: str) -> list[str]:
    """Give a sentence for each alarm that concerns this unit, from what was last worked out."""
    return []
