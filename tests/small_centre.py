"""A tiny synthetic centre's spreadsheets, and a way to drop them on a widget."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

BILL = (
    "DRIVE-1 bill of materials\n\nPart No,Description,Qty,Unit Price (EUR),Supplier\n"
    "FAN,Fan,2,18,A\nCAP,Capacitor,4,12,B\nBOARD,Board,1,210,A\nTotal,,7,,\n"
)
SALES = "Serial No,Model,First Ship Date\n" + "".join(f"D{n},DRIVE-1,2020-01-01\n" for n in range(1, 7))
JOB_HEADER = "RMA No,Serial No,Model,Date Received,Date Shipped,Part No,Qty\n"
JOBS = JOB_HEADER + (
    "R1,D1,DRIVE-1,2021-01-01,2021-01-11,BOARD,1\n"
    "R2,D2,DRIVE-1,2021-06-01,2021-06-11,BOARD,1\n"
    "R3,D3,DRIVE-1,2022-01-01,2022-01-11,BOARD,1\n"
    "R4,D4,DRIVE-1,2022-06-01,2022-06-11,FAN,2\n"
)


def written(folder, **texts):
    """Each keyword becomes a CSV file of that name."""
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in texts]


def drop(widget, paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    rest = actions, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
    for event in (QDragEnterEvent(QPointF(20, 20), *rest), QDropEvent(QPointF(20, 20), *rest)):
        QApplication.sendEvent(widget, event)
        assert event.isAccepted()
        assert event.dropAction() == Qt.DropAction.CopyAction
