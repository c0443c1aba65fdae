"""After an import, a type is learnt or checked again here. NumPy loads only if there is work to do."""

from typing import NamedTuple

from oppmaint_core.analysis.fitting.current_check import is_freshly_learnt, note_as_learnt, with_current_check
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, current_revision
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


class Relearnt(NamedTuple):
    # The type in force afterwards, with its current check.
    unit_type: UnitType
    # The revision that was stored, if any.
    revision: Revision | None = None


def relearn(store: Store, part_number: str, author: Author, progress: Progress = no_progress) -> Relearnt:
    """Bring a type up to date after an import. This is quick unless its history has changed by enough.

    A type that a supervisor has let learn before is learnt again, and stored as its next revision. Any other
    is only checked. So is one whose new history looks misread or incomplete: what it has learnt then stays.
    """
    revision = current_revision(store, part_number)
    unit_type = revision.unit_type
    if any(each.learning for each in unit_type.components) and not is_freshly_learnt(store, unit_type):
        from oppmaint_core.analysis.fitting.history.evidence import gather_evidence
        from oppmaint_core.analysis.fitting.learning import given_ids, learn, other_types, save_learning

        evidence = gather_evidence(store, unit_type, progress)
        learning = learn(evidence, other_types(store, unit_type), progress, kept=given_ids(unit_type))
        if learning.is_trustworthy:
            if not learning.changes_anything:
                note_as_learnt(store, unit_type)
                return Relearnt(unit_type)
            return Relearnt(learning.learnt_type, save_learning(store, learning, author, revision))
    return Relearnt(with_current_check(store, unit_type, progress, work_out=True))
