"""How one unit's risk differs from its type's lifetimes, judged from its own record."""

from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.unit_type import UnitType


def unit_risk(unit_type: UnitType, timeline: Timeline) -> UnitRisk | None:
    """Give the multipliers of a unit that has just come back, or None if the typical unit's will do.

    `timeline` is the unit as it arrives on the bench. The present return is counted here as a failure.
    """
    return None
