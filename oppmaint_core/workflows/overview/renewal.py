"""Works out again whatever the overview and the bench show of a type, where something has changed."""

from oppmaint_core.analysis.suspects.guide import renew_weights
from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.watch.wording import finding
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of


def renew_type(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> list[str]:
    """Renew what the bench shows of a type, and give a sentence for each alarm not yet acknowledged."""
    history = TypeHistory(store, unit_type)
    watched = watch(history, part_of(progress, 0, 0.5))
    renew_weights(history, part_of(progress, 0.5, 1))
    known = Acknowledgements(store, unit_type.part_number)
    return [finding(alarm) for alarm in watched.alarms if not known.of(alarm.subject)]
