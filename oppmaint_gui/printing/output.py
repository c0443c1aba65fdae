"""Sending pages to a PDF file or a printer. Any thread may call these."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter

from oppmaint_core.errors import Cancelled, StorageError
from oppmaint_core.files import write_bytes
from oppmaint_core.formats.document import Document
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.version import __version__
from oppmaint_gui.printing.ink import Ink
from oppmaint_gui.printing.pages import PrintedPages, Stationery, page_label, set_pages
from oppmaint_gui.printing.searchable import look_alikes, relabelled

_POINTS_PER_INCH = 72


def write_pdf(path: Path, documents: Sequence[Document], stationery: Stationery) -> None:
    """Write the whole file, or raise StorageError and leave what was there."""
    save_pages(path, set_pages(documents, stationery, stationery.size()))


def save_pages(path: Path, pages: PrintedPages, progress: Progress = no_progress) -> None:
    # Qt does not report a failed write, so it writes to memory.
    memory = QBuffer()
    memory.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(memory)
    writer.setPageSize(QPageSize(pages.size, QPageSize.Unit.Point))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(pages.title)
    writer.setCreator(f"OppMaint {__version__}")
    if not _paint(writer, pages.sheets, progress):
        raise StorageError(tr("{path}: the PDF could not be made.", path=path))
    write_bytes(path, relabelled(bytes(memory.data().data()), look_alikes(pages.characters)))


def print_documents(
    printer: QPrinter, documents: Sequence[Document], stationery: Stationery, progress: Progress = no_progress
) -> int:
    """Lay the documents out for the printer's paper and print them. Return the number of pages sent."""
    printer.setFullPage(True)
    size = printer.paperRect(QPrinter.Unit.Point).size()
    pages = set_pages(documents, stationery, size, part_of(progress, 0, 0.5))
    sheets = pages.sheets
    if not (wanted := printer.pageRanges()).isEmpty():
        sheets = [sheet for number, sheet in enumerate(sheets, 1) if wanted.contains(number)]
    if not sheets:
        raise StorageError(tr("Nothing was printed: there are no pages in the range that you chose."))
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        sheets = sheets[::-1]
    if not printer.supportsMultipleCopies():
        sheets = [*sheets] * printer.copyCount()
    if path := printer.outputFileName():
        save_pages(Path(path), pages._replace(sheets=sheets), part_of(progress, 0.5, 1))
    elif not _paint(printer, sheets, part_of(progress, 0.5, 1)):
        raise StorageError(
            tr(
                'The printer "{name}" did not take the job. Check it, or save as PDF instead.',
                name=printer.printerName(),
            )
        )
    return len(sheets)


def _paint(device: QPagedPaintDevice, sheets: Sequence[Ink], progress: Progress) -> bool:
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        painter.scale(device.logicalDpiX() / _POINTS_PER_INCH, device.logicalDpiY() / _POINTS_PER_INCH)
        for number, sheet in enumerate(sheets):
            progress(number / len(sheets), page_label(number + 1, len(sheets)))
            if number and not device.newPage():
                return False
            sheet.paint(painter)
    except Cancelled:
        if isinstance(device, QPrinter):
            device.abort()
        raise
    finally:
        ended = painter.end()
    return ended
