"""A notation is how one language writes numbers and dates. It comes from the Unicode CLDR, through Babel."""

import re
from functools import cache
from typing import NamedTuple

NO_BREAK_SPACE = "\u00a0"


class Notation(NamedTuple):
    """A notation has a language's marks for numbers, and its pattern for dates."""

    decimal_mark: str
    thousands_mark: str
    # It has the placeholders {day}, {month} and {year}.
    date_pattern: str

    @property
    def day_before_month(self) -> bool:
        """Tell whether 03/04/2026 is the third of April."""
        return self.date_pattern.startswith("{day}")

    def with_marks(self, figure: str) -> str:
        """Exchange Python's decimal point and commas for the marks of the language."""
        return figure.translate({ord("."): self.decimal_mark, ord(","): self.thousands_mark})


# English-speaking countries disagree on dates, and English is read everywhere. So it gets the international
# notation, which no reader can mistake. Files and command-line flags use it in every language.
INTERNATIONAL = Notation(".", NO_BREAK_SPACE, "{year}-{month}-{day}")


@cache
def notation_of(code: str) -> Notation:
    """Look a language's notation up. This loads Babel, which English does without."""
    from babel import Locale
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale, fields = Locale.parse(code), {"d": "{day}", "M": "{month}", "y": "{year}"}
    # The short pattern may cut the year to two digits, but a unit's life can span two centuries.
    pattern = re.sub("d+|M+|y+", lambda field: fields[field[0][0]], locale.date_formats["short"].pattern)
    return Notation(get_decimal_symbol(locale), get_group_symbol(locale).strip() or NO_BREAK_SPACE, pattern)
