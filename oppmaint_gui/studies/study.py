"""The page of one study: choosing a type, running, going out of date, printing and exporting."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.studies.api import Asks, Findings, StudyKind, sample_note, save_switch
from oppmaint_core.errors import InputError
from oppmaint_core.formats import document as doc
from oppmaint_core.formats.tables.api import SAVE_FILTER, ReadOptions, write_sheets
from oppmaint_core.history.api import Revision
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress
from oppmaint_gui.importing.questions import read_asking
from oppmaint_gui.studies.inputs import Inputs, OfferedType, PeriodInputs, SizeInputs
from oppmaint_gui.studies.result_view import ResultView
from oppmaint_gui.studies.unit_inputs import UnitInputs, UnitOrBenchInputs
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, empty_state, label, label_for, panel, row
from oppmaint_gui.widgets.dialogs import confirm, file_to_save
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

OUT_OF_DATE = N_("Out of date: the inputs have changed since this result. Run the study again.")
_SIDE_WIDTH = 236
_INPUTS: dict[Asks, type[Inputs]] = {
    "nothing": Inputs,
    "years and units": SizeInputs,
    "period": PeriodInputs,
    "units": UnitInputs,
    "units or the bench": UnitOrBenchInputs,
}


class Shown(NamedTuple):
    # The inputs from which the findings came.
    state: object
    revision: str
    findings: Findings
    tables: Sequence[doc.PrintedTable]


class StudyPage(QWidget):
    """Has a study's inputs on the left, and its result on the right."""

    def __init__(self, kind: StudyKind, workspace: Workspace) -> None:
        super().__init__()
        self.kind, self.workspace, self.worker = kind, workspace, Worker(self)
        # Writes have their own worker, so that starting a run never drops their outcome.
        self.writer = Worker(self)
        self.shown: Shown | None = None
        self.view: ResultView | None = None
        self._types: Mapping[str, OfferedType] = {}

        self.type_box = ChoiceBox(tr("Unit type"))
        self.type_box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.type_note = label(role="muted", wrap=True)
        self.inputs = _INPUTS[kind.asks](workspace)
        self.run_button = button(tr("&Run the study"), self.run, primary=True)
        self.switch_button = button(tr("Switch to &whole life…"), self.switch)
        self.print_button, self.export_button = (
            button(tr("&Print…"), self.print),
            button(tr("&Export…"), self.export),
        )
        fields = (label_for(tr("Unit &type"), self.type_box), self.type_box, self.type_note, self.inputs)
        actions = (self.switch_button, row(self.print_button, self.export_button))
        side = panel(column(Scrolled(column(*fields, self.run_button, None, *actions, margin=10))), card=True)
        side.setFixedWidth(max(_SIDE_WIDTH, self.switch_button.sizeHint().width() + 24))

        self.banner, self.outdated = Banner(), Banner()
        self._body: QWidget = empty_state(tr(kind.question), tr(kind.about))
        self._result = column(
            self.banner, self.outdated, (self._body, 1), ProgressStrip(self.worker), spacing=6
        )
        self.setLayout(row(side, (self._result, 1), spacing=10))

        self.type_box.currentIndexChanged.connect(self.refresh)
        self.inputs.changed.connect(self.refresh)
        self.inputs.run_wanted.connect(self.run)
        for worker in (self.worker, self.writer):
            worker.failed.connect(self.banner.show_error)
            worker.busy_changed.connect(self.refresh)
        self.worker.cancelled.connect(self._cancelled)
        self.refresh()

    def set_types(self, types: Mapping[str, OfferedType]) -> None:
        first, self._types = not self._types, types
        self.type_box.set_choices((part_number, part_number) for part_number in types)
        if first and (snapshot := self.workspace.bench_snapshot):
            self.type_box.choose(snapshot.decision.unit_type.part_number)
        self.refresh()

    def offered(self) -> OfferedType | None:
        return self.inputs.own_type() or self._types.get(self.type_box.currentData())

    def is_current(self) -> bool:
        return self.shown is not None and self.shown.state == (self.offered(), self.inputs.state())

    def refresh(self) -> None:
        """Bring the page up to date after anything that may have changed an input."""
        self.inputs.follow(offered.unit_type if (offered := self.offered()) else None)
        if own := self.inputs.own_type():
            self.type_box.choose(own.unit_type.part_number)
        self.type_box.setEnabled(own is None)
        current, offered = self.is_current(), self.offered()
        self.outdated.say(
            tr(OUT_OF_DATE) if self.shown and not current and not self.worker.busy else "", "warning"
        )
        if self.view:
            self.view.set_current(current)
        about = (offered.unit_type.name, sample_note(offered.unit_type)) if offered else ()
        self.type_note.setText("\n".join(filter(None, about)))
        self.type_note.setVisible(bool(self.type_note.text()))
        self.run_button.setEnabled(offered is not None)
        self.switch_button.setVisible(bool(current and self.shown and self.shown.findings.offer))
        for action in (self.switch_button, self.print_button, self.export_button):
            action.setEnabled(current and not self.writer.busy)

    def run(self) -> None:
        self.banner.clear()
        if (offered := self.offered()) is None:
            return
        try:
            request = self.inputs.read(offered.unit_type)
        except InputError as error:
            self.banner.show_error(str(error))
            return
        state, run_study = (offered, self.inputs.state()), self.kind.run

        def study(options: ReadOptions, progress: Progress) -> Shown:
            findings = run_study(request(options), progress)
            return Shown(
                state, offered.revision, findings, [section.table() for section in findings.sections]
            )

        read_asking(self, self.worker, study, self._show)

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self.view = ResultView(shown.findings, shown.tables, shown.findings.subject(shown.revision))
        body = Scrolled(self.view)
        self._result.replaceWidget(self._body, body)
        self._body.hide()
        self._body.deleteLater()
        self._body = body
        self.refresh()

    def _cancelled(self) -> None:
        self.banner.say(tr("Cancelled."))

    def print(self) -> None:
        from oppmaint_gui.printing.preview import preview

        if shown := self.shown:
            preview(self, self.workspace, lambda _: [shown.findings.document(shown.revision)])

    def export(self) -> None:
        if not (shown := self.shown):
            return
        name = f"{shown.findings.title} {shown.findings.unit_type.part_number}.xlsx"
        if path := file_to_save(self, tr("Export"), name, SAVE_FILTER):
            self.writer.start(
                lambda _: write_sheets(path, shown.findings.sheets(shown.revision)),
                lambda _: self.banner.say(tr("Exported to {file}.", file=path), "good"),
            )

    def switch(self) -> None:
        """Put whole-life advice into force, as the study offers."""
        if not (self.shown and (gain := self.shown.findings.offer)):
            return
        part_number = gain.present.part_number
        effect = tr(
            "Switching saves a new revision of {type}, which the bench uses from then on. "
            "The floor and the recorded decisions stay as they are.",
            type=part_number,
        )
        text = f"{gain.sentence}\n\n{effect}"
        if confirm(self, tr("Switch to whole-life advice"), text, tr("Switch")) and supervisor_allows(
            self, self.workspace.settings
        ):
            store, author = self.workspace.store, self.workspace.author()
            self.writer.start(lambda _: save_switch(store, gain, author), self._switched)

    def _switched(self, revision: Revision) -> None:
        part_number = revision.unit_type.part_number
        text = tr(
            "Revision {number} of {type} advises for the whole life.",
            number=revision.number,
            type=part_number,
        )
        self.banner.say(text, "good")
        self.workspace.records_changed.emit()
