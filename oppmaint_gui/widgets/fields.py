"""Entry fields. Spin boxes are avoided: they read 1,5 as 15 in some locales, clamp and round."""

from collections.abc import Iterable
from datetime import date
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import number_text, parse_typed_age, parse_typed_date, parse_typed_number
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.basics import restyle

T = TypeVar("T")


class _Field(QLineEdit, Generic[T]):
    """A field that reads its own text. Its messages begin with its `name`."""

    def __init__(self, name: str, value: T | None = None) -> None:
        super().__init__()
        self.name = name
        self.setAccessibleName(name)
        self.textEdited.connect(self._unmark)
        self.set_value(value)

    def parse(self, text: str) -> T:
        raise NotImplementedError

    def spell(self, value: T) -> str:
        raise NotImplementedError

    def set_value(self, value: T | None) -> None:
        self.setText("" if value is None else self.spell(value))
        self._unmark()

    def value(self) -> T:
        """Read the field. If that fails, mark it and raise InputError."""
        try:
            return self.parse(self.text())
        except InputError as error:
            raise self.fault(str(error)) from None

    def fault(self, cause: str) -> InputError:
        """Mark the field and make the error to raise."""
        restyle(self, "invalid", True)
        return InputError(f"{self.name}: {cause}")

    def _unmark(self) -> None:
        restyle(self, "invalid", False)


class NumberField(_Field[float]):
    """A field for a number, with a decimal point or comma."""

    def parse(self, text: str) -> float:
        return parse_typed_number(text)

    def spell(self, value: float) -> str:
        return number_text(value)


class DurationField(NumberField):
    """A field for days, typed as 730, 2 y, 18 mo or 12000 h."""

    def parse(self, text: str) -> float:
        return parse_typed_age(text)


class DateField(_Field[date]):
    def __init__(self, name: str, value: date | None = None) -> None:
        super().__init__(name, value)
        # Translators: This shows how the language writes a date.
        self.setPlaceholderText(tr("YYYY-MM-DD"))

    def parse(self, text: str) -> date:
        return parse_typed_date(text)

    def spell(self, value: date) -> str:
        return fmt.day(value)


class ChoiceBox(QComboBox):
    """A drop-down that the wheel changes only while it has the focus."""

    def __init__(self, name: str, choices: Iterable[tuple[str, object]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.set_choices(choices)

    def set_choices(self, choices: Iterable[tuple[str, object]]) -> None:
        """List pairs of text and data. What was chosen stays chosen if it is there. No signal is sent."""
        before, was_blocked = self.currentData(), self.blockSignals(True)
        self.clear()
        for text, data in choices:
            self.addItem(text, data)
        self.choose(before)
        self.blockSignals(was_blocked)

    def choose(self, data: object) -> None:
        for index in range(self.count()):
            if self.itemData(index) == data:
                self.setCurrentIndex(index)
                return

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
