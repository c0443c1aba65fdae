"""The hint that a technician gets before opening a unit. Showing one needs no NumPy."""

from dataclasses import dataclass
from typing import NamedTuple

from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr

_MOST_SHOWN = 3
_LEAST_CHANCE_SHOWN = 0.1


class Suspect(NamedTuple):
    # A component's id, never a piece's.
    id: str
    chance: float


@dataclass(frozen=True)
class Hint:
    # Every component, likeliest first. The chances add up to 1 with `no_fault`.
    suspects: tuple[Suspect, ...]
    no_fault: float = 0.0
    # Of `tried` past jobs with a hint about as strong, the first suspect had failed in `right`. Each of those
    # hints was learnt from earlier jobs only. Both are 0 while there are too few jobs to tell.
    right: int = 0
    tried: int = 0

    @property
    def worth_showing(self) -> tuple[Suspect, ...]:
        """Give the first suspect, and the next ones that have a fair chance."""
        others = (each for each in self.suspects[1:_MOST_SHOWN] if each.chance >= _LEAST_CHANCE_SHOWN)
        return (*self.suspects[:1], *others)

    def track_record(self) -> str:
        """Say how often such a hint has been right."""
        if not self.tried:
            return tr("Too few jobs are on file to tell how good this hint is.")
        return tr(
            "Track record: first choices like this one were right in {right} of {tried} jobs.",
            right=number(self.right),
            tried=number(self.tried),
        )
