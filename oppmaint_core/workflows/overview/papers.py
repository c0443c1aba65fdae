"""The overview as a document of a page or two, and as a workbook that leaves nothing out."""

from collections.abc import Iterator, Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.watch.wording import chart, units_concerned
from oppmaint_core.formats import document as doc
from oppmaint_core.formats.tables.writer import Sheets, Value
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.overview import tables
from oppmaint_core.workflows.overview.attention import Matter, headline, matters
from oppmaint_core.workflows.overview.overview import Overview, TypeStanding

# Together, these fill two pages in a language that is a third longer than English.
_MOST_CHARTS, _MOST_MATTERS, _MOST_ROWS, _FEWEST_STOCK_ROWS = 3, 10, 38, 14
# A type's name makes its row twice as high.
_MOST_NAMED_TYPES = 10


def overview_document(overview: Overview, today: date) -> doc.Document:
    found = matters(overview, today)
    stock_rows = min(len(overview.stock), max(_MOST_ROWS - len(overview.types), _FEWEST_STOCK_ROWS))
    types = tables.by_urgency(overview.types)[: _MOST_ROWS - stock_rows]
    blocks: list[doc.Block] = [
        doc.Text(headline(found, overview), "lead"),
        doc.Text(overview.freshness(), "warning" if overview.outdated else "note"),
        *_matter_blocks([matter for matter in found if not matter.acknowledged]),
        doc.Heading(tr("Unit types")),
        tables.types_table(types, named=len(types) <= _MOST_NAMED_TYPES),
        *_left_out(len(overview.types) - len(types)),
        doc.Text(tables.savings_note(types), "note"),
    ]
    if overview.stock:
        blocks += [
            doc.Heading(tr("Stock")),
            doc.Text(tables.stock_note(overview), "note"),
            tables.stock_table(overview.stock[:stock_rows], with_stock=bool(overview.stock_list)),
            *_left_out(len(overview.stock) - stock_rows),
        ]
    stamps = [doc.SAMPLE_STAMP] if any(is_sample(each.part_number) for each in overview.types) else []
    return doc.Document(tr("Overview"), blocks, fmt.day(today), stamps)


def _matter_blocks(found: Sequence[Matter]) -> Iterator[doc.Block]:
    charted = [matter for matter in found if matter.alarm][:_MOST_CHARTS]
    for matter in charted:
        assert matter.alarm
        texts = [
            doc.Text(f"{matter.part_number} · {matter.title}", "strong"),
            doc.Text(matter.sentence),
            doc.Text(matter.advice),
        ]
        yield doc.SideBySide(
            [*texts, doc.Text(units_concerned(matter.alarm), "note")], [chart(matter.alarm)], 0.45
        )
    # Alarms can be many, and must not crowd out the other matters.
    rest, room = found[len(charted) :], _MOST_MATTERS - len(charted)
    plain = [matter for matter in rest if not matter.alarm]
    alarms = [matter for matter in rest if matter.alarm][: max(room - len(plain), room // 2)]
    others = [*alarms, *plain][:room]
    if others:
        rows = [
            [matter.part_number or tr("All unit types"), f"{matter.sentence} {matter.advice}"]
            for matter in others
        ]
        yield doc.PrintedTable([tr("Unit type"), tr("Matter")], rows)
    yield from _left_out(len(found) - len(charted) - len(others))


def _left_out(count: int) -> list[doc.Block]:
    text = tr_count("{count} more is in the export.", "{count} more are in the export.", count)
    return [doc.Text(text, "note")] if count else []


def overview_sheets(overview: Overview, today: date) -> Sheets:
    found = matters(overview, today)
    stock = [
        [
            line.id,
            line.name,
            ", ".join(line.types),
            line.expected,
            line.low,
            line.enough,
            line.on_hand,
            line.short,
        ]
        for line in overview.stock
    ]
    of_stock = [tr("Part number"), tr("Name"), tr("Used in"), tr("Needed"), tr("Needed, low"), tr("Enough")]
    notes = [headline(found, overview), overview.freshness(), tables.stock_note(overview)]
    return {
        tr("Overview"): (
            [tr("Unit type"), tr("Matter"), tr("Next step")],
            [
                *([matter.part_number, matter.sentence, matter.advice] for matter in found),
                [],
                *(["", note] for note in notes),
            ],
        ),
        tr("Unit types"): (_type_headers(), list(map(_type_row, overview.types))),
        tr("Stock"): ([*of_stock, tr("On hand"), tr("Short")], stock),
        tr("Units concerned"): serials_sheet(found),
    }


def serials_sheet(found: Sequence[Matter]) -> tuple[list[str], list[list[str]]]:
    """List the units that each alarm concerns, beginning with those that came back."""
    rows = []
    for matter in found:
        if alarm := matter.alarm:
            back = set(alarm.came_back)
            for serial in sorted(alarm.serials, key=lambda serial: serial not in back):
                rows.append(
                    [matter.part_number, serial, tr("yes") if serial in back else "", matter.sentence]
                )
    return [tr("Unit type"), tr("Serial"), tr("Has come back"), tr("Matter")], rows


def _type_headers() -> list[str]:
    return [
        *(tr("Part number"), tr("Name"), tr("History until"), tr("Warnings"), tr("Units"), tr("Predictions")),
        *(tr("Returns"), tr("Expected"), tr("Expected, low"), tr("Expected, high"), tr("Days counted")),
        *(tr("Repairs"), tr("Back soon"), tr("Predicted"), tr("Within days")),
        *(tr("Advice saves a year"), tr("Saving, low"), tr("Saving, high"), tr("Currency"), tr("Basis")),
    ]


def _type_row(standing: TypeStanding) -> list[Value]:
    row: list[Value] = [standing.part_number, standing.name, standing.known_until, standing.open_alarms]
    if (figures := standing.figures) is None:
        return row
    check, worth = figures.check, figures.worth
    row += [figures.units, tr(tables.STATES[check.state])]
    returns = [
        check.returns,
        check.returns_expected,
        check.returns_low,
        check.returns_high,
        check.period_days,
    ]
    row += returns if check.returns or check.returns_expected else [None] * len(returns)
    row += [check.repairs, check.came_back, check.said, check.days] if check.repairs else [None] * 4
    row += [worth.value, worth.low, worth.high, worth.currency] if worth else [None] * 4
    return [*row, tables.basis(standing)]
