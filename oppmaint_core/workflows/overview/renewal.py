"""Works out again whatever the overview and the bench show of a type, where something has changed."""

from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.watch.wording import finding
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


def renew_type(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> list[str]:
    """Renew a type's alarms, and give a sentence for each one that is not acknowledged."""
    watched = watch(TypeHistory(store, unit_type), progress)
    known = Acknowledgements(store, unit_type.part_number)
    return [finding(alarm) for alarm in watched.alarms if not known.of(alarm.subject)]
