"""Listing the measurements that a type's final test may record."""

from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Reading, UnitType
from oppmaint_core.workflows.editor.api import with_readings
from oppmaint_gui.widgets.basics import button, label
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import NumberField

_INTRO = N_(
    "Record offers a field for each reading. The limits are optional. To remove a reading, clear its row."
)
_HEADERS = (N_("Reading"), N_("Unit of measure"), N_("Low limit"), N_("High limit"))


class ReadingRow:
    def __init__(self, reading: Reading | None) -> None:
        name, unit, low, high = map(tr, _HEADERS)
        self.name = QLineEdit(reading.name if reading else "")
        self.unit = QLineEdit(reading.unit if reading else "")
        self.name.setAccessibleName(name)
        self.unit.setAccessibleName(unit)
        self.low = NumberField(low, reading.low if reading else None)
        self.high = NumberField(high, reading.high if reading else None)
        self.fields = (self.name, self.unit, self.low, self.high)

    @property
    def is_empty(self) -> bool:
        return not any(field.text().strip() for field in self.fields)

    def values(self) -> dict[str, Any]:
        limits = {"low": self.low, "high": self.high}
        given = {key: field.value() for key, field in limits.items() if field.text().strip()}
        return {"name": self.name.text(), "unit": self.unit.text(), **given}


class ReadingsDialog(FormDialog):
    """The result is in `unit_type`."""

    def __init__(self, parent: QWidget, unit_type: UnitType) -> None:
        super().__init__(parent, tr("Readings of the final test"), tr(_INTRO), size=QSize(620, 360))
        self.unit_type, self.rows = unit_type, list[ReadingRow]()
        self._grid = QGridLayout()
        self._grid.setColumnStretch(0, 1)
        for place, header in enumerate(_HEADERS):
            self._grid.addWidget(label(tr(header), "muted"), 0, place)
        self.form.addRow(self._grid)
        for reading in (*unit_type.readings, None):
            self._add_row(reading)
        self.buttons.insertWidget(0, button(tr("&Add a row"), self.add_empty_row))

    def add_empty_row(self) -> None:
        self._add_row(None)
        self.rows[-1].name.setFocus()

    def _add_row(self, reading: Reading | None) -> None:
        self.rows.append(row := ReadingRow(reading))
        for place, field in enumerate(row.fields):
            if place:
                field.setFixedWidth(100)
            self._grid.addWidget(field, len(self.rows), place)

    def submit(self) -> None:
        self.unit_type = with_readings(
            self.unit_type, [row.values() for row in self.rows if not row.is_empty]
        )
