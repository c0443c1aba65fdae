"""Small controls that several parts of the bench share."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QPushButton, QWidget, QWidgetAction

from oppmaint_core.history.storage.api import Settings
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.basics import button, label
from oppmaint_gui.widgets.fields import ChoiceBox

_MOST_NAMES = 20
_CAPTION_WIDTH = 152


def link(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """Make a button without a frame, for what a usual repair does not need."""
    widget = button(text, action, tip=tip)
    widget.setProperty("role", "link")
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    return widget


def wrapped_caption(text: str) -> QLabel:
    """Wrap a field's long caption at a fixed width. Left to Qt, it would take its room from the fields."""
    caption = label(text, wrap=True)
    caption.setFixedWidth(max(caption.minimumSizeHint().width(), _CAPTION_WIDTH))
    caption.setMinimumHeight(caption.heightForWidth(caption.width()))
    return caption


def add_heading(menu: QMenu, text: str) -> None:
    """Put a heading in a menu. A click on it does not close the menu."""
    heading, action = label(text, "heading"), QWidgetAction(menu)
    heading.setContentsMargins(10, 5, 10, 5)
    heading.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
    action.setDefaultWidget(heading)
    menu.addAction(action)


class _SecondClickFilter(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.MouseButtonDblClick


def count_a_double_click_once(*widgets: QWidget) -> None:
    """Drop the second click, which would undo the first, or land on whatever the first brought up."""
    for widget in widgets:
        widget.installEventFilter(_SecondClickFilter(widget))


class TechnicianBox(ChoiceBox):
    """Takes any name, and offers those that recorded repairs on this PC."""

    def __init__(self, settings: Settings, name: str = "") -> None:
        super().__init__(tr("Technician"))
        self._settings = settings
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setCompleter(None)  # type: ignore[arg-type]  # completing "Ann" to "Anna" would sign the wrong name
        if editor := self.lineEdit():
            editor.setPlaceholderText(tr("Your name"))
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
