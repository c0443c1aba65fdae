"""The periods that a supervisor usually reports on."""

from datetime import date, timedelta

from oppmaint_core.i18n import tr


def named_periods(today: date) -> dict[str, tuple[date | None, date | None]]:
    """Give the first and last day of each period, by its name. None means that there is no limit."""
    periods: dict[str, tuple[date | None, date | None]] = {tr("All dates"): (None, None)}
    for this, last, months in (
        (tr("This month"), tr("Last month"), 1),
        (tr("This quarter"), tr("Last quarter"), 3),
        (tr("This year"), tr("Last year"), 12),
    ):
        start = _start(today, months)
        eve = start - timedelta(days=1)
        periods[this], periods[last] = (start, None), (_start(eve, months), eve)
    return periods


def _start(day: date, months: int) -> date:
    return date(day.year, day.month - (day.month - 1) % months, 1)
