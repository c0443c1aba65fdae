"""The periods that a supervisor usually reports on."""

from datetime import date, timedelta


def named_periods(today: date) -> dict[str, tuple[date | None, date | None]]:
    """Give the first and last day of each period, by its name. None means that there is no limit."""
    periods: dict[str, tuple[date | None, date | None]] = {"All dates": (None, None)}
    for name, months in (("month", 1), ("quarter", 3), ("year", 12)):
        start = _start(today, months)
        eve = start - timedelta(days=1)
        periods[f"This {name}"], periods[f"Last {name}"] = (start, None), (_start(eve, months), eve)
    return periods


def _start(day: date, months: int) -> date:
    return date(day.year, day.month - (day.month - 1) % months, 1)
