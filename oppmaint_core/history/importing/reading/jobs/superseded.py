"""This proposes which component an unknown part number stands for, as when the number was superseded.

There are two kinds of evidence. The descriptions may agree, and the one number may have stopped being used
when the other began.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from difflib import SequenceMatcher

from oppmaint_core.formats.tables.values.cells import header_key
from oppmaint_core.history.importing.reading.vocabulary import kind_of_part, plain_words
from oppmaint_core.model.unit_type import UnitType

# Old stock is used up for a while after the new number has come.
_HANDOVER = timedelta(days=120)
# With fewer uses on either side, two periods may follow one another by chance.
_USES_TO_TRUST_DATES = 10
_ALIKE = 0.75


@dataclass
class PartUse:
    """This says how often and when a part was used in a type's jobs."""

    rows: int = 0
    first_day: date = date.max
    last_day: date = date.min
    description: str = ""

    def add(self, rows: int, days: Iterable[date], description: str) -> None:
        days = list(days)
        self.rows += rows
        self.first_day, self.last_day = min([self.first_day, *days]), max([self.last_day, *days])
        self.description = self.description or description

    def gap_to(self, other: "PartUse") -> timedelta:
        """Give the time between the two periods. It is negative if they overlap."""
        return max(other.first_day - self.last_day, self.first_day - other.last_day)


class Successors:
    def __init__(self, unit_type: UnitType, usage: Mapping[str, PartUse]) -> None:
        """`usage` is that of the components, by their ids."""
        self._usage = usage
        self._descriptions = {
            c.id: [text for text in (c.name, usage.get(c.id, PartUse()).description) if text]
            for c in unit_type.components
        }

    def of(self, unknown: PartUse) -> tuple[str, bool]:
        """Give the likeliest component, or "", and whether the evidence is strong enough to assume it."""
        key = header_key(unknown.description)
        same = [name for name, texts in self._descriptions.items() if key and key in map(header_key, texts)]
        if len(same) == 1:
            # A bare "Fuse" may describe another fuse that is used alongside.
            is_exact = any(letter.isdigit() for letter in key) or self._takes_turns(unknown, same[0])
            return same[0], is_exact
        in_turn = [name for name in same or self._descriptions if self._takes_turns(unknown, name)]
        found = [name for name in in_turn if self._is_alike(unknown.description, name)]
        if not found:
            related = (name for name in in_turn if self._may_be_same_kind(unknown.description, name))
            found = [name for name in related if self._follows_closely(unknown, name)]
        return found[0] if len(found) == 1 else "", False

    def _takes_turns(self, unknown: PartUse, name: str) -> bool:
        """Tell whether the two numbers were in use together for no longer than a handover."""
        return name not in self._usage or unknown.gap_to(self._usage[name]) > -_HANDOVER

    def _follows_closely(self, unknown: PartUse, name: str) -> bool:
        """Tell whether one number came soon after the other, both having been used long and often."""
        own = self._usage.get(name, PartUse())
        # Within a short export, any two parts seem to follow one another.
        are_long = all(use.last_day - use.first_day > 2 * _HANDOVER for use in (own, unknown))
        are_common = min(own.rows, unknown.rows) >= _USES_TO_TRUST_DATES
        return are_long and are_common and unknown.gap_to(own) < _HANDOVER

    def _may_be_same_kind(self, description: str, name: str) -> bool:
        return not description or any(_nouns(description) & _nouns(text) for text in self._descriptions[name])

    def _is_alike(self, description: str, name: str) -> bool:
        words = sorted(plain_words(description))
        return any(
            SequenceMatcher(None, " ".join(words), " ".join(sorted(plain_words(text)))).ratio() >= _ALIKE
            for text in self._descriptions[name]
        )


def _nouns(description: str) -> set[str]:
    """Give a description's words, with "fan" for "Lüfter" and the like. Sizes and ratings are left out."""
    return {kind_of_part(word) or word for word in plain_words(description) if word.isalpha() and word[2:]}
