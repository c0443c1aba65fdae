"""A type's history in the events form, such that importing it gives the same lives."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from pathlib import Path

from oppmaint_core.formatting import count
from oppmaint_core.history.timeline import Timeline, all_timelines
from oppmaint_core.importing.rows import SINCE, SINCE_VISIT, VISIT
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.storage.store import Store
from oppmaint_core.tables.component_names import ComponentNames
from oppmaint_core.tables.writer import Value, write_table

_HEADERS = ("serial", "date", "event", "component", "days", VISIT, SINCE, SINCE_VISIT)
# A row without its serial, after a key that puts the rows in the order in which things happened.
_Event = tuple[tuple[date, int], Sequence[Value]]


def export_history(
    store: Store, unit_type: UnitType, path: str | Path, progress: Progress = no_progress
) -> int:
    """Write what counts: no withdrawn record, and one stay of two that conflict. Returns how many units."""
    units = len(store.search_units(part_number=unit_type.part_number))
    names = ComponentNames(unit_type)

    def rows() -> Iterator[Sequence[Value]]:
        for done, timeline in enumerate(all_timelines(store, unit_type)):
            progress(min(1, done / max(units, 1)), f"Written {count(done, 'unit')}")
            events = [*_stay_events(timeline), *_repair_events(timeline, names.find)]
            for _, cells in sorted(events, key=lambda event: event[0]):
                yield timeline.serial, *cells, *[None] * (len(_HEADERS) - 1 - len(cells))

    write_table(path, _HEADERS, rows())
    return units


def _stay_events(timeline: Timeline) -> Iterator[_Event]:
    for index, (stay, _) in enumerate(timeline.in_service.stays):
        begins, ends = stay.span
        if not stay.from_new and (stay.open or not index):
            yield begins, (stay.start, "used before")
        if stay.days is None:
            yield begins, (stay.start, "installed")
            yield max(begins, ends), (stay.end, "last seen" if stay.open else "removed")
        else:
            yield (
                ends,
                (stay.end, "ran", None, stay.days, stay.step or None, stay.start, stay.start_step or None),
            )
    if watched_from := timeline.in_service.watched_from:
        yield (watched_from, 0), (watched_from, "failures recorded")


def _repair_events(timeline: Timeline, current_id: Callable[[str], str | None]) -> Iterator[_Event]:
    for repair, _ in timeline.repairs:
        listed: list[tuple[str, str, float | None]] = [
            ("estimated age" if name in repair.estimated else "age", name, days)
            for name, days in repair.ages.items()
        ]
        listed += [("failed", name, None) for name in repair.failed]
        listed += [("replaced", name, None) for name in repair.preventive]
        step = repair.step or None
        rows = [
            (repair.day, event, current_id(name), days, step)
            for event, name, days in listed
            if current_id(name)
        ]
        for row in rows or [(repair.day, "visit", None, None, step)]:
            yield repair.moment, row
