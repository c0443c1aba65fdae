"""The field for the technician's name."""

from PySide6.QtWidgets import QComboBox

from oppmaint_core.history.storage.api import Settings
from oppmaint_gui.widgets.fields import ChoiceBox

_MOST_NAMES = 20


class TechnicianBox(ChoiceBox):
    """Takes any name, and offers those that recorded repairs on this PC."""

    def __init__(self, settings: Settings, name: str = "") -> None:
        super().__init__("Technician")
        self._settings = settings
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setCompleter(None)  # type: ignore[arg-type]  # completing "Ann" to "Anna" would sign the wrong name
        if editor := self.lineEdit():
            editor.setPlaceholderText("Your name")
            editor.setMaxLength(80)
        self.show_names(name)

    def name(self) -> str:
        return self.currentText().strip()

    def show_names(self, current: str) -> None:
        self.set_choices((name, name) for name in self._settings.get("technicians", list[str]()))
        self.setCurrentIndex(self.findText(current))
        self.setEditText(current)


def offer_next_time(settings: Settings, name: str) -> None:
    """Put a name at the top of those that the box offers."""
    others = [known for known in settings.get("technicians", list[str]()) if known != name]
    settings.set("technicians", [name, *others][:_MOST_NAMES])
