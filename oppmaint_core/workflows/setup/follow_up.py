"""After an import, each type whose history has changed is learnt, back-tested and searched for alarms.

Each of these reads a type's whole history. So a small import into a large depot takes only the types with the
most new records for their size, and leaves the rest to the overview and the bench, which refresh what is
stale.
"""

import math

from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.formatting import listing
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, current_revisions
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet_words import floor_sentence, for_supervisor
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.workflows.setup.review import ImportOutcome, StoredImport

# The budget for this work, as a number of units read: this much, and more for each new record.
_LEAST_WORK, _WORK_A_RECORD = 7000, 2
# The budget shrinks by this much for each unit on file, since a large depot's import itself takes longer.
_WORK_A_UNIT = 0.04
# Learning a type takes as long as reading it this many times.
_LEARNING_WORK = 4
_MOST_NAMED = 12


def follow_up(
    store: Store, stored: StoredImport, author: Author, progress: Progress = no_progress
) -> ImportOutcome:
    """Give the import's outcome, with what each type's new history asks of a supervisor."""
    from oppmaint_core.analysis.fitting.current_check import is_freshly_learnt

    revisions = {each.record.part_number: each for each in current_revisions(store)}
    # A type whose first learning was cancelled or cut short is included too.
    imported = (number for number, counts in stored.counts.items() if counts.import_id and counts.rows)
    numbers = {
        *stored.changed,
        *(n for n in imported if _awaits_learning(revisions[n].unit_type)),
    } & revisions.keys()
    # An import has counted its types' units already. An undo has not.
    counted = {n: each.units for n, each in zip(stored.counts, stored.outcome.figures, strict=True)}
    units = {n: counted[n] if n in counted else len(unit_keys(store, n)) for n in sorted(numbers)}
    news = {n: each.repairs + each.stays + each.changed + each.dropped for n, each in stored.counts.items()}
    # The largest new types go first, since a type with little history borrows its priors from learnt ones.
    chosen = sorted((n for n in units if _awaits_learning(revisions[n].unit_type)), key=lambda n: -units[n])
    work_left = _LEAST_WORK + _WORK_A_RECORD * sum(news.values()) if news else math.inf
    work_left -= _WORK_A_UNIT * sum(counted.values())
    for number in sorted(units.keys() - chosen, key=lambda n: (-news.get(n, 0) / (units[n] or 1), n)):
        if work_left > 0:
            chosen.append(number)
            is_fresh = is_freshly_learnt(store, revisions[number].unit_type)
            work_left -= units[number] * (1 if is_fresh else 1 + _LEARNING_WORK)
    types_by_text: dict[str, list[str]] = {}
    for at, number in enumerate(chosen):
        step = part_of(progress, at / len(chosen), (at + 1) / len(chosen))
        found = _brought_up_to_date(store, revisions[number], author, step)
        if not units[number] and _lacks_lifetimes(revisions[number].unit_type):
            found.append(tr("It has no history, so its advice is rough. Import some, or give mean lives."))
        for text in found:
            types_by_text.setdefault(text, []).append(number)
    attention = [
        *stored.outcome.attention,
        *(f"{listing(types, _MOST_NAMED)}: {text}" for text, types in types_by_text.items()),
    ]
    summary = stored.outcome.summary
    if left := len(units) - len(chosen):
        later = tr_count(
            "{count} type with little news is searched for alarms later, by the overview.",
            "{count} types with little news are searched for alarms later, by the overview.",
            left,
        )
        summary = f"{summary} {later}"
    return stored.outcome._replace(summary=summary, attention=attention)


def _lacks_lifetimes(unit_type: UnitType) -> bool:
    return any(each.lifetime_source == "unknown" and not each.never_fails for each in unit_type.components)


def _awaits_learning(unit_type: UnitType) -> bool:
    return _lacks_lifetimes(unit_type) and not (unit_type.fleet and unit_type.fleet.is_learnt)


def _brought_up_to_date(store: Store, revision: Revision, author: Author, progress: Progress) -> list[str]:
    # These load SciPy.
    from oppmaint_core.analysis.fitting.after_import import relearn
    from oppmaint_core.analysis.fitting.history.evidence import evidence_of
    from oppmaint_core.analysis.fitting.learning import learn, other_types, save_learning
    from oppmaint_core.workflows.overview.renewal import open_alarms

    unit_type, found, history = revision.unit_type, list[str](), TypeHistory(store, revision.unit_type)
    if _awaits_learning(unit_type):
        evidence = evidence_of(unit_type, history.timelines(part_of(progress, 0, 0.2)))
        learning = learn(evidence, other_types(store, unit_type), part_of(progress, 0.2, 0.9))
        if learning.changes_anything:
            unit_type = save_learning(store, learning, author, revision).unit_type
        found += learning.cautions if evidence.units else ()
    else:
        unit_type = relearn(store, unit_type.part_number, author, part_of(progress, 0, 0.9)).unit_type
    floor = unit_type.policy.min_reliability
    if unit_type.fleet and (unit_type.fleet.check.cause or floor_sentence(unit_type.fleet.check, floor)):
        found.append(for_supervisor(unit_type.fleet.check, floor))
    return [*found, *open_alarms(history, part_of(progress, 0.9, 1))]
