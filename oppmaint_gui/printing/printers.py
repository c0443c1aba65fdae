"""Asking which printer to use."""

import sys

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import StorageError
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.dialogs import file_to_save

# What Windows' dialog gives for tr("Print to file"). It is the name of a port, not of a file.
_ASK_FOR_A_FILE = "FILE:"
# Elsewhere the dialog opens without a printer, and offers to print to a file.
DIALOG_NEEDS_A_PRINTER = sys.platform == "win32"


def choose_printer(parent: QWidget, printer: QPrinter, pages: int) -> bool:
    """Show the system's print dialog for a document of so many pages, and tell whether to go on."""
    if DIALOG_NEEDS_A_PRINTER and printer.outputFormat() != QPrinter.OutputFormat.NativeFormat:
        raise StorageError(tr("This PC has no printer. Add one in Windows' settings, or choose Save as PDF."))
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, pages)
    accepted = dialog.exec()
    dialog.deleteLater()
    if accepted and printer.outputFileName() == _ASK_FOR_A_FILE:
        if not (path := file_to_save(parent, tr("Print to file"), "OppMaint.pdf", "PDF (*.pdf)")):
            return False
        printer.setOutputFileName(str(path))
    return bool(accepted)
