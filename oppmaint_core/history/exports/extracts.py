"""This finds the exports that were imported as complete, but are extracts.

A list of recently changed jobs may have one job of years ago. Its period would begin with that job, and all
the jobs since would be dropped. So where an export lacks a long stretch of its log, and has fewer rows than
that before the stretch, its period begins after the stretch. A period that the user stated is never changed.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import reduce
from operator import or_

from oppmaint_core.history.exports.claims import Absence
from oppmaint_core.history.exports.index import ExportIndex, members
from oppmaint_core.history.records.listing import Extract, Listing

# So many missing facts in a row are a stretch that an export does not cover, and not so many corrections.
_LONG_GAP = 10


def find_extracts(
    index: ExportIndex, absences: Sequence[Absence], days_of: Callable[[Listing], Iterable[date]]
) -> Iterator[Extract]:
    """Hold each absence against the oldest export that lacks the fact. `days_of` dates a listing's facts."""
    lacking = reduce(or_, (absence.exports for absence in absences), 0) & index.complete
    for position in sorted(members(lacking)):
        listing, bit, begins = index.listings[position], 1 << position, date.min
        lacked = [day for day, exports in absences if exports & bit]
        if len(lacked) >= _LONG_GAP and not listing.period_is_stated:
            begins = _after_the_last_gap(sorted(days_of(listing)), lacked)
        if begins > date.min:
            yield Extract(listing=listing.id, complete_from=begins)
        absences = [each for each in absences if not each.exports & bit or each.day < begins]


def _after_the_last_gap(listed: Sequence[date], lacked: Iterable[date]) -> date:
    gaps = Counter(bisect_left(listed, day) for day in lacked)
    long_gaps = [before for before, size in gaps.items() if size >= _LONG_GAP and size > before]
    return [*listed, date.max][max(long_gaps)] if long_gaps else date.min
