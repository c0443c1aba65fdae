"""The alarms that were last worked out for a type, and what the bench says of a unit that one concerns."""

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.alarm import Watched
from oppmaint_core.analysis.watch.wording import for_the_bench
from oppmaint_core.history.records.acknowledgement import AlarmSubject
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline

# The bench shows these even once they are acknowledged, since they concern the very unit or a part in it.
_ALWAYS_TOLD = ("rogue", "build_period", "lot")


def warnings_about(store: Store, timeline: Timeline) -> list[str]:
    """Give a sentence for each alarm that concerns this unit, from what was last worked out."""
    part_number, key = timeline.unit_type.part_number, serial_key(timeline.serial)
    watched = worked_out.load(store, part_number, Watched)
    alarms = [alarm for alarm in watched.alarms if key in alarm.serial_keys] if watched else []
    alarms = [alarm for alarm in alarms if not _has_left(alarm.subject, timeline)]
    if not alarms:
        return []
    known = Acknowledgements(store, part_number)
    told = (each for each in alarms if each.subject.kind in _ALWAYS_TOLD or not known.of(each.subject))
    return [for_the_bench(alarm) for alarm in sorted(told, key=lambda alarm: len(alarm.serials))]


def _has_left(subject: AlarmSubject, timeline: Timeline) -> bool:
    """Tell whether the alarm is about a lot or original parts, and this unit no longer has any of them."""
    components = (each for each in timeline.unit_type.components if each.id == subject.component)
    fitted = [timeline.lives[piece][-1] for each in components for piece in each.piece_ids]
    if subject.kind == "lot":
        return all(life.lot.upper() != subject.value for life in fitted)
    is_of_originals = subject.kind == "build_period" and subject.component is not None
    return is_of_originals and all(life.origin in ("replaced", "used") for life in fitted)
