"""This reads a list of the spare parts that are in stock."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from oppmaint_core.history.importing.reading.mapping import HistoryFile
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.targets import ImportTarget


def with_stock(
    counted: Mapping[str, float], file: HistoryFile, targets: Iterable[ImportTarget]
) -> dict[str, float]:
    """Add a file's rows to what is counted by part number. Stock under an old number counts for the new."""
    ids: dict[str, str] = {}
    for target in targets:
        ids |= {number_key(word): name for word, name in target.glossary.components.items() if name}
        ids |= {number_key(old): name for old, name in target.unit_type.current_ids().items()}
    counts = defaultdict(float, counted)
    (amounts,) = file.table.numbers(file.required("on_hand"))
    for part, amount in zip(file.table.texts(file.required("component")), amounts, strict=True):
        if part:
            counts[ids.get(number_key(part), part)] += max(amount or 0, 0)
    return dict(counts)
