"""The alarms that were last worked out for a type, and what the bench says of a unit that one concerns."""

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.alarm import Watched
from oppmaint_core.analysis.watch.wording import for_the_bench
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.unit_type import UnitType

# These point at one unit or a part in it, which a technician needs to know even once the supervisor does.
_ALWAYS_TOLD = ("rogue", "build_period", "lot")


def warnings_about(store: Store, unit_type: UnitType, serial: str) -> list[str]:
    """Give a sentence for each alarm that concerns this unit, from what was last worked out."""
    watched, key = worked_out.load(store, unit_type.part_number, Watched), serial_key(serial)
    alarms = [alarm for alarm in watched.alarms if key in alarm.serial_keys] if watched else []
    if not alarms:
        return []
    known = Acknowledgements(store, unit_type.part_number)
    told = (each for each in alarms if each.subject.kind in _ALWAYS_TOLD or not known.of(each.subject))
    ordered = sorted(told, key=lambda alarm: len(alarm.serials))
    return [for_the_bench(alarm, has_come_back=key in map(serial_key, alarm.came_back)) for alarm in ordered]
