"""How much a study may decide. The limits keep it to minutes, not hours."""

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, number
from oppmaint_core.model.unit_type import UnitType

# Decisions times components, when units are solved one at a time.
_ONE_AT_A_TIME = 2_000_000
# When they are solved together: decisions, and decisions times the plans of each.
_TOGETHER = 5_000_000
_PLANS_TOGETHER = 20_000_000_000


def check_workload(
    unit_type: UnitType, units: int, decisions_each: float, *, together: bool = False, other_cure: str = ""
) -> None:
    size = len(unit_type.components)
    limit = min(_TOGETHER, _PLANS_TOGETHER >> size) if together else _ONE_AT_A_TIME // size
    if units * decisions_each > limit:
        raise InputError(
            f"This study would take about {number(units * decisions_each)} decisions, and the limit for a "
            f"type of {count(size, 'component')} is {number(limit)}. "
            f"Use at most {count(int(limit / decisions_each), 'unit')}{other_cure}."
        )
