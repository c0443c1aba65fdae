"""Everything that the window shows of an import before it is stored, worked out in one background job."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from oppmaint_core.errors import StorageError
from oppmaint_core.history.importing import api
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.samples import is_sample

MOST_LISTED = 5000
_SAMPLE_WARNING = (
    "{} is a sample type. History imported into it is labelled as sample data, is never shared with other "
    "benches, and can go when the sample history is removed. For real units, make a type of your own first."
)


class Effect(NamedTuple):
    """What the import would do under one way of treating the rows that cannot be used."""

    headline: str
    # A warning if leaving those rows out would bias the lifetimes, and otherwise empty.
    bias: str
    # The first MOST_LISTED: what is changed, then what is dropped, then what is added.
    changes: list[api.Change]
    # Whether it takes away anything that is on file.
    drops: bool


@dataclass(frozen=True)
class ImportReview:
    preview: api.Preview
    files: Sequence[api.HistoryFile]
    meaning: api.Meaning
    # The words in the files that are neither events nor components by themselves.
    words: list[api.Word]
    effects: dict[api.Skip, Effect]

    @property
    def needs_every_word(self) -> bool:
        """Say whether an unexplained word stops its row. In a job log it is passed over, as a screw is."""
        return any(file.layout.form in ("stays", "events") for file in self.files)

    @property
    def sample_warning(self) -> str:
        part_number = self.preview.unit_type.part_number
        return _SAMPLE_WARNING.format(part_number) if is_sample(part_number) else ""


def review_import(
    store: Store,
    unit_type: UnitType,
    files: Sequence[api.HistoryFile],
    meaning: api.Meaning,
    author: Author,
    progress: Progress,
) -> ImportReview:
    """Check the files against what is on file. The type need not be stored yet, and nothing is stored."""
    preview = api.preview_import(store, PicturedType(unit_type), files, meaning, author, progress)
    skips: tuple[api.Skip, ...] = ("", "units", "rows") if preview.problems else ("",)
    effects = {}
    for skip in skips:
        changes = list(islice(preview.changes(skip), MOST_LISTED))
        drops = any(change.action != "adds" for change in changes)
        effects[skip] = Effect(preview.counts(skip).sentence(done=False), preview.bias(skip), changes, drops)
    words = api.foreign_words(files, preview.unit_type, meaning)
    return ImportReview(preview, files, meaning, words, effects)


def store_reviewed(
    store: Store, settings: Settings, review: ImportReview, skip: api.Skip, author: Author, progress: Progress
) -> str:
    """Store the import in one step, keep its columns and words for next time, and say what was done."""
    review.preview.author = author
    counts = api.apply_import(store, review.preview, skip, progress)
    with suppress(StorageError):  # the history is stored, and must not seem to have failed
        api.remember(settings, review.files, review.preview.unit_type.part_number, review.meaning)
    return counts.sentence(done=True)
