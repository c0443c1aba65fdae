"""A decision record is the small summary that lists show. Its snapshot holds the rest."""

from datetime import date

from oppmaint_core.advice.decision.result import PricedPlan
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.model.policy import Objective


class Summary(ValidatedBody):
    day: date
    # Repair.step of this visit.
    step: int
    currency: str
    failed: tuple[str, ...]
    recommended: PricedPlan
    done: PricedPlan
    corrective: PricedPlan
    floor: float
    floor_days: float
    reason: str = ""
    # Why this record replaces an earlier one.
    correction: str = ""
    snapshot_id: str
    # The stay and repair records made with it.
    fact_ids: tuple[str, ...]
    # Savings under the two objectives mean different things, and must not be added unawares.
    objective: Objective = "next_failure"
    details: RepairDetails = RepairDetails()

    @property
    def repaired(self) -> bool:
        """Tell whether any work was done. If none was, `done` merely repeats the `corrective` plan."""
        return self.details.work_done

    @property
    def overridden(self) -> bool:
        return self.repaired and self.done.replace != self.recommended.replace


DECISION = RecordKind("decision", Summary, corrections_conflict=True)
