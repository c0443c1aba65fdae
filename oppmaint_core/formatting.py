"""Figures as screens and reports show them, so that both round alike."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from difflib import get_close_matches

DAYS_PER_YEAR = 365
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
_LARGEST_PLAIN = 1e12


def number(value: float, places: int = 0) -> str:
    """Thousands are parted by a no-break space, which no locale reads as a decimal mark."""
    if abs(value) >= _LARGEST_PLAIN:
        return f"{value:.2e}"
    return f"{value:z,.{places}f}".replace(",", "\u00a0").replace("-", "−")


def plain_number(value: float) -> str:
    """Write a figure for an entry field, with no grouping and no trailing zeros."""
    return f"{value:.12g}"


def money(value: float, currency: str = "", places: int = 0) -> str:
    return f"{number(value, places)}\u00a0{currency}" if currency else number(value, places)


def signed_money(value: float, currency: str = "", places: int = 0) -> str:
    return f"{'+' if round(value, places) > 0 else ''}{money(value, currency, places)}"


def rounded(value: float, digits: int = 2) -> float:
    """Round an estimate to the few leading digits that are known."""
    return float(f"{value:.{digits}g}")


def rough_money(value: float, currency: str = "", *, signed: bool = False) -> str:
    """Show an estimated amount to two digits, and never in cents."""
    return (signed_money if signed else money)(rounded(value), currency)


def percent(share: float, places: int = 0) -> str:
    return f"{number(100 * share, places)}\u00a0%"


def exact_percent(share: float) -> str:
    """Show a policy figure with the digits that it was given."""
    return f"{100 * share:.8g}\u00a0%"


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
        return "unlimited"
    if abs(days) < DAYS_PER_YEAR:
        return f"{number(days)}\u00a0d"
    return f"{number(days / DAYS_PER_YEAR, 1)}\u00a0y"


def day(when: date) -> str:
    """Show a date to a person. Records and files always use ISO 8601 instead."""
    return when.isoformat()


def period(days: float) -> str:
    """Put a policy period in words: 180 days are "6 months", 730 "2 years"."""
    if days % DAYS_PER_YEAR == 0:
        return count(int(days // DAYS_PER_YEAR), "year")
    if days % 30 == 0 and days < DAYS_PER_YEAR - 30:
        return count(int(days // 30), "month")
    return "1 day" if days == 1 else f"{plain_number(days)} days"


def hours(value: float) -> str:
    """Show working time to the minute."""
    whole, minutes = divmod(round(value * 60), 60)
    if not whole:
        return f"{minutes}\u00a0min"
    return f"{whole}\u00a0h {minutes}\u00a0min" if minutes else f"{whole}\u00a0h"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{number(amount)} {noun if amount == 1 else plural or noun + 's'}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """Join names as "A, B and C" or, past `most` names, as "A, B and 7 more"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Suggest the known word that is nearest to an unknown one, or else list the choices."""
    by_folded = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), by_folded, n=1):
        return f'Did you mean "{by_folded[near[0]]}"?'
    return f"Known: {listing(list(by_folded.values()), most=12)}."
