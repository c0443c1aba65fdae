"""What needs a supervisor's attention, the most pressing first."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.watch.acknowledging import Acknowledged
from oppmaint_core.analysis.watch.alarm import Alarm
from oppmaint_core.analysis.watch.wording import finding, next_step, title
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet_words import cause_sentence, floor_sentence, record_sentence, state_label
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.overview.kept import STOCK_DAYS
from oppmaint_core.workflows.overview.overview import Overview, TypeStanding

# A history that ended longer ago than this can give no timely warning.
_STALE_DAYS = 45


class Matter(NamedTuple):
    # It is empty for what concerns the whole depot.
    part_number: str
    title: str
    sentence: str
    # What to do, or what was done.
    advice: str
    alarm: Alarm | None = None
    acknowledged: Acknowledged | None = None


def matters(overview: Overview, today: date) -> list[Matter]:
    """List every matter. Alarms that are acknowledged come last."""
    alarms = [
        Matter(
            each.part_number,
            title(alarm),
            finding(alarm),
            known.sentence() if known else next_step(alarm),
            alarm,
            known,
        )
        for each in overview.types
        for alarm, known in each.alarms
    ]
    alarms.sort(key=lambda matter: matter.alarm.expected - matter.alarm.observed if matter.alarm else 0)
    return [
        *(matter for matter in alarms if not matter.acknowledged),
        *_short_stock(overview),
        *(matter for each in overview.types for matter in _of_type(each)),
        *_stale_history(overview, today),
        *(matter for matter in alarms if matter.acknowledged),
    ]


def headline(found: list[Matter], overview: Overview) -> str:
    if count := sum(not matter.acknowledged for matter in found):
        return tr_count("{count} matter needs attention", "{count} matters need attention", count)
    if overview.outdated:
        return tr("Nothing found so far")
    if not any(each.known_until for each in overview.types):
        return tr("No history is on file yet")
    return tr("Nothing needs attention")


def _of_type(standing: TypeStanding) -> Iterator[Matter]:
    if (figures := standing.figures) is None:
        return
    check = figures.check
    if check.state == "does_not_match":
        label = state_label(check)
        yield Matter(standing.part_number, label, cause_sentence(check) or label, record_sentence(check))
    if sentence := floor_sentence(check, figures.floor):
        yield Matter(
            standing.part_number, tr("Floor out of reach"), sentence, tr("Change the floor under Unit types.")
        )
    if figures.problem:
        yield Matter(
            standing.part_number,
            tr("Figures missing"),
            tr("Some of its figures could not be worked out."),
            figures.problem,
        )


def _short_stock(overview: Overview) -> Iterator[Matter]:
    if short := [line.name or line.id for line in overview.stock if line.short]:
        sentence = tr_count(
            "{count} part may run short within {period}: {parts}.",
            "{count} parts may run short within {period}: {parts}.",
            len(short),
            period=fmt.period(STOCK_DAYS),
            parts=fmt.listing(short, 4),
        )
        yield Matter(
            "",
            tr("Stock short"),
            sentence,
            tr("The stock list says how many. It does not know what is on order."),
        )
    # Many exports leave out the parts of which none is left.
    unlisted = [
        line.name or line.id for line in overview.stock if line.on_hand is None and line.expected >= 1
    ]
    if overview.stock_list and unlisted:
        sentence = tr_count(
            "{count} part will be needed, but is not in the stock on hand: {parts}.",
            "{count} parts will be needed, but are not in the stock on hand: {parts}.",
            len(unlisted),
            parts=fmt.listing(unlisted, 4),
        )
        yield Matter(
            "",
            tr("Parts not listed"),
            sentence,
            tr("Check whether they have run out, or go by another number."),
        )


def _stale_history(overview: Overview, today: date) -> Iterator[Matter]:
    ends = {
        each.part_number: each.known_until
        for each in overview.types
        if each.known_until
        and (today - each.known_until).days > _STALE_DAYS
        and not is_sample(each.part_number)
    }
    if ends:
        sentence = tr(
            "Nothing is on file after {day} for {types}.",
            day=fmt.day(max(ends.values())),
            types=fmt.listing(list(ends), 4),
        )
        yield Matter(
            "",
            tr("History is behind"),
            sentence,
            tr("Import the latest export, or these figures and warnings stay behind."),
        )
