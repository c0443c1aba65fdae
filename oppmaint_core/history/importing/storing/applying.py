"""This stores an import, with all its types under one id.

That takes one transaction, unless it would lock the bench out of the database for seconds. A depot's whole
history is then stored a few types at a time. It still takes effect all at once: no fact counts without its
`Import` record, and those are all in the last transaction, with the types themselves.
"""

import time
from collections.abc import Iterator, Sequence
from itertools import chain

from oppmaint_core.errors import Cancelled, InputError
from oppmaint_core.history.exports.fleet_facts import fleet_fact_records
from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.importing.storing.draft import ImportDraft
from oppmaint_core.history.importing.storing.export import Skip
from oppmaint_core.history.importing.storing.preview import Preview, judged
from oppmaint_core.history.records.imports import IMPORT, UNDO
from oppmaint_core.history.storage.records import Record, short_hash
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress

_UNITS_A_STEP = 100
_FACTS_A_TRANSACTION = 20_000
# Another program that waits for the database tries again at most a tenth of a second later.
_PAUSE_SECONDS = 0.12


def apply_imports(
    store: Store, previews: Sequence[Preview], skip: Skip = "", progress: Progress = no_progress
) -> list[Counts]:
    """Store the previews, and give each type's counts. `progress` can cancel until the first commit."""
    if (problems := sum(len(preview.problems) for preview in previews)) and not skip:
        raise InputError(
            tr_count(
                "{count} row cannot be used. Nothing was imported.",
                "{count} rows cannot be used. Nothing was imported.",
                problems,
            )
        )
    drafts = [preview.assessment(skip).draft for preview in previews]
    import_id = _import_id(drafts)
    counts = [preview.counts(skip) for preview in previews]
    new = judged([draft for draft in drafts if not draft.is_known])
    fleet_facts = fleet_fact_records(store, new, previews[0].author) if new else []

    def records(group: range) -> Iterator[Record]:
        def report(share: float) -> None:
            try:
                progress(share / len(drafts), tr("Storing the history…"))
            except Cancelled:
                if not group.start:
                    raise

        is_last = group.stop == len(drafts)
        for draft in drafts if is_last or not group.start else ():
            _check_nothing_came_between(store, draft)
        for at in group:
            keys = drafts[at].keys
            for start in range(0, len(keys), _UNITS_A_STEP):
                report(at + start / len(keys))
                some = keys[start : start + _UNITS_A_STEP]
                yield from chain.from_iterable(drafts[at].unit_records(some, previews[at].author))
        # These go last, so that a sync that is cut short brings no import without its facts.
        for preview, draft, own in zip(previews, drafts, counts, strict=True) if is_last else ():
            figures = {name: value for name, value in own._asdict().items() if value}
            listed = draft.listed.model_copy(update={"import_id": import_id, "counts": figures})
            yield from preview.export.type_records
            yield from draft.type_records(listed, preview.author)
        yield from fleet_facts if is_last else ()
        report(group.stop)

    for group in _transactions(drafts):
        time.sleep(_PAUSE_SECONDS if group.start else 0)
        store.add(records(group))
    return [
        each._replace(import_id=UNCHANGED if draft.is_known else import_id)
        for each, draft in zip(counts, drafts, strict=True)
    ]


def _transactions(drafts: Sequence[ImportDraft]) -> Iterator[range]:
    """Split the drafts into runs that each have about enough facts for one transaction."""
    start = facts = 0
    for end, draft in enumerate(drafts, 1):
        facts += sum(len(unit.rows) for unit in draft.units.values())
        if facts >= _FACTS_A_TRANSACTION or end == len(drafts):
            yield range(start, end)
            start, facts = end, 0


def _import_id(drafts: Sequence[ImportDraft]) -> str:
    """Hash the listings, so that two PCs give one import the same id. An undone id is not used again."""
    new = [draft for draft in drafts if not draft.is_known]
    import_id = short_hash(*sorted(listing.id for draft in new for listing in draft.listed.listings))
    while any(import_id in draft.on_file.index.undone for draft in new):
        import_id = short_hash(import_id)
    return import_id


def _check_nothing_came_between(store: Store, draft: ImportDraft) -> None:
    def imports(records: Sequence[Record]) -> set[str]:
        return {record.id for record in records if record.kind in (IMPORT.name, UNDO.name)}

    if imports(store.of_type(draft.part_number).records) != imports(draft.on_file.of_type.records):
        raise InputError(
            tr("Another import was stored meanwhile, so nothing was imported. Check the files again.")
        )
