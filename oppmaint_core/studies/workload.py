"""How much a study may decide. Each limit is some minutes of work on an old PC."""

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, number
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.studies.many_units import solvable_together

# Decisions times components, when units are solved one at a time.
_ONE_AT_A_TIME = 2_000_000
# When they are solved together: decisions, and decisions times the plans of each.
_TOGETHER = 5_000_000
_PLANS_TOGETHER = 20_000_000_000


def most_decisions(unit_type: UnitType, *, simulated: bool = False) -> int:
    size = len(unit_type.components)
    if simulated and solvable_together(unit_type):
        return min(_TOGETHER, _PLANS_TOGETHER >> size)
    return _ONE_AT_A_TIME // size


def check_workload(
    unit_type: UnitType, units: int, decisions_each: float, *, simulated: bool = False
) -> None:
    limit = most_decisions(unit_type, simulated=simulated)
    if units * decisions_each > limit:
        size = count(len(unit_type.components), "component")
        raise InputError(
            f"This study would take about {number(units * decisions_each)} decisions, and the limit for a "
            f"type of {size} is {number(limit)}. Use at most {count(int(limit / decisions_each), 'unit')}"
            f"{', or fewer years' if simulated else ''}."
        )
