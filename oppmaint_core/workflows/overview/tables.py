"""The overview's two tables in words. The screen and the printed pages share them."""

from collections.abc import Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.worth.figures import what_savings_count
from oppmaint_core.formats.document import PrintedTable
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.fleet import State
from oppmaint_core.model.fleet_words import record_sentence
from oppmaint_core.workflows.overview.kept import STOCK_DAYS, TypeFigures
from oppmaint_core.workflows.overview.overview import Overview, TypeStanding
from oppmaint_core.workflows.overview.stock import StockLine

STATES: dict[State, str] = {
    "checked": N_("Checked"),
    "too_little_history": N_("Too little history"),
    "does_not_match": N_("Do not match"),
}
_NONE = "–"


def by_urgency(types: Sequence[TypeStanding]) -> list[TypeStanding]:
    """Put first the types that need attention, and otherwise keep their order."""

    def is_calm(each: TypeStanding) -> bool:
        return not each.open_alarms and not (each.figures and each.figures.check.state == "does_not_match")

    return sorted(types, key=is_calm)


def types_table(types: Sequence[TypeStanding], *, named: bool = True) -> PrintedTable:
    headers = [tr("Unit type"), tr("Predictions"), tr("Warnings"), tr("Returns"), tr("Expected")]
    # Translators: the share of repairs that came back soon, and the share that was predicted to.
    headers += [tr("Back soon"), tr("Predicted"), tr("Advice saves a year")]
    rows = [
        [
            each.title if named else each.part_number,
            _state(each),
            fmt.number(each.open_alarms) if each.open_alarms else "",
            *_record_cells(each.figures),
            _worth_cell(each),
        ]
        for each in types
    ]
    return PrintedTable(headers, rows, numeric=range(2, len(headers)))


def _state(standing: TypeStanding) -> str:
    if standing.figures is None:
        return tr("Not worked out yet")
    check = standing.figures.check
    if check.state == "checked" and not check.returns_are_in_range:
        # Translators: a type's state, when its latest returns lay outside the range expected. Keep it short.
        return (
            tr("Checked; returns high") if check.returns > check.returns_high else tr("Checked; returns low")
        )
    if check.state == "too_little_history" and check.miss:
        # Translators: a type's state, when its chances of lasting missed the record. Keep it short.
        return tr("Chances look high") if check.miss == "too_high" else tr("Fewer came back")
    return tr(STATES[check.state]) if standing.figures.units else tr("No history")


def _record_cells(figures: TypeFigures | None) -> list[str]:
    cells = [_NONE] * 4
    if figures is None:
        return cells
    check = figures.check
    if check.returns or check.returns_expected:
        cells[0] = _in_period(fmt.number(check.returns), check.period_days)
        cells[1] = _ranged(*map(fmt.number, (check.returns_expected, check.returns_low, check.returns_high)))
    if check.repairs:
        cells[2] = _in_period(fmt.percent(check.came_back / check.repairs), check.days)
        cells[3] = fmt.percent(check.said / check.repairs)
    return cells


def _worth_cell(standing: TypeStanding) -> str:
    if (figures := standing.figures) and (worth := figures.worth):
        low, high = fmt.rough_money(worth.low), fmt.rough_money(worth.high)
        return _ranged(fmt.rough_money(worth.value, worth.currency), low, high)
    return tr("Not worked out yet") if figures and not figures.is_complete else _NONE


def _in_period(figure: str, days: float) -> str:
    # Translators: as in "112 in 6 months" or "14 % in 6 months".
    return tr("{figure} in {period}", figure=figure, period=fmt.period(days))


def _ranged(value: str, low: str, high: str) -> str:
    return value if low == high else tr("{value} ({low} to {high})", value=value, low=low, high=high)


def basis(standing: TypeStanding) -> str:
    """Say what one type's figures rest on."""
    if (figures := standing.figures) is None:
        return ""
    if not figures.units:
        return tr("Import its job log and sales list, and its figures will show here.")
    sentences = [tr("These figures are not up to date.")] if standing.is_outdated else []
    sentences.append(record_sentence(figures.check))
    checked_until = figures.check.known_until
    # A type is checked again only once its history has grown by enough.
    if checked_until and standing.known_until and checked_until < standing.known_until:
        sentences.append(tr("Returns are counted until {day}.", day=fmt.day(checked_until)))
    return " ".join(filter(None, [*sentences, *(figures.worth.basis() if figures.worth else ())]))


def savings_note(types: Sequence[TypeStanding]) -> str:
    """Say what the savings in a table of types count."""
    objectives = {each.figures.worth.objective for each in types if each.figures and each.figures.worth}
    if not objectives:
        return ""
    summed = tr("Savings are the bench's, added up over a year of returns. Ranges hold 9 times in 10.")
    return " ".join([summed, *map(what_savings_count, sorted(objectives))])


def stock_table(lines: Sequence[StockLine], *, with_stock: bool) -> PrintedTable:
    headers = [tr("Part"), tr("Used in"), tr("Needed"), tr("Enough"), tr("On hand"), tr("Short")]
    rows = [
        [
            f"{line.id} {line.name}".strip(),
            fmt.listing(line.types, 3),
            _ranged(
                fmt.number(line.expected, int(line.expected < 10)), *map(fmt.number, (line.low, line.enough))
            ),
            fmt.number(line.enough),
            tr("not listed") if line.on_hand is None else fmt.plain_number(line.on_hand),
            fmt.plain_number(line.short) if line.short else "",
        ]
        for line in lines
    ]
    shown = len(headers) if with_stock else len(headers) - 2
    return PrintedTable(headers[:shown], [row[:shown] for row in rows], numeric=range(2, shown))


def stock_note(overview: Overview) -> str:
    sentences = [
        tr(
            "Pieces to follow the advice for {period} after the history ends. "
            "“Enough” suffices 19 times in 20.",
            period=fmt.period(STOCK_DAYS),
        )
    ]
    if stock := overview.stock_list:
        sentences.append(tr("On hand: {file}, {day}.", file=stock.source, day=fmt.day(stock.day)))
    else:
        sentences.append(tr("Import a list of the stock on hand to see what is short."))
    if left_out := [each.part_number for each in overview.types if not _has_needs(each.figures)]:
        sentences.append(tr("Not counted: {types}.", types=fmt.listing(left_out, 4)))
    return " ".join(sentences)


def _has_needs(figures: TypeFigures | None) -> bool:
    return figures is not None and figures.is_complete and not figures.problem
