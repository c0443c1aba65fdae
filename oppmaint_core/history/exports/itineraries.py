"""An itinerary lists the days on which a unit came and went, as the tags of its imported facts tell them.

An import has every tag of a type at hand, while reading each unit's records would take minutes in a large
depot. Itineraries serve only for figures about a whole type. They know nothing of the bench's records.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from oppmaint_core.history.exports.claims import read_claims
from oppmaint_core.history.exports.index import ExportIndex, Exports
from oppmaint_core.history.records.listing import (
    DAY_OF_TAG,
    MARK_OF_TAG,
    ROW_LEFT_OUT,
    TagMark,
    day_of_tag,
    tag_of,
)
from oppmaint_core.history.storage.records import Record

# A turn is the order of events within one day. Two tags of one day and one turn are versions of one fact.
_TURNS = (
    (TagMark.SOLD,),
    (TagMark.REMOVED,),
    (TagMark.CANCELLED, TagMark.JOB, TagMark.UNREPAIRED),
    (TagMark.RAN, TagMark.RUNNING),
    (TagMark.INSTALLED,),
)
_TURN_OF = {mark: turn for turn, marks in enumerate(_TURNS) for mark in marks}


class Step(NamedTuple):
    """This is one fact of an itinerary. Steps sort in the order in which they happened."""

    day: date
    turn: int
    mark: TagMark
    # It is date.max for a job or a stay that is still open.
    end: date


Itinerary = Sequence[Step]


def itineraries_of(index: ExportIndex, units: Iterable[Mapping[str, Exports]]) -> Iterator[Itinerary]:
    """Give each unit's itinerary, from the exports that list each of its tags."""

    @cache
    def challengers(listers: Exports) -> tuple[Exports, date]:
        """Give the complete exports that may have dropped a fact, and the first day of their periods."""
        others = index.complete & index.same_log(listers) & index.since(index.day_of(listers)) & ~listers
        return others, min((index.begins[each.id] for each in index.each(others)), default=date.max)

    def is_dropped(step: Step, listers: Exports, spared_by: Exports) -> bool:
        others, first = challengers(listers)
        if not others or (step.day < first and step.end < date.max):
            return False
        others &= index.with_period(step.day, step.end, is_job=step.mark is TagMark.JOB) & ~spared_by
        return not index.newest(listers | others) & listers

    @cache
    def ranked(day: str, ending: str, listers: Exports, spared_by: Exports) -> tuple[int, int, Step] | None:
        """Give a tag's place in time, its newest export's rank and its step, if the fact counts."""
        if not listers or not ending or is_dropped(step := _step(day, ending), listers, spared_by):
            return None
        return step.day.toordinal() * len(_TURNS) + step.turn, listers.bit_length(), step

    cancelled = TagMark.CANCELLED
    for tags in units:
        spared_by = tags.get(ROW_LEFT_OUT, 0)
        found = [ranked(tag[DAY_OF_TAG], tag[MARK_OF_TAG], by, spared_by) for tag, by in tags.items()]
        newest = {place: step for place, _, step in sorted(filter(None, found))}
        if itinerary := [step for step in newest.values() if step.mark is not cancelled]:
            yield itinerary


def _step(first_day: str, ending: str) -> Step:
    day = day_of_tag(first_day)
    turn, mark, length = _read_ending(ending)
    return Step(day, turn, mark, date.max if length is None else day + length)


@cache
def _read_ending(ending: str) -> tuple[int, TagMark, timedelta | None]:
    """Give a tag's turn, its mark, and its length, which is None while it is open."""
    mark, days = TagMark(ending[0]), ending[1:]
    is_open = not days and mark in (TagMark.JOB, TagMark.RUNNING)
    return _TURN_OF[mark], mark, None if is_open else timedelta(int(days or 0))


def tags_of_old_facts(records: Sequence[Record], index: ExportIndex) -> dict[str, Exports]:
    """Give a tag to each of a unit's facts that release 1 or 2 imported, since those stored none."""
    old = (claim for claim in read_claims(records, index).standing if claim.listers & ~index.of_this_release)
    return {tag_of(claim.fact, claim.record.id): claim.listers for claim in old}
