"""Adding or changing one component."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.editor.draft import Draft
from oppmaint_core.editor.editing import (
    FIELD_LABELS,
    add_component,
    id_from_name,
    make_component,
    replace_component,
)
from oppmaint_core.errors import InputError
from oppmaint_core.model.unit_type import Component
from oppmaint_gui.unit_types.lifetime_form import LifetimeRows
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox, NumberField


class ComponentDialog(FormDialog):
    """The result is in `unit_type` and `component`."""

    def __init__(self, parent: QWidget, draft: Draft, before: Component | None, *, has_history: bool) -> None:
        super().__init__(
            parent, "Edit a component" if before else "Add a component", verb="OK" if before else "Add"
        )
        self.setMinimumWidth(560)
        self.unit_type, self._saved, self._before = draft.unit_type, draft.saved, before
        self.name = QLineEdit(before.name if before else "")
        self.id = QLineEdit(
            before.id if before else "", placeholderText="As your repair log spells it; empty takes the name"
        )
        self.cost = NumberField(FIELD_LABELS["cost"], before.cost if before else None)
        self.cost.setPlaceholderText(
            f"Of a new one{', in ' if self.unit_type.currency else ''}{self.unit_type.currency}"
        )
        self.hours = NumberField(
            FIELD_LABELS["disassembly_hours"], before.disassembly_hours if before else None
        )
        self.hours.setPlaceholderText("This step alone, one way: 0.25 is 15 minutes")
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Id", self.id)
        self.form.addRow(f"&{self.cost.name}", self.cost)
        self.form.addRow(f"&{self.hours.name}", self.hours)

        self._since = (before and before.tracked_since) or date.today()
        choices: list[tuple[str, object]] = [
            ("Always there, and every replacement is on file", False),
            (f"Tracked from {self._since}: its age in older units is unknown", True),
        ]
        ask = has_history and not before
        self.tracking = ChoiceBox("History", [("Choose…", None), *choices] if ask else choices)
        if before:
            self.tracking.choose(bool(before.tracked_since))
        self.form.addRow("Histor&y", self.tracking)
        self.form.setRowVisible(self.tracking, has_history or bool(before and before.tracked_since))
        self.lifetime = LifetimeRows(self.form, before)
        self.name.setFocus()

    def submit(self) -> None:
        if not (name := self.id.text().strip() or id_from_name(self.name.text())):
            raise InputError("Name: say what the component is called.")
        fields = {
            "id": name,
            "name": self.name.text(),
            "cost": self.cost.value(),
            "disassembly_hours": self.hours.value(),
            "tracked_since": self._since if self.tracking.currentData() else None,
        }
        if self.tracking.currentData() is None:
            raise InputError("History: say whether the history on file covers this component.")
        self.component = make_component({**dict(self._before or {}), **fields, **self.lifetime.values()})
        if self._before:
            self.unit_type = replace_component(self.unit_type, self._before.id, self.component, self._saved)
        else:
            self.unit_type = add_component(self.unit_type, self.component, self._saved)
