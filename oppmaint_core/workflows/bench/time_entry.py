"""Reading what was typed as the last time in service, where a slow scanner may have typed it."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import has_unit, parse_age, parse_typed_age
from oppmaint_core.history.storage.store import Store
from oppmaint_core.workflows.bench.last_stay import LastStay, Question
from oppmaint_core.workflows.bench.lookup import look_up

# A number up to this, typed without a unit, may well have been meant as months or years.
_MOST_MONTHS = 60
_UNITS = {"d": "day", "mo": "month", "y": "year"}


class TimeEntry(NamedTuple):
    """Every way to read the text. Only a single reading may be used without asking."""

    # The answer that each reading gives, by its words, such as "5 months".
    readings: dict[str, LastStay]
    # The serial of a unit on file that the text names.
    serial: str = ""

    def doubt(self, text: str) -> str:
        """Say what has to be asked. The result is empty if the text has only one meaning."""
        if self.serial and self.readings:
            return f"{self.serial} is also the serial of a unit on file. Which did you mean?"
        return f"{text.strip()} has no unit. Which did you mean?" if len(self.readings) > 1 else ""


def read_time_run(store: Store, question: Question, text: str) -> TimeEntry:
    """Read a time such as "430", "14 mo" or "~2 y". Raise InputError if it is no time and no known serial."""
    typed = text.strip()
    serial = next((unit.serial for unit in look_up(store, typed).matches), "")
    try:
        return TimeEntry(_readings(question, typed), serial)
    except InputError:
        if serial:
            return TimeEntry({}, serial)
        raise


def _readings(question: Question, typed: str) -> dict[str, LastStay]:
    amount = typed.removeprefix("~").strip()
    days = parse_typed_age(amount)

    def answer(unit: str) -> LastStay:
        return LastStay(
            since=question.since,
            days=parse_age(f"{amount}{unit}"),
            typed=f"{typed}{unit}",
            estimated=typed.startswith("~"),
        )

    if has_unit(amount):
        return {typed: answer("")}
    units = _UNITS if 0 < days <= _MOST_MONTHS else {"d": "day"}
    return {
        f"{fmt.plain_number(days)} {word}{'' if days == 1 else 's'}": answer(f" {unit}")
        for unit, word in units.items()
    }
