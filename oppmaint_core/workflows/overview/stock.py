"""One stock list for all types.

The need for a shared part is the sum of independent needs, so its distribution is their convolution. Adding
each type's safe stock would give far too much, since all types will hardly be unlucky at once.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from oppmaint_core.history.records.stock_list import StockList
from oppmaint_core.workflows.overview.kept import PartNeed

# The stock suffices in this share of futures. A range leaves out as many on either side.
_SUFFICES = 0.95
# An id with at least four digits is taken for a real part number.
_PART_NUMBER = re.compile(r"(\D*\d){4}")


class StockLine(NamedTuple):
    id: str
    name: str
    # The part numbers of the types that use it.
    types: tuple[str, ...]
    expected: float
    low: int
    # This many suffice 19 times in 20.
    enough: int
    # None if there is no list of stock, or if it does not have this part.
    on_hand: float | None

    @property
    def short(self) -> float:
        return 0 if self.on_hand is None else max(self.enough - self.on_hand, 0)


def stock_lines(needs: Mapping[str, Sequence[PartNeed]], stock: StockList | None) -> list[StockLine]:
    """Add up the needs, which are given by type. Parts that are short, or may be, come first."""
    on_hand: dict[str, float] = {}
    for part, count in stock.counts.items() if stock else ():
        on_hand[_key(part)] = on_hand.get(_key(part), 0) + count
    users: dict[tuple[str, tuple[object, ...]], list[tuple[str, PartNeed]]] = defaultdict(list)
    for part_number, of_type in needs.items():
        for need in of_type:
            key = _key(need.id)
            # Two types may each call a different part FAN. A real part number is one part everywhere.
            is_real = key in on_hand or _PART_NUMBER.match(key)
            users[key, () if is_real else (need.name.casefold(), need.price)].append((part_number, need))
    lines, ids = [], {key for key, _ in users}
    for (key, _), uses in users.items():
        # A number that is a part of its own in another type is counted there.
        numbers = {key} | ({_key(alias) for _, need in uses for alias in need.aliases} - ids)
        counts = [on_hand[number] for number in numbers if number in on_hand]
        lines.append(_line(uses, sum(counts) if counts else None))
    lines = [line for line in lines if line.expected > 0]
    return sorted(lines, key=lambda line: (-line.short, line.on_hand is not None, -line.expected, line.id))


def _key(part: str) -> str:
    """Give a part number in the form for comparing: without case, leading zeros or differing separators."""
    key = re.sub(r"[\s,;|=_]+", "_", part.strip().casefold())
    return key.lstrip("0") if key.isdigit() else key


def _line(uses: Sequence[tuple[str, PartNeed]], on_hand: float | None) -> StockLine:
    import numpy as np

    chances, fewest = np.ones(1), 0
    for _, need in uses:
        least = min(need.futures)
        counts = np.bincount(np.array(list(need.futures)) - least, list(need.futures.values()))
        chances, fewest = np.convolve(chances, counts / counts.sum()), fewest + least
    low, enough = fewest + np.searchsorted(np.cumsum(chances), np.array([1 - _SUFFICES, _SUFFICES]) - 1e-9)
    expected = sum(need.expected for _, need in uses)
    first, types = uses[0][1], tuple(dict.fromkeys(part_number for part_number, _ in uses))
    return StockLine(first.id, first.name, types, expected, int(low), int(enough), on_hand)
