"""Putting the setting that a life-cycle study found into force."""

from oppmaint_core.errors import InputError
from oppmaint_core.history.catalogue import Revision, revisions, save_revision
from oppmaint_core.storage.records import Author
from oppmaint_core.storage.store import Store
from oppmaint_core.studies.life_cycle import LifeCycle
from oppmaint_core.studies.life_cycle_findings import offer, offer_cautions


def adopt_setting(store: Store, study: LifeCycle, author: Author) -> Revision:
    """Save a revision with the cheapest setting. Its note keeps the evidence."""
    assert study.other_policy
    stored = revisions(store, study.unit_type.part_number)
    # Saving the studied type would undo whatever has changed in it since.
    if stored and stored[0].unit_type != study.unit_type:
        raise InputError(f"{study.unit_type.part_number} has changed since this simulation. Run it again.")
    note = " ".join(["Adopted from a life-cycle simulation.", offer(study), *offer_cautions(study)])
    return save_revision(store, study.unit_type.with_policy(study.other_policy), author, note)
