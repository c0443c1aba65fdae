"""A study's result in words, charts and tables. The screen, the report and the export all come from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import check_of
from oppmaint_core.analysis.studies.life_cycle.switch import SwitchGain
from oppmaint_core.analysis.studies.phrases import sample_note
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.formats import document as doc
from oppmaint_core.formats.tables.writer import Sheets, Value
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet_words import cause_sentence, state_label
from oppmaint_core.model.policy_words import policy_rows
from oppmaint_core.model.unit_type import UnitType

Chart = doc.LineChart | doc.BarChart | doc.Histogram
_LARGE = 10


class Column(NamedTuple):
    """A column holds text, or numbers that are shown with `places` decimals and exported in full."""

    title: str
    values: Sequence[str | float | Estimate]
    places: int | None = None
    # The decimals of an estimate's range, where they differ from those of its value.
    range_places: int | None = None

    def shown(self) -> list[str]:
        return [self._shown(value) for value in self.values]

    def _shown(self, value: str | float | Estimate) -> str:
        places = self.places or 0
        if not isinstance(value, Estimate):
            return value if isinstance(value, str) else fmt.number(value, places)
        range_places = places if self.range_places is None else self.range_places
        low, high = (fmt.number(end, range_places) for end in (value.low, value.high))
        # Beside a range in whole numbers, the tenths of a large figure would be false precision.
        if abs(value.value) >= _LARGE:
            places = range_places
        shown = fmt.number(value.value, places)
        return shown if low == high else tr("{value} ({low} to {high})", value=shown, low=low, high=high)

    def exported(self) -> list[tuple[str, Sequence[Value]]]:
        """Give the columns for a spreadsheet, where an estimate takes three."""
        if estimates := [value for value in self.values if isinstance(value, Estimate)]:
            titles = (self.title, tr("{title}, low", title=self.title), tr("{title}, high", title=self.title))
            return list(zip(titles, zip(*estimates, strict=True), strict=True))
        return [(self.title, [value for value in self.values if not isinstance(value, Estimate)])]


@dataclass(frozen=True)
class Section:
    """A section is a tab on the screen, a heading in the report and a sheet in the export."""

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
            yield doc.Text(
                tr("The {rows} rows are too many to print. The export lists them all.", rows=fmt.number(rows))
            )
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
    # Printed in place of the figures, the sections and the basis, by a study that must fit on one page.
    single_page: Sequence[doc.Block] = ()
    # A switch to whole-life advice that the study found worth making.
    offer: SwitchGain | None = None

    def policy_figures(self) -> list[tuple[str, str]]:
        return policy_rows(self.unit_type.policy, self.unit_type.currency)

    def all_cautions(self) -> list[str]:
        guessed = [c.label for c in self.unit_type.components if c.is_guess]
        cautions, check = list(self.cautions), check_of(self.unit_type)
        if guessed:
            cautions.append(tr("How long these last is a guess: {parts}.", parts=fmt.listing(guessed, 4)))
        if self.unit_type.fleet and self.unit_type.fleet.season:
            cautions.append(
                tr(
                    "This type's failures follow the seasons. The forecast allows for that, but other "
                    "studies keep the coming months' rate throughout."
                )
            )
        if check.state == "does_not_match" and not any(cause_sentence(check) in each for each in cautions):
            cautions.append(f"{state_label(check)}. {cause_sentence(check)}".strip())
        return cautions

    def subject(self, revision: str) -> str:
        return (
            tr("{type}, revision {revision}", type=self.unit_type.title, revision=revision)
            if revision
            else self.unit_type.title
        )

    def document(self, revision: str = "") -> doc.Document:
        lead = doc.Text(self.answer, "lead")
        cautions = [doc.Text(caution, "warning") for caution in self.all_cautions()]
        blocks: list[doc.Block] = [lead, *self.single_page, *cautions]
        if not self.single_page:
            blocks = [lead, *map(doc.Text, self.details), *cautions]
            blocks += [doc.Figures(self.figures, len(self.figures), large=True)] if self.figures else []
            blocks += [block for section in self.sections for block in section.blocks()]
            blocks += [
                doc.Heading(tr("Basis")),
                *map(doc.Text, self.basis),
                doc.Figures(self.policy_figures()),
            ]
        stamps = [doc.SAMPLE_STAMP] if sample_note(self.unit_type) else []
        return doc.Document(self.title, blocks, f"{self.subject(revision)} · {fmt.day(date.today())}", stamps)

    def sheets(self, revision: str = "") -> Sheets:
        sentences = {
            tr("Unit type"): [self.subject(revision)],
            tr("Answer"): [self.answer, *self.details],
            tr("Caution"): [sample_note(self.unit_type), *self.all_cautions()],
            tr("Basis"): self.basis,
        }
        summary = [(kind, text) for kind, texts in sentences.items() for text in texts if text]
        sheets: dict[str, tuple[Sequence[str], Sequence[Sequence[Value]]]] = {
            tr("Summary"): ((self.title, ""), [*summary, *self.figures, *self.policy_figures()])
        }
        for section in self.sections:
            if columns := [exported for column in section.columns for exported in column.exported()]:
                titles, values = zip(*columns, strict=True)
                sheets[section.title] = titles, list(zip(*values, strict=True))
        return sheets
