"""Figures are written here for screens and reports, so that both round alike and follow the language."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from difflib import get_close_matches

from oppmaint_core.i18n import ENGLISH, language, notation, tr, tr_count, tr_in

DAYS_PER_YEAR = 365
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
_LARGEST_PLAIN = 1e12


def number(value: float, places: int = 0) -> str:
    """Write a figure with this many decimal places, and with its thousands marked."""
    if abs(value) >= _LARGEST_PLAIN:
        return notation().with_marks(f"{value:.2e}")
    return notation().with_marks(f"{value:z,.{places}f}").replace("-", "−")


def plain_number(value: float) -> str:
    """Write a figure for an entry field, with no grouping and no trailing zeros."""
    return notation().with_marks(f"{value:.12g}")


def money(value: float, currency: str = "", places: int = 0) -> str:
    amount = number(value, places)
    return (
        tr_in("money", "{amount}\u00a0{currency}", amount=amount, currency=currency) if currency else amount
    )


def signed_money(value: float, currency: str = "", places: int = 0) -> str:
    return f"{'+' if round(value, places) > 0 else ''}{money(value, currency, places)}"


def rounded(value: float, digits: int = 2) -> float:
    """Round an estimate to the few leading digits that are known."""
    return float(f"{value:.{digits}g}")


def rough_money(value: float, currency: str = "", *, signed: bool = False) -> str:
    """Show an estimated amount to two digits, and never in cents."""
    return (signed_money if signed else money)(rounded(value), currency)


def percent(share: float, places: int = 0) -> str:
    return _per_cent(number(100 * share, places))


def exact_percent(share: float) -> str:
    """Show a policy figure with the digits that it was given."""
    return _per_cent(notation().with_marks(f"{100 * share:.8g}"))


def _per_cent(figure: str) -> str:
    return tr_in("per cent", "{figure}\u00a0%", figure=figure)


def chance(share: float, floor: float | None = None) -> str:
    """Show a probability with enough places never to seem on the wrong side of `floor`, or certain."""
    places = 1
    while places < 6 and _misleads(round(share, places + 2), share, floor):
        places += 1
    return percent(share, places)


def _misleads(shown: float, share: float, floor: float | None) -> bool:
    return (shown == 1 > share) or (floor is not None and (shown >= floor) != (share >= floor))


def age(days: float) -> str:
    """Show an age or a length of life in the unit that reads best."""
    if math.isinf(days):
        return tr_in("length of life", "unlimited")
    if abs(days) < DAYS_PER_YEAR:
        return tr_in("days, in short", "{figure}\u00a0d", figure=number(days))
    amount = round(days / DAYS_PER_YEAR, 1)
    # Translators: This is a number of years, in short.
    return tr_count("{count}\u00a0y", "{count}\u00a0y", _whole_like(amount), count=number(amount, 1))


def years(amount: float) -> str:
    """Put a number of years in words. Round it first."""
    return tr_count("{count} year", "{count} years", _whole_like(amount), count=plain_number(amount))


def days(amount: float) -> str:
    """Put a number of days in words. Round it first."""
    figure = number(amount) if amount == int(amount) else plain_number(amount)
    return tr_count("{count} day", "{count} days", _whole_like(amount), count=figure)


def whole_days(amount: float) -> str:
    """Put a time in words, to the nearest day."""
    return days(round(amount))


def _whole_like(amount: float) -> int:
    """Give a whole number that takes the same plural, since gettext knows no other. French says "1,5 an"."""
    if amount == int(amount):
        return abs(int(amount))
    if language() == ENGLISH:
        return 2
    from babel import Locale

    return 1 if Locale.parse(language()).plural_form(amount) == "one" else 2


def day(when: date) -> str:
    """Show a date to a person. Records and files always use ISO 8601 instead."""
    return notation().date_pattern.format(
        day=f"{when.day:02}", month=f"{when.month:02}", year=f"{when.year:04}"
    )


def period(length: float) -> str:
    """Put a policy period, given in days, in words: 180 days are "6 months", 730 "2 years"."""
    if length % DAYS_PER_YEAR == 0:
        return years(length // DAYS_PER_YEAR)
    if length % 30 == 0 and length < DAYS_PER_YEAR - 30:
        return tr_count("{count} month", "{count} months", int(length // 30))
    return days(length)


def hours(value: float) -> str:
    """Show working time to the minute."""
    whole, minutes = divmod(round(value * 60), 60)
    if not whole:
        return tr("{minutes}\u00a0min", minutes=minutes)
    if not minutes:
        return tr("{hours}\u00a0h", hours=whole)
    return tr("{hours}\u00a0h {minutes}\u00a0min", hours=whole, minutes=minutes)


def listing(names: Sequence[str], most: int = 8) -> str:
    """Join names as "A, B and C" or, past `most` names, as "A, B and 7 more"."""
    if len(names) > most:
        names = [*names[: most - 1], tr_count("{count} more", "{count} more", len(names) - most + 1)]
    if len(names) < 2:
        return "".join(names)
    return tr("{names} and {last}", names=", ".join(names[:-1]), last=names[-1])


def suggestion(word: str, known: Iterable[str]) -> str:
    """Suggest the known word that is nearest to an unknown one, or else list the choices."""
    by_folded = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), by_folded, n=1):
        return tr('Did you mean "{word}"?', word=by_folded[near[0]])
    return tr("Known: {words}.", words=listing(list(by_folded.values()), most=12))
