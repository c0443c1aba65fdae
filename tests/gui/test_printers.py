"""What Windows' print dialog does differently."""

import pytest
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import StorageError
from oppmaint_gui.printing import printers


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


def test_having_no_printer_is_said(parent, monkeypatch):
    monkeypatch.setattr(printers, "DIALOG_NEEDS_A_PRINTER", True)
    printer = QPrinter()
    printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)  # what Qt falls back on without a printer
    with pytest.raises(StorageError, match=r"no printer.*Save as PDF"):
        printers.choose_printer(parent, printer, 1)


@pytest.mark.qt_log_ignore("QPrintDialog: Cannot be used on non-native printers", extend=True)  # on Windows
def test_print_to_file_asks_for_the_file(parent, monkeypatch, choose_file, tmp_path):
    printer = QPrinter()
    monkeypatch.setattr(printers, "DIALOG_NEEDS_A_PRINTER", False)
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: printer.setOutputFileName("FILE:") or 1)
    choose_file(tmp_path / "report.pdf")
    assert printers.choose_printer(parent, printer, 1)
    assert printer.outputFileName() == str(tmp_path / "report.pdf")
