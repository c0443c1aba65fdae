"""This finds extracts: exports that were imported as complete, but have only part of their period.

A list of recently changed jobs may have one job of years ago. Its period would begin with that job, and all
the jobs since then that it lacks would be dropped. So where an export lacks a long run of its log's facts,
and has fewer rows than that before the run, its period begins after the run. A period that the user stated is
never changed.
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

# This many missing facts in a row are taken for a gap in the export, and not for deliberate deletions.
_LONG_GAP = 10


def find_extracts(
    index: ExportIndex, absences: Sequence[Absence], days_of: Callable[[Listing], Iterable[date]]
) -> Iterator[Extract]:
    """Find the extracts, from the oldest export on. `days_of` gives the days of a listing's facts.

    A dropped fact is evidence only against the oldest export that drops it.
    """
    lacking = reduce(or_, (absence.exports for absence in absences), 0) & index.complete
    for position in sorted(members(lacking)):
        listing = index.listings[position]
        bit = 1 << position
        begins = date.min
        lacked = [day for day, exports in absences if exports & bit]
        if len(lacked) >= _LONG_GAP and not listing.period_is_stated:
            begins = _after_the_last_gap(sorted(days_of(listing)), lacked)
        if begins > date.min:
            yield Extract(listing=listing.id, complete_from=begins)
        absences = [each for each in absences if not each.exports & bit or each.day < begins]


def _after_the_last_gap(listed: Sequence[date], lacked: Iterable[date]) -> date:
    """Give the first listed day after the last long gap, or date.min if there is no such gap."""
    gaps = Counter(bisect_left(listed, day) for day in lacked)
    long_gaps = [before for before, size in gaps.items() if size >= _LONG_GAP and size > before]
    return [*listed, date.max][max(long_gaps)] if long_gaps else date.min
