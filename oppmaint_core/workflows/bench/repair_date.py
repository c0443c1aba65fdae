"""Changing the date of a repair whose entries are already made."""

from datetime import date

from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.worksheet import Worksheet


def with_day(sheet: Worksheet, visit: Visit, day: date | None) -> Visit:
    """Give the repair another date. A time in service that was worked out from the old date follows it."""
    answer, before, after = visit.last_stay, sheet.known_unit.question, sheet.known_unit.on(day).question
    # A unit that waited for parts came in on the day it was set aside, whenever it is finished.
    waited = visit.corrects and visit.reopened == "waiting"
    if answer and before and after and before.today != after.today and not waited:
        if answer.unknown:
            answer = after.not_known()
        elif answer == before.presumed():
            answer = after.presumed()
        elif answer == before.straight_from_records():
            answer = after.straight_from_records()
    return visit.changed(day=day, last_stay=answer)
