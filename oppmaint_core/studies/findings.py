"""A study's result in words, charts and tables. The screen, the report and the export all come from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.decision import wording
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.reports import document as doc
from oppmaint_core.samples import is_sample
from oppmaint_core.studies.estimates import Estimate
from oppmaint_core.tables.writer import Sheets, Value

Chart = doc.LineChart | doc.BarChart | doc.Histogram


class Column(NamedTuple):
    """Text, or numbers shown with `places` decimals and exported in full."""

    title: str
    values: Sequence[str | float | Estimate]
    places: int | None = None

    def shown(self) -> list[str]:
        return [_shown(value, self.places or 0) for value in self.values]

    def exported(self) -> list[tuple[str, Sequence[Value]]]:
        """An estimate becomes three columns."""
        if estimates := [value for value in self.values if isinstance(value, Estimate)]:
            titles = (self.title, f"{self.title}, low", f"{self.title}, high")
            return list(zip(titles, zip(*estimates, strict=True), strict=True))
        return [(self.title, [value for value in self.values if not isinstance(value, Estimate)])]


def _shown(value: str | float | Estimate, places: int) -> str:
    if isinstance(value, Estimate):
        spread = f" ({interval(value, places)})" if value.low < value.high else ""
        return fmt.number(value.value, places) + spread
    return value if isinstance(value, str) else fmt.number(value, places)


def interval(estimate: Estimate, places: int = 0) -> str:
    return f"{fmt.number(estimate.low, places)} to {fmt.number(estimate.high, places)}"


def sample_note(unit_type: UnitType) -> str:
    return "Sample data: no figure here is field data." if is_sample(unit_type.part_number) else ""


def in_money(title: str, unit_type: UnitType) -> str:
    """A column's or axis's title, with the currency if the type has one."""
    return f"{title} ({unit_type.currency})" if unit_type.currency else title


@dataclass(frozen=True)
class Section:
    """A tab on the screen, a heading in the report and a sheet in the export."""

    title: str
    note: str = ""
    charts: Sequence[Chart] = ()
    columns: Sequence[Column] = ()
    # A longer table is left out of the report.
    most_printed: int | None = None

    def table(self) -> doc.PrintedTable:
        return doc.PrintedTable(
            [column.title for column in self.columns],
            list(zip(*(column.shown() for column in self.columns), strict=True)),
            numeric=[index for index, column in enumerate(self.columns) if column.places is not None],
        )

    def blocks(self) -> Iterator[doc.Block]:
        yield doc.Heading(self.title, self.note)
        for first in range(0, len(self.charts), 2):
            yield doc.SideBySide(self.charts[first : first + 1], self.charts[first + 1 : first + 2])
        rows = len(self.columns[0].values) if self.columns else 0
        if self.most_printed is not None and rows > self.most_printed:
            yield doc.Text(f"The {fmt.number(rows)} rows are too many to print. The export lists them all.")
        elif rows:
            yield self.table()


@dataclass(frozen=True)
class Findings:
    title: str
    unit_type: UnitType
    # The answer in one sentence, then what a reader needs with it.
    answer: str
    details: Sequence[str]
    cautions: Sequence[str]
    figures: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    # What was studied, and how.
    basis: Sequence[str]

    def policy_figures(self) -> list[tuple[str, str]]:
        return wording.policy_figures(self.unit_type.policy, self.unit_type.currency)

    def all_cautions(self) -> list[str]:
        assumed = [c.label for c in self.unit_type.components if c.lifetime_source == "assumed"]
        return [*self.cautions, *([f"Assumed lifetime: {fmt.listing(assumed, 4)}."] if assumed else [])]

    def subject(self, revision: str) -> str:
        return f"{self.unit_type.title}, revision {revision}" if revision else self.unit_type.title

    def document(self, revision: str = "") -> doc.Document:
        blocks: list[doc.Block] = [doc.Text(self.answer, "lead"), *map(doc.Text, self.details)]
        blocks += [doc.Text(caution, "warning") for caution in self.all_cautions()]
        blocks.append(doc.Figures(self.figures, len(self.figures), large=True))
        for section in self.sections:
            blocks += section.blocks()
        blocks += [doc.Heading("Basis"), *map(doc.Text, self.basis), doc.Figures(self.policy_figures())]
        stamps = [doc.SAMPLE_STAMP] if sample_note(self.unit_type) else []
        return doc.Document(self.title, blocks, f"{self.subject(revision)} · {date.today()}", stamps)

    def sheets(self, revision: str = "") -> Sheets:
        sentences = {
            "Unit type": [self.subject(revision)],
            "Answer": [self.answer, *self.details],
            "Caution": [sample_note(self.unit_type), *self.all_cautions()],
            "Basis": self.basis,
        }
        summary = [(kind, text) for kind, texts in sentences.items() for text in texts if text]
        sheets: dict[str, tuple[Sequence[str], Sequence[Sequence[Value]]]] = {
            "Summary": ((self.title, ""), [*summary, *self.figures, *self.policy_figures()])
        }
        for section in self.sections:
            if columns := [exported for column in section.columns for exported in column.exported()]:
                titles, values = zip(*columns, strict=True)
                sheets[section.title] = titles, list(zip(*values, strict=True))
        return sheets
