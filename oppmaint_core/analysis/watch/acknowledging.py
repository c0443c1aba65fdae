"""An acknowledgement is stored by an alarm's subject, so that it still holds when the alarm's dates shift."""

from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.reviews import day_made
from oppmaint_core.history.records.acknowledgement import ACKNOWLEDGEMENT, Acknowledgement, AlarmSubject
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr


class Acknowledged(NamedTuple):
    day: date
    person: str
    note: str

    def sentence(self) -> str:
        day = fmt.day(self.day)
        if self.person:
            said = tr("Acknowledged by {person} on {day}.", person=self.person, day=day)
        else:
            said = tr("Acknowledged on {day}.", day=day)
        return f"{said} {self.note}".rstrip()


class Acknowledgements:
    """These are the acknowledgements of one type, from every synced PC."""

    def __init__(self, store: Store, part_number: str) -> None:
        self._store, self._part_number = store, part_number
        records = standing(store.of_kind(ACKNOWLEDGEMENT.name, part_number))
        self._standing = [(ACKNOWLEDGEMENT.body(record), record) for record in records]

    def _about(self, subject: AlarmSubject) -> list[tuple[Acknowledgement, Record]]:
        return [(body, record) for body, record in self._standing if is_the_same(body.subject, subject)]

    def of(self, subject: AlarmSubject) -> Acknowledged | None:
        found = [
            Acknowledged(day_made(record), record.person, body.note)
            for body, record in self._about(subject)
            if not body.reopened
        ]
        return max(found, default=None)

    def add(self, author: Author, subject: AlarmSubject, note: str = "", *, reopened: bool = False) -> None:
        """Acknowledge an alarm, or take that back."""
        body = Acknowledgement(subject=subject, note=note.strip(), reopened=reopened)
        earlier = [record.id for _, record in self._about(subject)]
        self._store.add([ACKNOWLEDGEMENT.record(author, self._part_number, "", body, earlier)])


def is_the_same(earlier: AlarmSubject, later: AlarmSubject) -> bool:
    """Tell whether two alarms are about the same problem.

    Two build periods must overlap by half of the later one. Other periods need only touch, since they move
    forward for as long as the problem lasts.
    """
    days = {"first", "last"}
    if earlier.model_dump(exclude=days) != later.model_dump(exclude=days):
        return False
    if not (earlier.first and earlier.last and later.first and later.last):
        return True
    shared = min(earlier.last, later.last) - max(earlier.first, later.first)
    return shared >= (later.last - later.first) / 2 if later.kind == "build_period" else shared.days >= 0
