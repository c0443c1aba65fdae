"""The print preview, from which documents are printed or saved."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtGui import QKeySequence, QPageSize, QShortcut
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import OppMaintError
from oppmaint_core.formats.document import Document
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, part_of
from oppmaint_gui.printing.output import print_documents, save_pages
from oppmaint_gui.printing.page_view import ZOOM_STEP, PreviewArea
from oppmaint_gui.printing.pages import PAPERS, PrintedPages, Stationery, page_label, set_pages
from oppmaint_gui.printing.printers import choose_printer
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, label_for, row
from oppmaint_gui.widgets.dialogs import Dialog, file_to_save
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

# Makes the documents. It runs off the GUI thread, so it may read the store.
Compose = Callable[[Progress], Sequence[Document]]
_LONGEST_FILE_NAME = 100


def _keys(action: QKeySequence.StandardKey) -> str:
    return QKeySequence(action).toString(QKeySequence.SequenceFormat.NativeText)


class PreviewDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, compose: Compose) -> None:
        super().__init__(parent, tr("Print preview"), QSize(1000, 680))
        self._documents: Sequence[Document] = ()
        self._stationery = Stationery()
        self._worker = Worker(self)
        self.view, self.banner, self.font_banner = PreviewArea(), Banner(), Banner()
        self.position = label(role="muted")
        self.paper = ChoiceBox(tr("Paper"), ((name, name) for name in PAPERS))
        self.print_button = button(
            tr("&Print…"), self.print_pages, primary=True, tip=_keys(QKeySequence.StandardKey.Print)
        )
        self.save_button = button(
            tr("&Save as PDF…"), self.save_pdf, tip=_keys(QKeySequence.StandardKey.Save)
        )
        tools = row(
            self.print_button,
            self.save_button,
            label_for(tr("P&aper"), self.paper),
            self.paper,
            None,
            self.position,
            None,
            button("−", lambda: self.view.zoom_by(1 / ZOOM_STEP), tip=tr("Zoom out")),
            button("+", lambda: self.view.zoom_by(ZOOM_STEP), tip=tr("Zoom in")),
            button(tr("&Whole page"), self.view.fit_page),
            button(tr("Page wi&dth"), self.view.fit_width),
            button(tr("&Close"), self.reject),
        )
        strip = ProgressStrip(self._worker)
        self.set_content(column(tools, self.font_banner, self.banner, (self.view, 1), strip), margin=10)
        self.view.setFocus()
        QShortcut(QKeySequence.StandardKey.Print, self).activated.connect(self.print_button.click)
        QShortcut(QKeySequence.StandardKey.Save, self).activated.connect(self.save_button.click)
        self.view.moved.connect(self._show_position)
        self.paper.activated.connect(self._change_paper)
        self._worker.busy_changed.connect(self._enable)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.cancelled.connect(self._cancelled)
        self._set(compose, lambda: Stationery.of(workspace))

    def _set(self, compose: Compose, get_stationery: Callable[[], Stationery]) -> None:
        def work(progress: Progress) -> tuple[Sequence[Document], Stationery, PrintedPages]:
            documents, stationery = compose(part_of(progress, 0, 0.3)), get_stationery()
            pages = set_pages(documents, stationery, stationery.size(), part_of(progress, 0.3, 1))
            return documents, stationery, pages

        self._worker.start(work, lambda result: self._show(*result))

    def _show(self, documents: Sequence[Document], stationery: Stationery, pages: PrintedPages) -> None:
        self._documents, self._stationery = documents, stationery
        self.setWindowTitle(tr("Print preview: {title}", title=pages.title))
        self.paper.choose(stationery.paper)
        self.font_banner.say(pages.font_warning, "warning")
        self.view.show_pages(pages)
        self._enable(busy=False)

    def _enable(self, busy: bool) -> None:
        if busy:
            self.banner.clear()
            self.view.setFocus()
        for widget in (self.print_button, self.save_button, self.paper):
            widget.setEnabled(not busy and bool(self._documents))

    def _cancelled(self) -> None:
        self.paper.choose(self._stationery.paper)
        if self._documents:
            self.banner.say(tr("Cancelled."))
        else:
            self.reject()

    def _show_position(self) -> None:
        count = len(self.view.pages.sheets)
        self.position.setText(page_label(self.view.page_in_sight(), count) if count else "")

    def _change_paper(self) -> None:
        documents, stationery = self._documents, replace(self._stationery, paper=self.paper.currentData())
        self._set(lambda _: documents, lambda: stationery)

    def save_pdf(self) -> None:
        pages = self.view.pages
        name = " ".join(pages.title.replace("·", " ").split())[:_LONGEST_FILE_NAME]
        if path := file_to_save(self, tr("Save as PDF"), f"{name}.pdf", "PDF (*.pdf)"):
            self._worker.start(
                lambda progress: save_pages(path, pages, progress),
                lambda _: self.banner.say(tr("Saved as {path}.", path=path), "good"),
            )

    def print_pages(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(PAPERS[self._stationery.paper]))
        printer.setDocName(self.view.pages.title)
        try:
            accepted = choose_printer(self, printer, len(self.view.pages.sheets))
        except OppMaintError as error:
            self.banner.show_error(str(error))
            return
        if accepted:
            documents, stationery = self._documents, self._stationery
            target = printer.outputFileName() or printer.printerName()
            self._worker.start(
                lambda progress: print_documents(printer, documents, stationery, progress),
                lambda sent: self.banner.say(
                    tr_count(
                        "Sent {count} page to {printer}.",
                        "Sent {count} pages to {printer}.",
                        sent,
                        printer=target,
                    ),
                    "good",
                ),
            )

    def reject(self) -> None:
        """Close the preview or, while a job is under way, stop that, so that its outcome is never missed."""
        if self._worker.busy:
            self._worker.cancel()
        else:
            super().reject()


def preview(parent: QWidget, workspace: Workspace, compose: Compose) -> None:
    """Show the preview modally, while the documents are made in the background."""
    dialog = PreviewDialog(parent, workspace, compose)
    dialog.exec()
    dialog.deleteLater()
