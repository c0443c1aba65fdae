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
from oppmaint_core.history.records.listing import DAY_OF_TAG, MARK_OF_TAG, ROW_LEFT_OUT, Mark, tag_of
from oppmaint_core.history.storage.records import Record

# The order of things within one day. Two tags of one day and one turn are versions of one fact.
_TURNS = (
    (Mark.SOLD,),
    (Mark.REMOVED,),
    (Mark.CANCELLED, Mark.JOB, Mark.UNREPAIRED),
    (Mark.RAN, Mark.RUNNING),
    (Mark.INSTALLED,),
)
_TURN_OF = {mark: turn for turn, marks in enumerate(_TURNS) for mark in marks}


class Step(NamedTuple):
    """This is one fact of an itinerary. Steps sort in the order in which they happened."""

    day: date
    turn: int
    mark: Mark
    # It is date.max for a job or a stay that is still open.
    end: date


Itinerary = Sequence[Step]


def itineraries_of(index: ExportIndex, units: Iterable[Mapping[str, Exports]]) -> Iterator[Itinerary]:
    """Give each unit's itinerary, from the exports that list each of its tags."""
    step_of = cache(_step)

    @cache
    def challengers(listers: Exports) -> tuple[Exports, date]:
        """Give the complete exports that may have dropped a fact, and the first day of their periods."""
        others = index.complete & index.same_log(listers) & index.since(index.day_of(listers)) & ~listers
        return others, min((index.begins[each.id] for each in index.each(others)), default=date.max)

    def is_dropped(step: Step, listers: Exports, spared_by: Exports) -> bool:
        others, first = challengers(listers)
        if not others or (step.day < first and step.end < date.max):
            return False
        others &= index.with_period(step.day, step.end, is_job=step.mark is Mark.JOB) & ~spared_by
        return not index.newest(listers | others) & listers

    for tags in units:
        spared_by = tags.get(ROW_LEFT_OUT, 0)
        found = sorted(
            (step.day, step.turn, listers.bit_length(), step)
            for tag, listers in tags.items()
            if listers
            and tag != ROW_LEFT_OUT
            and (step := step_of(tag[DAY_OF_TAG], tag[MARK_OF_TAG]))
            and not is_dropped(step, listers, spared_by)
        )
        newest = {(day, turn): step for day, turn, _, step in found}
        if itinerary := [step for step in newest.values() if step.mark is not Mark.CANCELLED]:
            yield itinerary


def _step(first_day: str, ending: str) -> Step | None:
    if not ending:
        return None
    day, mark = date.fromisoformat(first_day), Mark(ending[0])
    is_open = mark in (Mark.JOB, Mark.RUNNING) and not ending[1:]
    return Step(day, _TURN_OF[mark], mark, date.max if is_open else day + timedelta(int(ending[1:] or 0)))


def tags_of_old_facts(records: Sequence[Record], index: ExportIndex) -> dict[str, Exports]:
    """Give a tag to each of a unit's facts that release 1 or 2 imported, since those stored none."""
    old = (claim for claim in read_claims(records, index).standing if claim.listers & ~index.of_this_release)
    return {tag_of(claim.fact, claim.record.id): claim.listers for claim in old}
