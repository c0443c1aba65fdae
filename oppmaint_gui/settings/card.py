"""The base of the Settings screen's parts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QLineEdit, QSizePolicy

from oppmaint_core.errors import OppMaintError
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import column, label
from oppmaint_gui.workspace import Workspace

_LONGEST_NAME = 80


def long_label(text: str = "") -> QLabel:
    """Make a label for a path or an address, which can be copied and does not widen the window."""
    widget = label(text, wrap=True)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)
    return widget


class Card(QFrame):
    """A card has a heading, a form and a banner. A change is saved as it is made."""

    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__()
        self.workspace = workspace
        self.setProperty("role", "card")
        self.form, self.banner = QFormLayout(horizontalSpacing=16, verticalSpacing=8), Banner()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setLayout(column(label(title, "title"), (self.form, 1), self.banner, margin=14, spacing=10))

    def save(self, key: str, value: object) -> bool:
        try:
            self.workspace.settings.set(key, value)
        except OppMaintError as error:
            self.banner.show_error(str(error))
            return False
        self.banner.clear()
        self.workspace.settings_changed.emit()
        return True

    def name_field(self, key: str, placeholder: str) -> QLineEdit:
        field = QLineEdit(self.workspace.settings.get(key, ""), placeholderText=placeholder)
        field.setMaxLength(_LONGEST_NAME)
        field.editingFinished.connect(lambda: self.save(key, " ".join(field.text().split())))
        return field
