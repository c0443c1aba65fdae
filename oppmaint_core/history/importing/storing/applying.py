"""An import is stored here: all its types in one transaction, under one id."""

from collections.abc import Iterator, Sequence

from oppmaint_core.errors import InputError
from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.importing.storing.draft import Draft
from oppmaint_core.history.importing.storing.export import Skip
from oppmaint_core.history.importing.storing.preview import Preview
from oppmaint_core.history.records.imports import IMPORT, UNDO
from oppmaint_core.history.storage.records import Record, short_hash
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress

_UNITS_A_REPORT = 100


def apply_imports(
    store: Store, previews: Sequence[Preview], skip: Skip = "", progress: Progress = no_progress
) -> list[Counts]:
    """Store all of it or, if anything fails or `progress` cancels, nothing. Give each type's counts."""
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

    def records() -> Iterator[Record]:
        for at, (preview, draft) in enumerate(zip(previews, drafts, strict=True)):
            _check_nothing_came_between(store, draft)
            figures = {name: value for name, value in counts[at]._asdict().items() if value}
            listed = draft.listed.model_copy(update={"import_id": import_id, "counts": figures})
            yield from preview.export.type_records
            yield from draft.type_records(listed, preview.author)
            keys = draft.keys()
            for done, key in enumerate(keys):
                if not done % _UNITS_A_REPORT:
                    progress((at + done / len(keys)) / len(drafts), tr("Storing the history…"))
                yield from draft.unit_records(key, preview.author)
        progress(1, tr("Storing the history…"))

    store.add(records())
    return [
        each._replace(import_id=UNCHANGED if draft.is_known else import_id)
        for each, draft in zip(counts, drafts, strict=True)
    ]


def apply_import(store: Store, preview: Preview, skip: Skip = "", progress: Progress = no_progress) -> Counts:
    return apply_imports(store, [preview], skip, progress)[0]


def _import_id(drafts: Sequence[Draft]) -> str:
    """Make the id from the contents, so that two PCs give one import the same. It skips undone ids."""
    new = [draft for draft in drafts if not draft.is_known]
    import_id = short_hash(*sorted(listing.id for draft in new for listing in draft.listed.listings))
    while any(import_id in draft.on_file.index.undone for draft in new):
        import_id = short_hash(import_id)
    return import_id


def _check_nothing_came_between(store: Store, draft: Draft) -> None:
    def imports(records: Sequence[Record]) -> set[str]:
        return {record.id for record in records if record.kind in (IMPORT.name, UNDO.name)}

    if imports(store.of_type(draft.part_number).records) != imports(draft.on_file.of_type.records):
        raise InputError(
            tr("Another import was stored meanwhile, so nothing was imported. Check the files again.")
        )
