"""How one unit's risk differs from its type's lifetimes, judged from its own record."""

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.joint.summary import multiplier
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook, with_doubts_drawn
from oppmaint_core.analysis.fitting.predicting.typical import own_multipliers
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.unit_type import UnitType


def unit_risk(unit_type: UnitType, timeline: Timeline) -> UnitRisk | None:
    """Give the multipliers of a unit that has just come back, or None if the typical unit's will do.

    `timeline` is the unit as it arrives on the bench. The present return is counted here as a failure.
    """
    fleet = unit_type.fleet
    if fleet is None or not timeline.in_service.stays:
        return None
    running_days = timeline.running_days()
    if not (fleet.unit_variance or fleet.differences):
        return fleet.typical.model_copy(update={"running_days": running_days})
    history = history_of(unit_type, [timeline], arriving=True)
    outlook = FleetOutlook(unit_type, with_doubts_drawn(unit_type, history))
    own = float(own_multipliers(outlook)[0])
    # A piece's group goes by the records, which is also where the bench takes its age from.
    pieces = FleetOutlook(unit_type, history)
    kept, renewed = (
        {
            name: multiplier(own * value)
            for name, value in zip(unit_type.piece_ids, values[:, 0].tolist(), strict=True)
        }
        for values in (pieces.kept, pieces.renewed)
    )
    return UnitRisk(overall=multiplier(own), kept=kept, renewed=renewed, running_days=running_days)
