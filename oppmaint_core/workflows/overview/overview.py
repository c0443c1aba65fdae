"""The overview as it was last worked out. Reading it takes no history, so it is quick for any depot."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.watch.acknowledging import Acknowledged, Acknowledgements
from oppmaint_core.analysis.watch.alarm import Alarm, Watched
from oppmaint_core.history.records.stock_list import WHOLE_DEPOT, StockList
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.overview.kept import ListedType, ListedTypes, TypeFigures
from oppmaint_core.workflows.overview.stock import StockLine, stock_lines
from oppmaint_core.workflows.overview.stock_on_hand import stock_list


class TypeStanding(NamedTuple):
    part_number: str
    name: str
    # None until they have been worked out.
    figures: TypeFigures | None
    known_until: date | None
    alarms: list[tuple[Alarm, Acknowledged | None]]
    # True if it has changed since its figures were worked out, or still lacks some.
    is_outdated: bool

    @property
    def title(self) -> str:
        return f"{self.part_number} {self.name}".strip()

    @property
    def open_alarms(self) -> int:
        return sum(known is None for _, known in self.alarms)


@dataclass(frozen=True)
class Overview:
    types: list[TypeStanding]
    stock: list[StockLine]
    stock_list: StockList | None

    @property
    def outdated(self) -> int:
        return sum(each.is_outdated for each in self.types)

    @property
    def worked_out_at(self) -> datetime | None:
        return max((each.figures.worked_out_at for each in self.types if each.figures), default=None)

    def freshness(self) -> str:
        """Say how far the history goes, and when it was last gone through."""
        sentences, days = [], sorted({each.known_until for each in self.types if each.known_until})
        if count := self.outdated:
            sentences.append(
                tr_count("{count} type is not up to date.", "{count} types are not up to date.", count)
            )
        if len(days) == 1:
            sentences.append(tr("History until {day}.", day=fmt.day(days[0])))
        elif days:
            first, last = fmt.day(days[0]), fmt.day(days[-1])
            sentences.append(tr("History ends between {first} and {last}, by type.", first=first, last=last))
        if when := self.worked_out_at:
            sentences.append(
                tr("Worked out on {day} at {time}.", day=fmt.day(when.date()), time=f"{when:%H:%M}")
            )
        return " ".join(sentences)


def is_in_use(store: Store) -> bool:
    """Tell whether the overview has ever been opened on this PC."""
    return worked_out.load(store, WHOLE_DEPOT, ListedTypes) is not None


def read_overview(store: Store, outdated: Collection[str] = ()) -> Overview | None:
    """Read what was last worked out, if anything was. `outdated` names the types known to have changed."""
    if (listed := worked_out.load(store, WHOLE_DEPOT, ListedTypes)) is None:
        return None
    types, on_hand = [_standing(store, each, outdated) for each in listed.types], stock_list(store)
    needs = {each.part_number: each.figures.needs for each in types if each.figures}
    return Overview(types, stock_lines(needs, on_hand), on_hand)


def _standing(store: Store, listed: ListedType, outdated: Collection[str]) -> TypeStanding:
    figures = worked_out.load(store, listed.part_number, TypeFigures)
    watched = worked_out.load(store, listed.part_number, Watched)
    alarms = []
    if watched and watched.alarms:
        known = Acknowledgements(store, listed.part_number)
        alarms = [(alarm, known.of(alarm.subject)) for alarm in watched.alarms]
    is_outdated = not (figures and figures.is_complete) or listed.part_number in outdated
    return TypeStanding(*listed, figures, watched.until if watched else None, alarms, is_outdated)
