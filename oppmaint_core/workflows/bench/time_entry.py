"""Reading what was typed as the last time in service, where a slow scanner may have typed it."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import has_unit, parse_typed_age
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.bench.ages import build_date
from oppmaint_core.workflows.bench.last_stay import LastStay, StayQuestion
from oppmaint_core.workflows.bench.lookup import look_up_serial

# A whole number up to this, typed without a unit, may well have been meant as months or years.
_MOST_MONTHS = 60


class TimeEntry(NamedTuple):
    """Every way to read the text. Only a single reading may be used without asking."""

    # The answer that each reading gives, by its words, such as "5 months".
    readings: dict[str, LastStay]
    # The serial of a unit on file that the text names.
    serial: str = ""


def read_time_run(store: Store, question: StayQuestion, text: str) -> TimeEntry:
    """Read a time such as "430", "14 mo" or "~2 y". Raise InputError if it is no time and no known serial."""
    serial = next((unit.serial for unit in look_up_serial(store, text).matches), "")
    try:
        return TimeEntry(_readings(question, text.strip()), serial)
    except InputError:
        if serial:
            return TimeEntry({}, serial)
        raise


def _readings(question: StayQuestion, typed: str) -> dict[str, LastStay]:
    amount = typed.strip(" ~")
    if build_date(amount, question.today):
        raise InputError(tr('"{text}" looks like a date. Use the date fields, or add a unit.', text=amount))
    figure = parse_typed_age(amount)
    days = {fmt.period(figure) if has_unit(amount) else fmt.whole_days(figure): figure}
    if not has_unit(amount) and 0 < figure <= _MOST_MONTHS:
        if not figure.is_integer():
            raise InputError(tr('"{text}" has no unit. Add one, as in 18 mo or 4.5 y.', text=amount))
        days[tr_count("{count} month", "{count} months", int(figure))] = figure * fmt.DAYS_PER_MONTH
        days[fmt.years(int(figure))] = figure * fmt.DAYS_PER_YEAR
    is_guess = typed.startswith("~")
    return {
        words: LastStay(since=question.since, days=run, estimated=is_guess) for words, run in days.items()
    }
