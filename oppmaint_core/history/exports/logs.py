"""This finds which exports are of one log: those that each have a fact of the same unit on the same day.

An export can drop only its own log's facts, so that two workshops may each keep a log of one type.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from oppmaint_core.history.exports.claims import read_claims
from oppmaint_core.history.exports.index import RELEASE_1, ExportIndex, Exports, index_of
from oppmaint_core.history.records.listing import SUBJECTS, SameLog, first_day
from oppmaint_core.history.storage.records import UnitRecords


def meetings(records: UnitRecords) -> set[Exports]:
    """Give each set of exports that have a fact of this unit with the same subject and day."""
    by_day: dict[object, Exports] = defaultdict(int)
    for claim in read_claims(records, index_of(records.of_type)).standing:
        by_day[claim.subject, first_day(claim.fact)] |= claim.listers & ~RELEASE_1
    return set(by_day.values())


def has_several_logs(index: ExportIndex) -> bool:
    """Tell whether any two exports of one subject are not yet known to be of the same log."""
    subjects = (index.of_subject[subject] & ~RELEASE_1 for subject in SUBJECTS)
    return any(x & index.of_this_release and len(index.one_of_each_log(x)) > 1 for x in subjects)


def new_links(index: ExportIndex, met: Iterable[Exports]) -> Iterator[SameLog]:
    """Link the logs whose exports share a fact's unit and day, unless they are linked or differ in form."""
    groups: list[Exports] = []
    for exports in met:
        for alike in _by_form(index, exports):
            touching = [group for group in groups if group & alike]
            groups = [group for group in groups if group not in touching]
            groups.append(index.same_log(alike) | sum(touching))
    for group in groups:
        if len(logs := index.one_of_each_log(group)) > 1:
            yield SameLog(listings=tuple(sorted(logs)))


def _by_form(index: ExportIndex, exports: Exports) -> Iterable[Exports]:
    alike: dict[object, Exports] = defaultdict(int)
    for listing in index.each(exports):
        alike[listing.subject, listing.forms] |= index.bits[listing.id]
    return alike.values()
