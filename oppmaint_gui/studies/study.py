"""What the three studies share: choosing a type, running, going out of date, printing and exporting."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.reports import document as doc
from oppmaint_core.studies.findings import Findings, sample_note
from oppmaint_core.tables.options import ReadOptions
from oppmaint_core.tables.writer import SAVE_FILTER, write_sheets
from oppmaint_gui.importing.questions import read_asking
from oppmaint_gui.studies.result_view import ResultView
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import Item, button, column, empty_state, label, label_for, panel, row
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

OUT_OF_DATE = "Out of date: the inputs have changed since this result. Run the study again."


class OfferedType(NamedTuple):
    unit_type: UnitType
    # Revision.label; empty for a sample that is not stored.
    revision: str


# Runs off the GUI thread, and gives the study's own result with its findings.
Work = Callable[[ReadOptions, Progress], tuple[object, Findings]]


class Shown(NamedTuple):
    inputs: object
    revision: str
    result: object
    findings: Findings
    tables: Sequence[doc.PrintedTable]


class Study(QWidget):
    """The result's side of a study. `form` holds its inputs, and the screen places it."""

    title: str
    question: str
    advice: str

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.worker = workspace, Worker(self)
        # Writes have their own worker, so that starting a run never drops their outcome.
        self.writer = Worker(self)
        self.shown: Shown | None = None
        self.view: ResultView | None = None
        self._types: Mapping[str, OfferedType] = {}
        self.banner, self.outdated = Banner(), Banner()
        self._body: QWidget = empty_state(self.question, self.advice)
        self._column = column(
            self.banner, self.outdated, (self._body, 1), ProgressStrip(self.worker), spacing=6
        )
        self.setLayout(self._column)

        self.type_box = ChoiceBox("Unit type")
        self.type_box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.type_note = label(role="muted", wrap=True)
        fields = self.fields()
        self.run_button = button("&Run the study", self.run, primary=True)
        actions = self.extra_actions()
        self.print_button, self.export_button = button("&Print…", self.print), button("&Export…", self.export)
        self.form = panel(
            column(
                label_for("Unit &type", self.type_box),
                self.type_box,
                self.type_note,
                *fields,
                self.run_button,
                None,
                *actions,
                row(self.print_button, self.export_button),
            )
        )
        for action in (self.run_button, self.print_button, self.export_button):
            action.setEnabled(False)
        self.type_box.currentIndexChanged.connect(self.refresh)
        for worker in (self.worker, self.writer):
            worker.failed.connect(self.banner.show_error)
            worker.busy_changed.connect(self.refresh)
        self.worker.cancelled.connect(self._cancelled)

    def fields(self) -> list[Item]:
        """Make the study's own inputs."""
        raise NotImplementedError

    def extra_actions(self) -> list[Item]:
        return []

    def inputs(self) -> object:
        """A value that compares equal as long as a result stays current."""
        raise NotImplementedError

    def prepare(self, offered: OfferedType) -> Work:
        """Read the inputs. Raises InputError."""
        raise NotImplementedError

    def offered(self) -> OfferedType | None:
        return self._types.get(self.type_box.currentData())

    def set_types(self, types: Mapping[str, OfferedType]) -> None:
        first, self._types = not self._types, types
        self.type_box.set_choices((part_number, part_number) for part_number in types)
        if first and (snapshot := self.workspace.bench_snapshot):
            self.type_box.choose(snapshot.decision.unit_type.part_number)
        self.refresh()

    def is_current(self) -> bool:
        return self.shown is not None and self.shown.inputs == self.inputs()

    def refresh(self) -> None:
        """Called whenever an input may have changed."""
        current, offered = self.is_current(), self.offered()
        self.outdated.say(
            OUT_OF_DATE if self.shown and not current and not self.worker.busy else "", "warning"
        )
        if self.view:
            self.view.set_current(current)
        about = (offered.unit_type.name, sample_note(offered.unit_type)) if offered else ()
        self.type_note.setText("\n".join(filter(None, about)))
        self.type_note.setVisible(bool(self.type_note.text()))
        self.run_button.setEnabled(offered is not None)
        for action in (self.print_button, self.export_button):
            action.setEnabled(current and not self.writer.busy)

    def run(self) -> None:
        self.banner.clear()
        if (offered := self.offered()) is None:
            return
        try:
            work = self.prepare(offered)
        except InputError as error:
            self.banner.show_error(str(error))
            return
        inputs = self.inputs()

        def study(options: ReadOptions, progress: Progress) -> Shown:
            result, findings = work(options, progress)
            tables = [section.table() for section in findings.sections]
            return Shown(inputs, offered.revision, result, findings, tables)

        read_asking(self, self.worker, study, self._show)

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self.view = ResultView(shown.findings, shown.tables, shown.findings.subject(shown.revision))
        self._column.replaceWidget(self._body, self.view)
        self._body.hide()
        self._body.deleteLater()
        self._body = self.view
        self.refresh()

    def _cancelled(self) -> None:
        self.banner.say("Cancelled.")

    def print(self) -> None:
        from oppmaint_gui.printing.preview import preview

        if shown := self.shown:
            preview(self, self.workspace, lambda _: [shown.findings.document(shown.revision)])

    def export(self) -> None:
        if not (shown := self.shown):
            return
        name = f"{shown.findings.title} {shown.findings.unit_type.part_number}.xlsx"
        if path := file_to_save(self, "Export the study", name, SAVE_FILTER):
            self.writer.start(
                lambda _: write_sheets(path, shown.findings.sheets(shown.revision)),
                lambda _: self.banner.say(f"Exported to {path}.", "good"),
            )
