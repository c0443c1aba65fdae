"""After an import, each type that has news is learnt, checked against its record and searched for alarms."""

from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, current_revisions
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet_words import floor_sentence, for_supervisor
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.workflows.setup.review import Outcome, StoredImport


def follow_up(
    store: Store, stored: StoredImport, author: Author, progress: Progress = no_progress
) -> Outcome:
    """Give the import's outcome, with what each type's new history asks of a supervisor."""
    attention = list(stored.outcome.attention)
    revisions = {each.record.part_number: each for each in current_revisions(store)}
    # A first learning that was cancelled or cut short is made up for.
    unlearnt = (
        n
        for n, each in stored.counts.items()
        if each.import_id and each.rows and _awaits_learning(revisions[n].unit_type)
    )
    numbers = (number for number in (*stored.changed, *unlearnt) if number in revisions)
    units = {number: len(store.serial_keys(number)) for number in numbers}
    # The largest go first, since a thin type borrows from those that are learnt already.
    for at, number in enumerate(sorted(units, key=lambda number: -units[number])):
        step = part_of(progress, at / len(units), (at + 1) / len(units))
        found = _brought_up_to_date(store, revisions[number], author, step)
        if not units[number] and _lacks_lifetimes(revisions[number].unit_type):
            found.append(tr("It has no history, so its advice is rough. Import some, or give mean lives."))
        attention += [f"{number}: {text}" for text in found]
    return stored.outcome._replace(attention=attention)


def _lacks_lifetimes(unit_type: UnitType) -> bool:
    return any(each.lifetime_source == "unknown" and not each.never_fails for each in unit_type.components)


def _awaits_learning(unit_type: UnitType) -> bool:
    return _lacks_lifetimes(unit_type) and not (unit_type.fleet and unit_type.fleet.is_learnt)


def _brought_up_to_date(store: Store, revision: Revision, author: Author, progress: Progress) -> list[str]:
    # These load SciPy.
    from oppmaint_core.analysis.fitting.current import relearn
    from oppmaint_core.analysis.fitting.learning import learn_from_history, save_learning
    from oppmaint_core.workflows.overview.renewal import renew_type

    unit_type, found, learning_share = revision.unit_type, list[str](), part_of(progress, 0, 0.7)
    if _awaits_learning(unit_type):
        learning = learn_from_history(store, unit_type, learning_share)
        if learning.changes_anything:
            unit_type = save_learning(store, learning, author, revision).unit_type
        found += learning.cautions if learning.evidence.units else ()
    else:
        unit_type = relearn(store, unit_type.part_number, author, learning_share).unit_type
    floor = unit_type.policy.min_reliability
    if unit_type.fleet and (unit_type.fleet.check.cause or floor_sentence(unit_type.fleet.check, floor)):
        found.append(for_supervisor(unit_type.fleet.check, floor))
    return [*found, *renew_type(store, unit_type, part_of(progress, 0.7, 1))]
